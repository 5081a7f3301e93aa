//! Words that were read from a larger text, as those of a script are.

use shword_pipeline::{Context, Expander};
use shword_syntax::{Parser, RawWord};
use shword_word::{Budget, Settings, ShellOption};

fn words(source: &str) -> Vec<RawWord<'_>> {
    let mut settings = Settings::new();
    settings.options = settings.options.with(ShellOption::ExtGlob);
    let mut budget = Budget::default();
    let mut parser = Parser::new(&settings, &mut budget);
    let mut words: Vec<RawWord<'_>> = Vec::new();
    let mut start = 0;
    while let Some(word) = parser.next_word(source.as_bytes(), start).unwrap() {
        start = word.span().end;
        words.push(word);
    }
    words
}

#[test]
fn each_use_of_a_word_has_its_own_rules() {
    let source = "{1,2}$x $x'.'* @(a|b)* $'\\t'${u:?}";
    let words = words(source);
    let expander = Expander::untrusted().variables([("x", "a b")]);
    let (mut engine, bytes) = (expander.engine(), source.as_bytes());

    assert_eq!(engine.expand_words(bytes, &words[..1]).unwrap(), ["1a", "b", "2a", "b"]);
    assert_eq!(engine.expand_word(Context::Assignment, bytes, &words[0]).unwrap(), ["{1,2}a b"]);
    assert_eq!(engine.substitute_word(bytes, &words[1]).unwrap().to_string(), "⟨a b⟩«.»⟨*⟩");
    assert!(engine.matches_case(bytes, &words[1], b"a b.c").unwrap());
    assert!(!engine.matches_case(bytes, &words[2], b"bc").unwrap());
    assert!(engine.matches_conditional(bytes, &words[2], b"bc").unwrap());

    let error = engine.expand_word(Context::Words, bytes, &words[3]).unwrap_err();
    assert_eq!(&source[error.span().unwrap().range()], "${u:?}");
}
