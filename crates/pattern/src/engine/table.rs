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

/// Why reading a subject has found no match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stop {
    Failed,
    /// It takes an engine that knows UTF-8.
    Undecided,
}

#[derive(Debug)]
pub(super) struct Table {
    /// The column of each byte. Bytes that the pattern treats alike share one.
    columns: [u8; 256],
    cells: Box<[u16]>,
    /// The number of columns.
    width: usize,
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
        Some(Self { columns, cells: cells.into(), width, start })
    }

    /// The length of a match in `bytes`, which come in the direction that the table was built for.
    #[inline]
    pub(super) fn read<'s>(&self, bytes: impl Iterator<Item = &'s u8>) -> Result<usize, Stop> {
        let mut state = self.start;
        let mut length = 0;
        for &byte in bytes {
            if state < FIRST_ROW {
                break;
            }
            state = self.cells[usize::from(state) + usize::from(self.columns[usize::from(byte)])];
            length += 1;
        }
        verdict(self.next(state, END_COLUMN.into())).map(|()| length)
    }

    /// A verdict stays as it is.
    #[inline]
    fn next(&self, state: u16, column: usize) -> u16 {
        if state < FIRST_ROW { state } else { self.cells[usize::from(state) + column] }
    }
}

#[inline]
fn verdict(cell: u16) -> Result<(), Stop> {
    match cell {
        FOUND => Ok(()),
        FAILED => Err(Stop::Failed),
        _ => Err(Stop::Undecided),
    }
}

/// A [`Table`] with a column for each pair of its columns. Each step has to wait for the one before
/// it, so this reads a subject in half the time.
#[derive(Debug)]
pub(super) struct PairTable {
    /// What a byte adds to the column when it is the first of a pair, and when it is the second.
    columns: [[u16; 2]; 256],
    cells: Box<[u16]>,
    start: u16,
}

impl PairTable {
    /// `None` if it would be too large.
    pub(super) fn build(table: &Table, work: &mut Work) -> Option<Self> {
        let width = table.width;
        let size = (table.cells.len() - usize::from(FIRST_ROW)) * width;
        (size <= MOST_CELLS / 2).then_some(())?;
        work.spend(size * 4).ok()?;
        let widened = |cell: u16| {
            cell.checked_sub(FIRST_ROW).map_or(cell, |row| FIRST_ROW + row * width as u16)
        };
        let mut cells = vec![FAILED; FIRST_ROW.into()];
        for &middle in &table.cells[FIRST_ROW.into()..] {
            cells.extend((0..width).map(|column| widened(table.next(middle, column))));
        }
        let columns = table.columns.map(|column| [u16::from(column) * width as u16, column.into()]);
        Some(Self { columns, cells: cells.into(), start: widened(table.start) })
    }

    #[inline]
    pub(super) fn read(&self, subject: &[u8]) -> Result<(), Stop> {
        let column = |byte: u8, place: usize| usize::from(self.columns[usize::from(byte)][place]);
        let mut state = usize::from(self.start);
        let pairs = subject.chunks_exact(2);
        // The end's column is the first, so it adds nothing.
        let last_column = pairs.remainder().first().map_or(0, |&byte| column(byte, 0));
        for pair in pairs {
            if state < FIRST_ROW.into() {
                break;
            }
            state = self.cells[column(pair[0], 0) + column(pair[1], 1) + state].into();
        }
        verdict(if state < FIRST_ROW.into() {
            state as u16
        } else {
            self.cells[state + last_column]
        })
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
