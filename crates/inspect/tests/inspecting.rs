//! What is found in each kind of text.

use std::fmt::Write;

use insta::assert_snapshot;
use shword_inspect::{Inspection, Inspector, Outcome, Unsupplied};
use shword_pipeline::Context;
use shword_word::{
    Attribute, ErrorKind, Limit, Limits, Settings, ShellOption, Span, Value, Variable, VariableMap,
};

fn inspector() -> Inspector<'static> {
    let mut variables = VariableMap::new();
    let texts =
        [("e", ""), ("n", "5"), ("s", "a b"), ("g", "*"), ("bad", "e[$(hid)]"), ("pid", "$")];
    variables.extend(texts.map(|(name, text)| (name, text.as_bytes())));
    variables.insert("set", &b"n=7"[..]);
    variables.insert("ps", &br"\u"[..]);
    variables.insert("map", Variable::associative([("k", "v")]));
    variables.insert("int", Variable::new(Value::Unset).with(Attribute::Integer));
    variables.insert("ref", Variable::from(&b"e[$(hid)]"[..]).with(Attribute::Nameref));
    Inspector::new(variables)
}

/// One line for each finding, with the text at its span between bars.
fn summary(inspection: &Inspection, text: &str) -> String {
    let (at, mut out) = (|span: Span| &text[span.range()], format!("{text}\n"));
    let mut line = |line: String| writeln!(out, "    {line}").unwrap();
    let hidden = |is_hidden| if is_hidden { "hidden " } else { "" };
    for it in &inspection.variables {
        line(format!("{}{} {} |{}|", hidden(it.is_hidden), it.usage.name(), it.name, at(it.span)));
    }
    for it in &inspection.commands {
        let command = String::from_utf8_lossy(&it.text);
        line(format!("{}{} {command} |{}|", hidden(it.is_hidden), it.kind.name(), at(it.span)));
    }
    for it in &inspection.globs {
        line(format!(
            "glob {:?} |{}|",
            it.pattern.as_deref().map(String::from_utf8_lossy),
            at(it.span)
        ));
    }
    for word in &inspection.words {
        let outcome = match &word.outcome {
            Outcome::Known(fields) => format!("{fields:?}"),
            Outcome::Unknown(reason) => format!("unknown: {reason}"),
            Outcome::Fails(error) => format!("fails at |{}|", at(error.span().unwrap())),
            other => panic!("{other:?}"),
        };
        line(format!("|{}| {outcome}", at(word.span)));
        for it in &word.hazards {
            let settled = if it.is_settled { "settled " } else { "" };
            line(format!("  {settled}{} |{}|", it.kind.name(), at(it.span)));
        }
    }
    out
}

fn summaries(inspector: &Inspector<'_>, texts: &[&str]) -> String {
    texts.iter().map(|text| summary(&inspector.inspect(text).unwrap(), text)).collect()
}

fn commands(text: &str) -> Vec<String> {
    let commands = inspector().inspect(text).unwrap().commands.into_iter();
    commands.map(|it| format!("{} {}", it.kind.name(), String::from_utf8_lossy(&it.text))).collect()
}

#[test]
fn variables_and_globs() {
    assert_snapshot!(summaries(
        &inspector(),
        &[
            "$s ${u:-d} ${e:=x} $e ${n:?} ${map[k]} ${s::n}",
            "$v{1,2} ~ ~bob $1 $? $RANDOM ${!p*}",
            "*.{a,b} '*' $g $u/* \"$u\"",
            "$((n += 1)) $n $((1/0)) never",
        ]
    ));
}

#[test]
fn values_that_are_more_than_text() {
    assert_snapshot!(summaries(
        &inspector(),
        &[
            "$((bad))",
            "${!bad}",
            "${bad@P}",
            "$ref",
            "${int:=$bad}",
            "$((set)) $n",
            "${!pid}",
            "${ps@P}",
            "$((u + $w)) $n 'plain'",
            "$((n + $n + ${#u})) $s",
        ]
    ));
}

#[test]
fn an_unknown_word_unsettles_what_it_may_assign() {
    assert_snapshot!(summaries(
        &inspector(),
        &["${u:+${e:=1}} $e $s", "${u:+$((IFS=5))} $s \"$s\"", "$(: ${e:=1} $((u))) $e",]
    ));
}

#[test]
fn commands_are_found_however_deep() {
    let cases: &[(&str, &[&str])] = &[
        ("'$(a)' \\`b\\` $((1+2)) ${u:-x} ${u:1:2} ${u[0]} ${map['$(a)']}", &[]),
        ("${n:-${s#${e/x/$(a)}}}", &["command a"]),
        ("${map[$(a)]} <(b) >(c)", &["command a", "process-read b", "process-write c"]),
        ("`a \\`b\\``", &["command a `b`", "command b"]),
        ("$(a | b \"$(c)\"; d)", &["command a | b \"$(c)\"; d", "command c"]),
        ("$(<$(a))", &["file $(a)", "command a"]),
        ("$(<$((u)))", &["file $((u))", "possible u"]),
        ("$((1+$(a)))", &["command a", "possible $(a)"]),
        ("${u['$(a)']}", &["command a", "possible $(a)"]),
        ("${u:+{Z..a..6}}", &[]),
        ("{Z..a..6}a{Z..a..6}", &["command a", "possible {Z..a..6}a{Z..a..6}"]),
        ("{$,}{u@P}", &["possible $,}{u@P}"]),
        ("${e:='u[$(a)]'} $((e))", &["command a", "possible e"]),
        ("$((u$# = 1))", &["possible u$#"]),
        ("${n:-${}}", &["possible ${}"]),
    ];
    for (text, expected) in cases {
        assert_eq!(commands(text), *expected, "{text}");
    }
}

#[test]
fn settings_and_assumptions() {
    let mut settings = Settings::new();
    settings.options = settings.options.with(ShellOption::FailGlob);
    settings.shell_pid = Some(9);
    let inspector = inspector().settings(settings).unsupplied(Unsupplied::Unset);
    let here = "'$(a)' * $s";
    let here = summary(&inspector.inspect_as(Context::HereDoc, here).unwrap(), here);
    assert_snapshot!(summaries(&inspector, &["${u:-d} $((i++)) $i $# $$ $UID *"]) + &here);
}

#[test]
fn malformed_text_and_limits_give_no_partial_answer() {
    let mut settings = Settings::new();
    settings.limits = Limits::tight();
    let tight = inspector().settings(settings);
    let refusal = |text: &str| tight.inspect(text).unwrap_err().kind();
    assert_eq!(refusal("a; $(b)"), ErrorKind::Syntax);
    assert_eq!(refusal("{1..9000} {1..9000} $(b)"), ErrorKind::Limit(Limit::Fields));
    assert_eq!(refusal("${e:=e} $((e)) $(b)"), ErrorKind::Limit(Limit::Depth));
    assert_eq!(refusal("$v{1..9000}"), ErrorKind::Limit(Limit::Bytes));
}

#[test]
fn deep_text_is_answered_or_refused() {
    let frames = [
        ("${u:-", "}"),
        ("${u[", "]}"),
        ("${!u[", "]}"),
        ("$(a ", ")"),
        ("$(<", ")"),
        ("$((", "))"),
        ("$((u[", "]))"),
    ];
    for (open, close) in frames {
        let nested = |depth| format!("{}$(x){}", open.repeat(depth), close.repeat(depth));
        assert!(commands(&nested(25)).contains(&"command x".to_owned()), "{open}");
        for depth in [60, 95, 190, 10_000] {
            match inspector().inspect(nested(depth)) {
                Ok(found) => assert!(found.commands.iter().any(|it| it.text == b"x"), "{open}"),
                Err(error) => assert!(matches!(error.kind(), ErrorKind::Limit(_)), "{error}"),
            }
        }
    }
}
