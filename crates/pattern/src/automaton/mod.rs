//! The second way to match: an automaton, for every pattern that is not [`Simple`](crate::literal::Simple).
//!
//! Building one takes longer than a first match, so a pattern builds no more than its use pays for.
//! Take `*.@(c|h)`:
//!
//! 1. In a `case` that runs once, [`positions`] walks its tree over the subject, and nothing is built.
//! 2. On a long subject, or after many short ones, its tree is laid out as a [`program`]. From that
//!    [`lazy`] makes the states of a deterministic automaton, each when a subject first needs it.
//! 3. When it is matched against thousands of names, all the states are made at once and written into
//!    a [`table`]. That never changes, so it needs no lock.
//!
//! A [`Tree`] picks among the first two. This module adds the third, and decides whether a subject is
//! read as characters or as bytes. [`replace`] adds what is peculiar to `${x/pattern/…}`, and
//! [`runs`] a shortcut for its commonest patterns.

mod lazy;
mod positions;
mod program;
mod replace;
mod runs;
mod search;
mod table;
#[cfg(test)]
mod tests;
mod tree;

use std::ops::{ControlFlow, Range};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

pub(crate) use replace::has_tricky_end;
use smallvec::SmallVec;
use table::Table;
use tree::Tree;

use crate::literal::Outline;
use crate::locale::is_continuation;
use crate::syntax::{self, Facts};
use crate::work::{OutOfWork, Result, Work};
use crate::{Encoding, Error, Extent, Options};

/// The way in which a subject is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Forward,
    Backward,
}

impl Direction {
    /// The character that comes first in valid `text`, and its width.
    #[inline]
    fn character(self, text: &[u8], encoding: Encoding) -> Option<(char, usize)> {
        match self {
            Self::Forward => encoding.first(text),
            Self::Backward => encoding.last(text),
        }
    }

    /// What is left of `text` when `length` bytes have been read.
    #[inline]
    fn skip(self, length: usize, text: &[u8]) -> &[u8] {
        match self {
            Self::Forward => &text[length..],
            Self::Backward => &text[..text.len() - length],
        }
    }
}

/// Receives matches until it breaks.
pub(crate) type Visit<'a> = dyn FnMut(Range<usize>) -> ControlFlow<()> + 'a;

/// A parsed pattern, with what it has built so far.
#[derive(Debug)]
pub(crate) struct Automaton {
    text: SmallVec<[u8; 32]>,
    /// Whether the text was meant to be UTF-8 and is not, so that it is read as bytes.
    is_invalid: bool,
    facts: Facts,
    tree: Tree,
    /// The pattern read as bytes, for subjects that are not valid UTF-8.
    bytewise: OnceLock<Option<Box<Tree>>>,
    /// The work of parsing. Compiling has no budget, so the first search pays for it.
    debt: AtomicU64,
    /// `None` inside if the pattern cannot have one.
    table: OnceLock<Option<Box<Table>>>,
}

impl Automaton {
    pub(crate) fn new(text: &[u8], options: &Options) -> Result<Arc<Self>, Error> {
        let mut options = options.clone();
        let is_invalid = options.encoding == Encoding::Utf8
            && !text.is_ascii()
            && std::str::from_utf8(text).is_err();
        if is_invalid {
            options.encoding = Encoding::Bytes;
        }
        let parsed = syntax::parse(text, &options)?;
        // A pattern such as `*.[ch]` gives the same answers on bytes as on characters, and bytes
        // need no decoding. The last two tests rule out the shortcuts in `replace`, which do count
        // characters.
        if text.is_ascii()
            && syntax::is_blind_to_encoding(&parsed.nodes, &options)
            && !parsed.facts.minds_neighbours
            && syntax::expected_length(text, options.encoding) == parsed.facts.length
        {
            options.encoding = Encoding::Bytes;
        }
        Ok(Arc::new(Self {
            is_invalid,
            facts: parsed.facts,
            text: SmallVec::from_slice(text),
            tree: Tree::new(parsed.nodes, options),
            bytewise: OnceLock::new(),
            debt: AtomicU64::new(parsed.cost),
            table: OnceLock::new(),
        }))
    }

    pub(crate) fn describe(&self, outline: &mut Outline) {
        outline.nodes(&self.tree.nodes, &self.tree.options);
    }

    #[inline]
    pub(crate) fn is_match(&self, subject: &[u8], work: &mut Work) -> Result<bool> {
        if let Some(Some(table)) = self.table.get() {
            if let Some(answer) = table.is_match(subject, work)? {
                return Ok(answer);
            }
        }
        self.is_match_without_table(subject, work)
    }

    #[inline(never)]
    fn is_match_without_table(&self, subject: &[u8], work: &mut Work) -> Result<bool> {
        self.pay_debt(work)?;
        if self.table.get().is_none() && self.tree.is_hot_after(subject) {
            self.table.get_or_init(|| self.build_table());
            self.pay_debt(work)?;
            return self.is_match(subject, work);
        }
        self.tree_for(subject, work)?.is_match(subject, work)
    }

    fn build_table(&self) -> Option<Box<Table>> {
        let options = &self.tree.options;
        // A table may stop early, and so cannot tell whether the subject is valid UTF-8. That is fine
        // if the pattern treats ASCII alike in both readings.
        let is_same_as_bytes = options.encoding == Encoding::Bytes
            || (self.text.is_ascii() && !(options.ignore_case && options.rules.is_some()));
        is_same_as_bytes.then_some(())?;
        let mut left = table::MOST_WORK;
        let table = Table::build(&self.tree, &mut Work(&mut left));
        self.debt.fetch_add(table::MOST_WORK - left, Ordering::Relaxed);
        table.map(Box::new)
    }

    /// Whether all of `subject` matches, when only a literal `.` may match its first character.
    pub(crate) fn matches_hidden(&self, subject: &[u8], work: &mut Work) -> Result<bool> {
        self.pay_debt(work)?;
        Ok(self.facts.opens_with_dot
            && self.tree_for(subject, work)?.matches_hidden(subject, work)?)
    }

    /// The length of a match at the end of `subject` that `direction` starts from.
    pub(crate) fn affix(
        &self,
        subject: &[u8],
        direction: Direction,
        extent: Extent,
        work: &mut Work,
    ) -> Result<Option<usize>> {
        self.pay_debt(work)?;
        if self.is_valid(subject, work)? {
            return self.tree.affix(subject, direction, extent, |_| true, work);
        }
        // The subject is not valid UTF-8. Bash judges each prefix or suffix by itself: as characters
        // if that part is valid, and otherwise as bytes. With `x=$'é\xff'`, `${x%%?}` drops `\xff`.
        let valid = match direction {
            Direction::Forward => {
                subject.utf8_chunks().next().map_or(&[][..], |chunk| chunk.valid().as_bytes())
            }
            Direction::Backward => valid_suffix(subject),
        };
        let is_invalid = |length: usize| {
            let cut = match direction {
                Direction::Forward => length,
                Direction::Backward => valid.len().wrapping_sub(length),
            };
            length > valid.len() || valid.get(cut).is_some_and(|&byte| is_continuation(byte))
        };
        let as_characters = self.tree.affix(valid, direction, extent, |_| true, work)?;
        let as_bytes = self.bytewise(work)?.affix(subject, direction, extent, is_invalid, work)?;
        let lengths = as_characters.into_iter().chain(as_bytes);
        Ok(if extent == Extent::Shortest { lengths.min() } else { lengths.max() })
    }

    /// Visits the leftmost-longest matches that start before the end of `subject`.
    fn leftmost_longest(&self, subject: &[u8], work: &mut Work, visit: &mut Visit) -> Result<()> {
        if !self.is_invalid && self.is_valid(subject, work)? {
            return self.tree.for_each_match(subject, 0, work, visit);
        }
        // Bash goes back to characters after the first match that leaves only valid text.
        let valid_from = subject.len() - valid_suffix(subject).len();
        let (mut resume, mut next) = (None, 0);
        self.bytewise(work)?.for_each_match(subject, 0, work, &mut |found| {
            if found.is_empty() && found.start < next {
                return ControlFlow::Continue(());
            }
            // After an empty match it steps over a whole character, if one is there.
            next =
                found.end + if found.is_empty() { first_width(&subject[found.end..]) } else { 0 };
            visit(found)?;
            if self.is_invalid || next < valid_from || !starts_character(subject, next) {
                return ControlFlow::Continue(());
            }
            resume = Some(next);
            ControlFlow::Break(())
        })?;
        resume.map_or(Ok(()), |from| self.tree.for_each_match(subject, from, work, visit))
    }

    /// The tree for the encoding in which `subject` is valid.
    #[inline]
    fn tree_for(&self, subject: &[u8], work: &mut Work) -> Result<&Tree> {
        if self.is_valid(subject, work)? { Ok(&self.tree) } else { self.bytewise(work) }
    }

    /// Whether `subject` is valid in the pattern's encoding.
    #[inline]
    fn is_valid(&self, subject: &[u8], work: &mut Work) -> Result<bool> {
        if self.tree.reads_bytes(subject) {
            return Ok(true);
        }
        work.spend(subject.len())?;
        Ok(std::str::from_utf8(subject).is_ok())
    }

    #[cold]
    fn bytewise(&self, work: &mut Work) -> Result<&Tree> {
        let tree = self.bytewise.get_or_init(|| {
            let options = self.tree.options.clone().encoding(Encoding::Bytes);
            let parsed = syntax::parse(&self.text, &options).ok()?;
            self.debt.fetch_add(parsed.cost, Ordering::Relaxed);
            Some(Box::new(Tree::new(parsed.nodes, options)))
        });
        self.pay_debt(work)?;
        tree.as_deref().ok_or(OutOfWork)
    }

    #[inline]
    fn pay_debt(&self, work: &mut Work) -> Result<()> {
        let debt = self.debt.load(Ordering::Relaxed);
        if debt == 0 {
            return Ok(());
        }
        self.debt.store(0, Ordering::Relaxed);
        work.spend(debt as usize)
    }
}

/// The longest end of `text` that is valid UTF-8.
fn valid_suffix(text: &[u8]) -> &[u8] {
    let last = text.utf8_chunks().last().filter(|chunk| chunk.invalid().is_empty());
    last.map_or(&[], |chunk| chunk.valid().as_bytes())
}

fn starts_character(text: &[u8], at: usize) -> bool {
    text.get(at).is_some_and(|&byte| !is_continuation(byte))
}

/// The width of the UTF-8 character that `text` starts with, or else 1.
fn first_width(text: &[u8]) -> usize {
    let chunk = text[..text.len().min(4)].utf8_chunks().next();
    chunk.and_then(|chunk| chunk.valid().chars().next()).map_or(1, char::len_utf8)
}
