//! Choosing how to run a pattern, for one encoding.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, OnceLock, PoisonError};

use smallvec::SmallVec;

use super::dense::Dense;
use super::lazy::{Cache, Lazy, Start};
use super::positions::{self, LONGEST_SUBJECT, Positions};
use super::program::Program;
use super::runs::{self, Runs};
use super::{Direction, Visit, search};
use crate::syntax::Node;
use crate::work::Work;
use crate::{Error, Extent, Options, text_search};

/// Once a pattern has read this many bytes in all, building a complete automaton is worth its cost.
pub(super) const HOT: usize = if cfg!(test) { 1 << 10 } else { 8 << 10 };
/// Each call counts as this many more bytes, for its overhead.
pub(super) const HEAT_PER_CALL: usize = 32;
/// The most literal bytes at the start of a pattern that are looked for before the automaton runs.
/// With no bound, `aaaa…b` on `aaaa…` would compare them all again at each offset.
const LONGEST_HEAD: usize = 16;

/// Text that is valid in the matcher's encoding.
#[derive(Clone, Copy)]
pub(super) struct Subject<'s> {
    bytes: &'s [u8],
    /// Whether each byte is known to be a character, as in ASCII. If not, the text is "wide".
    is_narrow: bool,
}

impl<'s> Subject<'s> {
    pub(super) fn narrow(bytes: &'s [u8]) -> Self {
        Self { bytes, is_narrow: true }
    }

    pub(super) fn wide(bytes: &'s [u8]) -> Self {
        Self { bytes, is_narrow: false }
    }

    pub(super) fn is_narrow(self) -> bool {
        self.is_narrow
    }

    fn is_short(self) -> bool {
        self.is_narrow && self.bytes.len() <= LONGEST_SUBJECT
    }
}

#[derive(Debug)]
pub(super) struct Matcher {
    nodes: Vec<Node>,
    options: Options,
    /// The ASCII text that the first nodes spell.
    head: SmallVec<[u8; LONGEST_HEAD]>,
    forward: Route,
    backward: Route,
    /// For whole subjects: the nodes after the head, less a `*` at the far end.
    whole: Route,
    /// Whether that `*` was there, so that a match of any length will do.
    is_open_ended: bool,
}

/// A stretch of the nodes, read in one direction.
#[derive(Debug)]
struct Route {
    nodes: Range<usize>,
    direction: Direction,
    /// How many bytes it has read so far, up to [`HOT`].
    heat: AtomicUsize,
    automata: OnceLock<Box<Automata>>,
}

#[derive(Debug)]
struct Automata {
    program: Program,
    dense: OnceLock<Option<Dense>>,
    /// The caches that no search is using.
    caches: Mutex<Vec<Cache>>,
}

impl Route {
    fn new(nodes: Range<usize>, direction: Direction) -> Self {
        Self { nodes, direction, heat: AtomicUsize::new(0), automata: OnceLock::new() }
    }
}

impl Matcher {
    pub(super) fn new(nodes: Vec<Node>, options: Options) -> Self {
        let literal = |node: &Node| node.as_ascii().filter(|_| !options.ignore_case);
        let head: SmallVec<_> = nodes.iter().take(LONGEST_HEAD).map_while(literal).collect();
        let (start, end) = (head.len(), nodes.len());
        let (whole, is_open_ended) = match nodes[start..] {
            [Node::Star, ..] => (Route::new(start + 1..end, Direction::Backward), true),
            [.., Node::Star] => (Route::new(start..end - 1, Direction::Forward), true),
            _ => (Route::new(start..end, Direction::Forward), false),
        };
        let forward = Route::new(0..end, Direction::Forward);
        let backward = Route::new(0..end, Direction::Backward);
        Self { nodes, options, head, forward, backward, whole, is_open_ended }
    }

    pub(super) fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    pub(super) fn options(&self) -> &Options {
        &self.options
    }

    /// Whether `subject` starts as every match does.
    #[inline]
    pub(super) fn has_head(&self, subject: &[u8]) -> bool {
        text_search::starts_with(subject, &self.head)
    }

    pub(super) fn is_match(&self, subject: Subject, work: &mut Work) -> Result<bool, Error> {
        if !self.has_head(subject.bytes) {
            return Ok(false);
        }
        let rest = Subject { bytes: &subject.bytes[self.head.len()..], ..subject };
        let is_enough = |length| self.is_open_ended || length == rest.bytes.len();
        Ok(self.run(&self.whole, rest, Extent::Shortest, is_enough, work)?.is_some())
    }

    pub(super) fn matches_hidden(&self, subject: Subject, work: &mut Work) -> Result<bool, Error> {
        let length = subject.bytes.len();
        if subject.is_short() {
            let mut positions = Positions::new(subject.bytes, Direction::Forward, &self.options);
            positions.hide_first();
            let ends = positions.sequence(&self.nodes, 1);
            work.spend(positions.cost())?;
            if let Some(ends) = ends {
                return Ok(ends >> length == 1);
            }
        }
        self.with_lazy(&self.forward, Start::LiteralOnly, work, |lazy, work| {
            let end = search::affix(
                lazy,
                subject.bytes,
                Direction::Forward,
                Extent::Longest,
                |_| true,
                work,
            )?;
            Ok(end == Some(length))
        })
    }

    /// The length of a match, of those that `is_wanted`, at one end of `subject`.
    pub(super) fn affix(
        &self,
        subject: Subject,
        direction: Direction,
        extent: Extent,
        is_wanted: impl Fn(usize) -> bool,
        work: &mut Work,
    ) -> Result<Option<usize>, Error> {
        let route = if direction == Direction::Forward { &self.forward } else { &self.backward };
        self.run(route, subject, extent, is_wanted, work)
    }

    pub(super) fn for_each_match(
        &self,
        subject: Subject,
        mut from: usize,
        work: &mut Work,
        visit: &mut Visit,
    ) -> Result<(), Error> {
        let suits_runs = subject.is_narrow && subject.bytes.len() >= runs::SHORTEST_SUBJECT;
        if let Some(runs) = suits_runs.then(|| Runs::of(&self.nodes, &self.options)).flatten() {
            return runs.for_each_match(subject.bytes, from, &self.options, work, visit);
        }
        if let Some(dense) = self.dense(&self.forward, subject, work)? {
            return search::for_each_match(dense, subject.bytes, from, &self.head, work, visit);
        }
        if subject.is_short() {
            let mut positions = Positions::new(subject.bytes, Direction::Forward, &self.options);
            let stopped_at = positions.for_each_match(&self.nodes, from, visit);
            work.spend(positions.cost())?;
            let Some(stopped_at) = stopped_at else { return Ok(()) };
            from = stopped_at;
        }
        self.with_lazy(&self.forward, Start::Anything, work, |lazy, work| {
            search::for_each_match(lazy, subject.bytes, from, &self.head, work, visit)
        })
    }

    #[inline]
    fn run(
        &self,
        route: &Route,
        subject: Subject,
        extent: Extent,
        is_wanted: impl Fn(usize) -> bool,
        work: &mut Work,
    ) -> Result<Option<usize>, Error> {
        match self.dense(route, subject, work)? {
            Some(dense) => {
                search::affix(dense, subject.bytes, route.direction, extent, is_wanted, work)
            }
            None => self.run_without_dense(route, subject, extent, is_wanted, work),
        }
    }

    #[inline(never)]
    fn run_without_dense(
        &self,
        route: &Route,
        subject: Subject,
        extent: Extent,
        is_wanted: impl Fn(usize) -> bool,
        work: &mut Work,
    ) -> Result<Option<usize>, Error> {
        if subject.is_short() && route.automata.get().is_none() {
            let mut positions = Positions::new(subject.bytes, route.direction, &self.options);
            let ends = positions.sequence(&self.nodes[route.nodes.clone()], 1);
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
        self.with_lazy(route, Start::Anything, work, |lazy, work| {
            search::affix(lazy, subject.bytes, route.direction, extent, is_wanted, work)
        })
    }

    /// The complete automaton for `route`, if it can read `subject` and is worth having.
    #[inline]
    fn dense<'a>(
        &self,
        route: &'a Route,
        subject: Subject,
        work: &mut Work,
    ) -> Result<Option<&'a Dense>, Error> {
        if !subject.is_narrow {
            return Ok(None);
        }
        match route.automata.get().and_then(|automata| automata.dense.get()) {
            Some(dense) => Ok(dense.as_ref()),
            None => self.warm_up(route, subject, work),
        }
    }

    fn warm_up<'a>(
        &self,
        route: &'a Route,
        subject: Subject,
        work: &mut Work,
    ) -> Result<Option<&'a Dense>, Error> {
        // Two threads may overwrite each other's count, which only delays the automaton a little.
        let heat = route.heat.load(Ordering::Relaxed) + subject.bytes.len() + HEAT_PER_CALL;
        if heat < HOT {
            route.heat.store(heat, Ordering::Relaxed);
            return Ok(None);
        }
        let automata = self.automata(route);
        let mut cost = 0;
        let dense = automata.dense.get_or_init(|| {
            let dense;
            (dense, cost) = Dense::build(&automata.program, &self.options);
            dense
        });
        work.spend(cost)?;
        Ok(dense.as_ref())
    }

    fn automata<'a>(&self, route: &'a Route) -> &'a Automata {
        route.automata.get_or_init(|| {
            let program = Program::new(&self.nodes[route.nodes.clone()], route.direction);
            Box::new(Automata { program, dense: OnceLock::new(), caches: Mutex::default() })
        })
    }

    fn with_lazy<T>(
        &self,
        route: &Route,
        start: Start,
        work: &mut Work,
        search: impl FnOnce(Lazy, &mut Work) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let Automata { program, caches, .. } = self.automata(route);
        // The lock is not held during the search, as a visitor may use this very pattern.
        let idle = || caches.lock().unwrap_or_else(PoisonError::into_inner);
        let mut cache = idle().pop().unwrap_or_default();
        let result = search(Lazy::new(program, &self.options, &mut cache, start, work)?, work);
        idle().push(cache);
        result
    }
}
