//! `shword inspect`.

use serde_json::{Value, json};

use crate::executable::{Run, directory_with, shword};

#[test]
fn it_reports_and_touches_nothing() {
    let directory = directory_with(&[("a.o", ""), ("vars", "d=/tmp")]);
    let text = "$d/{a,b} ${f:-$(touch x)} *.o ${!p}";
    let ran = shword(&["inspect", "--vars", "vars", text]).current_dir(&directory).run();
    let expected = "\
variables:
  0..2    read      d
  9..25   default   f, or $(touch x)
  30..35  read      p
commands:
  14..24  command   touch x
  30..35  possible  ${!p} (may hide a command)
globs:
  26..29  pattern   *.o
words:
  0..8    known     $d/{a,b} → ‹/tmp/a› ‹/tmp/b›
  9..25   unknown   ${f:-$(touch x)} ($f is not supplied)
  26..29  unknown   *.o (it depends on the names of files)
  30..35  unknown   ${!p} ($p is not supplied)
  30..35  hazard    ${!p} (indirect)
";
    assert_eq!(ran.success(), expected);
    assert!(!directory.path().join("x").exists());
}

#[test]
fn json_has_four_keys() {
    let args = ["inspect", "--json", "--assume-unset", "-v", "n=a[`id`]", "${u-x} ? $((n))"];
    let report: Value = serde_json::from_str(&shword(&args).run().success()).unwrap();
    let expected = json!({
        "variables": [
            { "name": "u", "usage": "default", "span": [0, 6], "hidden": false, "default": "x" },
            { "name": "a", "usage": "read", "span": [9, 15], "hidden": true },
            { "name": "n", "usage": "read", "span": [12, 13], "hidden": false },
        ],
        "commands": [
            { "kind": "command", "text": "id", "span": [9, 15], "hidden": true },
            { "kind": "possible", "text": "n", "span": [12, 13], "hidden": false },
        ],
        "globs": [{ "pattern": "?", "span": [7, 8] }],
        "words": [
            { "text": "${u-x}", "span": [0, 6], "fields": ["x"], "hazards": [] },
            {
                "text": "?", "span": [7, 8], "hazards": [],
                "unknown": { "kind": "glob", "message": "it depends on the names of files" },
            },
            {
                "text": "$((n))", "span": [9, 15],
                "unknown": { "kind": "command", "message": "it needs a command or a file" },
                "hazards": [{ "kind": "arithmetic", "span": [12, 13], "settled": false }],
            },
        ],
    });
    assert_eq!(report, expected);
}

#[test]
fn a_file_of_variables_may_not_run_or_glob() {
    let files = [("run", "A=$(touch x)"), ("glob", "A=(*)"), ("plain", "A=('*') B=*")];
    let directory = directory_with(&files);
    let with =
        |file| shword(&["inspect", "--vars", file, "\"$A$B\""]).current_dir(&directory).run();
    assert!(with("run").failure(1).contains("run:1:3: `shword inspect` runs no command"));
    assert!(with("glob").failure(1).contains("reads no directory"));
    assert!(with("plain").success().contains("→ ‹**›"));
    assert!(!directory.path().join("x").exists());
}

#[test]
fn it_has_only_its_own_options() {
    let help = shword(&["inspect", "--help"]).run().success();
    assert!(help.contains("--vars") && !help.contains("--allow-commands"), "{help}");
    shword(&["inspect", "--allow-commands", "a"]).run().failure(2);
}

#[test]
fn a_refusal_prints_no_report() {
    assert!(shword(&["inspect", "a 'b"]).run().failure(1).contains("  a 'b\n    ^"));
    assert!(shword(&["inspect", "{1..9999999}"]).run().failure(1).contains("--limit fields=N"));
}

#[test]
fn the_text_cannot_steer_the_terminal() {
    let report =
        shword(&["inspect", "-v", "e=", "\x1b* $(\x1b) ${u-\x1b} \x1b ${e:?\x1b}"]).run().success();
    assert!(report.contains("fails") && !report.contains('\x1b'), "{report}");
}

#[test]
fn a_script_is_shown_with_its_real_arguments() {
    let text = "d='my dir'\nCC=gcc make -C \"$d\" -j$(nproc) 2>>~/log\n$next";
    let expected = "\
1  d='my dir'
2  CC=gcc make -C 'my dir' ‹-j$(nproc)› 2>>/h/log
       ‹-j$(nproc)›: it needs a command or a file
2  nproc
3  ‹$next›   (any command)
       ‹$next›: $next is not supplied
";
    assert_eq!(shword(&["inspect", "--context", "script"]).run_on(text).success(), expected);
}

#[test]
fn a_script_that_bash_would_misread_is_refused_with_the_cause() {
    let refusal =
        |text: &str| shword(&["inspect", "--context", "script", "-f", "-"]).run_on(text).failure(1);
    assert!(refusal("ls\r\npwd\r\n").contains("carriage returns"));
    assert!(refusal("\u{feff}ls\n").contains("byte-order mark"));
    assert!(refusal("l\0s\0").contains("UTF-16"));
}

#[test]
fn batch_inspects_on_request() {
    let requests = concat!(
        r#"{"input":"rm $x >f","context":"script","vars":{"x":"a b"}}"#,
        "\n",
        r#"{"input":"$(id)","inspect":true}"#,
        "\n",
    );
    let replies = shword(&["batch"]).run_on(requests).success();
    let (script, words) = replies.split_once('\n').unwrap();
    assert!(
        script.contains(r#""program":"rm","kind":"program","argv":["rm","a","b"]"#),
        "{script}"
    );
    assert!(script.contains(r#""operator":">","descriptor":1,"target":"f","access":"write""#));
    assert!(words.contains(r#""kind":"command","text":"id""#) && !words.contains("invocations"));
}

#[test]
fn a_second_line_of_words_is_a_possible_command() {
    let commands = |text| shword(&["inspect", text]).run().success().contains("commands: none");
    assert!(!commands("ls # note\nrm x"));
    assert!(commands("ls \\\n-l 'a\nb'\n"));
}

#[test]
fn a_checker_gets_directories_choices_and_what_wrappers_run() {
    let script = r#"cd app && ls | pdm run rm "$u.tmp" *.o"#;
    let args = ["inspect", "--json", "--context=script", "-C/no/such", "--wrapper=pdm run", script];
    let report: Value = serde_json::from_str(&shword(&args).run().success()).unwrap();
    let [cd, _, pdm] = &report["invocations"].as_array().unwrap()[..] else { panic!("{report}") };
    assert_eq!((&cd["directories"], &cd["runs"]), (&json!(["/no/such"]), &Value::Null));
    assert_eq!(pdm["piped_from"], json!([1]));
    let rm = &pdm["runs"][0];
    assert_eq!((&rm["program"], &rm["directories"]), (&json!("rm"), &json!(["/no/such/app"])));
    assert_eq!(rm["arguments"][1]["choices"], json!([[{ "parts": [null, ".tmp"] }]]));
    assert_eq!(rm["arguments"][2]["choices"], json!([[{ "glob": "*.o" }]]));
}

#[test]
fn a_sourced_file_is_read_only_on_request() {
    let directory = directory_with(&[("lib.sh", "tool=make\nprepare")]);
    let cases: &[(&[&str], Value)] = &[
        (&[], json!([".", null, null])),
        (&["--follow-source"], json!([".", "prepare", "make"])),
        (&["--trust-source", "./*.sh"], json!([".", "cc"])),
    ];
    for (flags, expected) in cases {
        let args = ["inspect", "--json", "--context=script", "-vtool=cc", ". ./lib.sh; $tool"];
        let ran = shword(&args).args(*flags).current_dir(&directory).run();
        let report: Value = serde_json::from_str(&ran.success()).unwrap();
        let all = report["invocations"].as_array().unwrap().iter();
        let named = all.filter(|it| it["arguments"] != json!([])).map(|it| it["program"].clone());
        assert_eq!(&named.collect::<Value>(), expected, "{flags:?}");
    }
}
