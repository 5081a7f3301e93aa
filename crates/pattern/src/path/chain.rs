//! A path pattern with no choice of folders in it: names, and `**`s between them.

use smallvec::SmallVec;

use super::name::Name;
use super::step::{Ending, Place, Step};
use super::subject::{Subject, crossable_length, split_first};
use super::{PathOptions, split_path};
use crate::set::Literals;
use crate::work::Work;
use crate::{Error, Hidden};

/// The work of trying a run of names at one place, for each of them.
const WORK_PER_NAME: usize = 10;

#[derive(Clone, Debug, Default)]
pub(crate) struct Chain {
    names: Vec<Name>,
    /// For each `**`, how many names come before it. No two are the same.
    descents: SmallVec<[usize; 2]>,
    is_absolute: bool,
    needs_directory: bool,
}

impl Chain {
    /// Reads a pattern in which braces are plain text.
    pub(super) fn parse(text: &[u8], options: &PathOptions) -> Result<Self, Error> {
        let mut parts = split_path(text, &options.names);
        let mut chain = Self { names: Vec::with_capacity(parts.len()), ..Self::default() };
        let mut place = Place::Start;
        while let Some(part) = parts.next() {
            let ending = if parts.len() == 0 { Ending::EndOfPattern } else { Ending::Slash };
            if let Some(step) = place.read(part, &[], ending, options)? {
                chain.push(step);
            }
        }
        Ok(chain)
    }

    #[inline]
    pub(super) fn push(&mut self, step: Step) {
        match step {
            Step::Root => self.is_absolute = true,
            Step::Directory => self.needs_directory = true,
            Step::Name(name) => self.names.push(name),
            Step::Descend if self.descents.last() == Some(&self.names.len()) => {}
            Step::Descend => self.descents.push(self.names.len()),
        }
    }

    #[inline]
    pub(super) fn is_match(
        &self,
        path: Subject,
        hidden: Hidden,
        work: &mut Work,
    ) -> Result<bool, Error> {
        // Most paths fail here, before any slash is looked for.
        let ends_in_name = self.descents.last() != Some(&self.names.len());
        if ends_in_name && self.names.last().is_some_and(|last| last.rules_out_end(path.names)) {
            return Ok(false);
        }
        self.match_names(path, hidden, work)
    }

    fn match_names(&self, path: Subject, hidden: Hidden, work: &mut Work) -> Result<bool, Error> {
        if path.is_absolute != self.is_absolute || (self.needs_directory && !path.is_directory) {
            return Ok(false);
        }
        work.spend_on_scan(path.names.len())?;
        let front = self.descents.first().map_or(&self.names[..], |&end| &self.names[..end]);
        let Some(mut rest) = strip_run(front, path.names, hidden, work)? else { return Ok(false) };
        let Some(&back_start) = self.descents.last() else { return Ok(rest.is_empty()) };
        let back = &self.names[back_start..];
        for name in back.iter().rev() {
            let Some(before) = name.strip_last(rest, hidden, work)? else { return Ok(false) };
            rest = before;
        }
        // `a/**` finds `a/` and all that is below it, but not a file called `a`.
        let shortest = usize::from(back.is_empty() && !path.is_directory);
        if self.descents.len() == 1 {
            return Ok(rest.len() >= shortest && crossable_length(rest, hidden) == rest.len());
        }
        self.match_middle(rest, shortest, hidden, work)
    }

    /// Matches `**/a/**/b/**` and the like, where the last `**` takes `shortest` bytes at least.
    ///
    /// The first place where a run of names fits is not always the best, because a later one may
    /// swallow a hidden name that no `**` can cross. So every place is kept.
    fn match_middle(
        &self,
        middle: &[u8],
        shortest: usize,
        hidden: Hidden,
        work: &mut Work,
    ) -> Result<bool, Error> {
        let mut rests = SmallVec::<[&[u8]; 4]>::from_slice(&[middle]);
        for bounds in self.descents.windows(2) {
            let run = &self.names[bounds[0]..bounds[1]];
            let mut tried_from = usize::MAX;
            for mut rest in std::mem::take(&mut rests) {
                while !rest.is_empty() && rest.len() < tried_from {
                    tried_from = rest.len();
                    work.spend(run.len() * WORK_PER_NAME)?;
                    rests.extend(strip_run(run, rest, hidden, work)?);
                    let (name, after) = split_first(rest);
                    if !hidden.covers(name) {
                        rest = after;
                    }
                }
            }
            if rests.is_empty() {
                return Ok(false);
            }
        }
        let lengths = shortest..=crossable_length(middle, hidden);
        Ok(rests.iter().any(|rest| lengths.contains(&rest.len())))
    }

    pub(super) fn describe(&self, literals: &mut Literals) {
        let mut descents = self.descents.iter().peekable();
        literals.text(b"/");
        for index in 0..=self.names.len() {
            if descents.next_if_eq(&&index).is_some() {
                literals.gap();
                literals.text(b"/");
            }
            if let Some(name) = self.names.get(index) {
                name.describe(literals);
                literals.text(b"/");
            }
        }
    }
}

/// What is left of `names` if they begin with matches for `run`.
#[inline]
fn strip_run<'s>(
    run: &[Name],
    mut names: &'s [u8],
    hidden: Hidden,
    work: &mut Work,
) -> Result<Option<&'s [u8]>, Error> {
    for name in run {
        let Some(rest) = name.strip_first(names, hidden, work)? else { return Ok(None) };
        names = rest;
    }
    Ok(Some(names))
}
