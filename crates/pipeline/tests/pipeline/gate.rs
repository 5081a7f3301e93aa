//! Nothing runs and no file is read without leave, and data stays data.

use proptest::prelude::*;
use shword_cmdsubst::RecordingRunner;
use shword_pipeline::{Context, Expander};
use shword_word::{Attribute, ErrorKind, Variable, VariableMap};

use crate::strategies::{seeded, text, variables};

/// Expands `text` with a runner and without one. Tells whether the first called the runner, and
/// whether the second was denied.
fn reach(context: Context, text: &str, variables: &VariableMap) -> (bool, bool) {
    let (closed, runner) = (Expander::untrusted().variables(variables), RecordingRunner::new());
    drop(closed.clone().runner(runner.clone()).expand_as(context, text));
    let refusal = closed.expand_as(context, text).err().map(|error| error.kind());
    (!runner.calls().is_empty(), refusal == Some(ErrorKind::Denied))
}

#[test]
fn every_hiding_place_leads_to_the_gate() {
    let variables = VariableMap::from_iter([
        ("hidden", Variable::from("list[$(id)]")),
        ("prompt", Variable::from("`id`")),
        ("alias", Variable::from("list[$(<secret)]").with(Attribute::Nameref)),
        ("number", Variable::from("").with(Attribute::Integer)),
        ("map", Variable::associative([("k", "v")])),
    ]);
    let texts = [
        "${unset:-$(id)}",
        "${list[$(id)]}",
        "${map[`id`]}",
        "${prompt:$(id)}",
        "${prompt/x/$(<secret)}",
        "$((hidden))",
        "${list[hidden]}",
        "${number:=hidden}",
        "${!hidden}",
        "$alias",
        "$((alias = 1))",
        "${prompt@P}",
    ];
    for context in [Context::Words, Context::Assignment, Context::HereDoc, Context::Pattern] {
        for text in texts {
            assert_eq!(reach(context, text, &variables), (true, true), "{text} as {context:?}");
        }
    }
}

#[test]
fn a_value_is_not_expanded_again() {
    let value = "-$(id) `id` '\"\n<(id)";
    let variables = VariableMap::from_iter([
        ("v", Variable::from(value)),
        ("map", Variable::associative([(value, "7")])),
    ]);
    let text = r#""$v" "${u:-$v}" "${u:=$v}" "${v/x/$v}" "${!map[@]}" ${map[$v]} $((map[$v]))"#;
    let fields = Expander::untrusted().variables(variables).expand(text).unwrap();
    assert_eq!(fields, [value, value, value, value, value, "7", "7"]);
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn whatever_would_reach_a_runner_is_denied_without_one(
        text in text(),
        variables in variables(),
        context in prop::sample::select(&[Context::Words, Context::Assignment, Context::HereDoc][..]),
    ) {
        let (is_called, is_denied) = reach(context, &text, &variables);
        prop_assert!(!is_called || is_denied);
    }
}
