//! `BashRunner` on the real shell.
#![cfg(unix)]

use shword_cmdsubst::{BashRunner, Streams, read_file, run};
use shword_word::ast::CommandForm::{Backticks, Parens};
use shword_word::{
    Attribute, ErrorKind, Limit, Limits, Locale, Result, Scope, Settings, ShellOption, Value,
    Variable, VariableMap,
};

fn runner() -> BashRunner {
    BashRunner::new().streams(Streams::Null)
}

fn output(command: &str, variables: &VariableMap, settings: &Settings) -> Result<String> {
    let mut scope = Scope::with_settings(variables, settings);
    let bytes = run(command.as_bytes(), Parens, Some(&runner()), &mut scope)?;
    Ok(String::from_utf8(bytes).unwrap())
}

fn limited(limit: Limit, value: u64) -> Settings {
    let mut settings = Settings::new();
    settings.limits = Limits::new().with(limit, value);
    settings
}

#[test]
fn the_command_sees_the_scope() {
    let variables = VariableMap::from_iter([
        ("plain", Variable::from("é")),
        ("public", Variable::from("p").with(Attribute::Exported)),
        ("sum", Variable::from("1+1").with(Attribute::Integer).with(Attribute::ReadOnly)),
        ("upper", Variable::from("low").with(Attribute::Uppercase)),
        ("link", Variable::from("list").with(Attribute::Nameref)),
        ("list", Variable::indexed(["a b", ""])),
        ("map", Variable::associative([("k", "v")])),
        ("declared", Variable::new(Value::UnsetAssociative)),
        ("IFS", Variable::new(Value::Unset)),
        ("RANDOM", Variable::from("4")),
        ("UID", Variable::from("x")),
        ("nul", Variable::from("a\0b")),
    ]);
    let mut settings = Settings::new();
    settings.args = vec![b"-a".to_vec(), b"b c".to_vec()];
    (settings.arg0, settings.last_status) = (Some(b"name".to_vec()), 7);
    settings.options = settings.options.with(ShellOption::ExtGlob).with(ShellOption::NoUnset);
    settings.options = settings.options.without(ShellOption::BraceExpand);
    let cases = [
        ("echo $? $0 $# \"$1\" \"$2\"", "7 name 2 -a b c"),
        ("echo ${#plain} $RANDOM $RANDOM ${IFS-unset} $nul", "1 4 4 unset ab"),
        ("env | grep -E '^(plain|public)='", "public=p"),
        ("declare -p sum upper", "declare -ir sum=\"1+1\"\ndeclare -u upper=\"low\""),
        ("printf '<%s>' \"${link[@]}\" ${!link} ${map[k]}", "<a b><><list><v>"),
        ("declare -p declared", "declare -A declared"),
        ("case ab in +(a|b)) echo {1,2}; esac", "{1,2}"),
        ("echo $missing; echo reached", ""),
        ("return; echo on", "on"),
        ("-x; echo $?", "127"),
        ("cat <<E\n$1\nE", "-a"),
    ];
    for (command, expected) in cases {
        assert_eq!(output(command, &variables, &settings).unwrap(), expected, "{command}");
    }
}

#[test]
fn the_command_has_the_locale_and_path() {
    let mut settings = Settings::new();
    settings.locale = Locale::C;
    let variables = VariableMap::from_iter([("x", "é"), ("LANG", "C.UTF-8"), ("PATH", "/none")]);
    assert_eq!(output("echo ${#x} $PATH", &variables, &settings).unwrap(), "2 /none");
    let inherited = output("echo \"$PATH\"", &VariableMap::new(), &settings).unwrap();
    assert_eq!(inherited, std::env::var("PATH").unwrap());
}

#[test]
fn data_is_never_code() {
    let directory = tempfile::tempdir().unwrap();
    let mut settings = Settings::new();
    settings.directory = Some(directory.path().into());
    let texts =
        ["$(>ran)", "`>ran`", "a[$(>ran)]", "'; >ran; '", "'", "]", "@", "*", "\\", "-n", "~"];
    for text in texts.into_iter().chain(["a\nb\n", "\u{1}\u{7f}\u{1}", "\u{7f}", "\"", " "]) {
        let variables = VariableMap::from_iter([
            ("x", Variable::from(text).with(Attribute::Integer)),
            ("OPTIND", Variable::from(text)),
            ("list", Variable::indexed([text])),
            ("map", Variable::associative([(text, text)])),
            (text, Variable::from("a bad name")),
        ]);
        (settings.args, settings.arg0) = (vec![text.into()], Some(text.into()));
        let command =
            r#"printf '%s.' "$x" "$OPTIND" "${list[@]}" "${!map[@]}" "${map[@]}" "$1" "$0""#;
        assert_eq!(output(command, &variables, &settings).unwrap(), format!("{text}.").repeat(7));
    }
    assert!(!directory.path().join("ran").exists());
}

#[test]
fn statuses_are_those_of_bash() {
    let cases =
        [("true", 0), ("exit 3", 3), ("kill -9 $$", 137), ("no-such-thing", 127), ("if", 2)];
    for (command, status) in cases {
        let mut scope = Scope::new(&[("x", "1")]);
        run(command.as_bytes(), Backticks, Some(&runner()), &mut scope).unwrap();
        assert_eq!(scope.exit_status(), Some(status), "{command}");
    }
}

#[test]
fn bad_syntax_in_parentheses_runs_nothing() {
    let directory = tempfile::tempdir().unwrap();
    let mut settings = Settings::new();
    settings.directory = Some(directory.path().into());
    for command in ["if", ">ran\nfi", ">ran; }; {", "echo @(a)", "a |", ";", "[[ a b ]]"] {
        let error = output(command, &VariableMap::new(), &settings).expect_err(command);
        assert_eq!(error.kind(), ErrorKind::Syntax, "{command}");
    }
    assert!(!directory.path().join("ran").exists());
    let error = output("fi", &VariableMap::new(), &settings).unwrap_err();
    assert!(
        error.message().ends_with("command: syntax error near unexpected token `fi'"),
        "{error}"
    );
}

#[test]
fn limits_end_the_command_and_its_children() {
    let cases = [
        (Limit::Bytes, "yes"),
        (Limit::Bytes, "(while :; do yes; done)"),
        (Limit::CommandMillis, "sleep 600 | cat"),
        (Limit::CommandMillis, "sleep 600 &"),
        (Limit::CommandMillis, "exec >&-; sleep 600"),
    ];
    for (limit, command) in cases {
        let error = output(command, &VariableMap::new(), &limited(limit, 100)).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit(limit), "{command}");
    }
}

#[test]
fn files_are_read_within_the_limits() {
    let directory = tempfile::tempdir().unwrap();
    std::fs::write(directory.path().join("a"), "text\n\n").unwrap();
    nix::unistd::mkfifo(&directory.path().join("fifo"), nix::sys::stat::Mode::S_IRWXU).unwrap();
    let (variables, mut settings) = (VariableMap::new(), limited(Limit::Bytes, 100));
    settings.limits = settings.limits.with(Limit::CommandMillis, 300);
    settings.directory = Some(directory.path().into());
    let cases = [
        ("a", Ok(("text", 0, 0))),
        (".", Ok(("", 0, 0))),
        ("missing", Ok(("", 1, 1))),
        ("", Ok(("", 1, 1))),
        ("/dev/zero", Err(ErrorKind::Limit(Limit::Bytes))),
        #[cfg(target_os = "linux")]
        ("fifo", Err(ErrorKind::Limit(Limit::CommandMillis))),
    ];
    for (path, expected) in cases {
        let mut scope = Scope::with_settings(&variables, &settings);
        let text = read_file(path.as_bytes(), Some(&runner()), &mut scope).map_err(|e| e.kind());
        let seen = text.map(|text| (text, scope.last_status(), scope.warnings().len()));
        assert_eq!(
            seen,
            expected.map(|(text, status, count)| (text.into(), status, count)),
            "{path}"
        );
    }
}

#[test]
fn sh_gets_what_it_can_hold() {
    let variables = VariableMap::from_iter([("x", "it's".into()), ("a", Variable::indexed(["0"]))]);
    let mut settings = Settings::new();
    (settings.args, settings.last_status) = (vec![b"b c".to_vec()], 5);
    let (sh, mut scope) = (runner().shell("/bin/sh"), Scope::with_settings(&variables, &settings));
    let text = run(b"echo $? $x $a $# $1", Parens, Some(&sh), &mut scope).unwrap();
    assert_eq!(text, b"5 it's 0 1 b c");
}

#[test]
fn a_shell_that_cannot_start_is_an_error() {
    let mut settings = Settings::new();
    settings.directory = Some("/no/such/directory".into());
    let error = output("true", &VariableMap::new(), &settings).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Io);
    assert!(error.message().contains("/no/such/directory"));
}
