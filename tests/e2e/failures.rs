//! Failures: as JSON, on a terminal, and of standard input.

use serde_json::Value;

use crate::executable::{Run, directory_with, script, shword};

#[test]
fn json_has_one_answer_for_every_failure() {
    let directory = directory_with(&[("bad", "A=1\nB='open\n")]);
    let timed = ["--allow-commands", "--limit=command-ms=50", ">(sleep 600)"];
    let cases: &[(&str, &[&str], &str)] = &[
        ("expand", &["--vars=bad", "x"], "syntax"),
        ("explain", &["--vars=missing", "x"], "io"),
        ("inspect", &["--vars=bad", "x"], "syntax"),
        ("inspect", &["'open"], "syntax"),
        ("expand", &["${x?}"], "unset"),
        ("explain", &["${x?}"], "unset"),
        ("expand", &timed, "limit"),
        ("explain", &timed, "limit"),
    ];
    for (subcommand, args, kind) in cases {
        let ran = shword(&[subcommand, "--json"]).args(*args).current_dir(&directory).run();
        let error = &serde_json::from_str::<Value>(&ran.stdout).unwrap()["error"];
        assert_eq!((ran.status, &error["kind"]), (1, &Value::from(*kind)), "{args:?}");
        if args[0] == "--vars=bad" {
            assert_eq!((&error["file"], &error["line"]), (&"bad".into(), &2.into()));
        }
    }
    shword(&["expand", "--json", "--no-such", "x"]).run().failure(2);
}

#[test]
fn no_message_passes_on_an_escape_sequence() {
    let cases: &[&[&str]] = &[
        &["expand", "--%"],
        &["%"],
        &["expand", "-O", "%", "x"],
        &["expand", "-v", "%", "x"],
        &["expand", "--limit", "%=1", "x"],
        &["expand", "--vars", "%", "x"],
        &["expand", "-C", "%", "x"],
        &["expand", "--json", "${x?%}"],
        &["template", "%"],
        &["run", "'%'"],
    ];
    for case in cases {
        let args = case.iter().map(|it| it.replace('%', "\x1b]0\x07\u{9b}2J"));
        // Without colour, clap would strip some sequences itself.
        let ran = shword(&Vec::from_iter(args)).env("CLICOLOR_FORCE", "1").run();
        let shown = ran.stdout + &ran.stderr;
        assert!(ran.status != 0 && !shown.contains("\x1b]"), "{shown:?}");
        assert!(!shown.contains(['\x07', '\u{9b}']), "{shown:?}");
    }
}

#[test]
fn standard_input_that_cannot_be_read_is_not_empty() {
    let text = "shword match '*' <&-; echo $?; shword match '*' </; echo $?
        shword batch 0>/dev/null; echo $?; shword expand x >&-; echo $?";
    assert_eq!(script(text), "2\n2\n1\n1\n");
}
