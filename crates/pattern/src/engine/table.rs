//! A complete automaton as one flat table, for a part of a pattern that is matched very often.

use foldhash::HashMap;

use super::Direction;
use super::lazy::{Cache, Lazy, Start};
use super::program::{Program, Step};
use super::search::Machine;
use crate::syntax::Node;
use crate::work::Work;
use crate::{Encoding, Options};

const MOST_STEPS: usize = 2_000;
/// With these, no table is larger than 64 kB.
const MOST_CELLS: usize = 1 << 15;

/// A cell holds the offset of the next state's row, or one of these verdicts.
const FAILED: u16 = 0;
const UNDECIDED: u16 = 1;
const FOUND: u16 = 2;
const FIRST_ROW: u16 = 3;

/// The column for the end of the subject.
const END_COLUMN: u8 = 0;
/// The column for a byte of a UTF-8 character outside ASCII, which a table cannot judge.
const WIDE_COLUMN: u8 = 1;

/// How much of the subject a table must match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Goal {
    /// As little as it can.
    Shortest,
    /// All of it.
    Whole,
}

/// What reading a subject has shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Verdict {
    /// A match of this many bytes.
    Found(usize),
    Failed,
    /// It takes an engine that knows UTF-8.
    Undecided,
}

#[derive(Debug)]
pub(super) struct Table {
    /// The column of each byte. Bytes that the pattern treats alike share one.
    columns: [u8; 256],
    cells: Box<[u16]>,
    start: u16,
}

impl Table {
    /// The table for `nodes`, unless it would be too large or take more than `work`.
    pub(super) fn build(
        nodes: &[Node],
        direction: Direction,
        goal: Goal,
        options: &Options,
        work: &mut Work,
    ) -> Option<Self> {
        let program = Program::new(nodes, direction);
        (program.steps.len() <= MOST_STEPS).then_some(())?;
        let (columns, samples) = columns(&program, options, work)?;
        let width = samples.len() + 2;
        let mut cache = Cache::default();
        let mut lazy = Lazy::new(&program, options, &mut cache, Start::Anything, work).ok()?;
        let mut states = Vec::new();
        let mut rows = HashMap::default();
        let mut cell_of = |lazy: &Lazy, states: &mut Vec<_>, state| match goal {
            _ if lazy.is_dead(state) => FAILED,
            Goal::Shortest if lazy.accepts(state) => FOUND,
            _ => *rows.entry(state).or_insert_with(|| {
                states.push(state);
                FIRST_ROW.wrapping_add(((states.len() - 1) * width) as u16)
            }),
        };
        let start = cell_of(&lazy, &mut states, lazy.start());
        let mut cells = vec![FAILED; FIRST_ROW.into()];
        let mut done = 0;
        while let Some(&state) = states.get(done) {
            (states.len() * width <= MOST_CELLS).then_some(())?;
            cells.extend([if lazy.accepts(state) { FOUND } else { FAILED }, UNDECIDED]);
            for &sample in &samples {
                let next = lazy.transition(state, sample.into(), work).ok()?;
                cells.push(cell_of(&lazy, &mut states, next));
            }
            done += 1;
        }
        Some(Self { columns, cells: cells.into(), start })
    }

    /// Reads `bytes`, which come in the direction that the table was built for.
    #[inline]
    pub(super) fn read<'s>(&self, mut bytes: impl ExactSizeIterator<Item = &'s u8>) -> Verdict {
        let length = bytes.len();
        let mut state = self.start;
        while state >= FIRST_ROW {
            let column = bytes.next().map_or(END_COLUMN, |&byte| self.columns[usize::from(byte)]);
            state = self.cells[usize::from(state) + usize::from(column)];
        }
        match state {
            FAILED => Verdict::Failed,
            FOUND => Verdict::Found(length - bytes.len()),
            _ => Verdict::Undecided,
        }
    }
}

/// The column of each byte, and one byte of each column after the two fixed ones.
fn columns(program: &Program, options: &Options, work: &mut Work) -> Option<([u8; 256], Vec<u8>)> {
    let last = if options.encoding == Encoding::Bytes { u8::MAX } else { 0x7f };
    let atoms: Vec<_> = (program.steps.iter())
        .filter_map(|step| if let Step::One(atom, _) = step { Some(atom) } else { None })
        .collect();
    work.spend(256 * atoms.iter().map(|atom| atom.cost(options)).sum::<usize>()).ok()?;
    let mut columns = [WIDE_COLUMN; 256];
    let mut samples = Vec::new();
    let mut known: HashMap<Vec<bool>, u8> = HashMap::default();
    let mut answers = Vec::new();
    for byte in 0..=last {
        answers.clear();
        answers.extend(atoms.iter().map(|atom| atom.matches(byte.into(), options)));
        if !known.contains_key(&answers) {
            samples.push(byte);
            known.insert(answers.clone(), WIDE_COLUMN.checked_add(samples.len().try_into().ok()?)?);
        }
        columns[usize::from(byte)] = known[&answers];
    }
    Some((columns, samples))
}
