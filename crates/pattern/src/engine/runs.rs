//! Finding all matches of `[…]` and of `+([…])`, 64 bytes at a time.
//!
//! An automaton would branch on each byte, and mispredict at each match.

use std::ops::ControlFlow;

use super::Visit;
use crate::syntax::{Atom, Node, Operator};
use crate::work::Work;
use crate::{Error, Options};

/// Testing all 256 bytes beforehand is worth it for a subject of at least this length.
pub(super) const SHORTEST_SUBJECT: usize = 256;
/// A bracket that costs more than this to test is asked only about the characters that occur.
const MOST_ATOM_COST: usize = 2_000;
const BLOCK: usize = u64::BITS as usize;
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
            [Node::Group(Operator::OneOrMore, alternatives)] => match &alternatives[..] {
                [only] => Some(Self { repeats: true, ..Self::of(only, options)? }),
                _ => None,
            },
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
    ) -> Result<(), Error> {
        work.spend(256 * self.atom.cost(options))?;
        let table: [bool; 256] =
            std::array::from_fn(|byte| self.atom.matches((byte as u8).into(), options));
        let mut run_start = None;
        for (block, offset) in subject[from..].chunks(BLOCK).zip((from..).step_by(BLOCK)) {
            let members = block
                .iter()
                .rfold(0_u64, |bits, &byte| bits * 2 + u64::from(table[usize::from(byte)]));
            // A run has a mark where it starts and another just after it.
            let after_members = members << 1 | u64::from(run_start.is_some());
            let mut marks = if self.repeats { members ^ after_members } else { members };
            work.spend(BLOCK + marks.count_ones() as usize * WORK_PER_MATCH)?;
            while marks != 0 {
                let at = offset + marks.trailing_zeros() as usize;
                marks &= marks - 1;
                let flow = match run_start.take() {
                    Some(start) => visit(start..at),
                    None if self.repeats => {
                        run_start = Some(at);
                        ControlFlow::Continue(())
                    }
                    None => visit(at..at + 1),
                };
                if flow.is_break() {
                    return Ok(());
                }
            }
        }
        let _ = run_start.map(|start| visit(start..subject.len()));
        Ok(())
    }
}
