use serde_json::Value;
use shword_template::Quote;

use crate::{Grammar, PLAIN, check, hold_to, render};

#[test]
fn a_string_takes_any_value_but_in_an_escape() {
    let cases = [
        (r#"{"•":"\\•\u0041•"}"#, "\"\n", r#"{"\"\n":"\\\"\n\u0041\"\n"}"#),
        (r#""C:\•""#, "a", "✗1:5: this value follows a \\"),
        (r#""\u00•""#, "41", "✗follows a \\"),
        ("// 5\" •\n[\"•\" /* \" • */]", "\"\n", "// 5\" \\\"\\n\n[\"\\\"\\n\" /* \" \\\"\\n */]"),
        ("/* • */", "*/", "✗end a comment"),
    ];
    check(Quote::Json, &cases);
}

#[test]
fn outside_a_string_a_value_is_one_value_or_a_piece_of_a_number() {
    let cases = [
        ("•", r#"{"a": [1, "b"]}"#, r#"{"a": [1, "b"]}"#),
        ("[•,-•.•e•]", "10", "[10,-10.10e10]"),
        ("{• : 1}", "\"a\"", "{\"a\" : 1}"),
        ("{•\n: 1}", "1", "✗key"),
        ("[•]", "1,2", "✗1:2: outside a string, this value must be exactly one"),
        ("[•]", "", "✗exactly one"),
        ("•", "two words", "✗exactly one"),
        ("[•.•]", "01", "✗JSON number"),
        ("[tr•]", "ue", "✗JSON number"),
    ];
    check(Quote::Json, &cases);
}

#[rustfmt::skip]
const SCRAPS: &[&str] = &[
    "1", "1", "0", "-", ".", "e", "true", "null", "\"a\"", "[]", "{\"a\":1}", "[", "]", "{", "}", ",", ":", "\"", "\\",
    "\\u00", "41", " ", "\n", "\u{c}", "é", "/",
];

#[test]
fn a_value_in_strings_is_read_back() {
    let documents: &Grammar = &[
        ('s', &["\"•\"", "\"‹t›\"", "[‹s›, ‹s›]", "{\"‹t›\":\n‹s›}", "1"]),
        ('t', &["•", "‹t›‹t›", "‹t›‹t›", "\\\\", "\\\"", "\\u0041", "/*", "é"]),
    ];
    fn filled(json: Value, value: &str) -> Value {
        match json {
            Value::String(text) => text.replace(PLAIN, value).into(),
            Value::Array(items) => items.into_iter().map(|it| filled(it, value)).collect(),
            Value::Object(pairs) => pairs
                .into_iter()
                .map(|(key, it)| (key.replace(PLAIN, value), filled(it, value)))
                .collect(),
            other => other,
        }
    }
    hold_to(Quote::Json, (documents, SCRAPS), 2000, |template, value, result| {
        let plain = serde_json::from_str(&template.replace('•', PLAIN)).unwrap();
        assert_eq!(serde_json::from_str(result).ok(), Some(filled(plain, value)), "{template}");
    });
}

#[test]
fn a_bare_value_is_taken_exactly_if_a_parser_takes_it_alone() {
    let rng = &mut fastrand::Rng::with_seed(1);
    for _ in 0..10_000 {
        let value: String =
            (0..rng.usize(..6)).map(|_| SCRAPS[rng.usize(..SCRAPS.len())]).collect();
        let read = |text: &str| serde_json::from_str::<Value>(text);
        // JSON's grammar has no largest number.
        if read(&value).is_err_and(|error| error.to_string().contains("out of range")) {
            continue;
        }
        let result = render(Quote::Json, "[0,•]", &value).ok().map(|it| read(&it).unwrap());
        assert_eq!(
            result,
            read(&value).ok().map(|it| Value::from_iter([0.into(), it])),
            "{value:?}"
        );
    }
}
