//! One directory that a search is inside, and the entries of it that are worth a visit.

use shword_word::{Budget, Limit, Result};
use smallvec::SmallVec;

use super::Rules;
use super::program::{Instruction, State, States};
use crate::access::WORK_PER_ENTRY;
use crate::fs::{FileKind, Listing};

/// A directory is read until it ends or has given this many entries. So only a large one stays
/// open while the search is below it.
const ENTRIES_PER_PART: usize = 1_000;

/// A name in a directory, with the instructions that apply to it.
pub(super) struct Child {
    pub(super) name: SmallVec<[u8; 32]>,
    /// `None` for a name from a pattern, which may not exist.
    pub(super) kind: Option<FileKind>,
    pub(super) states: States,
}

pub(super) struct Directory<'a> {
    /// The length of its path.
    pub(super) length: usize,
    /// The instructions that need its entries.
    readers: States,
    /// The names that patterns spell out, sorted. Each waits for the listing to come to it or to
    /// end, so that no name is visited twice.
    named: Vec<Child>,
    /// The children to visit next, last first.
    ready: Vec<Child>,
    reading: Reading<'a>,
}

enum Reading<'a> {
    NotStarted,
    Open(Listing<'a>),
    Finished,
}

impl<'a> Directory<'a> {
    /// `named` has each name with the state that follows it.
    pub(super) fn new(length: usize, readers: States, mut named: Vec<(&[u8], State)>) -> Self {
        named.sort_unstable();
        let child = |same: &[(&[u8], State)]| {
            let states = same.iter().map(|&(_, state)| state).collect();
            Child { name: SmallVec::from_slice(same[0].0), kind: None, states }
        };
        let named = named.chunk_by(|a, b| a.0 == b.0).map(child).collect();
        Self { length, readers, named, ready: Vec::new(), reading: Reading::NotStarted }
    }

    /// The next child to visit. `path` is that of this directory.
    pub(super) fn next_child(
        &mut self,
        path: &[u8],
        rules: &Rules<'a>,
        budget: &mut Budget,
    ) -> Result<Option<Child>> {
        while self.ready.is_empty() && !matches!(self.reading, Reading::Finished) {
            self.read_part(path, rules, budget)?;
            if matches!(self.reading, Reading::Finished) {
                self.ready.extend(self.named.drain(..).filter(|child| !child.states.is_empty()));
            }
            self.ready.sort_unstable_by(|a, b| b.name[..].cmp(&a.name[..]));
        }
        Ok(self.ready.pop())
    }

    fn read_part(&mut self, path: &[u8], rules: &Rules<'a>, budget: &mut Budget) -> Result<()> {
        let listing = match std::mem::replace(&mut self.reading, Reading::Finished) {
            Reading::Open(listing) => Some(listing),
            _ if self.readers.is_empty() => None,
            _ => rules.files.open(path, budget)?,
        };
        let Some(mut listing) = listing else { return Ok(()) };
        let mut count = 0;
        while count < ENTRIES_PER_PART {
            let visit = |name: &[u8], kind| {
                count += 1;
                self.offer(name, kind, rules, budget)
            };
            match rules.files.read(path, &mut listing, visit)? {
                Some(flow) if flow.is_continue() => {}
                Some(_) if rules.lists_dots => {
                    let mut dots = rules.files.dot_entries(path, budget)?.iter();
                    return dots
                        .try_for_each(|name| self.offer(name, FileKind::Directory, rules, budget));
                }
                _ => return Ok(()),
            }
        }
        self.reading = Reading::Open(listing);
        Ok(())
    }

    /// Makes the entry `name` ready for a visit, if any instruction takes it.
    #[inline]
    fn offer(
        &mut self,
        name: &[u8],
        kind: FileKind,
        rules: &Rules<'_>,
        budget: &mut Budget,
    ) -> Result<()> {
        budget.spend(Limit::Work, WORK_PER_ENTRY + self.readers.len())?;
        let mut states = States::new();
        for &state in &self.readers {
            let is_last = rules.program.is_last(state);
            let goes_on = match &rules.program.instructions[state] {
                Instruction::Match(matcher) => {
                    (is_last || kind != FileKind::File) && matcher.is_match(name, budget)?
                }
                Instruction::Descend { enters_links } if !rules.hidden.covers(name) => {
                    if kind == FileKind::Directory {
                        states.push(state);
                    }
                    is_last || (kind == FileKind::Link && *enters_links)
                }
                _ => false,
            };
            if goes_on {
                states.push(state + 1);
            }
        }
        if let Ok(index) = self.named.binary_search_by(|child| child.name[..].cmp(name)) {
            states.append(&mut self.named[index].states);
        }
        if !states.is_empty() {
            self.ready.push(Child { name: SmallVec::from_slice(name), kind: Some(kind), states });
        }
        Ok(())
    }
}
