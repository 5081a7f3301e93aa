//! Counts, limits and spans.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use shword_brace::{Braces, expand};
use shword_word::{Budget, ErrorKind, Limit, Limits, Span};

fn parse(text: &str) -> Braces<'_> {
    Braces::parse(text.as_bytes(), &mut Budget::default()).unwrap().unwrap()
}

#[test]
fn what_is_known_before_any_word_is_made() {
    let texts =
        ["a{b,c{1..3}}", "{-10..10..5}", "{001..1000}", "{Z..a}", "{A..z..32}", "{1..9999999999}"];
    let lines = texts.map(|text| {
        let braces = parse(text).into_owned();
        let (count, bytes) = (braces.count(), braces.total_bytes());
        let is_plain = braces.generates_only_alphanumerics();
        let first: Vec<_> = expand(text).unwrap().take(4).collect();
        format!(
            "{text} => {count} words, {bytes} bytes, alphanumeric {is_plain}: {}",
            first.join(" ")
        )
    });
    insta::assert_snapshot!(lines.join("\n"));
}

#[test]
fn the_check_is_exact() {
    let braces = parse("{8..11}");
    let table = [
        (Limit::Fields, 4, true),
        (Limit::Fields, 3, false),
        (Limit::Bytes, 6, true),
        (Limit::Bytes, 5, false),
    ];
    for (limit, value, fits) in table {
        assert_eq!(braces.check(&Budget::new(Limits::new().with(limit, value))).is_ok(), fits);
    }
}

#[test]
fn bombs_are_refused_or_left_as_text() {
    let table = [
        ("{1..9999999999}".to_owned(), Err(Limit::Fields)),
        ("{a,b}".repeat(60), Err(Limit::Fields)),
        ("{,}".repeat(600), Err(Limit::Fields)),
        ("{1..9223372036854775807..0}".to_owned(), Err(Limit::Fields)),
        ("{-9223372036854775808..9223372036854775807}".to_owned(), Err(Limit::Fields)),
        (format!("{{{}1..1000}}", "0".repeat(1_000_000)), Err(Limit::Bytes)),
        ("{a,".repeat(100_000) + &"}".repeat(100_000), Err(Limit::Depth)),
        ("{a..".repeat(100_000) + "," + &"}".repeat(100_000), Err(Limit::Depth)),
        ("{a,".repeat(200) + &"}".repeat(200), Ok(Some(201))),
        ("{1..1}".repeat(20_000), Ok(Some(1))),
        ("{a,".repeat(100_000), Ok(None)),
        ("{".repeat(1 << 20) + ",", Ok(None)),
        ("{a}".repeat(100_000) + ",", Ok(None)),
    ];
    for (text, expected) in table {
        let mut budget = Budget::default();
        let count = Braces::parse(text.as_bytes(), &mut budget)
            .and_then(|braces| braces.map(|b| b.check(&budget).map(|()| b.count())).transpose());
        assert_eq!(count.map_err(|e| e.kind()), expected.map_err(ErrorKind::Limit), "{text:.40}");
        assert_eq!(budget.left(Limit::Depth), 200);
    }
}

#[test]
fn spans_lead_back_to_the_text() {
    let text = "a{b,${x?}}-{9..10}z";
    let table = [
        (0, 1..2, "b"),
        (0, 2..3, "-"),
        (1, 3..5, "{9..10}"),
        (1, 5..6, "z"),
        (2, 1..6, "${x?}"),
        (2, 0..2, "a{b,$"),
        (3, 9..10, "z"),
        (3, 10..10, ""),
    ];
    let braces = parse(text);
    for (word, part, expected) in table {
        let mut cursor = braces.cursor();
        (0..=word).for_each(|_| assert!(cursor.next_word().is_some()));
        assert_eq!(&text[cursor.source_span(Span::from(part)).range()], expected);
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::with_cases(1000)
    })]

    #[test]
    fn the_count_is_what_is_made(
        text in r#"([{{},]|\{a?,|,b?\}|[.$'"\\(]|\{-?0?[0-9]{1,2}\.\.-?[0-9]{1,3}\.\.[0-9]{2}\}|\{[W-c]\.\.[W-c]\}){0,9}"#,
    ) {
        let braces = Braces::parse(text.as_bytes(), &mut Budget::default())?;
        if let Some(braces) = braces.filter(|braces| braces.count() < 5_000) {
            let (mut cursor, mut count, mut bytes) = (braces.cursor(), 0, 0);
            while let Some(word) = cursor.next_word() {
                (count, bytes) = (count + 1, bytes + word.len() as u64);
            }
            prop_assert_eq!((count, bytes), (braces.count(), braces.total_bytes()));
            prop_assert_eq!(cursor.next_word(), None);
        }
    }

    #[test]
    fn counting_in_place_is_like_formatting(
        from in -150_i64..150, to in -150_i64..150, step in 1_usize..13, width in 0_usize..7,
    ) {
        let text = format!("{{{from:0width$}..{to}..{step}}}");
        let is_padded = width > from.to_string().len();
        let width = if is_padded { width.max(to.to_string().len()) } else { 0 };
        let terms = (0..=(to - from).abs()).step_by(step).map(|n| from + n * (to - from).signum());
        let expected: Vec<_> = terms.map(|term| format!("{term:0width$}")).collect();
        prop_assert_eq!(expand(&text)?.collect::<Vec<_>>(), expected);
    }
}
