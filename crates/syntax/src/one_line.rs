//! Reading text in one call, with the default settings.

use shword_word::ast::Word;
use shword_word::{Budget, Result, Settings};

use crate::scan::{Pass, Scanner};
use crate::{Grammar, Parser};

pub(crate) static DEFAULTS: Settings = Settings::new();

/// Parses all of `text` as one word, with the default settings. Blanks are part of it.
pub fn parse_word(text: &(impl AsRef<[u8]> + ?Sized)) -> Result<Word<'_>> {
    Parser::new(&DEFAULTS, &mut Budget::default()).parse_all(text.as_ref(), Grammar::Word)
}

/// The offset of the `)` that closes a `$(`, `<(` or `>(` whose body begins at `start`.
pub fn command_end(text: &[u8], start: usize, budget: &mut Budget) -> Result<usize> {
    Scanner::new(text, &DEFAULTS, budget, Pass::Parse).substitution_end(start)
}
