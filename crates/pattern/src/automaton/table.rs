//! The lazy automaton with all its states made, for a pattern that is matched against many subjects.
//!
//! It has a row for each state and a column for each kind of byte. `*.[ch]` is read backwards, and
//! knows three kinds: `c` or `h`, the dot, and all others.
//!
//! | State | `c`, `h` | `.` | others |
//! |---|---|---|---|
//! | the start | the next row | `FAILED` | `FAILED` |
//! | after `c` or `h` | `FAILED` | `MATCHED` | `FAILED` |

use foldhash::HashMap;

use super::Direction;
use super::lazy::{Cache, Lazy, Start, State};
use super::program::{Program, Step};
use super::tree::Tree;
use crate::literal::{Glance, Outline};
use crate::work::{Result, Work};
use crate::{Encoding, Options};

/// The most work that building a table may take.
pub(super) const MOST_WORK: u64 = 2_000_000;
/// With these, no table is larger than 64 kB.
const MOST_CELLS: usize = 1 << 15;

/// A cell holds the offset of the next state's row, or one of these three verdicts.
const FAILED: u16 = 0;
const MATCHED: u16 = 1;
const UNDECIDED: u16 = 2;
const FIRST_ROW: u16 = 3;

/// The first column is for the end of the subject, and the second for a byte of a character outside
/// ASCII, which a table cannot judge.
const WIDE_COLUMN: u8 = 1;

#[derive(Debug)]
pub(super) struct Table {
    glance: Glance,
    direction: Direction,
    /// The column of each byte.
    columns: [u8; 256],
    cells: Box<[u16]>,
    start: u16,
}

impl Table {
    /// The table for `tree`, unless it would be too large or take more than `work`.
    pub(super) fn build(tree: &Tree, work: &mut Work) -> Option<Self> {
        let (options, direction) = (&tree.options, tree.best_direction());
        let program = Program::new(&tree.nodes, direction);
        let (columns, samples) = columns(&program, options, work)?;
        let width = samples.len() + 2;
        let mut cache = Cache::default();
        let mut lazy = Lazy::new(&program, options, &mut cache, Start::Anything, work).ok()?;
        let (mut states, mut rows) = (Vec::new(), HashMap::default());
        let mut cell_for = |state, lazy: &Lazy, states: &mut Vec<_>| match state {
            State::DEAD => FAILED,
            _ if lazy.accepts_all(state) => MATCHED,
            _ => *rows.entry(state).or_insert_with(|| {
                states.push(state);
                FIRST_ROW.wrapping_add(((states.len() - 1) * width) as u16)
            }),
        };
        let start = cell_for(lazy.start, &lazy, &mut states);
        let mut cells = vec![FAILED; FIRST_ROW.into()];
        while let Some(&state) = states.get((cells.len() - usize::from(FIRST_ROW)) / width) {
            (states.len() * width <= MOST_CELLS).then_some(())?;
            cells.extend([if state.accepts() { MATCHED } else { FAILED }, UNDECIDED]);
            for &sample in &samples {
                let next = lazy.transition(state, sample.into(), work).ok()?;
                cells.push(cell_for(next, &lazy, &mut states));
            }
        }
        let mut outline = Outline::default();
        outline.nodes(&tree.nodes, options);
        let glance =
            if options.ignore_case { Glance::default() } else { Glance::at_text(&outline) };
        Some(Self { glance, direction, columns, cells: cells.into(), start })
    }

    /// Whether all of `subject` matches. `None` if that depends on characters outside ASCII.
    #[inline]
    pub(super) fn is_match(&self, subject: &[u8], work: &mut Work) -> Result<Option<bool>> {
        if self.glance.rules_out(subject) {
            return Ok(Some(false));
        }
        work.spend(subject.len())?;
        let verdict = match self.direction {
            Direction::Forward => self.read(subject.iter()),
            Direction::Backward => self.read(subject.iter().rev()),
        };
        Ok((verdict != UNDECIDED).then_some(verdict == MATCHED))
    }

    fn read<'s>(&self, bytes: impl Iterator<Item = &'s u8>) -> u16 {
        let mut columns = bytes.map(|&byte| usize::from(self.columns[usize::from(byte)]));
        let mut cell = self.start;
        while cell >= FIRST_ROW {
            // Under a `*`, most bytes lead back to the same row. Passing over those in a loop of its own lets
            // the processor read ahead, where otherwise each byte would wait for the one before.
            let row = &self.cells[cell.into()..];
            let Some(next) = columns.by_ref().map(|column| row[column]).find(|&next| next != cell)
            else {
                return row[0];
            };
            cell = next;
        }
        cell
    }
}

/// The column of each byte, and one byte of each column after the first two. Bytes share a column if
/// the same steps match them.
fn columns(program: &Program, options: &Options, work: &mut Work) -> Option<([u8; 256], Vec<u8>)> {
    let atoms: Vec<_> = (program.steps.iter())
        .filter_map(|step| if let Step::One(atom, _) = step { Some(atom) } else { None })
        .collect();
    work.spend(256 * atoms.iter().map(|atom| atom.cost(options)).sum::<usize>()).ok()?;
    let (mut columns, mut samples) = ([WIDE_COLUMN; 256], Vec::new());
    let mut known: HashMap<Vec<bool>, u8> = HashMap::default();
    let mut answers = Vec::new();
    for byte in 0..=if options.encoding == Encoding::Bytes { u8::MAX } else { 0x7f } {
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
