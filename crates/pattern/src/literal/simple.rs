//! Patterns such as `*.rs`, `lib*.a` and `*test*`: literal text and a star or two. They are matched
//! by comparing text, with nothing to compile.
//!
//! No UTF-8 character occurs inside another, so comparing bytes gives the same answers as comparing
//! characters.

use std::ops::{ControlFlow, Range};

use smallvec::SmallVec;

use super::Outline;
use super::search::{self, ends_with, find, rfind, starts_with};
use crate::automaton::has_tricky_end;
use crate::syntax::Operator;
use crate::work::{Result, Work};
use crate::{Extent, Options};

/// The work of reporting one match.
const WORK_PER_MATCH: usize = 10;

/// A pattern with a simple form.
#[derive(Clone, Debug)]
pub(crate) struct Simple {
    /// The pattern without its stars and backslashes.
    text: SmallVec<[u8; 32]>,
    form: Form,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Form {
    /// `text`.
    Literal,
    /// `head*tail`, by the length of the head. Either may be empty.
    Split(usize),
    /// `*text*`.
    Infix,
}

impl Simple {
    /// `pattern`, if it has a simple form.
    #[inline]
    pub(crate) fn of(pattern: &[u8], options: &Options) -> Option<Self> {
        if options.ignore_case
            || options.literal_slashes
            || has_tricky_end(pattern, options.extglob)
        {
            return None;
        }
        let (mut text, mut form) = (SmallVec::new(), Form::Literal);
        let mut rest = pattern;
        while let [byte, after @ ..] = rest {
            rest = after;
            match (*byte, form) {
                (b'?' | b'[', _) => return None,
                _ if options.extglob
                    && rest.starts_with(b"(")
                    && Operator::from_byte(*byte).is_some() =>
                {
                    return None;
                }
                (b'*', Form::Literal) => form = Form::Split(text.len()),
                (b'*', Form::Split(head)) if head == text.len() => {}
                (b'*', Form::Split(0) | Form::Infix) => form = Form::Infix,
                (b'*', Form::Split(_)) | (_, Form::Infix) => return None,
                (b'\\', _) => {
                    text.push(*rest.first()?);
                    rest = &rest[1..];
                }
                _ => text.push(*byte),
            }
        }
        Some(Self { text, form })
    }

    pub(crate) fn opens_with_star(&self) -> bool {
        matches!(self.form, Form::Split(0) | Form::Infix)
    }

    pub(crate) fn describe(&self, outline: &mut Outline) {
        match self.form {
            Form::Literal => outline.text(&self.text),
            Form::Split(head) => {
                outline.text(&self.text[..head]);
                outline.gap();
                outline.text(&self.text[head..]);
            }
            Form::Infix => {
                outline.gap();
                outline.text(&self.text);
                outline.gap();
            }
        }
    }

    #[inline]
    pub(crate) fn is_match(&self, subject: &[u8]) -> bool {
        match self.form {
            Form::Literal => subject.len() == self.text.len() && starts_with(subject, &self.text),
            Form::Split(head) => {
                let (head, tail) = self.text.split_at(head);
                head.first().is_none_or(|first| subject.first() == Some(first))
                    && subject.len() >= self.text.len()
                    && ends_with(subject, tail)
                    && starts_with(subject, head)
            }
            Form::Infix => find(subject, &self.text).is_some(),
        }
    }

    #[inline]
    pub(crate) fn prefix(&self, subject: &[u8], extent: Extent) -> Option<usize> {
        match (self.form, extent) {
            (Form::Literal, _) => starts_with(subject, &self.text).then_some(self.text.len()),
            (Form::Split(head), _) => {
                let (head, tail) = self.text.split_at(head);
                let rest = starts_with(subject, head).then(|| &subject[head.len()..])?;
                let gap =
                    if extent == Extent::Shortest { find(rest, tail) } else { rfind(rest, tail) };
                Some(gap? + self.text.len())
            }
            (Form::Infix, Extent::Shortest) => Some(find(subject, &self.text)? + self.text.len()),
            (Form::Infix, Extent::Longest) => find(subject, &self.text).map(|_| subject.len()),
        }
    }

    #[inline]
    pub(crate) fn suffix(&self, subject: &[u8], extent: Extent) -> Option<usize> {
        match (self.form, extent) {
            (Form::Literal, _) => {
                ends_with(subject, &self.text).then(|| subject.len() - self.text.len())
            }
            (Form::Split(head), _) => {
                let (head, tail) = self.text.split_at(head);
                let rest =
                    ends_with(subject, tail).then(|| &subject[..subject.len() - tail.len()])?;
                if extent == Extent::Shortest { rfind(rest, head) } else { find(rest, head) }
            }
            (Form::Infix, Extent::Shortest) => rfind(subject, &self.text),
            (Form::Infix, Extent::Longest) => find(subject, &self.text).map(|_| 0),
        }
    }

    #[inline]
    fn find(&self, subject: &[u8]) -> Option<Range<usize>> {
        let start = match self.form {
            Form::Literal => find(subject, &self.text)?,
            Form::Split(head) => find(subject, &self.text[..head])?,
            Form::Infix => 0,
        };
        Some(start..start + self.prefix(&subject[start..], Extent::Longest)?)
    }

    /// Visits the matches of a pattern that is not empty.
    #[inline]
    pub(crate) fn for_each_match(
        &self,
        subject: &[u8],
        work: &mut Work,
        mut visit: impl FnMut(Range<usize>) -> ControlFlow<()>,
    ) -> Result<()> {
        if self.form != Form::Literal {
            // A star takes all that it can, so there is no second match: on `a1b a2b`, `a*b` takes
            // the whole text.
            let _ = self.find(subject).map(visit);
            return Ok(());
        }
        let flow =
            search::for_each(subject, &self.text, |start| match work.spend(WORK_PER_MATCH) {
                Ok(()) => visit(start..start + self.text.len()).map_break(Ok),
                Err(error) => ControlFlow::Break(Err(error)),
            });
        flow.break_value().unwrap_or(Ok(()))
    }
}
