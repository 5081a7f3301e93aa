//! `$(…)`, backticks and `$(<file)` on real bash.

use shword::ast::CommandForm;
use shword::cmdsubst::{BashRunner, Output, Runner, Streams};
use shword::{Error, ErrorKind, Expander, Limit, Result, Scope};

use crate::executable::{Run, directory_with, shword};

fn expander() -> Expander<'static> {
    Expander::new().runner(BashRunner::new().streams(Streams::Null))
}

#[test]
fn output_and_status_are_kept() {
    let cases: &[(&str, &[&str], i32)] = &[
        ("$(echo a  b) \"`echo c d`\"", &["a", "b", "c d"], 0),
        ("$(echo a; exit 3) $? $(echo $?)", &["a", "3", "3"], 0),
        ("$(echo a; kill -9 $BASHPID)", &["a"], 137),
        ("${x:=1} $(echo $x; x=2; y=3) $x ${y-unset}", &["1", "1", "1", "unset"], 0),
        ("a`if`", &["a"], 2),
        ("a$(</no/such/file)", &["a"], 1),
    ];
    for &(text, fields, status) in cases {
        let expansion = expander().expand(text).unwrap();
        assert_eq!(expansion.to_strings().unwrap(), fields, "{text}");
        assert_eq!(expansion.exit_status(), Some(status), "{text}");
    }
}

#[test]
fn errors_have_their_kinds() {
    let cases = [
        ("$(fi)", ErrorKind::Syntax),
        ("$(yes)", ErrorKind::Limit(Limit::Bytes)),
        ("$(</dev/zero)", ErrorKind::Limit(Limit::Bytes)),
    ];
    for (text, kind) in cases {
        assert_eq!(expander().expand(text).unwrap_err().kind(), kind, "{text}");
    }
}

#[test]
fn nothing_runs_until_it_is_allowed() {
    let directory = directory_with(&[("secret", "text")]);
    for text in ["$(:>ran)", "`:>ran`", "<(:>ran)", ">(:>ran)", "$(<secret)"] {
        let message = shword(&["expand", text]).current_dir(&directory).run().failure(1);
        assert!(message.contains("--allow-commands"), "{message}");
    }
    assert!(!directory.path().join("ran").exists());
}

#[test]
fn an_allow_list_has_no_way_round() {
    struct OnlyEcho(BashRunner);
    impl Runner for OnlyEcho {
        fn run(&self, command: &[u8], form: CommandForm, scope: &mut Scope<'_>) -> Result<Output> {
            match command {
                b"echo hi" => self.0.run(command, form, scope),
                _ => Err(Error::new(ErrorKind::Denied, "not on the list")),
            }
        }
    }
    let expander = Expander::new().runner(OnlyEcho(BashRunner::new()));
    assert_eq!(*expander.expand("$(echo hi)").unwrap(), ["hi"]);
    for text in ["$(id)", "<(id)", ">(id)", "$(</dev/null)"] {
        assert_eq!(expander.expand(text).unwrap_err().kind(), ErrorKind::Denied, "{text}");
    }
}

#[test]
fn nul_bytes_are_dropped_with_a_warning() {
    let expansion = expander().expand("x $(printf 'a\\0b')").unwrap();
    assert_eq!(*expansion, ["x", "ab"]);
    assert_eq!(expansion.warnings()[0].span(), Some((2..18).into()));
    let ran = shword(&["expand", "--allow-commands", "$(printf 'a\\0b')"]).run();
    assert!(ran.stdout == "ab\n" && ran.stderr.starts_with("warning: "), "{ran:?}");
}

#[test]
fn ten_megabytes_go_in_and_come_out() {
    let big = "it's big\n.".repeat(1_000_000);
    let expansion =
        expander().variables([("big", big.clone())]).expand("\"$(printf %s \"$big\")\"");
    assert!(*expansion.unwrap() == [big]);
}

#[test]
fn standard_input_and_error_are_the_callers() {
    for text in ["$(cat; echo noise >&2)", "$(</dev/stdin)$(echo noise >&2)"] {
        let ran = shword(&["expand", "--allow-commands", text]).run_on("input");
        assert_eq!((ran.stdout.as_str(), ran.stderr.as_str()), ("input\n", "noise\n"));
    }
}

#[test]
fn the_time_limit_ends_children_too() {
    // A `sleep` that lived on would hold standard error open, and `run` would not return.
    let args = ["expand", "--allow-commands", "--limit=command-ms=200", "$(sleep 600 & sleep 600)"];
    assert!(shword(&args).run().failure(1).contains("command-ms"));
}

/// The expected fields are those of bash 5.3.
#[test]
fn a_command_in_braces_keeps_its_assignments() {
    let cases: &[(&str, &[&str])] = &[
        ("${ x=5; echo a b; }$x", &["a", "b5"]),
        ("${ x=5; return 3; echo no; } $x $? ${ echo $? $1 $#; }", &["5", "3", "3", "it's", "1"]),
        ("${ local x=5; declare z=2; declare -g g=1; echo $x; } $x $z $g", &["5", "1"]),
        ("\"${| REPLY=$REPLY.$'\\n'; }\" $REPLY ${ REPLY=new; } $REPLY", &[".\n", "old", "new"]),
        ("${ unset y; false; } ${y-unset} $?", &["unset", "1"]),
        (
            "${ a=([2]='p q' ''); declare -gA m=([k]=v); } ${!a[@]} \"${a[2]}\" ${m[k]}",
            &["2", "3", "p q", "v"],
        ),
        (
            "${ declare -gi n=1+1; declare -gn r=y; export y; } ${n@a}$n $r ${y@a}",
            &["i2", "1", "x"],
        ),
        ("${ IFS=:; set -u; v=a:b; }$v ${ echo $v; }", &["a", "b", "a b"]),
    ];
    let expander = expander().variables([("REPLY", "old"), ("y", "1")]).args(["it's"]);
    for &(text, fields) in cases {
        assert_eq!(expander.expand(text).unwrap().to_strings().unwrap(), fields, "{text}");
    }
    let assigned = expander.expand("${ ls / >/dev/null; [ $RANDOM ]; k=1; }").unwrap();
    assert_eq!(assigned.assigned().iter().map(|(name, _)| name).collect::<Vec<_>>(), ["k"]);
    assert!(expander.expand("${ exit 3; }").unwrap_err().message().contains("status 3"));
}

#[test]
fn a_command_does_not_run_without_a_value_that_it_needs() {
    let directory = directory_with(&[]);
    let with = |file: &str| {
        let file = shword::varfile::partial::from_bytes(file, &Expander::new()).unwrap();
        expander().variables(file.variables).directory(directory.path())
    };
    assert_eq!(*with("jobs=$(nproc) a=1").expand("$(echo $a)").unwrap(), ["1"]);
    let cases = [
        ("jobs=$(nproc)", "$(echo $jobs >ran)"),
        ("jobs=$(nproc)", "$( ((jobs)); >ran)"),
        ("export jobs=$(nproc)", "$(env >ran)"),
        ("jobs=$(nproc); declare -n r=jobs", "$(echo $r >ran)"),
    ];
    for (file, text) in cases {
        assert_eq!(with(file).expand(text).unwrap_err().kind(), ErrorKind::Unknown, "{text}");
    }
    assert!(!directory.path().join("ran").exists());
}
