//! Walks the tree itself over a short subject, with nothing to build first.
//!
//! Each node turns the set of offsets where it may start into the set where it may end, and a set is
//! the bits of one integer. On `a.b.c`, the nodes of `*.?` turn {0} into {0, …, 5}, then {2, 4}, and
//! then {3, 5}. The whole subject matches, since its length is among them.
//!
//! Nested groups can make that slow, so it gives up after a fixed amount of work.

use super::{Direction, Visit};
use crate::Options;
use crate::syntax::{Atom, Node, Operator};

/// Bit `n` stands for `n` characters read.
pub(super) type Offsets = u128;

/// The longest subject whose offsets all have a bit.
pub(super) const LONGEST_SUBJECT: usize = Offsets::BITS as usize - 1;
/// The work after which an automaton would have been cheaper.
const ALLOWANCE: usize = 8_000;
const WORK_PER_NODE: usize = 4;

/// A run over a subject in which each byte is a character.
pub(super) struct Positions<'a> {
    subject: &'a [u8],
    direction: Direction,
    options: &'a Options,
    /// Every offset of the subject, with that of its end.
    all: Offsets,
    allowance: usize,
}

impl<'a> Positions<'a> {
    pub(super) fn new(subject: &'a [u8], direction: Direction, options: &'a Options) -> Self {
        let all = Offsets::MAX >> (LONGEST_SUBJECT - subject.len());
        Self { subject, direction, options, all, allowance: ALLOWANCE }
    }

    /// The work done so far.
    pub(super) fn cost(&self) -> usize {
        ALLOWANCE - self.allowance
    }

    /// Visits the leftmost-longest matches from `at` on. Returns where it gave up, if it did.
    pub(super) fn for_each_match(
        &mut self,
        nodes: &[Node],
        mut at: usize,
        visit: &mut Visit,
    ) -> Option<usize> {
        while at < self.subject.len() {
            let Some(ends) = self.sequence(nodes, 1 << at) else { return Some(at) };
            let end = ends.checked_ilog2().map(|end| end as usize);
            if end.is_some_and(|end| visit(at..end).is_break()) {
                break;
            }
            at = end.unwrap_or(0).max(at + 1);
        }
        None
    }

    /// Where `nodes` end when they start at any of `starts`. `None` when it gives up.
    pub(super) fn sequence(&mut self, nodes: &[Node], starts: Offsets) -> Option<Offsets> {
        self.spend(WORK_PER_NODE)?;
        let mut offsets = starts;
        for index in 0..nodes.len() {
            if offsets == 0 {
                break;
            }
            offsets = self.node(&nodes[self.oriented(index, nodes.len())], offsets)?;
        }
        Some(offsets)
    }

    fn node(&mut self, node: &Node, starts: Offsets) -> Option<Offsets> {
        self.spend(WORK_PER_NODE)?;
        match node {
            Node::One(atom) => self.atom(atom, starts),
            Node::Star => Some(self.onwards(starts)),
            Node::NonEmpty(nodes) => each(starts).try_fold(0, |ends, start| {
                Some(ends | self.sequence(nodes, 1 << start)? & !(1 << start))
            }),
            Node::Group(Operator::Not, alternatives) => each(starts).try_fold(0, |ends, start| {
                Some(ends | self.onwards(1 << start) & !self.any_of(alternatives, 1 << start)?)
            }),
            Node::Group(operator, alternatives) => {
                let mut ends = self.any_of(alternatives, starts)?;
                let mut fresh = ends & !starts;
                while operator.repeats() && fresh != 0 {
                    let further = self.any_of(alternatives, fresh)?;
                    fresh = further & !ends & !starts;
                    ends |= further;
                }
                Some(if operator.may_be_skipped() { ends | starts } else { ends })
            }
        }
    }

    fn atom(&mut self, atom: &Atom, starts: Offsets) -> Option<Offsets> {
        let starts = starts & (self.all >> 1);
        if matches!(atom, Atom::Any) {
            return Some(starts << 1);
        }
        self.spend(starts.count_ones() as usize * atom.cost(self.options))?;
        let matching = each(starts).filter(|&start| {
            atom.matches(
                self.subject[self.oriented(start, self.subject.len())].into(),
                self.options,
            )
        });
        Some(matching.fold(0, |ends, start| ends | 2 << start))
    }

    fn any_of(&mut self, alternatives: &[Vec<Node>], starts: Offsets) -> Option<Offsets> {
        alternatives.iter().try_fold(0, |ends, nodes| Some(ends | self.sequence(nodes, starts)?))
    }

    /// Every offset from the first of `starts` on.
    fn onwards(&self, starts: Offsets) -> Offsets {
        (starts | starts.wrapping_neg()) & self.all
    }

    /// The index of the item that is read after `count` of `length` others.
    fn oriented(&self, count: usize, length: usize) -> usize {
        match self.direction {
            Direction::Forward => count,
            Direction::Backward => length - 1 - count,
        }
    }

    fn spend(&mut self, units: usize) -> Option<()> {
        self.allowance = self.allowance.checked_sub(units)?;
        Some(())
    }
}

/// The members of `offsets`, in rising order.
pub(super) fn each(mut offsets: Offsets) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (offsets != 0).then(|| offsets.trailing_zeros() as usize)?;
        offsets &= offsets - 1;
        Some(lowest)
    })
}
