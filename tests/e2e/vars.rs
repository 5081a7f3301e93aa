//! `--vars`.

use std::path::Path;
use std::process::{Command, Stdio};

use crate::executable::{Run, directory_with, shword};

#[test]
fn real_files_give_what_bash_sources() {
    for file in ["app.env", "os-release", "PKGBUILD"] {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("e2e/files").join(file);
        let names = shword::varfile::from_path(&path, &shword::Expander::new()).unwrap();
        let names: Vec<_> = names.iter().map(|(name, _)| name).collect();
        let words =
            names.iter().map(|name| format!(r#"{name} "${{{name}@a}}" "${{{name}[@]@K}}" "#));
        let words: String = words.collect();

        let mut bash = Command::new("bash");
        bash.env_clear().envs([("HOME", "/h"), ("LANG", "C.UTF-8")]).stdout(Stdio::piped());
        let script = format!(
            r#"old=; old=$(compgen -v); . "$0"; compgen -v | grep -vxF "$old"$'\nPIPESTATUS'
            printf '%s\n' {words}"#
        );
        let expected = bash.args(["-O", "extglob", "-c", &script]).arg(&path).run().success();
        let ours = shword(&["expand", "--vars"]).arg(&path).arg(&words).run().success();
        assert_eq!(format!("{}\n{ours}", names.join("\n")), expected, "{file}");
    }
}

#[test]
fn every_subcommand_that_expands_takes_it() {
    let directory = directory_with(&[("f", "export A='x y'\nB=$A!\n")]);
    let cases: &[(&[&str], &str, &str)] = &[
        (&["expand", "$B"], "", "x\ny!\n"),
        (&["run", "sh -c 'echo $A-$B'"], "", "x y-\n"),
        (&["template"], "<$B>", "<x y!>"),
        (&["batch"], r#"{"input":"$A$B","vars":{"A":"a"}}"#, "{\"fields\":[\"ax\",\"y!\"]}\n"),
    ];
    for (args, input, expected) in cases {
        let ran = shword(args).args(["--vars", "f"]).current_dir(&directory).run_on(input);
        assert_eq!(ran.success(), *expected, "{args:?}");
    }
}

#[test]
fn later_files_win_and_the_command_line_wins_over_all() {
    let directory = directory_with(&[("1", "A=1 B=1 C=1 D=$HOME$C$V"), ("2", "B+=2")]);
    let args = ["expand", "-v", "C=v", "--vars", "1", "--vars", "2", "-v", "V=!", "$A,$B,$C,$D"];
    assert_eq!(shword(&args).current_dir(&directory).run().success(), "1,12,v,/h1!\n");
}

#[test]
fn a_file_is_read_once() {
    let args = ["expand", "--vars", "/dev/stdin", "${B:=$A}", "$A$B"];
    assert_eq!(shword(&args).run_on("A=1").success(), "1\n11\n");
}

#[test]
fn commands_need_leave() {
    let args = ["expand", "--vars", "/dev/stdin", "$A"];
    assert!(shword(&args).run_on("A=$(echo 1)").failure(1).contains("--allow-commands"));
    assert_eq!(shword(&args).arg("--allow-commands").run_on("A=$(echo 1)").success(), "1\n");
}

#[test]
fn an_error_has_the_file_the_line_and_the_fix() {
    let directory = directory_with(&[(".env", "A=1\nB=two words\n")]);
    let fail =
        |file| shword(&["expand", "--vars", file, "a"]).current_dir(&directory).run().failure(1);
    let expected = "\
error: .env:2:7: a blank ends the value, and bash would run this as a command
  B=two words
        ^^^^^
help: write B=\"two words\", or read a .env file with `--env-file`
";
    assert_eq!(fail(".env"), expected);
    assert!(fail("none").starts_with("error: none: there is no such file"));
    assert!(fail(".").starts_with("error: .: this is a directory"));
}

const RECIPE: &str = "inherit cmake\nv=1.4\nexport jobs=$(nproc)\nflags=-j$jobs\n";

#[test]
fn a_partial_reading_warns_and_never_guesses() {
    let directory =
        directory_with(&[("r", RECIPE), ("e", "A=${flags:-none}"), ("s", "a=1\n. lib\nb=2")]);
    let run = |args: &[&str], input| {
        shword(args).args(["--partial", "--vars", "r"]).current_dir(&directory).run_on(input)
    };
    let lost = "the value of $flags is not known, because of r:3";
    assert!(run(&["expand", "${flags:-none}"], "").failure(1).contains(lost));
    assert!(run(&["template", "--keep-unset"], "$flags").failure(1).contains(lost));
    assert!(run(&["template", "--only", "flags"], "${flags:+x}").failure(1).contains(lost));
    assert!(run(&["expand", "x", "--vars", "r", "--env-file", "e"], "").failure(1).contains(lost));
    assert!(run(&["run", "true"], "").failure(1).contains("$jobs is not known"));
    assert!(run(&["expand", "--vars", "s", "${other-unset}"], "").failure(1).contains("s:2"));

    let text = r#"cd "$1"; shword vars --json --partial --vars r 2>warnings; grep -c 'r:1:1' warnings
        shword expand --partial --vars r -v flags=-j2 '$v $flags' 2>/dev/null
        shword expand --partial --vars s '$b' 2>/dev/null
        shword inspect --partial --vars r --context script 'make $v $flags' 2>/dev/null | head -n 1"#;
    let expected =
        "{\"v\":\"1.4\",\"jobs\":null,\"flags\":null}\n1\n1.4\n-j2\n2\n1  make 1.4 ‹$flags›\n";
    let text = text.replace("$1", &directory.path().display().to_string());
    assert_eq!(crate::executable::script(&text), expected);
}

#[test]
fn a_source_is_followed_or_trusted_without_commands() {
    let directory = directory_with(&[("f", "a=1\n. ./base 2\nb=$a"), ("base", "a=$1")]);
    let expand = |flags: &[&str]| {
        shword(&["expand", "--vars", "f", "$b"]).args(flags).current_dir(&directory).run()
    };
    assert_eq!(expand(&["--follow-source"]).success(), "2\n");
    assert_eq!(expand(&["--trust-source", "./b*"]).success(), "1\n");
    assert!(expand(&["--trust-source", "./c*"]).failure(1).contains("pass `--follow-source`"));
}
