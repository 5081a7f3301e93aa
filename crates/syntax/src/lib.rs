#![doc = include_str!("../README.md")]

mod bytes;
mod parse;
mod parser;
mod raw;
mod scan;

use shword_word::ast::Word;
use shword_word::{Budget, Result, Settings};

pub use parser::{Grammar, Parser, SpanMap};
pub use raw::RawWord;

/// Parses all of `text` as one word, with the default settings. Blanks are part of it.
pub fn parse_word(text: &(impl AsRef<[u8]> + ?Sized)) -> Result<Word<'_>> {
    Parser::new(&Settings::new(), &mut Budget::default()).parse_all(text.as_ref(), Grammar::Word)
}

/// The offset of the `)` that closes a `$(`, `<(` or `>(` whose body begins at `start`.
pub fn command_end(text: &[u8], start: usize, budget: &mut Budget) -> Result<usize> {
    static SETTINGS: Settings = Settings::new();
    scan::Scanner::new(text, &SETTINGS, budget, scan::Pass::Parse).substitution_end(start)
}
