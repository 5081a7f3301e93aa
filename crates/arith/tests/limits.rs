//! Hostile expressions get their answer or a refusal, on the 2 MiB stack of a test thread.

use shword_arith::{Expression, evaluate, evaluate_with};
use shword_word::{Budget, ErrorKind, Limit, Limits, Scope, Settings, VariableMap};

const TOO_DEEP: Result<i64, ErrorKind> = Err(ErrorKind::Limit(Limit::Depth));

#[test]
fn deep_nesting() {
    for (before, after, levels, expected) in [
        ("(", ")", 200, Ok(1)),
        ("(", ")", 100_000, TOO_DEEP),
        ("(", "", 100_000, TOO_DEEP),
        ("-", "", 100_001, Ok(-1)),
        ("!", "", 100_001, Ok(0)),
        ("1**", "", 100_000, Ok(1)),
        ("0?0:", "", 100_000, Ok(1)),
        ("1?", ":0", 100_000, Ok(1)),
        ("a[", "]", 200, Ok(0)),
        ("a[", "]", 1_000, TOO_DEEP),
        ("a[", "", 100_000, Err(ErrorKind::Arithmetic)),
        ("1+", "", 499_999, Ok(500_000)),
    ] {
        let text = format!("{}1{}", before.repeat(levels), after.repeat(levels));
        assert_eq!(evaluate(text).map_err(|error| error.kind()), expected, "{levels} of {before}");
    }
}

#[test]
fn circles_pass_the_depth_limit_and_give_it_back() {
    let mut scope = Scope::new(&[("a", "b"), ("b", "a + 1"), ("i", "list[i]")]);
    for text in ["a", "i"] {
        assert_eq!(evaluate_with(text, &mut scope).map_err(|error| error.kind()), TOO_DEEP);
        assert_eq!(scope.budget().left(Limit::Depth), 200);
    }
}

#[test]
fn a_doubling_chain_passes_the_work_limit() {
    let chain = (0..60).map(|n| (format!("v{n}"), format!("v{0}+v{0}", n + 1)));
    let variables = VariableMap::from_iter(chain);
    let mut settings = Settings::new();
    settings.limits = Limits::new().with(Limit::Work, 10_000_000);
    let error = evaluate_with("v0", &mut Scope::with_settings(&variables, &settings)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit(Limit::Work));
}

#[test]
fn parsing_pays_for_its_memory() {
    for text in ["1+".repeat(1_000) + "1", "!".repeat(1_000)] {
        let mut budget = Budget::new(Limits::new().with(Limit::Bytes, 10_000));
        let error = Expression::parse(text, &mut budget).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit(Limit::Bytes));
    }
}

#[test]
fn every_short_text_has_one_outcome() {
    const BYTES: &[u8] = b"a1#+-=?:()[]&, \xff";
    for number in 0..BYTES.len().pow(4) {
        let text = [0, 1, 2, 3].map(|place| BYTES[number / BYTES.len().pow(place) % BYTES.len()]);
        let parsed = Expression::parse(text, &mut Budget::default())
            .and_then(|parsed| parsed.evaluate(&mut Scope::new(&[("b", "")])));
        assert_eq!(parsed.ok(), evaluate(text).ok(), "{}", text.escape_ascii());
    }
}
