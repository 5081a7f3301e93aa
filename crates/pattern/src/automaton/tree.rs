//! A pattern's tree in one encoding, and the choice between walking it and running its automaton.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, OnceLock, PoisonError};

use smallvec::SmallVec;

use super::lazy::{Cache, Lazy, Start};
use super::positions::{self, Positions};
use super::program::Program;
use super::runs::{self, Runs};
use super::{Direction, Visit, search};
use crate::syntax::Node;
use crate::work::{Result, Work};
use crate::{Encoding, Extent, Options};

/// Once a pattern has been given this many bytes in all, an automaton is worth building.
pub(super) const HOT: usize = if cfg!(test) { 1 << 10 } else { 4 << 10 };
/// Each call counts as this many more bytes, for its overhead.
const HEAT_PER_CALL: usize = 32;
/// The most literal bytes at the start of a pattern that are looked for before the automaton runs.
/// With no bound, `aaaa…b` on `aaaa…` would compare them all again at each offset.
const LONGEST_HEAD: usize = 16;

/// The subjects of its methods are valid in its encoding.
#[derive(Debug)]
pub(super) struct Tree {
    pub(super) nodes: Vec<Node>,
    pub(super) options: Options,
    /// How many bytes it has been given, until that is [`HOT`].
    heat: AtomicUsize,
    /// For each [`Direction`].
    built: [OnceLock<Box<Built>>; 2],
}

#[derive(Debug)]
struct Built {
    program: Program,
    /// The caches that no search is using.
    #[expect(clippy::vec_box, reason = "each search takes one out and puts it back")]
    caches: Mutex<Vec<Box<Cache>>>,
}

impl Tree {
    pub(super) fn new(nodes: Vec<Node>, options: Options) -> Self {
        Self { nodes, options, heat: AtomicUsize::new(0), built: Default::default() }
    }

    /// Whether each byte of `text` is a character.
    #[inline]
    pub(super) fn reads_bytes(&self, text: &[u8]) -> bool {
        self.options.encoding == Encoding::Bytes || text.is_ascii()
    }

    pub(super) fn is_hot_after(&self, subject: &[u8]) -> bool {
        self.heat.load(Ordering::Relaxed) + subject.len() >= HOT
    }

    /// The end at which a whole subject is likely to fail soonest: for `*.[ch]`, the back.
    pub(super) fn best_direction(&self) -> Direction {
        let has_star = self.nodes.iter().any(|node| matches!(node, Node::Star));
        match self.nodes.last() {
            Some(Node::One(_) | Node::Group(..)) if has_star => Direction::Backward,
            _ => Direction::Forward,
        }
    }

    pub(super) fn is_match(&self, subject: &[u8], work: &mut Work) -> Result<bool> {
        let is_all = |length| length == subject.len();
        Ok(self.affix(subject, self.best_direction(), Extent::Longest, is_all, work)?.is_some())
    }

    /// Whether all of `subject` matches, when only a literal may match its first character.
    pub(super) fn matches_hidden(&self, subject: &[u8], work: &mut Work) -> Result<bool> {
        let end = self.with_lazy(Direction::Forward, Start::LiteralOnly, work, |lazy, work| {
            search::affix(lazy, subject, Direction::Forward, Extent::Longest, |_| true, work)
        });
        Ok(end? == Some(subject.len()))
    }

    /// The length of a match, of those that `is_wanted`, at one end of `subject`.
    pub(super) fn affix(
        &self,
        subject: &[u8],
        direction: Direction,
        extent: Extent,
        is_wanted: impl Fn(usize) -> bool,
        work: &mut Work,
    ) -> Result<Option<usize>> {
        if let Some(mut positions) = self.positions(subject, direction) {
            let ends = positions.sequence(&self.nodes, 1);
            work.spend(positions.cost())?;
            if let Some(ends) = ends {
                let mut lengths = positions::each(ends).filter(|&length| is_wanted(length));
                return Ok(if extent == Extent::Shortest {
                    lengths.next()
                } else {
                    lengths.last()
                });
            }
        }
        self.with_lazy(direction, Start::Anything, work, |lazy, work| {
            search::affix(lazy, subject, direction, extent, is_wanted, work)
        })
    }

    /// Visits the leftmost-longest matches from `from` on.
    pub(super) fn for_each_match(
        &self,
        subject: &[u8],
        mut from: usize,
        work: &mut Work,
        visit: &mut Visit,
    ) -> Result<()> {
        if let Some(mut positions) = self.positions(subject, Direction::Forward) {
            let gave_up_at = positions.for_each_match(&self.nodes, from, visit);
            work.spend(positions.cost())?;
            let Some(gave_up_at) = gave_up_at else { return Ok(()) };
            from = gave_up_at;
        }
        let runs = Runs::of(&self.nodes, &self.options);
        if let Some(runs) =
            runs.filter(|_| subject.len() >= runs::SHORTEST_SUBJECT && self.reads_bytes(subject))
        {
            return runs.for_each_match(subject, from, &self.options, work, visit);
        }
        let literal = |node: &Node| node.as_ascii().filter(|_| !self.options.ignore_case);
        let head: SmallVec<[u8; LONGEST_HEAD]> =
            self.nodes.iter().take(LONGEST_HEAD).map_while(literal).collect();
        self.with_lazy(Direction::Forward, Start::Anything, work, |lazy, work| {
            search::for_each_match(lazy, subject, from, &head, work, visit)
        })
    }

    /// Counts a use. Gives a walk of the tree over `subject`, if that is still the cheaper way.
    #[inline]
    fn positions<'a>(&'a self, subject: &'a [u8], direction: Direction) -> Option<Positions<'a>> {
        let heat = Some(self.heat.load(Ordering::Relaxed)).filter(|&heat| heat < HOT)?;
        // Two threads may overwrite each other's count, which only delays the automaton a little.
        self.heat.store(heat + subject.len().min(HOT) + HEAT_PER_CALL, Ordering::Relaxed);
        (subject.len() <= positions::LONGEST_SUBJECT && self.reads_bytes(subject))
            .then(|| Positions::new(subject, direction, &self.options))
    }

    fn with_lazy<T>(
        &self,
        direction: Direction,
        start: Start,
        work: &mut Work,
        search: impl FnOnce(Lazy, &mut Work) -> Result<T>,
    ) -> Result<T> {
        let built = self.built[direction as usize].get_or_init(|| {
            Box::new(Built {
                program: Program::new(&self.nodes, direction),
                caches: Mutex::default(),
            })
        });
        // The lock is not held during the search, as a visitor may use this very pattern.
        let idle = || built.caches.lock().unwrap_or_else(PoisonError::into_inner);
        let mut cache = idle().pop().unwrap_or_default();
        let result =
            search(Lazy::new(&built.program, &self.options, &mut cache, start, work)?, work);
        idle().push(cache);
        result
    }
}
