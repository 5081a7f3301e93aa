//! `shword expand`, and the options that it shares.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

use crate::executable::{Run, directory_with, shword};

#[test]
fn options_shape_the_expansion() {
    let cases: &[(&[&str], &str)] = &[
        (&["-v", "f=a.tar.gz", "~/${f%%.*}-{1..2} $((6*7))"], "/h/a-1\n/h/a-2\n42\n"),
        (&["-0", "a 'b\nc' ''"], "a\0b\nc\0\0"),
        (&[""], ""),
        (&["-v", "x=a=$b", "-v", "e=", "$x ${e-unset}"], "a=$b\n"),
        (&["-v", "HOME=/other", "~"], "/other\n"),
        (&["--arg", "-a", "--arg", "b c", "$# \"$@\""], "2\n-a\nb c\n"),
        (&["-i", "${HOME-unset}"], "unset\n"),
        (&["--no", "braceexpand", "{a,b}"], "{a,b}\n"),
        (&["-O", "extglob", "-v", "x=aab", "${x##+(a)}"], "b\n"),
        (&["--context", "assignment", "~/{a,b} *"], "/h/{a,b} *\n"),
        (&["--context", "heredoc", "'$HOME' ~"], "'/h' ~\n"),
        (&["-v", "IFS=:", "-v", "x=a:b", "$x"], "a\nb\n"),
        (&["-v", "x=é", "${#x}"], "1\n"),
        (&["-v", "x=é", "-v", "LC_ALL=C", "${#x}"], "2\n"),
        (&["${n:=1}", "$((n+=1))", "$n", "$n"], "1\n2\n2\n2\n"),
        (&["--", "-n"], "-n\n"),
        (&["--json", "${n:=1}", "b"], "{\"fields\":[\"1\",\"b\"],\"assigned\":{\"n\":\"1\"}}\n"),
    ];
    for (args, expected) in cases {
        assert_eq!(shword(&["expand"]).args(*args).run().success(), *expected, "{args:?}");
    }
}

#[test]
fn the_environment_gives_the_locale_but_not_ifs() {
    let environment = [("IFS", ":"), ("LC_ALL", "C"), ("x", "é:b")];
    assert_eq!(shword(&["expand", "$x ${#x}"]).envs(environment).run().success(), "é:b\n4\n");
}

#[test]
fn the_directory_is_that_of_globs_commands_and_pwd() {
    let directory = directory_with(&[("a.rs", "text"), ("b.c", "")]);
    let path = directory.path().canonicalize().unwrap();
    let text = "*.rs $(<a.rs) $(echo *.c) \"$PWD\" ~+";
    let printed = shword(&["expand", "--allow-commands", text, "-C"]).arg(&path).run().success();
    assert_eq!(printed, format!("a.rs\ntext\nb.c\n{0}\n{0}\n", path.display()));
}

#[test]
fn bytes_need_not_be_utf8() {
    let args = [b"expand".as_slice(), b"-vx=\xff", b"$x\xfe"].map(OsStr::from_bytes);
    assert_eq!(shword(&args).run().success(), "\\xff\\xfe\n");
}

#[test]
fn a_failure_prints_no_field_and_points_at_its_cause() {
    let message = shword(&["expand", "fine", "日本 $(date) b"]).run().failure(1);
    let lines: Vec<_> = message.lines().collect();
    assert_eq!(lines[1..3], ["  日本 $(date) b", "       ^^^^^^^"]);
    assert!(lines[3].starts_with("help: ") && lines[3].contains("--allow-commands"), "{message}");
}

#[test]
fn json_is_the_reply_of_batch() {
    for (text, status) in [("${a[2]:=x} $'\\xff'", 0), ("a ${x:?}", 1), ("$(printf 'a\\0')", 0)] {
        let request = serde_json::json!({ "input": text }).to_string();
        let reply = shword(&["batch", "--allow-commands"]).run_on(request).success();
        let ran = shword(&["expand", "--json", "--allow-commands", text]).run();
        assert_eq!((ran.status, ran.stdout), (status, reply));
    }
}

#[test]
fn limits_can_be_lowered_and_raised() {
    let message = shword(&["expand", "--limit", "fields=2", "{1..3}"]).run().failure(1);
    assert!(message.contains("--limit fields=N"), "{message}");
    let deep = format!("{}x{}", "${a:-".repeat(5000), "}".repeat(5000));
    assert!(shword(&["expand", &deep]).run().failure(1).contains("--limit depth=N"));
    assert_eq!(shword(&["expand", "--limit", "depth=20000", &deep]).run().success(), "x\n");
}
