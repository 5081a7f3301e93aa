//! Any bytes parse or are refused, with spans inside the text.
#![no_main]

use shword::syntax::{Grammar, Parser};
use shword::{Budget, Limits, Settings, ShellOption};

libfuzzer_sys::fuzz_target!(|text: &[u8]| {
    let mut settings = Settings::new();
    settings.options = settings.options.with(ShellOption::ExtGlob);
    let mut budget = Budget::new(Limits::tight());
    let mut parser = Parser::new(&settings, &mut budget);
    let mut results = Vec::new();
    for grammar in
        [Grammar::Assignment, Grammar::HereDoc, Grammar::Arithmetic, Grammar::Key, Grammar::Value]
    {
        results.push(parser.parse_all(text, grammar));
    }
    let mut start = 0;
    while let Ok(Some(word)) = parser.next_word(text, start) {
        assert!(word.span().end > start);
        start = word.span().end;
        results.push(parser.parse(&word, Grammar::Word));
    }
    for result in results {
        let spans = match result {
            Ok(word) => word.segments.iter().map(|segment| segment.span).collect(),
            Err(error) => Vec::from_iter(error.span()),
        };
        assert!(spans.iter().all(|span| text.get(span.range()).is_some()));
    }
});
