//! `shword batch`.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use serde_json::Value;

use crate::executable::{Run, shword};

const GOOD: &str = r#"{"input":"a"}"#;
const GOOD_REPLY: &str = r#"{"fields":["a"]}"#;

#[rustfmt::skip]
const EXCHANGES: &[(&str, &str)] = &[
    (r#"{"input":"${n:=2} {a,b}$x","vars":{"x":"!"}}"#, r#"{"fields":["2","a!","b!"],"assigned":{"n":"2"}}"#),
    (r#"{"input":"$n $HOME $PATH"}"#, r#"{"fields":[]}"#),
    (r#"{"input":{"base64":"/w=="}}"#, r#"{"fields":[{"base64":"/w=="}]}"#),
    (r#"{"input":"$x","vars":{"x":{"base64":"w6k="}}}"#, r#"{"fields":["é"]}"#),
    (r#"{"input":"$0 \"$@\"","arg0":"me","args":["a b",""]}"#, r#"{"fields":["me","a b",""]}"#),
    (r#"{"input":"~0 ~1","dirs":["/d"],"vars":{"PWD":"/p"}}"#, r#"{"fields":["/p","/d"]}"#),
    (r#"{"input":"{a,b}","options":{"braceexpand":false}}"#, r#"{"fields":["{a,b}"]}"#),
    (r#"{"input":"${#x}","vars":{"x":"é"},"locale":"C"}"#, r#"{"fields":["2"]}"#),
    (r#"{"input":"nul[l]","cwd":"/dev"}"#, r#"{"fields":["null"]}"#),
    (r#"{"input":"${IFS-unset}","vars":{"IFS":null}}"#, r#"{"fields":["unset"]}"#),
    (r#"{"input":"$e","context":"assignment"}"#, r#"{"fields":[""]}"#),
    (r#"{"input":"'a' b","context":"heredoc"}"#, r#"{"fields":["'a' b"]}"#),
    (r#"{"input":"${p:=a}*","context":"pattern","subject":"ab"}"#, r#"{"matches":true,"assigned":{"p":"a"}}"#),
    (r#"{"input":"${a[1]=x}","vars":{"a":{"attrs":"au","value":{"10":"y"}}}}"#, r#"{"fields":["X"],"assigned":{"a":{"attrs":"au","value":{"1":"X","10":"y"}}}}"#),
    (r#"{"input":"${m[k]=v}","vars":{"m":{"attrs":"A","value":null}}}"#, r#"{"fields":["v"],"assigned":{"m":{"attrs":"A","value":{"k":"v"}}}}"#),
];

#[test]
fn each_request_gets_its_reply() {
    let requests: Vec<_> = EXCHANGES.iter().map(|(request, _)| *request).collect();
    let replies = shword(&["batch"]).run_on(requests.join("\n")).success();
    assert_eq!(replies.lines().count(), EXCHANGES.len());
    for (reply, (request, expected)) in replies.lines().zip(EXCHANGES) {
        assert_eq!(reply, *expected, "{request}");
    }
}

#[test]
fn errors_have_a_kind_and_a_span() {
    let cases =
        [("a ;", "syntax", [2, 3]), ("a `b`", "denied", [2, 5]), ("{1..9}", "limit", [0, 6])];
    for (input, kind, span) in cases {
        let request = serde_json::json!({ "input": input }).to_string();
        let reply = shword(&["batch", "--limit", "fields=5"]).run_on(request).success();
        let error = &serde_json::from_str::<Value>(&reply).unwrap()["error"];
        assert_eq!((&error["kind"], &error["span"]), (&kind.into(), &span.into()), "{input}");
    }
}

#[test]
fn a_malformed_line_is_answered_and_passed_over() {
    let deep = "[".repeat(100_000);
    let cases: &[(&[u8], &str)] = &[
        (b"{", "bad JSON"),
        (b"{\"input\":\"\xff\"}", "bad JSON"),
        (deep.as_bytes(), "bad JSON"),
        (b"[]", "expected an object"),
        (b"{}", "`input` is missing"),
        (br#"{"input":1}"#, "in `input`: expected a string"),
        (br#"{"inptu":""}"#, "unknown key `inptu`"),
        (br#"{"input":{"base64":"!"}}"#, "bad base64"),
        (br#"{"input":"","context":"word"}"#, "unknown context"),
        (br#"{"input":"","context":"pattern"}"#, "needs a `subject`"),
        (br#"{"input":"","subject":""}"#, "only for"),
        (br#"{"input":"","args":"a"}"#, "expected an array"),
        (br#"{"input":"","options":{"x":true}}"#, "unknown option"),
        (br#"{"input":"","options":{"noglob":1}}"#, "true or false"),
        (br#"{"input":"","cwd":"/dev/null"}"#, "not a directory"),
        (br#"{"input":"","vars":{"a b":""}}"#, "name of a variable"),
        (br#"{"input":"","vars":{"x":["a"]}}"#, "in `vars`: in `x`: expected"),
        (br#"{"input":"","vars":{"x":{"attrs":"q","value":""}}}"#, "unknown attribute"),
        (br#"{"input":"","vars":{"x":{"attrs":"aA","value":{}}}}"#, "both"),
        (br#"{"input":"","vars":{"x":{"attrs":"a","value":{"-1":""}}}}"#, "index `-1`"),
        (br#"{"input":"","vars":{"x":{"attrs":"","value":"","y":1}}}"#, "unknown key `y`"),
    ];
    for (line, hint) in cases {
        let replies =
            shword(&["batch"]).run_on([line, &b"\n"[..], GOOD.as_bytes()].concat()).success();
        let (refusal, next) = replies.trim_end().split_once('\n').unwrap();
        assert!(refusal.contains(r#""kind":"request""#) && refusal.contains(hint), "{refusal}");
        assert_eq!(next, GOOD_REPLY);
    }
}

#[test]
fn files_are_read_as_people_save_them() {
    let input = format!("\u{feff}{GOOD}\r\n\r\n \t\n{GOOD}");
    assert_eq!(shword(&["batch"]).run_on(input).success(), format!("{GOOD_REPLY}\n").repeat(2));
}

#[test]
fn utf16_is_refused_by_name() {
    for mark in ["\u{feff}", ""] {
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            let input: Vec<_> = format!("{mark}{GOOD}\n").encode_utf16().flat_map(order).collect();
            let ran = shword(&["batch"]).run_on(input);
            assert!(ran.status == 1 && ran.stdout.contains("UTF-16"), "{ran:?}");
        }
    }
}

#[test]
fn a_reply_comes_before_the_next_request() {
    let mut child = shword(&["batch"]).stdin(Stdio::piped()).spawn().unwrap();
    let mut replies = BufReader::new(child.stdout.take().unwrap()).lines();
    for _ in 0..2 {
        writeln!(child.stdin.as_ref().unwrap(), "{GOOD}").unwrap();
        assert_eq!(replies.next().unwrap().unwrap(), GOOD_REPLY);
    }
    assert!(child.wait().unwrap().success());
}

#[test]
fn commands_do_not_reach_its_streams() {
    let text = "$(cat) $(</dev/stdin) $(</dev/fd/1) $(echo e >&2) ${x+$(cat <(cat))}";
    let reading = serde_json::json!({ "input": text, "vars": { "x": "" } });
    let writing =
        serde_json::json!({ "input": ">(echo out)", "context": "pattern", "subject": "" });
    // More than a buffer holds, so that there is something left to steal.
    let input = format!("{reading}\n{writing}\n{}", format!("{GOOD}\n").repeat(2000));
    let replies = shword(&["batch", "--allow-commands"]).run_on(input).success();
    let rest = format!("{GOOD_REPLY}\n").repeat(2000);
    assert_eq!(replies, format!("{{\"fields\":[]}}\n{{\"matches\":false}}\n{rest}"));
}

#[test]
fn a_line_that_is_not_json_is_told_the_likely_reason() {
    let cases: &[(&[u8], &str)] = &[
        (b"{\"input\":\"caf\xe9\"}", "not UTF-8"),
        (b"{\"input\":\"a\"}\r{\"input\":\"b\"}\r", "not CR alone"),
        (b"{\"input\":\"a\"},", "no comma"),
        (b"{", "one whole JSON object"),
        (b"[", "no array"),
        (b"// note", "comment"),
    ];
    for (line, reason) in cases {
        let reply = shword(&["batch"]).run_on(line).success();
        assert!(reply.contains(reason), "{reply}");
    }
}

#[test]
fn a_request_that_is_too_large_is_refused_and_the_next_is_answered() {
    let many = format!(r#"{{"input":"$#","args":[{}""]}}"#, r#""","#.repeat(1 << 20));
    let long = format!(r#"{{"input":"{}"}}"#, " ".repeat(64 << 20));
    let in_a_string = format!(r#"{{"input":"a #\"{}"}}"#, ",".repeat(1 << 20));
    let replies = shword(&["batch"]).run_on([many, long, in_a_string].join("\n")).success();
    let [many, long, next] = replies.lines().collect::<Vec<_>>()[..] else { panic!("{replies}") };
    assert!(many.contains("more than 1048576 keys and values"), "{many}");
    assert!(long.contains("more than 67108864 bytes"), "{long}");
    assert_eq!(next, r#"{"fields":["a"]}"#);
}
