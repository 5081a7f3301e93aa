//! A path pattern with no braces in it: names, and `**`s between them.
//!
//! In `src/**/tests/**/*.rs`, the names before the first `**` and after the last have only one place
//! each, so those are cut off the two ends of the path. Only `tests` has to be looked for.

use smallvec::SmallVec;

use super::PathOptions;
use super::names::{
    Rests, TidyPath, WORK_PER_NAME, after_globstar, cut_first, cut_last, has_leading_dot,
};
use super::step::{NamePattern, Progress, Sequel, Step};
use crate::literal::Outline;
use crate::work::{Result, Work};
use crate::{Error, Hidden};

#[derive(Clone, Debug, Default)]
pub(crate) struct Chain {
    names: Vec<NamePattern>,
    /// For each `**`, how many names come before it. No two are the same.
    globstars: SmallVec<[usize; 2]>,
    is_absolute: bool,
    needs_directory: bool,
}

impl Chain {
    /// Reads a pattern in which braces are plain text.
    pub(super) fn parse(text: &[u8], options: &PathOptions) -> Result<Self, Error> {
        let most_names = 1 + text.iter().filter(|&&byte| byte == b'/').count();
        let mut chain = Self { names: Vec::with_capacity(most_names), ..Self::default() };
        Progress::Nothing.read(text, Sequel::None, options, |step| match step {
            Step::Root => chain.is_absolute = true,
            Step::Directory => chain.needs_directory = true,
            Step::Name(name) => chain.names.push(name),
            Step::Globstar if chain.globstars.last() != Some(&chain.names.len()) => {
                chain.globstars.push(chain.names.len());
            }
            Step::Globstar => {}
        })?;
        Ok(chain)
    }

    pub(super) fn is_match(&self, path: TidyPath, hidden: Hidden, work: &mut Work) -> Result<bool> {
        if path.is_absolute != self.is_absolute || (self.needs_directory && !path.is_directory) {
            return Ok(false);
        }
        work.spend(WORK_PER_NAME * (1 + self.names.len()) + path.names.len() / 8)?;
        let globstars = &self.globstars[..];
        let tail = &self.names[globstars.last().map_or(0, |&count| count)..];
        let mut rest = path.names;
        for pattern in tail.iter().rev() {
            let name;
            (rest, name) = cut_last(rest);
            if !pattern.is_match(name, hidden, work)? {
                return Ok(false);
            }
        }
        let Some(&first) = globstars.first() else { return Ok(rest.is_empty()) };
        let Some(rest) = after_names(&self.names[..first], rest, hidden, work)? else {
            return Ok(false);
        };
        // `a/**` finds `a/` and all that is below it, but not a file called `a`.
        let is_all_taken = |rest: &[u8]| match rest {
            [] => !tail.is_empty() || path.is_directory,
            _ => {
                !has_leading_dot(rest)
                    || !rest.split(|&byte| byte == b'/').any(|name| hidden.covers(name))
            }
        };
        if globstars.len() == 1 {
            return Ok(is_all_taken(rest));
        }
        // The first place that fits will not do. On `a/.b/c`, only the second place for the group in
        // `**/@(a|.b)/**/c` gets past the hidden name.
        let mut rests = Rests::from_slice(&[rest]);
        for bounds in globstars.windows(2) {
            let (mut next, is_last) = (Rests::new(), Some(&bounds[1]) == globstars.last());
            for (_, (name, rest)) in after_globstar(&rests, hidden) {
                work.spend(WORK_PER_NAME + name.len() / 8)?;
                if !self.names[bounds[0]].is_match(name, hidden, work)? {
                    continue;
                }
                match after_names(&self.names[bounds[0] + 1..bounds[1]], rest, hidden, work)? {
                    Some(rest) if !is_last => next.push(rest),
                    Some(rest)
                        if work.spend_on_scan(rest.len()).map(|()| is_all_taken(rest))? =>
                    {
                        return Ok(true);
                    }
                    _ => {}
                }
            }
            rests = next;
        }
        Ok(false)
    }

    pub(super) fn describe(&self, outline: &mut Outline) {
        let mut globstars = self.globstars.iter().peekable();
        outline.text(b"/");
        for index in 0..=self.names.len() {
            if globstars.next_if_eq(&&index).is_some() {
                outline.gap();
                outline.text(b"/");
            }
            if let Some(name) = self.names.get(index) {
                name.matcher.describe(outline);
                outline.text(b"/");
            }
        }
    }
}

/// What is left of `rest`, if it begins with a match of each of `patterns`.
#[inline(always)]
fn after_names<'s>(
    patterns: &[NamePattern],
    mut rest: &'s [u8],
    hidden: Hidden,
    work: &mut Work,
) -> Result<Option<&'s [u8]>> {
    for pattern in patterns {
        let name;
        (name, rest) = cut_first(rest);
        work.spend(WORK_PER_NAME)?;
        if !pattern.is_match(name, hidden, work)? {
            return Ok(None);
        }
    }
    Ok(Some(rest))
}
