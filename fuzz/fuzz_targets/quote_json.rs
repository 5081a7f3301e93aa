//! In a whole JSON document, a value is refused or is read back by serde_json in its place.
#![no_main]

mod quoted;

use quoted::{Case, PLAIN};
use serde::de::IgnoredAny;
use serde_json::{Value, from_str};
use shword::template::Quote;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some(case) = Case::new(input) else { return };
    let Some(result) = case.render(Quote::Json) else { return };
    if from_str::<Value>(&case.with(PLAIN)).is_ok() {
        // Every reference is in a string, since the plain word is no JSON.
        let escaped = Value::from(case.value).to_string();
        let expected = from_str::<Value>(&case.with(&escaped[1..escaped.len() - 1])).unwrap();
        assert_eq!(from_str::<Value>(&result).unwrap(), expected);
    } else if !is_json(&case.with(PLAIN)) && is_json(&case.with("1")) {
        // Some are outside strings. Each must be one value there, or else no more than a number.
        let is_in_number = |byte: u8| byte.is_ascii_digit() || b"+-.eE".contains(&byte);
        assert!(is_json(&result));
        assert!(is_json(case.value) || case.value.bytes().all(is_in_number));
    }
});

/// By the grammar alone, which has no largest number.
fn is_json(text: &str) -> bool {
    from_str::<IgnoredAny>(text).is_ok()
}
