//! Holds `--vars` to bash: no value is wrong, and a file that needs no program is read whole.

use std::io;

use shword::{ErrorKind, Expander, Value, Variable, VariableMap, varfile};
use shword_cases::Bash;

use super::generate::{self, Reach};
use super::stand_ins::{Stage, judge_all};

const NAMES: &[&str] = &["x", "y", "z", "n", "m", "a", "b", "h", "i", "j", "k"];

/// Compares `count` generated files. It prints up to `show` disagreements, and counts them all.
pub(super) fn compare(bash: &Bash, seed: u64, count: u64, show: usize) -> crate::Result<usize> {
    let stage = Stage::new(bash)?;
    let reach = |number: u64| {
        [Reach::Variables, Reach::Programs, Reach::Builtins, Reach::Programs][number as usize % 4]
    };
    let (mut compared, mut unknown) = (0, 0);
    let generate = |number| generate::program(seed, number, reach(number));
    let faults = judge_all(count, show, generate, |file, number| -> io::Result<_> {
        let Some((theirs, complaints)) = sourced(&stage, file, seed + number)? else {
            return Ok(None);
        };
        let supplied = VariableMap::from_iter(stage.supplied());
        let expander = Expander::new().variables(supplied).directory(stage.directory());
        let read = match reach(number) {
            Reach::Variables | Reach::Builtins => varfile::from_bytes(file, &expander),
            _ => varfile::partial::from_bytes(file, &expander).map(with_all_unknowns),
        };
        let ours = match read {
            Ok(variables) => variables,
            // Where bash complains and goes on, we stop.
            Err(_) if !complaints.is_empty() || may_hide_complaints(file) => return Ok(None),
            Err(_) if reach(number) == Reach::Builtins => return Ok(None),
            // docs/vars.md lists what is refused, such as `declare -g` of a local variable.
            Err(error)
                if matches!(error.cause().kind(), ErrorKind::Unknown | ErrorKind::Unsupported) =>
            {
                return Ok(None);
            }
            Err(error) => return Ok(Some(format!("we fail: {error}"))),
        };
        compared += 1;
        for (name, theirs) in NAMES.iter().zip(theirs) {
            match described(name, &ours) {
                None => unknown += 1,
                // A branch that may export a variable counts as if it did.
                Some(ours)
                    if ours != theirs
                        && (reach(number) < Reach::Programs
                            || unexported(&ours) != unexported(&theirs)) =>
                {
                    return Ok(Some(format!("{name} is {theirs} in bash, and {ours} here")));
                }
                Some(_) => {}
            }
        }
        Ok(None)
    })?;
    println!(
        "seed {seed}: {count} recipes, {compared} compared, {unknown} variables unknown, {faults} disagree"
    );
    Ok(faults)
}

fn may_hide_complaints(file: &[u8]) -> bool {
    file.windows(2).any(|it| matches!(it, b"2>" | b"&>" | b"2-"))
}

fn with_all_unknowns(file: varfile::partial::Partial) -> VariableMap {
    let unknown = file.all_others_unknown.map(|error| Variable::new(Value::Unknown(error)));
    let others = NAMES.iter().filter_map(|&name| Some((name, unknown.clone()?)));
    others.chain(file.variables.iter().map(|(name, it)| (name, it.clone()))).collect()
}

/// The text that shows a variable's value and attributes.
fn description(name: &str) -> String {
    format!(r#""${{{name}[@]@K}}" "${{{name}[@]+${{{name}@a}}}}""#)
}

fn unexported(description: &str) -> String {
    description.strip_suffix("x>").map_or(description.to_owned(), |rest| format!("{rest}>"))
}

fn described(name: &str, variables: &VariableMap) -> Option<String> {
    let fields = Expander::new()
        .variables(variables)
        .layer([("IFS", " ")])
        .expand(description(name))
        .ok()?;
    Some(fields.iter().map(|field| format!("<{field}>")).collect())
}

/// What bash has after sourcing `file`, and what it complained of. `None` if it exited.
fn sourced(stage: &Stage, file: &[u8], seed: u64) -> io::Result<Option<(Vec<String>, Vec<u8>)>> {
    let show = r#"show() { for it; do printf '<%s>' "$it"; done; printf '\0'; }"#;
    let shows: String = NAMES.iter().map(|name| format!("show {}\n", description(name))).collect();
    let file = String::from_utf8_lossy(file);
    let script = format!(
        "BASH_ARGV0=shword; . /dev/fd/3 3<<'END' >/dev/null\n{file}\nEND\nIFS=' '; {show}\n{shows}"
    );
    let output = stage.run(script.as_bytes(), seed, &[("OUTPUT", "4")])?.output;
    let shown: Vec<_> =
        String::from_utf8_lossy(&output.stdout).split_terminator('\0').map(str::to_owned).collect();
    Ok((shown.len() == NAMES.len()).then_some((shown, output.stderr)))
}

#[test]
fn no_value_of_a_generated_recipe_is_wrong() {
    let Ok(bash) = Bash::find().inspect_err(|reason| println!("skipped: {reason}")) else { return };
    assert_eq!(compare(&bash, 2, 200, 3).unwrap(), 0);
}
