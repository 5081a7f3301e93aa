//! The tools with which the walk expands a word that may be only partly known.
//!
//! A word is parsed once, and its segments go into [`Pieces`] one by one. Plain text, `$name` and
//! `$(…)` are the walk's own business. Any other segment gets a [`Trial`]: the real pipeline
//! expands it, and we watch whether it asks for anything that is not known. If it does, the segment
//! becomes a hole, and a [`Survey`] finds what else it might have done.

mod pieces;
mod survey;
mod trial;

use std::borrow::Cow;

use shword_brace::Braces;
use shword_syntax::RawWord;
use shword_word::ast::{CommandForm, Direction, Segment, SegmentKind};
use shword_word::{Budget, Limit, Result, Span};

use crate::findings::CommandKind;
pub(crate) use pieces::{Pieces, may_be_list};
pub(crate) use survey::{Commands, Findings, Survey, has_written_wildcards};
pub(crate) use trial::{Answer, Need, Ready, Setup, Trial, Trials};

/// A segment that holds commands: `$(…)`, `$(<file)`, `<(…)` or one of their kin.
#[derive(Clone, Debug)]
pub(crate) struct Substitution<'t> {
    pub(crate) kind: CommandKind,
    pub(crate) form: CommandForm,
    pub(crate) text: Cow<'t, [u8]>,
    /// Where it is in the running text.
    pub(crate) span: Span,
}

impl<'t> Substitution<'t> {
    pub(crate) fn of(segment: &'t Segment<'_>) -> Option<Self> {
        let parens = CommandForm::Parens;
        let (kind, form, text) = match &segment.kind {
            SegmentKind::Command(form, text) => (CommandKind::Substitution, *form, text),
            SegmentKind::File(name) => (CommandKind::File, parens, name),
            SegmentKind::Process(Direction::Read, text) => (CommandKind::ProcessRead, parens, text),
            SegmentKind::Process(Direction::Write, text) => {
                (CommandKind::ProcessWrite, parens, text)
            }
            _ => return None,
        };
        Some(Self { kind, form, text: Cow::Borrowed(text), span: segment.span })
    }

    pub(crate) fn into_owned(self) -> Substitution<'static> {
        Substitution { text: self.text.into_owned().into(), ..self }
    }

    /// The segment again, with `before` in front of its commands.
    pub(crate) fn to_segment(&self, before: &[u8]) -> Segment<'static> {
        let text = Cow::Owned([before, &self.text].concat());
        let kind = match self.kind {
            CommandKind::File => SegmentKind::File(self.text.to_vec().into()),
            CommandKind::ProcessRead => SegmentKind::Process(Direction::Read, text),
            CommandKind::ProcessWrite => SegmentKind::Process(Direction::Write, text),
            _ => SegmentKind::Command(self.form, text),
        };
        Segment::new(kind, self.span)
    }

    /// Its text as a script. That of `$(<file)` is `<file`.
    pub(crate) fn commands(&self) -> Cow<'_, [u8]> {
        match self.kind {
            CommandKind::File => [b"<", &*self.text].concat().into(),
            _ => Cow::Borrowed(&self.text),
        }
    }

    /// Whether it is bash 5.3's `${ …; }`, whose assignments stay.
    pub(crate) fn is_in_same_shell(&self) -> bool {
        matches!(self.form, CommandForm::Braces | CommandForm::Reply)
    }

    /// Whether it gives the name of a pipe, and not what its commands print.
    pub(crate) fn is_process(&self) -> bool {
        matches!(self.kind, CommandKind::ProcessRead | CommandKind::ProcessWrite)
    }
}

/// Whether `text` is its own expansion, whatever the options and the variables are.
pub(crate) fn is_plain(text: &[u8]) -> bool {
    const IS_SPECIAL: [bool; 256] = {
        let (mut table, mut special) = ([false; 256], b"$`\\'\"~*?[{(<>".as_slice());
        while let [byte, rest @ ..] = special {
            (table[*byte as usize], special) = (true, rest);
        }
        table
    };
    // A bracket alone, as in `[ -n x ]`, is no pattern, and the `{}` of `find` is no list.
    !text.iter().any(|&byte| IS_SPECIAL[usize::from(byte)]) || matches!(text, b"[" | b"{}")
}

/// The braces of `word`, if it has any. The words that they make are paid for.
pub(crate) fn braces_of<'w>(
    word: &'w RawWord<'_>,
    budget: &mut Budget,
) -> Result<Option<Braces<'w>>> {
    let Some(braces) = Braces::parse(word.text(), budget)? else { return Ok(None) };
    braces.check(budget)?;
    budget.spend(Limit::Work, usize::try_from(braces.total_bytes()).unwrap_or(usize::MAX))?;
    Ok(Some(braces))
}

/// Whether bash puts a backslash before `byte` in a value that it expands inside a subscript, so
/// that the value is not expanded again when the subscript is read.
pub(crate) fn is_protected(byte: &u8) -> bool {
    b"[]$`~\\'\"".contains(byte)
}
