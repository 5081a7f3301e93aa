//! What a user of another glob library expects: paths, strictness and conversions.
#![cfg(feature = "paths")]

use std::path::{Path, PathBuf};

use shword_pattern::{ErrorKind, Options, PathOptions, PathPattern, Pattern, PatternSet};

#[test]
fn paths_match_with_the_separator_of_the_system() {
    let path: PathBuf = ["src", "net", "tcp.c"].iter().collect();
    assert!(Pattern::new("src/*/tcp.c").unwrap().is_match_path(&path));
    assert!(PathPattern::new("src/**/*.c").unwrap().is_match_path(&path));
    let set = PatternSet::paths(["*.c", "*/*/*.c"]).unwrap();
    assert_eq!((set.is_match_path(&path), set.matches_path(&path)), (true, vec![1]));
    assert_eq!(PathPattern::new("a/b").unwrap().is_match_path(Path::new(r"a\b")), cfg!(windows));
}

#[test]
fn without_extglob_parentheses_are_text() {
    let options = PathOptions::default().extglob(false);
    let copies = PathPattern::with_options("**/*(copy)*", &options).unwrap();
    assert!(copies.is_match("a/b (copy).txt") && !copies.is_match("precious.txt"));
}

#[test]
fn strict_options_point_at_the_mistake() {
    let strict = PathOptions::default().strict(true);
    let table = [
        ("x[a", ErrorKind::UnclosedBracket, "["),
        ("[a/b]", ErrorKind::UnclosedBracket, "["),
        ("{[a,b]}", ErrorKind::UnclosedBracket, "["),
        ("é/[0z-a].c", ErrorKind::BackwardRange, "[0z-a]"),
        ("[[:letter:]]", ErrorKind::UnknownClass, "[[:letter:]]"),
        ("*.@(a|+(b)", ErrorKind::UnclosedGroup, "@("),
        ("*.{a,b", ErrorKind::StrayBrace, "{"),
        ("a,b}", ErrorKind::StrayBrace, "}"),
        ("*.{rs}", ErrorKind::StrayBrace, "{rs}"),
        (r"a\", ErrorKind::TrailingBackslash, r"\"),
    ];
    for (text, kind, cause) in table {
        let error = PatternSet::paths_with_options(["ok", text], &strict).unwrap_err();
        assert_eq!((error.kind(), &text[error.span().unwrap()]), (kind, cause), "{text}");
        assert_eq!(error.rule(), Some(1));
        assert!(PathPattern::new(text).is_ok());
    }
    for text in [r"\[a\{", "[]a-c[:digit:]]", "[{]", "{a,{1..3}}", "[{a,b}]", "a (1)", r"a\\"] {
        assert!(PathPattern::with_options(text, &strict).is_ok(), "{text}");
    }
    let plain = Options::default().strict(true);
    assert!(Pattern::with_options("{[a/b]", &plain).is_ok());
    assert_eq!(Pattern::with_options("a[", &plain).unwrap_err().span(), Some(1..2));
}

#[test]
fn patterns_go_to_and_from_text() {
    assert_eq!("*.@(c|h)".parse::<Pattern>().unwrap().to_string(), "*.@(c|h)");
    assert_eq!("**/*.{c,h}".parse::<PathPattern>().unwrap().to_string(), "**/*.{c,h}");
    let set: PatternSet = "*.c\r\ndoc/**\r\n".parse().unwrap();
    assert_eq!((set.to_string(), set.matches("doc/a.c")), ("*.c\ndoc/**\n".into(), vec![1]));
}

#[cfg(feature = "serde")]
#[test]
fn serde_reads_and_writes_text_and_fails_at_the_bad_rule() {
    type Config = (Pattern<'static>, PathPattern, PatternSet, shword_pattern::IgnoreRules);
    let json = r#"["a*","*.{c,h}",["x/**","*.o"],"*.o\n!a.o\n"]"#;
    let config: Config = serde_json::from_str(json).unwrap();
    assert!(config.0.is_match("a/b") && config.1.is_match("a.h") && !config.2.is_match("y/a.o"));
    assert!(config.3.is_ignored("x/b.o", false));
    assert_eq!(serde_json::to_string(&config).unwrap(), json);

    let error = serde_json::from_str::<PatternSet>("[\"a\",\n\"[b\",\n\"c\"]").unwrap_err();
    assert_eq!(error.line(), 2);
    assert!(error.to_string().starts_with("in \"[b\": a `[` is not closed"), "{error}");
    assert!(serde_json::to_string(&Pattern::new(b"\xff").unwrap()).is_err());
}

#[cfg(feature = "word")]
#[test]
fn an_error_converts_with_its_rule_and_span() {
    let error = PatternSet::with_options(["a", "b[c"], &Options::default().strict(true));
    let error = shword_word::Error::from(error.unwrap_err());
    assert_eq!(error.kind(), shword_word::ErrorKind::Syntax);
    assert_eq!(
        (error.message(), error.span()),
        ("rule 2: a `[` is not closed", Some((1..2).into()))
    );
}
