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

/// The offset just past the command at `start` and its here-documents. `None` if it is not compound.
#[doc(hidden)]
pub fn compound_end(text: &[u8], start: usize, budget: &mut Budget) -> Result<Option<usize>> {
    let mut settings = Settings::new();
    settings.options = settings.options.with(shword_word::ShellOption::ExtGlob);
    let Some(line) = Parser::new(&settings, budget).next_line(text, start)? else {
        return Ok(None);
    };
    let line = line.checked()?;
    let Some(command) = line.list.items[0].first.commands.first() else { return Ok(None) };
    let bodies = command.redirections.iter().any(|it| it.here_doc().is_some());
    let end = if bodies { line.span.end - 1 } else { command.span.end };
    Ok((!matches!(command.kind, script::CommandKind::Simple(_))).then_some(end))
}
