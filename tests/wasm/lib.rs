//! Texts that reach for the system, on a target that has none. `cargo xtask targets` runs them.
#![cfg(target_family = "wasm")]
#![expect(unsafe_code, reason = "the two functions are exported by name")]

use shword::{Expander, ShellOption};

/// Each text, with its fields. `None` allows any answer or error, and only a panic fails.
const CASES: &[(&str, Option<&str>)] = &[
    ("{a,b}${x:-c} $((6*7)) ${t//[a-z]/}", Some(r"ac bc 42 \\\\\D{%}")),
    ("$((1 << 40)) {4294967296..4294967297}", Some("1099511627776 4294967296 4294967297")),
    ("${t:4294967296}x ${a[4294967296]:=y} ${!a[@]}", Some("x y 4294967296")),
    ("$$ ~nobody", Some("0 ~nobody")),
    ("*.c **/x", None),
    ("$PPID $BASHPID $UID $HOSTNAME $OSTYPE", None),
    ("$RANDOM $SRANDOM $SECONDS $EPOCHSECONDS $EPOCHREALTIME", None),
    ("${t@P}", None),
    ("~ ~+ ~-", None),
    ("$(date)", None),
    ("${ date; }", None),
    ("$(<file)", None),
    ("<(date)", None),
];

/// How many cases there are.
#[unsafe(no_mangle)]
pub extern "C" fn case_count() -> usize {
    CASES.len()
}

/// Panics if the case fails.
#[unsafe(no_mangle)]
pub extern "C" fn run_case(index: usize) {
    let (text, expected) = CASES[index];
    let expander = Expander::from_env().layer([("t", r"\t\u\h\w\D{%s}")]);
    let expander = expander.enable(ShellOption::GlobStar).allow_commands().glob_threads(4);
    let fields = expander.expand(text).and_then(|fields| fields.to_strings());
    if let Some(expected) = expected {
        assert_eq!(fields.unwrap().join(" "), expected);
    }
    let _any_answer = (shword::args(text), shword::value(text), shword::glob::iter(text).count());
}
