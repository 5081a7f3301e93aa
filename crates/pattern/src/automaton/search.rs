//! The searches that the lazy automaton runs.

use foldhash::HashSet;
use memchr::memmem;

use super::lazy::{Lazy, State};
use super::{Direction, Visit};
use crate::Extent;
use crate::literal::search::each_bit;
use crate::work::{Result, Work};

const WORK_PER_BYTE: usize = 3;
const WORK_PER_ATTEMPT: usize = 8;

/// The length of the shortest or longest match, of those that `is_wanted`, at one end of `subject`.
#[inline]
pub(super) fn affix(
    mut lazy: Lazy,
    subject: &[u8],
    direction: Direction,
    extent: Extent,
    is_wanted: impl Fn(usize) -> bool,
    work: &mut Work,
) -> Result<Option<usize>> {
    let (mut state, mut length, mut best) = (lazy.start, 0, None);
    while state != State::DEAD {
        if state.accepts() && is_wanted(length) {
            best = Some(length);
        }
        if length == subject.len() || (extent == Extent::Shortest && best.is_some()) {
            break;
        }
        let (next, width) = lazy.read(state, direction.skip(length, subject), direction, work)?;
        (state, length) = (next, length + width);
    }
    work.spend(length * WORK_PER_BYTE)?;
    Ok(best)
}

/// Visits the leftmost-longest matches from `at` on, all of which start with `head`.
pub(super) fn for_each_match(
    mut lazy: Lazy,
    subject: &[u8],
    mut at: usize,
    head: &[u8],
    work: &mut Work,
    visit: &mut Visit,
) -> Result<()> {
    let head = (!head.is_empty()).then(|| memmem::Finder::new(head));
    let mut trail = Trail::default();
    while at < subject.len() {
        // The next places where a match may start, as a bit for each byte from `offset` to `limit`.
        let (offset, limit, starts) = match head.as_ref().map(|it| it.find(&subject[at..])) {
            Some(None) => break,
            Some(Some(skipped)) => (at + skipped, at + skipped + 1, 1),
            None => {
                let block = &subject[at..subject.len().min(at + u64::BITS as usize)];
                work.spend(block.len())?;
                (at, at + block.len(), possible_starts(&lazy, block))
            }
        };
        for start in each_bit(starts).map(|bit| offset + bit) {
            if start < at {
                continue;
            }
            let end = longest_from(&mut lazy, subject, start, &mut trail, work)?;
            if end.is_some_and(|end| visit(start..end).is_break()) {
                return Ok(());
            }
            let after_first =
                || start + lazy.encoding().first(&subject[start..]).map_or(1, |it| it.1);
            at = end.filter(|&end| end > start).unwrap_or_else(after_first);
        }
        at = at.max(limit);
    }
    Ok(())
}

/// A bit for each byte of `block` that is not known to fail at once. A loop that stopped at each such
/// byte would mispredict its branch there, and take nearly twice as long for `@(foo|query)` in prose.
#[inline]
fn possible_starts(lazy: &Lazy, block: &[u8]) -> u64 {
    if lazy.start.accepts() {
        return u64::MAX >> (u64::BITS as usize - block.len());
    }
    let row = lazy.row(lazy.start);
    block.iter().rfold(0, |bits, &byte| bits * 2 + u64::from(row[usize::from(byte)] != State::DEAD))
}

/// The end of the longest match from `start`.
#[inline]
fn longest_from(
    lazy: &mut Lazy,
    subject: &[u8],
    start: usize,
    trail: &mut Trail,
    work: &mut Work,
) -> Result<Option<usize>> {
    let (mut state, mut at) = (lazy.start, start);
    let mut end = state.accepts().then_some(start);
    while at < subject.len() {
        let (next, width) = lazy.read(state, &subject[at..], Direction::Forward, work)?;
        (state, at) = (next, at + width);
        if state == State::DEAD {
            break;
        }
        if state.accepts() {
            end = Some(at);
            continue;
        }
        let is_checkpoint = at % Trail::STRIDE < width && at - start >= Trail::STRIDE / 2;
        if is_checkpoint && !trail.is_new(at, lazy.fingerprint(state), work)? {
            break;
        }
    }
    work.spend(WORK_PER_ATTEMPT + (at - start) * WORK_PER_BYTE)?;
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

    fn is_new(&mut self, at: usize, state: u64, work: &mut Work) -> Result<bool> {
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
