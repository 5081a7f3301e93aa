//! Sources of variables that fail, and rules for which names are variables.

use shword_cmdsubst::RecordingRunner;
use shword_pipeline::{Context, Expander, Unset};
use shword_word::{ErrorKind, Settings, ShellOption, TryFromFn};

#[test]
fn a_failed_look_up_is_never_taken_for_an_unset_variable() {
    let vault = |name: &str| match name {
        "SEALED" => Err("the vault is sealed"),
        "NAME" => Ok(Some("SEALED")),
        "PROMPT" => Ok(Some("$SEALED")),
        _ => Ok(None),
    };
    let texts = "$SEALED ${SEALED:-a} ${SEALED+a} ${SEALED:?} ${SEALED:=a} ${#SEALED} ${SEALED[0]} \
        ${SEALED[@]} ${!SEALED} ${!NAME} ${U:-$SEALED} $((SEALED)) $((1/SEALED)) ${PROMPT@P} \
        ${SEALED:-$(a)} ${SEALED:-<(a)} ${SEALED@a} ${NAME:SEALED}";
    for rule in [Unset::Expand, Unset::Keep, Unset::Refuse] {
        let runner = RecordingRunner::new();
        let expander = Expander::new().variables(TryFromFn(vault)).runner(runner.clone());
        let expander = expander.unset(rule);
        assert_eq!(expander.expand("$NAME ${U:-a}").unwrap(), ["SEALED", "a"]);
        for text in texts.split(' ') {
            let error = expander.expand(text).expect_err(text);
            assert_eq!(error.message(), "cannot look up SEALED: the vault is sealed", "{text}");
            assert_eq!((error.kind(), error.span().is_some()), (ErrorKind::Unknown, true));
        }
        assert!(runner.calls().is_empty());
    }
}

#[test]
fn foreign_variables_stay_as_written() {
    let expander = Expander::new().variables([("A", "1"), ("F", "2")]).unset(Unset::Refuse);
    let expander = expander.only(|name| name != "F").settings(Settings::new());
    for text in ["$F", "${F:-x}", "${F:?}", "${#F}", "${!F}", "${F.x}", "${F:5}", "${F/'}", "${F"] {
        assert_eq!(expander.value(format!("$A{text} $A")).unwrap(), format!("1{text} 1"));
    }
    assert_eq!(expander.value("${A:+${F:-x}} ${A/1/${F}}.").unwrap(), "${F:-x} ${F}.");
    assert_eq!(expander.value("${F:-$A}").unwrap(), "${F:-1}");
    assert_eq!(expander.parse(Context::Value, "$A$F").unwrap().string().unwrap(), "1$F");
    assert_eq!(expander.expand("$A ${F:-a *}").unwrap(), ["1", "${F:-a *}"]);
}

#[test]
fn names_have_dots_and_dashes_on_request() {
    let bash = Expander::new().variables([("env.HOST", "db"), ("a-1.b", "x"), ("a", "y")]);
    let dotted = bash.clone().dotted_names().unset(Unset::Refuse);
    let text = "${env.HOST^^} ${u.v:-${a-1.b}} ${a/y/${env.HOST}} ${u-/tmp} $a.b";
    assert_eq!(dotted.value(text).unwrap(), "DB x db /tmp y.b");
    assert_eq!(dotted.value("${u-v}").unwrap_err().message(), "u-v is not set");
    assert_eq!(dotted.value("${a.}").unwrap_err().kind(), ErrorKind::Syntax);
    assert_eq!(dotted.string("${u-v}").unwrap(), "v");
    assert_eq!(bash.value("${u-v}").unwrap(), "v");
    let ours = dotted.only(|name| name.starts_with("env."));
    assert_eq!(ours.value("${env.HOST} ${job.id} ${env}").unwrap(), "db ${job.id} ${env}");
}

#[test]
fn a_rule_for_unset_variables_can_be_taken_back() {
    let nounset = ShellOption::NoUnset;
    let expands = |expander: Expander<'_>| expander.unset(Unset::Expand).value("$U").is_ok();
    let keep = || Expander::new().unset(Unset::Keep);
    assert!(expands(keep()));
    assert!(expands(keep().unset(Unset::Refuse).variables([("A", "")]).settings(Settings::new())));
    assert!(!expands(keep().enable(nounset)));
    assert!(!expands(Expander::new().enable(nounset).unset(Unset::Keep)));
}

#[cfg(unix)]
#[test]
fn a_path_need_not_be_utf8() {
    let path = Expander::new().variables([("HOME", b"/\xff")]).value_path("~/Bob's").unwrap();
    assert_eq!(path.as_os_str().as_encoded_bytes(), b"/\xff/Bob's");
}
