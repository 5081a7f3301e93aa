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
use scan::{BracePart, Enclosure, Pass, Scanner};

static DEFAULTS: Settings = Settings::new();

/// Parses all of `text` as one word, with the default settings. Blanks are part of it.
pub fn parse_word(text: &(impl AsRef<[u8]> + ?Sized)) -> Result<Word<'_>> {
    Parser::new(&DEFAULTS, &mut Budget::default()).parse_all(text.as_ref(), Grammar::Word)
}

/// The offset of the `)` that closes a `$(`, `<(` or `>(` whose body begins at `start`.
pub fn command_end(text: &[u8], start: usize, budget: &mut Budget) -> Result<usize> {
    Scanner::new(text, &DEFAULTS, budget, Pass::Parse).substitution_end(start)
}

/// The offset of the `}` that closes a `${` in a here-document, whose inside begins at `start`.
#[doc(hidden)]
pub fn parameter_end(text: &[u8], start: usize, budget: &mut Budget) -> Result<usize> {
    let (opener, part) = (start.saturating_sub(2)..start, BracePart::Start);
    let mut scanner = Scanner::new(text, &DEFAULTS, budget, Pass::ReadHereDoc);
    scanner.brace_end(opener, start, part, Enclosure::Double)
}

/// The offset just past the compound command at `start`, such as the `{ … }` of a function, with
/// its redirections and their here-documents. `None` if no compound command begins there.
#[doc(hidden)]
pub fn compound_end(text: &[u8], start: usize, budget: &mut Budget) -> Result<Option<usize>> {
    Scanner::new(text, &DEFAULTS, budget, Pass::Read).skip_compound(start.min(text.len()))
}
