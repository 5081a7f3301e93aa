//! `shword template`.

use std::fs::{self, Permissions};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::{Command, Stdio};

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::executable::{Run, directory_with, shword};

const VARIABLES: [(&str, &str); 4] = [("A", "one"), ("A_1", "$A \\ é\n"), ("E", ""), ("IFS", ":")];

fn peer(program: &str) -> Command {
    let mut command = Command::new(program);
    command.env_clear().envs(VARIABLES).env("LANG", "C.UTF-8").stdout(Stdio::piped());
    command
}

fn text_of(pieces: &'static [&str]) -> impl Strategy<Value = String> {
    vec(select(pieces), 0..200).prop_map(|pieces| pieces.concat())
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        ..ProptestConfig::with_cases(40)
    })]

    #[test]
    fn plain_references_give_what_envsubst_gives(
        text in text_of(&[
            "$A", "${A}", "$A_1", "${E}", "$U", "$IFS", "$PWD", "$", "${ ", "${A ", "{ ", "}", "_1",
            "\\", "'", "\"", "`", "(", ")", " ", "\r\n", "é",
        ]),
        before_boundary in 0..100_usize,
    ) {
        if peer("envsubst").arg("--version").output().is_err() {
            eprintln!("skipped: GNU envsubst is not installed");
            return Ok(());
        }
        let directory = directory_with(&[("t", &(".".repeat((64 << 10) - before_boundary) + &text))]);
        let template = fs::read(directory.path().join("t")).unwrap();
        let ours = shword(&["template", "t"]).envs(VARIABLES).current_dir(&directory).run().success();
        let theirs = peer("envsubst").run_on(template).success();
        prop_assert_eq!(ours.trim_start_matches('.'), theirs.trim_start_matches('.'));
        prop_assert_eq!(ours.len(), theirs.len());
    }

    #[test]
    fn a_here_document_gives_what_bash_gives(
        text in text_of(&[
            "$A", "${A_1}", "$U", "${U:=\"a b\"}", "${E:-'q' \\} \\\"}", "${A/n/'&'&}", "$1", "$#",
            "$((N += 2))", "$[N++]", "$N", "$(echo ')')", "`echo \\$A`", "$?", "\\$", "\\\\", "\\`",
            "\\\"", "\\\n", "\\x", "$ ", "$'a'", "'", "\"", "~", "*", "{a,b}", "_1", " ", "\n", "é",
        ]),
    ) {
        let text = text + ".\n";
        let args = ["template", "--context", "heredoc", "--allow-commands", "--arg", "a"];
        let ours = shword(&args).envs(VARIABLES).run_on(&text).success();
        let script = format!("/bin/cat <<END\n{text}END\n");
        prop_assert_eq!(ours, peer("bash").args(["-c", &script, "bash", "a"]).run().success());
    }
}

#[test]
fn options_select_what_expands() {
    let cases: &[(&[&str], &str)] = &[
        (&[], "/h /h  d \\ $1"),
        (&["-"], "/h /h  d \\ $1"),
        (&["-i", "-v", "host=h"], "  h d \\ $1"),
        (&["--only", "HO*", "--only", "U"], "/h /h $host d \\$V $1"),
        (&["--braces-only"], "$HOME /h $host d \\$V $1"),
        (&["--keep-unset"], "/h /h $host d \\$V $1"),
        (&["--context", "heredoc", "--arg", "a"], "/h /h  d $V a"),
    ];
    for (args, expected) in cases {
        let ran = shword(&["template"]).args(*args).run_on("$HOME ${HOME} $host ${U:-d} \\$V $1");
        assert_eq!(ran.success(), *expected, "{args:?}");
    }
}

#[test]
fn commands_cannot_swallow_the_template() {
    let text = ".".repeat(200_000);
    let mut command = shword(&["template", "--context", "heredoc", "--allow-commands"]);
    let ran = command.run_on(format!("[$(wc -c; echo note >&2)$(</dev/stdin)]{text}"));
    assert_eq!((ran.stdout.replace(' ', ""), &*ran.stderr), (format!("[0]{text}"), "note\n"));
}

#[test]
fn strict_lists_every_unset_variable() {
    let expected = "\
error: <stdin>:1:4: A is not set
  a: $A
     ^^
error: <stdin>:2:12: B is not set
  b: ${C:-c} ${B}
             ^^^^
error: 2 references have no value
help: set the variables, give defaults as in ${NAME:-text}, or select with --only
";
    let ran = shword(&["template", "--strict"]).run_on("a: $A\nb: ${C:-c} ${B}\n");
    assert_eq!(ran.failure(1), expected);
}

#[test]
fn the_output_may_be_the_input_and_keeps_its_permissions_and_links() {
    let directory = directory_with(&[("t", "$HOME")]);
    let (file, link) = (directory.path().join("t"), directory.path().join("link"));
    fs::set_permissions(&file, Permissions::from_mode(0o751)).unwrap();
    symlink("t", &link).unwrap();
    assert_eq!(shword(&["template", "-o"]).args([&link, &file]).run().success(), "");
    assert_eq!(fs::read_to_string(&file).unwrap(), "/h");
    assert_eq!(fs::metadata(&file).unwrap().permissions().mode() & 0o7777, 0o751);
    assert!(link.is_symlink());
}

#[test]
fn a_new_output_is_made_like_any_file() {
    let directory = directory_with(&[("t", "$HOME")]);
    shword(&["template", "t", "-o", "new"]).current_dir(&directory).run().success();
    let [new, old] = ["new", "t"].map(|name| fs::metadata(directory.path().join(name)).unwrap());
    assert_eq!((new.len(), new.permissions()), (2, old.permissions()));
    assert_eq!(shword(&["template", "-o", "/dev/stdout"]).run_on("$HOME").success(), "/h");
}

#[test]
fn a_failure_leaves_the_output_as_it_was() {
    let directory = directory_with(&[("old", "old")]);
    let template = "$HOME\n".repeat(100_000) + "${U:?is needed}";
    for output in ["old", "new"] {
        let ran = shword(&["template", "-o", output]).current_dir(&directory).run_on(&template);
        assert!(ran.failure(1).starts_with("error: <stdin>:100001:1: U: is needed"));
    }
    assert_eq!(fs::read_to_string(directory.path().join("old")).unwrap(), "old");
    assert_eq!(fs::read_dir(&directory).unwrap().count(), 1);
}

#[test]
fn failures_name_their_cause() {
    let cases: &[(&[&str], &[u8], i32, &str)] = &[
        (&["no/such"], b"", 1, "cannot read no/such"),
        (&["."], b"", 1, "cannot read ."),
        (&["-o", "no/such"], b"", 1, "cannot write no/such"),
        (&["-o", "."], b"", 1, "cannot write ."),
        (&[], b"\xff\xfe\0\0$\0\0\0", 1, "iconv -f UTF-32"),
        (&["--context", "heredoc"], b"$(date)", 1, "--allow-commands"),
        (&["--strict", "--keep-unset"], b"", 2, "cannot be used with"),
        (&["--braces-only", "--context", "heredoc"], b"", 2, "cannot be used with"),
        (&["--context", "words"], b"", 2, "heredoc"),
    ];
    for (args, input, status, hint) in cases {
        let message = shword(&["template"]).args(*args).run_on(input).failure(*status);
        assert!(message.contains(hint), "{args:?}: {message}");
    }
}

#[test]
fn help_has_only_what_bears_on_templates() {
    let help = shword(&["template", "--help"]).run().success();
    assert!(help.contains("--keep-unset") && help.contains("--vars"));
    for foreign in ["--null", "glob", "--transport", "assignment"] {
        assert!(!help.contains(foreign), "{foreign}");
    }
}
