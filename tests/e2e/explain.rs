//! `shword explain`.

use serde_json::{Value, json};

use crate::executable::{Run, directory_with, shword};

#[test]
fn it_shows_the_steps_on_real_files() {
    let directory = directory_with(&[("a.md", ""), ("vars", "f='x y'")]);
    let ran = shword(&["explain", "--vars", "vars", "$f *.md"]).current_dir(&directory).run();
    let expected = "\
$f
  param     $f → ‹x·y›
  split     on ‹·› → ‹x› ‹y›
*.md
  glob      *.md → ‹a.md›
3 fields: ‹x› ‹y› ‹a.md›
";
    assert_eq!(ran.success(), expected);
}

#[test]
fn an_error_comes_after_the_steps_before_it() {
    let ran = shword(&["explain", "~ $(date)"]).run();
    assert_eq!(ran.stdout, "~\n  tilde     ~ → ‹/h›\n$(date)\nfails at ‹$(date)›\n");
    assert!(ran.status == 1 && ran.stderr.contains("--allow-commands"), "{ran:?}");
    let allowed = shword(&["explain", "--allow-commands", "$(echo hi)"]).run().success();
    assert!(allowed.contains("cmdsubst  $(echo·hi) → ‹hi›"), "{allowed}");
}

#[test]
fn a_pipe_gets_colour_only_on_request() {
    let has_colour = |args: &[&str]| shword(args).run().success().contains('\x1b');
    assert!(!has_colour(&["explain", "~"]));
    assert!(has_colour(&["explain", "--color=always", "~"]));
}

#[test]
fn json_has_the_steps_and_the_whole_result() {
    let reply = |text: &str| -> Value {
        let ran = shword(&["explain", "--json", "-v", "f=x y", text]).run();
        serde_json::from_str(&ran.stdout).unwrap()
    };
    let steps = json!([
        { "stage": "param", "written": "$f", "result": "x y", "depth": 0 },
        { "stage": "split", "separators": [" "], "fields": ["x", "y"] },
    ]);
    let word = json!({ "text": "$f", "span": [0, 2], "steps": steps, "derived": [], "globs": [] });
    assert_eq!(reply("$f"), json!({ "words": [word], "fields": ["x", "y"] }));

    let failed = reply("$f ${u:?}");
    assert_eq!((&failed["words"][0], &failed["error"]["kind"]), (&word, &json!("unset")));

    let long = reply("{1..100}");
    assert_eq!(long["words"][0]["steps"][0]["words"][9], json!({ "omitted": 90 }));
    assert_eq!(long["fields"].as_array().unwrap().len(), 100);
    assert_eq!(reply(&"a".repeat(200))["words"][0]["text"]["more_bytes"], 40);
}
