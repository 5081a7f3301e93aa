//! Config values, and the rules for unset variables.

use proptest::prelude::*;
use shword_cmdsubst::RecordingRunner;
use shword_pipeline::{Context, Expander, Unset};
use shword_syntax::{Grammar, Parser};
use shword_tilde::HomeMap;
use shword_word::{Budget, ErrorKind, Settings};

use crate::strategies::{noise, seeded, text, variables};

fn expander() -> Expander<'static> {
    let variables = [("HOME", "/h"), ("f", "/a/b.c"), ("empty", ""), ("lines", "1\n2"), ("n", "2")];
    Expander::untrusted().variables(variables).homes(HomeMap::new().with_user("ann", "/ann"))
}

#[test]
fn only_references_and_a_leading_tilde_expand() {
    let unchanged = r#"it's "a \ \\ \$ {a,b} * $1 ${1} ${} ${{ x }} $(a) `b` $((1)) <(c) a:~ $"#;
    let cases = [
        (unchanged, unchanged),
        (r"\$f'$f'", r"\/a/b.c'/a/b.c'"),
        ("$$f $$$f $${f}", "$f $/a/b.c ${f}"),
        ("~", "/h"),
        ("~ann/x", "/ann/x"),
        ("~bob/x", "~bob/x"),
        ("~: x", "~: x"),
        ("~$f", "~/a/b.c"),
        ("x${u:-~}${u:-~/y}${u:-a~}", "x/h/h/ya~"),
        (r#"${u:-{"a":{"b":"it's"}}}!"#, r#"{"a":{"b":"it's"}}!"#),
        (r#"${f:+{"$n"}}${f:-{}}"#, r#"{"2"}/a/b.c"#),
        (r"${u:-C:\}${u:-$$}${u:-$(x)}", r"C:\$$(x)"),
        (r#"${f//\//'}'}${f%".c"}${f///}"#, "}a}b.c/a/bab.c"),
        (r"${lines//$'\n'/ }${f/b/$1$(x)~}", "1 2/a/$1$(x)~.c"),
        ("${#f} ${f:n:$n} ${f^^} ${f@Q} ${u:=1}$u", "6 /b /A/B.C '/a/b.c' 11"),
    ];
    for (text, expected) in cases {
        assert_eq!(expander().value(text).as_deref(), Ok(expected), "{text}");
    }
}

#[test]
fn a_malformed_reference_is_an_error_at_its_place() {
    let cases = [
        ("a ${f", "${"),
        ("${u:-{x}", "${"),
        ("${f:1", "${"),
        ("a ${f.x} b", "${f.x}"),
        ("${f%it's}", "'"),
        ("${f/\"/}", "\""),
    ];
    for (text, cause) in cases {
        let error = expander().value(text).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Syntax, "{text}");
        assert_eq!(&text[error.span().unwrap().range()], cause, "{text}");
    }
}

#[test]
fn unset_variables_are_kept_or_refused() {
    let keeping = expander().unset(Unset::Keep);
    let text = "$u ${u%x} ${u:?} ${f[3]} ${u:-$v} ${u:+x} ${f:$u} ${f:u} $n";
    let kept = "$u ${u%x} ${u:?} ${f[3]} $v  ${f:$u} ${f:u} 2";
    assert_eq!(keeping.value(text).unwrap(), kept);
    assert_eq!(keeping.expand("\"$u\" ${u#* } $((u))").unwrap(), ["$u", "${u#* }", "$((u))"]);
    assert_eq!(keeping.value("${u:-${empty:?}}").unwrap_err().kind(), ErrorKind::Unset);

    let mut engine = keeping.engine();
    engine.expand_as(Context::Value, "$a ${b:-$c}").unwrap();
    let causes: Vec<_> = engine.take_unset().iter().map(ToString::to_string).collect();
    assert_eq!(causes, ["a is not set", "c is not set"]);

    let refusing = expander().unset(Unset::Refuse);
    assert_eq!(refusing.value("${u:-}$empty").unwrap(), "");
    assert_eq!(refusing.value("${u:-$v}/x").unwrap_err().message(), "v is not set");
}

#[test]
fn a_template_can_tell_its_own_text_from_values() {
    let source = b"${u:-~a$f${v:=b}}${f/b/c} rest";
    let (settings, mut budget) = (Settings::new(), Budget::default());
    let mut parser = Parser::new(&settings, &mut budget);
    let first = parser.value_reference(source, Grammar::Template).unwrap().unwrap();
    assert_eq!(first.span.end, 17);

    let word = parser.parse_all(source, Grammar::Template).unwrap();
    let text = expander().engine().expand_parsed(Context::Value, source, &word).unwrap();
    assert_eq!(text.to_string(), "~a«/a/b.c»b«/a/c.c» rest");
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn no_command_runs_in_a_value(text in text(), variables in variables()) {
        let runner = RecordingRunner::new();
        let expander = Expander::untrusted().variables(variables).runner(runner.clone());
        let _ = expander.expand_as(Context::Value, text);
        prop_assert_eq!(runner.calls().len(), 0);
    }

    #[test]
    fn doubling_each_dollar_keeps_any_text(text in noise()) {
        let text = [b"x", &text[..]].concat();
        let doubled: Vec<_> = text.split(|&byte| byte == b'$').collect();
        let value = expander().expand_as(Context::Value, doubled.join(&b"$$"[..])).unwrap();
        prop_assert_eq!(value, [text]);
    }
}

#[test]
fn a_default_that_lacks_its_dash_gets_a_warning() {
    let expander = Expander::new().variables([("PORT", "9000")]);
    let warnings = |context, text| expander.expand_as(context, text).unwrap().warnings().to_vec();
    for text in ["db:${PORT:5432}", "db:${NONE:5432}", "db:${PORT:http}"] {
        let [warning] = &warnings(Context::Value, text)[..] else { panic!("{text}") };
        assert!(warning.message().contains("with a dash"), "{warning}");
        assert_eq!(warning.span().unwrap().range(), 3..text.len());
        assert_eq!(warnings(Context::HereDoc, text), []);
    }
    assert_eq!(warnings(Context::Value, "${PORT:1} ${NONE:0:7} ${PORT: -9}"), []);
    let error = expander.value("${PORT:127.0.0.1}").unwrap_err();
    assert!(error.help().unwrap().contains("${PORT:-127.0.0.1}"));
}
