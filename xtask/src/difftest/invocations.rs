//! Holds `inspect --context script` to its promise: every program that bash starts is listed, by
//! name or as unknown, also behind a wrapper, and its arguments and directory are among those given.

use std::io;

use shword::inspect::{
    Access, Argument, Candidate, Choices, Inspector, Invocation, Outcome, Sources, Unsupplied,
    regular_files,
};
use shword::pattern::Pattern;
use shword::{Limits, VariableMap};
use shword_cases::Bash;

use super::generate::{self, Reach};
use super::stand_ins::{Call, Performance, Stage, judge_all};

/// What `u` and the output of the stand-ins hold. The inspector is told neither.
const SECRETS: &[&str] =
    &["2", "a[$(hidden)]", "x=77", "hidden", "-v a[$(hidden)]", "", "$(hidden)"];

/// Compares `count` generated scripts. It prints up to `show` disagreements, and counts them all.
pub(super) fn compare(bash: &Bash, seed: u64, count: u64, show: usize) -> crate::Result<usize> {
    let stage = Stage::new(bash)?;
    let (mut calls, mut known) = (0, 0);
    // After a hazard little is known, so values are put to the test by the scripts that have few.
    let reach = |number| if number % 2 == 0 { Reach::Hostile } else { Reach::Programs };
    let generate = |number| generate::program(seed, number, reach(number));
    let faults = judge_all(count, show, generate, |script, number| -> io::Result<_> {
        let secret = SECRETS[number as usize % SECRETS.len()];
        let (unsupplied, untold) = match number % 4 {
            1 => (Unsupplied::Unset, &[("OUTPUT", secret)][..]),
            _ => (Unsupplied::Unknown, &[("u", secret), ("OUTPUT", secret)][..]),
        };
        let ran = stage.run(script, seed + number, untold)?;
        let inspector = Inspector::new(VariableMap::from_iter(stage.supplied()))
            .unsupplied(unsupplied)
            .sources(Sources::default().follow(regular_files(Limits::new())));
        let invocations = match inspector.inspect_script(script) {
            Ok(inspection) => with_what_they_run(inspection.invocations),
            Err(_) if String::from_utf8_lossy(&ran.output.stderr).contains("syntax error") => {
                return Ok(None);
            }
            Err(error) => return Ok(Some(format!("we fail: {error}"))),
        };
        calls += ran.calls.len();
        known += ran
            .calls
            .iter()
            .filter(|call| of_call(&invocations, &call.fields).any(|it| it.argv().is_ok()))
            .count();
        Ok(broken_promise(&invocations, &ran).map(|fault| format!("{fault}, with u={secret}")))
    })?;
    println!(
        "seed {seed}: {count} scripts started {calls} programs, {known} with all arguments known, {faults} break the promise"
    );
    Ok(faults)
}

fn with_what_they_run(mut invocations: Vec<Invocation>) -> Vec<Invocation> {
    let behind: Vec<_> = invocations.iter_mut().filter_map(|it| it.runs.take()).collect();
    invocations.extend(behind.into_iter().flat_map(with_what_they_run));
    invocations
}

/// The invocations that are about `call`. Its first argument is a tag that no other call has, so
/// an unknown command elsewhere does not excuse a wrong value here.
fn of_call<'i>(
    invocations: &'i [Invocation],
    call: &[Vec<u8>],
) -> impl Iterator<Item = &'i Invocation> {
    let is = |argument: &Argument, text: &Vec<u8>| {
        argument.outcome.fields().is_ok_and(|it| *it == [text])
    };
    invocations.iter().filter(move |it| match (&it.arguments[..], call) {
        ([name, tag, ..], [program, first, ..]) => is(name, program) && is(tag, first),
        _ => false,
    })
}

fn broken_promise(invocations: &[Invocation], ran: &Performance) -> Option<String> {
    let has_unknown = invocations.iter().any(|it| it.program().is_err());
    for Call { directory, fields: call } in &ran.calls {
        let shown = call.join(&b'|').escape_ascii().to_string();
        let listed: Vec<_> = of_call(invocations, call).collect();
        let is_named = || {
            invocations.iter().any(|it| {
                it.program().is_ok_and(|it| it.is_some_and(|it| it.as_bytes() == call[0]))
            })
        };
        if listed.is_empty() && !has_unknown && !(call[0] == b"hidden" && is_named()) {
            return Some(format!("{shown} is not listed"));
        }
        let fits = |it: &&Invocation| {
            let words: Vec<_> =
                it.arguments.iter().map(|it| choices(&it.outcome, &it.choices)).collect();
            allows(&words, call) && it.directories.as_ref().is_none_or(|it| it.contains(directory))
        };
        if let (Some(first), false) = (listed.first(), listed.iter().any(fits)) {
            let words = first.arguments.iter().map(|it| choices(&it.outcome, &it.choices));
            let directories = first
                .directories
                .iter()
                .flat_map(|it| it.iter())
                .map(|it| it.escape_ascii().to_string());
            return Some(format!(
                "bash ran {shown} in {}, and we say {} in {:?}",
                directory.escape_ascii(),
                Vec::from_iter(words.map(described)).join("|"),
                Vec::from_iter(directories)
            ));
        }
    }
    let writes = || {
        invocations.iter().flat_map(|it| &it.redirections).filter(|it| it.access == Access::Write)
    };
    let is_listed = |file: &&String| {
        writes().any(|it| allows(&[choices(&it.target, &it.choices)], &[file.as_bytes().to_vec()]))
    };
    ran.files
        .iter()
        .find(|file| !is_listed(file) && !has_unknown)
        .map(|it| format!("writing {it} is not listed"))
}

/// Each list of fields that a word is said to give. `None` if it may give any.
fn choices(outcome: &Outcome, choices: &Option<Choices>) -> Option<Choices> {
    let Ok(fields) = outcome.fields() else { return choices.clone() };
    Some(vec![fields.iter().map(|it| Candidate::Text(it.as_bytes().to_vec())).collect()])
}

fn described(word: Option<Choices>) -> String {
    let field = |it: &Candidate| match it {
        Candidate::Text(text) | Candidate::Glob(text) => text.escape_ascii().to_string(),
        other => format!("{other:?}"),
    };
    let list = |it: &Vec<_>| Vec::from_iter(it.iter().map(field)).join(",");
    word.map_or("?".into(), |all| Vec::from_iter(all.iter().map(list)).join(" or "))
}

/// Whether `words` may give the fields of `call`.
fn allows(words: &[Option<Choices>], call: &[Vec<u8>]) -> bool {
    let Some((first, rest)) = words.split_first() else { return call.is_empty() };
    (0..=call.len()).map(|taken| call.split_at(taken)).any(|(taken, left)| {
        first.as_ref().is_none_or(|all| all.iter().any(|it| gives(it, taken))) && allows(rest, left)
    })
}

fn gives(list: &[Candidate], fields: &[Vec<u8>]) -> bool {
    match (list, fields) {
        ([Candidate::Glob(glob), rest @ ..], _) => {
            let is_found = |name: &Vec<u8>| Pattern::new(glob).is_ok_and(|it| it.is_match(name));
            gives(rest, fields) || fields.first().is_some_and(is_found) && gives(list, &fields[1..])
        }
        ([Candidate::Text(text), rest @ ..], [first, others @ ..]) => {
            text == first && gives(rest, others)
        }
        ([Candidate::Parts(parts), rest @ ..], [first, others @ ..]) => {
            is_made_of(parts, first) && gives(rest, others)
        }
        _ => list.is_empty() && fields.is_empty(),
    }
}

fn is_made_of(parts: &[Option<Vec<u8>>], text: &[u8]) -> bool {
    match parts {
        [] => text.is_empty(),
        [Some(part), rest @ ..] => {
            text.strip_prefix(&part[..]).is_some_and(|it| is_made_of(rest, it))
        }
        [None, rest @ ..] => (0..=text.len()).any(|taken| is_made_of(rest, &text[taken..])),
    }
}

#[test]
fn every_program_that_bash_starts_is_listed_with_its_real_arguments() {
    let Ok(bash) = Bash::find().inspect_err(|reason| println!("skipped: {reason}")) else { return };
    assert_eq!(compare(&bash, 2, 100, 3).unwrap(), 0);
}
