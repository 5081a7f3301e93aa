//! The searches, over any deterministic automaton.

use std::ops::ControlFlow;

use foldhash::HashSet;
use memchr::memmem;

use super::{Direction, Visit};
use crate::work::Work;
use crate::{Encoding, Error, Extent};

/// A deterministic automaton that is anchored where it starts.
pub(super) trait Machine {
    type State: Copy;
    const WORK_PER_BYTE: usize;

    fn encoding(&self) -> Encoding;
    fn start(&self) -> Self::State;
    /// Reads `c`. Any state other than the result may be forgotten.
    fn next(&mut self, state: Self::State, c: char, work: &mut Work) -> Result<Self::State, Error>;
    fn accepts(&self, state: Self::State) -> bool;
    fn is_dead(&self, state: Self::State) -> bool;
    /// A number other than zero that no different live state has had.
    fn fingerprint(&self, state: Self::State) -> u64;
}

/// The length of the shortest or longest match, of those that `is_wanted`, at one end of `subject`.
#[inline]
pub(super) fn affix<M: Machine>(
    mut machine: M,
    subject: &[u8],
    direction: Direction,
    extent: Extent,
    is_wanted: impl Fn(usize) -> bool,
    work: &mut Work,
) -> Result<Option<usize>, Error> {
    let encoding = machine.encoding();
    let (mut state, mut length, mut best) = (machine.start(), 0, None);
    while !machine.is_dead(state) {
        if machine.accepts(state) && is_wanted(length) {
            best = Some(length);
            if extent == Extent::Shortest {
                break;
            }
        }
        let next = match direction {
            Direction::Forward => encoding.first(&subject[length..]),
            Direction::Backward => encoding.last(&subject[..subject.len() - length]),
        };
        let Some((c, width)) = next else { break };
        state = machine.next(state, c, work)?;
        length += width;
    }
    work.spend(length * M::WORK_PER_BYTE)?;
    Ok(best)
}

/// Visits the leftmost-longest matches from `from` on, all of which start with `head`.
pub(super) fn for_each_match<M: Machine>(
    mut machine: M,
    subject: &[u8],
    from: usize,
    head: &[u8],
    work: &mut Work,
    visit: &mut Visit,
) -> Result<(), Error> {
    let head = (!head.is_empty()).then(|| memmem::Finder::new(head));
    let mut trail = Trail::default();
    let mut at = from;
    loop {
        let skipped = match &head {
            Some(head) => head.find(&subject[at..]).unwrap_or(subject.len() - at),
            None => hopeless_prefix(&mut machine, &subject[at..], work)?,
        };
        at += skipped;
        let Some((_, width)) = machine.encoding().first(&subject[at..]) else { return Ok(()) };
        let end = longest_from(&mut machine, subject, at, &mut trail, work)?;
        if end.is_some_and(|end| visit(at..end) == ControlFlow::Break(())) {
            return Ok(());
        }
        at = end.unwrap_or(0).max(at + width);
    }
}

/// The length of the run of characters with which no match starts.
#[inline]
fn hopeless_prefix<M: Machine>(
    machine: &mut M,
    text: &[u8],
    work: &mut Work,
) -> Result<usize, Error> {
    if machine.accepts(machine.start()) {
        return Ok(0);
    }
    let mut length = 0;
    while let Some((c, width)) = machine.encoding().first(&text[length..]) {
        let state = machine.next(machine.start(), c, work)?;
        if !machine.is_dead(state) {
            break;
        }
        length += width;
    }
    work.spend(length * M::WORK_PER_BYTE / 2)?;
    Ok(length)
}

/// The end of the longest match from `start`.
#[inline]
fn longest_from<M: Machine>(
    machine: &mut M,
    subject: &[u8],
    start: usize,
    trail: &mut Trail,
    work: &mut Work,
) -> Result<Option<usize>, Error> {
    let (mut state, mut at) = (machine.start(), start);
    let mut end = machine.accepts(state).then_some(start);
    let mut checkpoint = (start + Trail::STRIDE / 2).next_multiple_of(Trail::STRIDE);
    while let Some((c, width)) = machine.encoding().first(&subject[at..]) {
        state = machine.next(state, c, work)?;
        at += width;
        if machine.is_dead(state) {
            break;
        }
        if machine.accepts(state) {
            end = Some(at);
        } else if at >= checkpoint {
            if !trail.is_new(at, machine.fingerprint(state), work)? {
                break;
            }
            checkpoint = (at + 1).next_multiple_of(Trail::STRIDE);
        }
    }
    work.spend(8 + (at - start) * M::WORK_PER_BYTE)?;
    Ok(end)
}

/// The states in which earlier attempts passed each checkpoint of the subject.
///
/// An attempt starts after the last match ends, so an earlier one that was in the same state at the
/// same place found nothing more, and neither will this one. That keeps the whole search linear
/// where each attempt would read to the end, as for `@(a|a*b)` on `aaa…`.
#[derive(Default)]
struct Trail {
    /// The offset and the state of the first attempt to pass each stride.
    first: Vec<(u8, u64)>,
    others: HashSet<(usize, u64)>,
}

impl Trail {
    const STRIDE: usize = 16;
    /// Beyond this many, `others` is emptied. That never changes an answer, and only costs time.
    const MOST_OTHERS: usize = 1 << 21;

    fn is_new(&mut self, at: usize, state: u64, work: &mut Work) -> Result<bool, Error> {
        let (stride, visit) = (at / Self::STRIDE, ((at % Self::STRIDE) as u8, state));
        if self.first.len() <= stride {
            work.spend((stride + 1 - self.first.len()) * size_of::<(u8, u64)>())?;
            self.first.resize(stride + 1, (0, 0));
        }
        if self.first[stride].1 == 0 {
            self.first[stride] = visit;
            return Ok(true);
        }
        if self.first[stride] == visit {
            return Ok(false);
        }
        work.spend(60)?;
        if self.others.len() >= Self::MOST_OTHERS {
            self.others.clear();
        }
        Ok(self.others.insert((at, state)))
    }
}
