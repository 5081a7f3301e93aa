//! A path pattern with no choice of folders in it: names, and `**`s between them.

use smallvec::{SmallVec, smallvec};

use super::name::Name;
use super::step::{Ending, Place, Step};
use super::subject::Subject;
use super::tidy::TidyNames;
use super::{PathOptions, split_path};
use crate::literals::Literals;
use crate::work::Work;
use crate::{Error, Hidden};

/// The work of trying one name, beside what its pattern charges.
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
        if path.is_absolute != self.is_absolute || (self.needs_directory && !path.is_directory) {
            return Ok(false);
        }
        // For `**/build/**`, one search is quicker than trying each name.
        if matches!(self.descents[..], [first, _, ..] if self.names[first].is_absent_from(path.names))
        {
            work.spend_on_scan(path.names.len())?;
            return Ok(false);
        }
        match TidyNames::new(path.names) {
            Some(names) => self.match_tidy(names, path.is_directory, work),
            None => self.match_any(path, hidden, work),
        }
    }

    /// With no hidden name about, a `**` can cross anything. So the names before the first and after
    /// the last have only one place, and for each run between, the first place that fits will do.
    #[inline]
    fn match_tidy(
        &self,
        mut rest: TidyNames,
        is_directory: bool,
        work: &mut Work,
    ) -> Result<bool, Error> {
        work.spend(WORK_PER_NAME * (1 + self.names.len()))?;
        let (names, descents) = (&self.names[..], &self.descents[..]);
        let (Some(&first), Some(&last)) = (descents.first(), descents.last()) else {
            return Ok(take(names.iter().rev(), &mut rest.by_ref().rev(), work)? && rest.is_empty());
        };
        if !take(names[last..].iter().rev(), &mut rest.by_ref().rev(), work)?
            || !take(names[..first].iter(), &mut rest, work)?
        {
            return Ok(false);
        }
        for bounds in descents.windows(2) {
            loop {
                let mut after = rest;
                if take(names[bounds[0]..bounds[1]].iter(), &mut after, work)? {
                    rest = after;
                    break;
                }
                if rest.next().is_none() {
                    return Ok(false);
                }
            }
        }
        // `a/**` finds `a/` and all that is below it, but not a file called `a`.
        Ok(last < names.len() || !rest.is_empty() || is_directory)
    }

    /// Matches any path, by keeping every number of its names that the pattern so far can take.
    ///
    /// Here the first place that fits will not do: on `a/.b/c`, only the second place for the group
    /// in `**/@(a|.b)/**/c` gets past the hidden name.
    #[inline(never)]
    fn match_any(&self, path: Subject, hidden: Hidden, work: &mut Work) -> Result<bool, Error> {
        let names: SmallVec<[&[u8]; 16]> = path.each_name().collect();
        let mut can_take: SmallVec<[bool; 32]> = smallvec![false; names.len() + 1];
        can_take[0] = true;
        let mut descents = self.descents.iter().peekable();
        for index in 0..=self.names.len() {
            work.spend(WORK_PER_NAME + names.len() + path.names.len() / 8)?;
            if descents.next_if_eq(&&index).is_some() {
                // As above, a last `**` that takes nothing needs a directory.
                can_take[names.len()] &= index < self.names.len() || path.is_directory;
                for (count, name) in names.iter().enumerate() {
                    can_take[count + 1] |= can_take[count] && !hidden.covers(name);
                }
            }
            let Some(pattern) = self.names.get(index) else { break };
            for (count, name) in names.iter().enumerate().rev() {
                // The last name of the pattern is of use only on the last of the path.
                let is_useful =
                    index + 1 < self.names.len() || descents.len() > 0 || count + 1 == names.len();
                can_take[count + 1] =
                    can_take[count] && is_useful && pattern.is_match(name, hidden, work)?;
            }
            can_take[0] = false;
            if !can_take.contains(&true) {
                return Ok(false);
            }
        }
        Ok(can_take[names.len()])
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

/// Takes one of `names` for each of `patterns`, and says whether all of them match.
#[inline(always)]
fn take<'p, 's>(
    patterns: impl Iterator<Item = &'p Name>,
    names: &mut impl Iterator<Item = &'s [u8]>,
    work: &mut Work,
) -> Result<bool, Error> {
    for pattern in patterns {
        let Some(name) = names.next() else { return Ok(false) };
        if !pattern.matches_ordinary(name, work)? {
            return Ok(false);
        }
    }
    Ok(true)
}
