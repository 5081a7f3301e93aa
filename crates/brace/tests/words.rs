//! What braces expand to. Each answer is that of bash 5.2, before quote removal.

#[track_caller]
fn check(table: &[(&str, &str)]) {
    for (text, expected) in table {
        assert_eq!(
            shword_brace::expand(text).unwrap().collect::<Vec<_>>().join("|"),
            *expected,
            "{text}"
        );
    }
}

#[track_caller]
fn check_unchanged(texts: &[&str]) {
    for text in texts {
        let braces = shword_brace::Braces::parse(text.as_bytes(), &mut Default::default());
        assert!(braces.unwrap().is_none(), "{text}");
        check(&[(text, text)]);
    }
}

#[test]
fn lists() {
    check(&[
        ("a{b,c}d", "abd|acd"),
        ("{a,b}{1,2}", "a1|a2|b1|b2"),
        ("{a,{b,c}d,e}f", "af|bdf|cdf|ef"),
        ("x{,,a}", "x|x|xa"),
        ("{,}", "|"),
        ("é{ß,{1..2}}", "éß|é1|é2"),
        ("{1..2,c}", "1..2|c"),
    ]);
}

#[test]
fn sequences() {
    check(&[
        ("{8..11}", "8|9|10|11"),
        ("{11..8}", "11|10|9|8"),
        ("{-11..-9}", "-11|-10|-9"),
        ("{1..-1}", "1|0|-1"),
        ("{4..4}", "4"),
        ("{1..8..3}", "1|4|7"),
        ("{1..8..-3}", "1|4|7"),
        ("{8..1..+3}", "8|5|2"),
        ("{1..3..0}", "1|2|3"),
        ("{+1..2}", "1|2"),
        ("{e..a..2}", "e|c|a"),
        ("{Y..b..8}", "Y|a"),
        ("{9223372036854775806..9223372036854775807}", "9223372036854775806|9223372036854775807"),
        ("{1..2..9223372036854775807}", "1"),
    ]);
}

#[test]
fn zero_padding() {
    check(&[
        ("{09..11}", "09|10|11"),
        ("{9..010}", "009|010"),
        ("{01..100..99}", "001|100"),
        ("{-01..1}", "-01|000|001"),
        ("{-1..01}", "-1|00|01"),
        ("{0..10..10}", "0|10"),
        ("{-0..1}", "0|1"),
        ("{+01..2}", "1|2"),
        ("{1..2..01}", "1|2"),
    ]);
}

#[test]
fn malformed_braces_are_text() {
    check_unchanged(&["", "{}", "{a}", "{a,b", "a,b}", "}a,b{", "{},a}", "{a.b}"]);
    check_unchanged(&["{1..}", "{..1}", "{1..a}", "{aa..c}", "{é..z}", "{1...3}", "{1..3..}"]);
    check_unchanged(&["{1..3..a}", "{1..2..3..4}", "{1..9223372036854775808}", "{1..{2..3}}"]);
    check_unchanged(&["{-9223372036854775808..9223372036854775807..9223372036854775807}"]);
    check(&[
        ("{{a,b}", "{a|{b"),
        ("{a,b}}", "a}|b}"),
        ("{x{a,b}}", "{xa}|{xb}"),
        ("{a}{b,c}", "{a}b|{a}c"),
        ("{1..a}{b,c}", "{1..a}b|{1..a}c"),
        ("{a}b,c}", "a}b|c"),
        ("x{},a}", "x}|xa"),
        ("{a..}b,c}", "a..}b|c"),
        ("{a..{b,c}}", "a..b|a..c"),
        ("{a..','}", "a..','"),
    ]);
}

#[test]
fn quotes_and_substitutions_are_passed_over() {
    check_unchanged(&[r"\{a,b}", r"{a\,b}", r"{a,b\}", "'{a,b}'", r#"{a","b}"#, "{'1'..3}"]);
    check_unchanged(&["${a,b}", "${x:-{a,b}}", "$(: {a,b})", "`: {a,b}`", "<(: {a,b})"]);
    check(&[
        ("$v{a,b}", "$va|$vb"),
        ("{${a,},b}", "${a,}|b"),
        (r"\${a,b}", r"\$a|\$b"),
        (r"{'\',b}", r"'\'|b"),
        (r#"{"\",",b}"#, r#""\","|b"#),
        (r#"{"$(echo ",")",b}"#, r#""$(echo ",")"|b"#),
        ("{$(case a in a) echo ,;; esac),b}", "$(case a in a) echo ,;; esac)|b"),
        ("{$((1,2)),b}", "$((1,2))|b"),
    ]);
}
