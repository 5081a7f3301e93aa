//! The matches that `${x/pattern/…}` replaces.
//!
//! Bash takes two shortcuts there, and both can change the answer. It gives up unless the pattern
//! with a `*` added at each loose end matches all that is left of the subject. And if the pattern
//! seems to have a fixed length, it tries only text of that length.

use std::ops::{ControlFlow, Range};
use std::sync::Arc;

use super::{Automaton, Direction, Visit};
use crate::syntax::expected_length;
use crate::work::{OutOfWork, Result, Work};
use crate::{Anchor, Encoding, Extent};

/// The work of trying one stretch of the subject, beside matching it.
const WORK_PER_WINDOW: usize = 50;

impl Automaton {
    /// Visits the matches of `${subject//pattern/…}`.
    pub(crate) fn for_each_match(
        &self,
        subject: &[u8],
        work: &mut Work,
        visit: &mut Visit,
    ) -> Result<()> {
        self.pay_debt(work)?;
        let Some(probe) = self.probe(None)? else { return self.search(subject, work, visit) };
        if !probe.is_match(subject, work)? {
            return Ok(());
        }
        let least = probe.affix(subject, Direction::Backward, Extent::Shortest, work)?.unwrap_or(0);
        self.search(subject, work, &mut |found| {
            let left = subject.len().saturating_sub(found.end.max(found.start + 1));
            visit(found)?;
            if left < least { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })
    }

    /// The match of `${subject/#pattern/…}` or `${subject/%pattern/…}`.
    pub(crate) fn find_at(
        &self,
        subject: &[u8],
        anchor: Anchor,
        work: &mut Work,
    ) -> Result<Option<Range<usize>>> {
        self.pay_debt(work)?;
        // With wide characters about, bash adds a `*` at the anchored end too.
        let is_wide = (!self.tree.reads_bytes(subject) && self.is_valid(subject, work)?)
            || !self.tree.reads_bytes(&self.text);
        if let Some(probe) = self.probe((!is_wide).then_some(anchor))? {
            if !probe.is_match(subject, work)? {
                return Ok(None);
            }
        }
        let direction = match anchor {
            Anchor::Start => Direction::Forward,
            Anchor::End => Direction::Backward,
        };
        let range = |length| match anchor {
            Anchor::Start => 0..length,
            Anchor::End => subject.len() - length..subject.len(),
        };
        let Some((count, encoding)) = self.window(subject, work)? else {
            return Ok(self.affix(subject, direction, Extent::Longest, work)?.map(range));
        };
        let Some(window) = width_of(count, subject, direction, encoding).map(range) else {
            return Ok(None);
        };
        Ok(self.is_match(&subject[window.clone()], work)?.then_some(window))
    }

    fn search(&self, subject: &[u8], work: &mut Work, visit: &mut Visit) -> Result<()> {
        if subject.is_empty() {
            let _ = self.is_match(subject, work)?.then(|| visit(0..0));
            return Ok(());
        }
        let Some((count, encoding)) = self.window(subject, work)? else {
            return self.leftmost_longest(subject, work, visit);
        };
        let (mut at, mut encoding) = (0, encoding);
        let valid_from = subject.len() - super::valid_suffix(subject).len();
        while let Some(width) = width_of(count, &subject[at..], Direction::Forward, encoding) {
            work.spend(WORK_PER_WINDOW + 4 * width)?;
            if !self.is_match(&subject[at..at + width], work)? {
                at += encoding.first(&subject[at..]).map_or(1, |(_, width)| width);
                continue;
            }
            if visit(at..at + width).is_break() {
                break;
            }
            at += width;
            if at >= valid_from && super::starts_character(subject, at) {
                encoding = self.tree.options.encoding;
            }
        }
        Ok(())
    }

    /// How many characters bash tries at a time, and in which encoding it counts them, if that
    /// finds other matches than a plain search does.
    fn window(&self, subject: &[u8], work: &mut Work) -> Result<Option<(usize, Encoding)>> {
        let options = &self.tree.options;
        work.spend(self.text.len() * 4)?;
        let Some(count) = expected_length(&self.text, options.encoding) else { return Ok(None) };
        if self.is_valid(subject, work)? {
            return Ok((self.facts.length != Some(count)).then_some((count, options.encoding)));
        }
        let count = expected_length(&self.text, Encoding::Bytes).unwrap_or(count);
        let has_wide_characters = subject.utf8_chunks().any(|chunk| !chunk.valid().is_ascii());
        let is_plain = self.facts.length == Some(count) && !has_wide_characters;
        Ok((!is_plain).then_some((count, Encoding::Bytes)))
    }

    /// The pattern with the stars that bash adds, unless it is sure to match when this one does.
    fn probe(&self, anchor: Option<Anchor>) -> Result<Option<Arc<Self>>> {
        let (text, options) = (&self.text[..], &self.tree.options);
        if !self.facts.minds_neighbours && !has_tricky_end(text, options.extglob) {
            return Ok(None);
        }
        let opens_with_star =
            text.starts_with(b"*") && !(options.extglob && text.starts_with(b"*("));
        let ends_with_star = text.strip_suffix(b"*").is_some_and(|rest| {
            opens_with_star || rest.iter().rev().take_while(|&&byte| byte == b'\\').count() % 2 == 0
        });
        let star = |is_needed| if is_needed { &b"*"[..] } else { b"" };
        let before = star(anchor != Some(Anchor::Start) && !opens_with_star);
        let after = star(anchor != Some(Anchor::End) && !ends_with_star);
        let options = options.clone().max_depth(options.max_depth.saturating_add(1));
        Self::new(&[before, text, after].concat(), &options).map(Some).map_err(|_| OutOfWork)
    }
}

/// Whether an end of `text` changes with a `*` beside it, as `(a)` and `a\` do, or is taken for a `*`
/// though it is quoted, as in `*a\*`.
#[inline]
pub(crate) fn has_tricky_end(text: &[u8], extglob: bool) -> bool {
    match text {
        [b'(', ..] if extglob => true,
        [.., b'\\'] | [b'*', .., b'\\', b'*'] => true,
        _ => false,
    }
}

/// The bytes that `count` characters take at one end of `text`, if it has that many.
fn width_of(count: usize, text: &[u8], direction: Direction, encoding: Encoding) -> Option<usize> {
    (0..count).try_fold(0, |width, _| {
        Some(width + direction.character(direction.skip(width, text), encoding)?.1)
    })
}
