//! The stage alone, on canned output.

use shword_cmdsubst::{Call, RecordingRunner, read_file, run};
use shword_word::ast::CommandForm::Parens;
use shword_word::{ErrorKind, Field, Limit, Limits, Scope, Settings, VariableMap};

#[test]
fn output_becomes_text() {
    let outputs = ["a\n", "a\n\n\n", "\na\nb\n", "a\r\n", "a \n", "\n", "a\0b", "a\n\0\n"];
    let table = outputs.map(|output| {
        let runner = RecordingRunner::new().with_output("c", output).with_status("c", 3);
        let mut scope = Scope::new(&[("x", "1")]);
        let text = run(b"c", Parens, Some(&runner), &mut scope).unwrap();
        let warnings: Vec<_> = scope.warnings().iter().map(ToString::to_string).collect();
        format!("{output:?} => {:?} $?={} {warnings:?}", Field::new(&text), scope.last_status())
    });
    insta::assert_snapshot!(table.join("\n"));
}

#[test]
fn nothing_passes_without_a_runner() {
    let mut scope = Scope::new(&[("x", "1")]);
    let refusals = [
        run(b"true", Parens, None, &mut scope),
        run(b"", Parens, None, &mut scope),
        read_file(b"Cargo.toml", None, &mut scope),
    ];
    for error in refusals.map(Result::unwrap_err) {
        assert_eq!(error.kind(), ErrorKind::Denied);
        assert!(error.help().unwrap().contains("--allow-commands"));
    }
}

#[test]
fn a_blank_command_starts_nothing() {
    let (runner, mut scope) = (RecordingRunner::new(), Scope::new(&[("x", "1")]));
    assert_eq!(run(b" \n", Parens, Some(&runner), &mut scope).unwrap(), b"");
    assert_eq!((runner.calls(), scope.exit_status()), (vec![], None));
}

#[test]
fn files_are_relative_to_the_directory_of_the_settings() {
    let (variables, mut settings) = (VariableMap::new(), Settings::new());
    settings.directory = Some("/work".into());
    let runner = RecordingRunner::new().with_file("/work/a", "text\n");
    let mut scope = Scope::with_settings(&variables, &settings);
    assert_eq!(read_file(b"a", Some(&runner), &mut scope).unwrap(), b"text");
    assert_eq!(read_file(b"/b", Some(&runner), &mut scope).unwrap(), b"");
    assert_eq!(runner.calls(), [Call::File("/work/a".into()), Call::File("/b".into())]);
}

#[test]
fn limits_hold_for_any_runner() {
    let runner = RecordingRunner::new().with_output("c", "12345");
    for (limit, value) in [(Limit::Bytes, 9), (Limit::Work, 150_000)] {
        let (variables, mut settings) = (VariableMap::new(), Settings::new());
        settings.limits = Limits::new().with(limit, value);
        let mut scope = Scope::with_settings(&variables, &settings);
        assert!(run(b"c", Parens, Some(&runner), &mut scope).is_ok());
        let error = run(b"c", Parens, Some(&runner), &mut scope).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit(limit));
    }
}
