//! Holds `inspect --context script` to its promise: every program that bash starts is listed, by
//! name or as unknown, and a value that is given is the one that bash uses.

use std::io;

use shword::inspect::{Access, Argument, Inspector, Invocation, Unsupplied};
use shword_cases::Bash;

use super::generate::{self, Reach};
use super::stand_ins::{Performance, SUPPLIED, Stage, judge_all};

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
        let inspector = Inspector::new([SUPPLIED]).unsupplied(unsupplied);
        let invocations = match inspector.inspect_script(script) {
            Ok(inspection) => inspection.invocations,
            Err(error) => return Ok(Some(format!("we fail: {error}"))),
        };
        calls += ran.calls.len();
        known += ran
            .calls
            .iter()
            .filter(|call| of_call(&invocations, call).any(|it| it.argv().is_ok()))
            .count();
        Ok(broken_promise(&invocations, &ran).map(|fault| format!("{fault}, with u={secret}")))
    })?;
    println!(
        "seed {seed}: {count} scripts started {calls} programs, {known} with all arguments known, {faults} break the promise"
    );
    Ok(faults)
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
    for call in &ran.calls {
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
        if !listed.is_empty() && !listed.iter().any(|it| allows(&it.arguments, call)) {
            return Some(format!("bash ran {shown}, and we say {:?}", listed[0].argv()));
        }
    }
    let writes = || {
        invocations.iter().flat_map(|it| &it.redirections).filter(|it| it.access == Access::Write)
    };
    let is_listed =
        |file: &&String| writes().any(|it| it.target.fields().ok().is_none_or(|it| *it == [file]));
    ran.files
        .iter()
        .find(|file| !is_listed(file) && !has_unknown)
        .map(|it| format!("writing {it} is not listed"))
}

/// Whether `call` is `arguments`, where each that is not known stands for any fields.
fn allows(arguments: &[Argument], call: &[Vec<u8>]) -> bool {
    let Some((first, rest)) = arguments.split_first() else { return call.is_empty() };
    match first.outcome.fields() {
        Ok(fields) => call.split_at_checked(fields.len()).is_some_and(|(taken, left)| {
            fields.iter().map(|it| it.as_bytes()).eq(taken) && allows(rest, left)
        }),
        Err(_) => (0..=call.len()).any(|taken| allows(rest, &call[taken..])),
    }
}

#[test]
fn every_program_that_bash_starts_is_listed_with_its_real_arguments() {
    let Ok(bash) = Bash::find().inspect_err(|reason| println!("skipped: {reason}")) else { return };
    assert_eq!(compare(&bash, 2, 100, 3).unwrap(), 0);
}
