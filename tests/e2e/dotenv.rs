//! `--env-file`, and `shword vars`.

use std::process::{Command, Stdio};

use crate::executable::{Ran, Run, directory_with, script, shword};

/// Runs `shword` with `args`, which are split at spaces, among `files`.
fn among(files: &[(&str, &str)], args: &str) -> Ran {
    let args: Vec<_> = args.split(' ').collect();
    let directory = directory_with(files);
    shword(&args).env("my.key", "outer").current_dir(&directory).run()
}

#[test]
fn every_subcommand_that_expands_takes_it() {
    let directory = directory_with(&[(".env", "A=x y\nB=$A!\n")]);
    let cases: &[(&[&str], &str, &str)] = &[
        (&["expand", "\"$B\""], "", "x y!\n"),
        (&["run", "printenv B"], "", "x y!\n"),
        (&["template"], "<$B>", "<x y!>"),
        (&["batch"], r#"{"input":"\"$B\""}"#, "{\"fields\":[\"x y!\"]}\n"),
    ];
    for (args, input, expected) in cases {
        let ran = shword(args).args(["--env-file", ".env"]).current_dir(&directory).run_on(input);
        assert_eq!(ran.success(), *expected, "{args:?}");
    }
}

#[test]
fn files_of_both_kinds_are_read_in_their_order() {
    let files = [("1", "Z=1\nA=1"), ("2", "M=2; A+=2; B=2"), ("3", "A=${A}3\nV=3")];
    let ran = among(&files, "vars --json --env-file 1 --vars 2 --env-file 3 -v V=v");
    assert_eq!(ran.success().trim_end(), r#"{"Z":"1","A":"123","M":"2","B":"2","V":"v"}"#);
}

#[test]
fn the_environment_wins_for_every_key_unless_there_is_override() {
    let files = [(".env", "HOME=file\nmy.key=file\nUID=7\nPWD=secret\n")];
    let cases = [
        ("", r#"{"HOME":"/h","my.key":"outer","UID":"7","PWD":"secret"}"#),
        (" --override", r#"{"HOME":"file","my.key":"file","UID":"7","PWD":"secret"}"#),
        (" -i", r#"{"HOME":"file","my.key":"file","UID":"7","PWD":"secret"}"#),
    ];
    for (flag, expected) in cases {
        let ran = among(&files, &format!("vars --json --env-file .env{flag}"));
        assert_eq!(ran.success().trim_end(), expected, "{flag}");
    }
}

#[test]
fn it_wins_in_a_long_file_too() {
    let text: String = (0..300).map(|number| format!("K{number}=1\n")).collect();
    let files = [(".env", &*format!("{text}HOME=file\nHOLE=file\nA=${{my.key}}"))];
    let ran = among(&files, "expand --env-file .env $HOME,$HOLE,$A");
    assert_eq!(ran.success(), "/h,file,outer\n");
}

#[test]
fn run_hands_over_every_key() {
    let keys = "a-b.c=1\nIFS=2\nRANDOM=3\nSECONDS=4\nUID=5\n";
    let printed = among(&[(".env", keys)], "run --env-file .env env").success();
    for line in keys.lines() {
        assert!(printed.lines().any(|found| found == line), "{line}: {printed}");
    }
}

#[test]
fn a_warning_names_the_line_and_hides_the_value() {
    let ran = among(&[(".env", "A=1\nPW=k9$tulip\n")], "expand --env-file .env $PW");
    let expected = "\
warning: .env:2:6: no variable has the name after this $, so both stay as written
  PW=**$*****
       ^
help: if the $ is text, as in a password, put single quotes around the value
";
    assert_eq!((ran.status, &*ran.stdout, &*ran.stderr), (0, "k9$tulip\n", expected));
}

#[test]
fn a_shell_reads_back_text_and_runs_nothing() {
    let files = [
        (".env", "A=\"it's \\$(echo ran)\\n`x`\"\nmy-key=1\nOPTIND=a[$(echo ran)]\nUID=7\nZ="),
        (
            "f",
            "list=(a 'b c' [5]=\\'); declare -A map=(['$(k)']=v); declare -n ref=list; declare no",
        ),
    ];
    let ran = among(&files, "vars --env-file .env --vars f");
    let left_out: Vec<_> = ran.stderr.lines().filter(|it| it.starts_with("warning")).collect();
    let expected = [
        "warning: my-key is left out: it is no shell name",
        "warning: OPTIND is left out: bash would evaluate its value as arithmetic",
        "warning: UID is left out: it is read-only in bash",
    ];
    assert_eq!(left_out, expected);

    let script = r#"set -e; eval "$0"; printenv A Z; echo "${list[@]@K}|${map[@]@k}|${ref[1]}""#;
    let mut bash = Command::new("bash");
    bash.args(["-c", script, &ran.stdout]).stdout(Stdio::piped()).stderr(Stdio::piped());
    let expected = "it's $(echo ran)\n`x`\n\n0 \"a\" 1 \"b c\" 5 \"'\"|$(k) v|b c\n";
    assert_eq!(bash.run().success(), expected);
}

#[test]
fn arrays_are_lists_and_objects_in_json() {
    let files = [("f", "l=(a b); gaps=([2]=c); none=(); declare -A m=([k]=v); declare no")];
    let expected = r#"{"l":["a","b"],"gaps":{"2":"c"},"none":[],"m":{"k":"v"}}"#;
    assert_eq!(among(&files, "vars --json --vars f").success().trim_end(), expected);
}

#[test]
fn vars_needs_a_file_that_can_be_read() {
    assert!(among(&[], "vars").failure(2).contains("--env-file"));
    assert!(among(&[], "vars --env-file none").failure(1).contains("none: there is no such file"));
    assert!(among(&[("f", "A=1\nB='")], "vars --env-file f").failure(1).contains("f:2:3"));
}

#[test]
fn input_that_cannot_be_read_is_not_an_empty_file() {
    let printed = script(
        "shword vars --env-file /dev/stdin <&-; echo $?
        shword vars --vars /dev/stdin 0>/dev/null; echo $?
        shword vars --env-file <(echo A=1)",
    );
    assert_eq!(printed, "1\n1\nexport A='1'\n");
}

#[test]
fn only_a_missing_file_is_passed_over() {
    let text = "echo A=1 >a; echo A=2 >b; mkdir folder; ln -s nowhere link
        shword vars --json --env-file-if-exists b --env-file-if-exists none --env-file a
        shword vars --json --env-file-if-exists none
        for bad in folder link a/x; do shword vars --env-file-if-exists $bad; echo $?; done";
    assert_eq!(script(text), "{\"A\":\"1\"}\n{}\n1\n1\n1\n");
}

#[test]
fn the_node_dialect() {
    let ran = among(&[(".env", "A=`x\\$y` # c")], "vars --json --env-dialect node --env-file .env");
    assert_eq!(ran.success(), "{\"A\":\"x$y\"}\n");
}

#[test]
fn the_scalars_that_vars_prints_read_back() {
    let text = r#"printf '%s\n' "A=Bob's \$5 #1" 'B="\n\t\\\"\r."' C= "D=\"'\"" "E=\"''a\\\\'\"" >.env
        shword vars --env-file .env >copy; shword vars --json --env-file copy"#;
    let expected = r#"{"A":"Bob's $5","B":"\n\t\\\"\r.","C":"","D":"'","E":"''a\\'"}"#;
    assert_eq!(script(text).trim_end(), expected);
}
