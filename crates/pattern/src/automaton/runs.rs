//! Finds all matches of `[…]` or of `+([…])` in a long subject, as in `${text//+([[:space:]])/ }`.
//!
//! With a bit for each byte that the bracket matches, the matches are the bits, or the runs of bits.
//! No automaton has to run, and that saves a third of the time.

use super::Visit;
use crate::Options;
use crate::literal::search::{SHORT, each_bit};
use crate::syntax::{Atom, Node, Operator};
use crate::work::{Result, Work};

/// Testing all 256 bytes beforehand is worth it for a subject of at least this length.
pub(super) const SHORTEST_SUBJECT: usize = 256;
/// A bracket that costs more than this to test is asked only about the characters that occur.
const MOST_ATOM_COST: usize = 2_000;
const WORK_PER_MATCH: usize = 5;

/// A pattern that is one test of a character, or a repetition of one.
pub(super) struct Runs<'a> {
    atom: &'a Atom,
    repeats: bool,
}

impl<'a> Runs<'a> {
    pub(super) fn of(nodes: &'a [Node], options: &Options) -> Option<Self> {
        match nodes {
            [Node::One(atom)] if atom.cost(options) <= MOST_ATOM_COST => {
                Some(Self { atom, repeats: false })
            }
            [Node::Group(Operator::OneOrMore, all)] if all.len() == 1 => {
                Some(Self { repeats: true, ..Self::of(&all[0], options)? })
            }
            _ => None,
        }
    }

    /// Visits the matches in `subject[from..]`, in which each byte is a character.
    pub(super) fn for_each_match(
        &self,
        subject: &[u8],
        from: usize,
        options: &Options,
        work: &mut Work,
        visit: &mut Visit,
    ) -> Result<()> {
        work.spend(256 * self.atom.cost(options))?;
        let table: [bool; 256] =
            std::array::from_fn(|byte| self.atom.matches((byte as u8).into(), options));
        let mut run_start = None;
        for (block, offset) in subject[from..].chunks(SHORT).zip((from..).step_by(SHORT)) {
            let members =
                block.iter().rfold(0, |bits, &byte| bits * 2 + u64::from(table[usize::from(byte)]));
            // A run has a mark where it starts and another just after it.
            let after_members = members << 1 | u64::from(run_start.is_some());
            let marks = if self.repeats { members ^ after_members } else { members };
            work.spend(SHORT + marks.count_ones() as usize * WORK_PER_MATCH)?;
            for at in each_bit(marks).map(|bit| offset + bit) {
                let found = match run_start.take() {
                    Some(start) => start..at,
                    None if self.repeats => {
                        run_start = Some(at);
                        continue;
                    }
                    None => at..at + 1,
                };
                if visit(found).is_break() {
                    return Ok(());
                }
            }
        }
        let _ = run_start.map(|start| visit(start..subject.len()));
        Ok(())
    }
}
