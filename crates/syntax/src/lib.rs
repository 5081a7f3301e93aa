#![doc = include_str!("../README.md")]

mod bytes;
mod cursor;
mod parse;
mod parser;
mod raw;
mod scan;
pub mod script;
pub mod token;

use shword_word::ast::Word;
use shword_word::{Budget, Result, Settings};

pub use cursor::ScriptCursor;
pub use parser::{Grammar, Parser, SpanMap};
pub use raw::RawWord;
pub use scan::here_doc::expansion_end;
pub use scan::prose::read_in_prose;
use scan::{Pass, Scanner};

static DEFAULTS: Settings = Settings::new();

/// Parses all of `text` as one word, with the default settings. Blanks are part of it.
pub fn parse_word(text: &(impl AsRef<[u8]> + ?Sized)) -> Result<Word<'_>> {
    Parser::new(&DEFAULTS, &mut Budget::default()).parse_all(text.as_ref(), Grammar::Word)
}

/// The offset of the `)` that closes a `$(`, `<(` or `>(` whose body begins at `start`.
pub fn command_end(text: &[u8], start: usize, budget: &mut Budget) -> Result<usize> {
    Scanner::new(text, &DEFAULTS, budget, Pass::Parse).substitution_end(start)
}
