//! Expansion by the rules of `wordexp`, which refuses more characters than a shell does.

use std::ffi::c_int;
use std::io::{self, Write};

use shword::ast::SegmentKind;
use shword::cmdsubst::{BashRunner, Streams};
use shword::syntax::{Grammar, Parser, RawWord};
use shword::{Expander, Expansion, ShellOption, Stage};

use crate::codes;
use crate::failure::{Failure, printable};

/// The fields of `text`. Under `WRDE_SHOWERR`, what a shell would say goes to standard error.
pub(crate) fn expand(text: &[u8], flags: c_int) -> Result<Expansion, Failure> {
    let expander = expander(flags);
    let mut engine = expander.engine();
    let mut parser = Parser::new(expander.current_settings(), engine.scope().budget());
    // All is read first, so that no command runs for a text that is refused.
    let outcome =
        read_words(text, &mut parser).and_then(|words| Ok(engine.expand_words(text, &words)?));
    if flags & codes::SHOWERR != 0 {
        let warnings = engine.scope().warnings().iter().map(|it| printable(it.message()));
        for message in warnings.chain(outcome.as_ref().err().map(|it| it.message().to_owned())) {
            let _ = writeln!(io::stderr(), "wordexp: {message}");
        }
    }
    Ok(engine.finish(outcome?))
}

fn expander(flags: c_int) -> Expander<'static> {
    // Nothing would keep the pipe of a `<(…)` open after the call.
    let mut expander =
        crate::expander().disable(ShellOption::BraceExpand).without(Stage::ProcSubst);
    if flags & codes::UNDEF != 0 {
        expander = expander.enable(ShellOption::NoUnset);
    }
    if flags & codes::NOCMD == 0 {
        let streams =
            if flags & codes::SHOWERR != 0 { Streams::Inherit } else { Streams::NullErrors };
        expander = expander.runner(BashRunner::new().streams(streams));
    }
    expander
}

/// Only blanks stand between the words. As in glibc, a `#` starts no comment.
fn read_words<'a>(text: &'a [u8], parser: &mut Parser<'_>) -> Result<Vec<RawWord<'a>>, Failure> {
    let mut words = Vec::new();
    let mut at = 0;
    while let Some(blanks) = text[at..].iter().position(|byte| !b" \t".contains(byte)) {
        at += blanks;
        let word = parser.word_at(text, at)?;
        if word.span().end == at {
            return Err(bad_character(text[at], at));
        }
        at = word.span().end;
        // A backslash and a newline alone leave nothing.
        if !word.text().is_empty() {
            refuse_unquoted_characters(&word, parser)?;
            words.push(word);
        }
    }
    Ok(words)
}

/// POSIX lists `{`, `}`, `<` and `>` among the bad characters, where bash would expand them.
fn refuse_unquoted_characters(word: &RawWord<'_>, parser: &mut Parser<'_>) -> Result<(), Failure> {
    for segment in &parser.parse(word, Grammar::Word)?.segments {
        let found = match &segment.kind {
            SegmentKind::Literal(text) | SegmentKind::Tilde(text) => {
                text.iter().copied().find(|byte| b"{}".contains(byte))
            }
            SegmentKind::Process(..) => Some(b'('),
            _ => None,
        };
        if let Some(byte) = found {
            return Err(bad_character(byte, segment.span.start));
        }
    }
    Ok(())
}

fn bad_character(byte: u8, offset: usize) -> Failure {
    let message = format!("`{}` must be quoted (at offset {offset})", char::from(byte));
    Failure::new(codes::BADCHAR, message)
}
