//! An expression gives the same when it is parsed first. After a NUL comes the value of `a`.
#![no_main]

use shword::arith::{Expression, evaluate_with};
use shword::{Budget, ErrorKind, Limits, Scope, Settings};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut parts = input.splitn(2, |&byte| byte == 0);
    let (text, value) = (parts.next().unwrap(), parts.next().unwrap_or(b"1"));
    let (variables, mut settings) = ([("a", value), ("b", b"-7")], Settings::new());
    settings.limits = Limits::tight();
    let scope = || Scope::with_settings(&variables, &settings);
    let at_once = evaluate_with(text, &mut scope());
    let parsed = Expression::parse(text, &mut Budget::new(settings.limits))
        .and_then(|expression| expression.evaluate(&mut scope()));
    let is_refused = |result: &shword::Result<i64>| {
        result.as_ref().is_err_and(|error| matches!(error.kind(), ErrorKind::Limit(_)))
    };
    assert!(is_refused(&at_once) || is_refused(&parsed) || at_once.ok() == parsed.ok());
});
