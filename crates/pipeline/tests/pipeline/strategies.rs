//! Random shell text for the property tests.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};
use shword_word::{Attribute, Variable, VariableMap};

pub(crate) fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() }
}

const LEAVES: &[&str] = &[
    "x", "a b", "1", "", "*", "~", "$x", "$y", "$r", "$u", "$@", "$*", "${a[@]}", "${!x}", "${!y}",
    "${x@P}", "${y@P}", "${#r}", "$((x))", "$((r++))", "${m[$x]}", "'q'", "\\$", "$(c)", "`c`",
    "$(<f)", "<(c)", ">(c)", "{p,q}", "{1..3}", "a[$(c)]", ":",
];

/// Each has one `%` for what it holds.
const FRAMES: &[&str] = &[
    "\"%\"",
    "${u:-%}",
    "${x:+%}",
    "${u:=%}",
    "${i:=%}",
    "${x#%}",
    "${x/%/&}",
    "${x//?/%}",
    "${x:%}",
    "${a[%]}",
    "${m[%]}",
    "$((%))",
    "$((a[%]))",
    "$[%]",
    "{%,z}",
    "${u?%}",
    "% z",
];

/// Well-formed text, with constructs nested in each other.
pub(crate) fn text() -> impl Strategy<Value = String> {
    select(LEAVES).prop_map(str::to_owned).prop_recursive(4, 12, 2, |inner| {
        prop_oneof![
            (select(FRAMES), inner.clone()).prop_map(|(frame, text)| frame.replace('%', &text)),
            (inner.clone(), inner).prop_map(|(left, right)| left + &right),
        ]
    })
}

/// Mostly the bytes that mean something, in no order.
pub(crate) fn noise() -> impl Strategy<Value = Vec<u8>> {
    let special = select(&b"$${{}}(())[]'\"`\\@*#%/:-=+?!~,.<> \nxaru01"[..]);
    prop::collection::vec(prop_oneof![9 => special, 1 => any::<u8>()], 0..24)
}

/// Variables of each kind that [`text`] names, whose values are shell text themselves.
pub(crate) fn variables() -> impl Strategy<Value = VariableMap> {
    let value = || prop_oneof![text(), text().prop_map(|text| format!("a[{text}]"))];
    (value(), value(), value(), select(&[" \t\n", "", ":", "a "][..])).prop_map(|(x, y, r, ifs)| {
        VariableMap::from_iter([
            ("a", Variable::indexed([x.clone(), y.clone()])),
            ("m", Variable::associative([(x.clone(), y.clone())])),
            ("r", Variable::from(r).with(Attribute::Nameref)),
            ("i", Variable::from("").with(Attribute::Integer)),
            ("x", x.into()),
            ("y", y.into()),
            ("IFS", ifs.into()),
        ])
    })
}
