//! Searches under a work budget.

use std::ops::{ControlFlow, Range};

use crate::automaton::Direction;
use crate::matcher::Matcher;
use crate::work::{Result, Work};
use crate::{Anchor, Error, Extent, Pattern};

/// A pattern whose searches take their work off a budget, and fail with
/// [`OutOfWork`](crate::ErrorKind::OutOfWork) when it is spent.
///
/// ```
/// use shword_pattern::{ErrorKind, Pattern};
///
/// let pattern = Pattern::new("+(a|aa)b")?;
/// assert_eq!(pattern.metered(&mut 100_000).find("caab")?, Some(1..4));
/// let refused = pattern.metered(&mut 100_000).find("a".repeat(1 << 20)).unwrap_err();
/// assert_eq!(refused.kind(), ErrorKind::OutOfWork);
/// # Ok::<(), shword_pattern::Error>(())
/// ```
#[derive(Debug)]
pub struct Metered<'a> {
    pattern: &'a Pattern<'a>,
    work: Work<'a>,
}

impl<'a> Metered<'a> {
    #[inline]
    pub(crate) fn new(pattern: &'a Pattern<'a>, budget: &'a mut u64) -> Self {
        Self { pattern, work: Work(budget) }
    }

    /// As [`Pattern::is_match`].
    #[inline]
    pub fn is_match(&mut self, subject: impl AsRef<[u8]>) -> Result<bool, Error> {
        let subject = subject.as_ref();
        self.pay_for_pass(subject)?;
        Ok(self.pattern.matcher.is_match(subject, self.pattern.hidden, &mut self.work)?)
    }

    /// As [`Pattern::prefix`].
    #[inline]
    pub fn prefix(
        &mut self,
        subject: impl AsRef<[u8]>,
        extent: Extent,
    ) -> Result<Option<usize>, Error> {
        let subject = subject.as_ref();
        self.pay_for_pass(subject)?;
        match &self.pattern.matcher {
            Matcher::Simple(simple) => Ok(simple.prefix(subject, extent)),
            Matcher::Automaton(automaton) => {
                Ok(automaton.affix(subject, Direction::Forward, extent, &mut self.work)?)
            }
        }
    }

    /// As [`Pattern::suffix`].
    #[inline]
    pub fn suffix(
        &mut self,
        subject: impl AsRef<[u8]>,
        extent: Extent,
    ) -> Result<Option<usize>, Error> {
        let subject = subject.as_ref();
        self.pay_for_pass(subject)?;
        match &self.pattern.matcher {
            Matcher::Simple(simple) => Ok(simple.suffix(subject, extent)),
            Matcher::Automaton(automaton) => {
                let length =
                    automaton.affix(subject, Direction::Backward, extent, &mut self.work)?;
                Ok(length.map(|length| subject.len() - length))
            }
        }
    }

    /// As [`Pattern::find`].
    #[inline]
    pub fn find(&mut self, subject: impl AsRef<[u8]>) -> Result<Option<Range<usize>>, Error> {
        let mut first = None;
        self.for_each_match(subject, |found| {
            first = Some(found);
            ControlFlow::Break(())
        })?;
        Ok(first)
    }

    /// As [`Pattern::find_at`].
    #[inline]
    pub fn find_at(
        &mut self,
        subject: impl AsRef<[u8]>,
        anchor: Anchor,
    ) -> Result<Option<Range<usize>>, Error> {
        let subject = subject.as_ref();
        self.pay_for_pass(subject)?;
        let is_tried = matches!(self.pattern.as_bytes(), [] | [b'*', ..]) || !subject.is_empty();
        Ok(match (&self.pattern.matcher, anchor) {
            (_, Anchor::Start) if !is_tried => None,
            (Matcher::Simple(simple), Anchor::Start) => {
                simple.prefix(subject, Extent::Longest).map(|end| 0..end)
            }
            (Matcher::Simple(simple), Anchor::End) => {
                simple.suffix(subject, Extent::Longest).map(|start| start..subject.len())
            }
            (Matcher::Automaton(automaton), _) => {
                automaton.find_at(subject, anchor, &mut self.work)?
            }
        })
    }

    /// Visits the matches that bash replaces in `${subject//pattern/…}`, from left to right.
    ///
    /// Each is the longest of those that start first. After an empty match the search goes on one
    /// character later, and no match starts at the end of the subject. The exception is an empty
    /// subject, which a pattern that begins with `*` can match. The empty pattern has no matches.
    /// As in bash, a few odd patterns, such as `[!]]`, match here less often than in `case`.
    #[inline]
    pub fn for_each_match(
        &mut self,
        subject: impl AsRef<[u8]>,
        mut visit: impl FnMut(Range<usize>) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        let (subject, text) = (subject.as_ref(), self.pattern.as_bytes());
        if text.is_empty() || (subject.is_empty() && !text.starts_with(b"*")) {
            return Ok(());
        }
        self.pay_for_pass(subject)?;
        match &self.pattern.matcher {
            Matcher::Simple(simple) => simple.for_each_match(subject, &mut self.work, visit)?,
            Matcher::Automaton(automaton) => {
                automaton.for_each_match(subject, &mut self.work, &mut visit)?
            }
        }
        Ok(())
    }

    /// Pays for the vectorised pass that a search starts with, or consists of.
    #[inline]
    fn pay_for_pass(&mut self, subject: &[u8]) -> Result<()> {
        self.work.spend_on_scan(subject.len() + self.pattern.text.len())
    }
}
