//! Applies the steps of a plan to the file system, one directory at a time.

use shword_pattern::Hidden;
use shword_word::{Budget, Fields, Limit, Result};

use crate::access::{Access, WORK_PER_ENTRY, append, joined};
use crate::fs::FileKind;
use crate::ignore::Ignore;
use crate::matcher::Matcher;
use crate::plan::{Plan, Step};

const WORK_PER_TASK: usize = 100;

/// What stays the same during a walk.
pub(crate) struct Walk<'a> {
    pub(crate) files: Access<'a>,
    pub(crate) plan: Plan<'a>,
    pub(crate) ignore: Ignore<'a>,
    /// The names that `**` does not match.
    pub(crate) hidden: Hidden,
    /// Whether `.` and `..` are offered to patterns.
    pub(crate) lists_dots: bool,
}

/// A path that the steps before `step` have matched.
pub(crate) struct Task {
    path: Vec<u8>,
    step: usize,
    source: Source,
}

/// Where the path of a task comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Source {
    PreviousStep,
    /// The `**` of this very step, which has seen that it is a directory.
    Descent,
}

impl Task {
    pub(crate) fn first(plan: &Plan<'_>) -> Self {
        Self { path: plan.start.clone(), step: 0, source: Source::PreviousStep }
    }
}

/// One thread's part in a walk.
pub(crate) struct Walker<'a> {
    walk: &'a Walk<'a>,
    pub(crate) budget: Budget,
    /// The tasks that this walker has found and not done.
    pub(crate) tasks: Vec<Task>,
    pub(crate) matches: Fields,
    scratch: Vec<u8>,
}

impl<'a> Walker<'a> {
    pub(crate) fn new(walk: &'a Walk<'a>, budget: Budget) -> Self {
        Self { walk, budget, tasks: Vec::new(), matches: Fields::new(), scratch: Vec::new() }
    }

    /// Applies one step to one path.
    pub(crate) fn run(&mut self, task: Task) -> Result<()> {
        let Task { mut path, step, source } = task;
        match &self.walk.plan.steps[step] {
            Step::Name(name) => {
                append(&mut path, name);
                if !self.is_last(step) || self.walk.files.exists(&path, &mut self.budget)? {
                    self.pass_on(&path, step)?;
                }
            }
            // The directory where a leading `**` starts has no name to put a slash after.
            Step::Slash if path.is_empty() => {}
            Step::Slash => {
                // The entry's type is not enough: in a folder that may be read but not searched,
                // bash finds `sub` with `*` and nothing with `*/`.
                if self.walk.files.is_directory(&path, &mut self.budget)? {
                    append(&mut path, b"");
                    self.pass_on(&path, step)?;
                }
            }
            Step::Match(matcher) => {
                self.list(&path, |walker, name, kind| {
                    walker.offer(matcher, step, &path, name, kind)
                })?;
            }
            Step::Descend => self.descend(&path, step, source)?,
        }
        Ok(())
    }

    /// Applies the `**` at `step` to one directory, and leaves those below it as tasks.
    fn descend(&mut self, path: &[u8], step: usize, source: Source) -> Result<()> {
        let plan = &self.walk.plan;
        // A pattern that comes next shares this listing, so that no directory is read twice.
        let next_matcher = match plan.steps.get(step + 1) {
            Some(Step::Match(matcher)) => Some(matcher),
            _ => None,
        };
        let passes_links = plan.enters_links_after(step);
        let was_read = self.list(path, |walker, name, kind| {
            if let Some(matcher) = next_matcher {
                walker.offer(matcher, step + 1, path, name, kind)?;
            }
            match kind {
                _ if walker.walk.hidden.covers(name) => Ok(()),
                FileKind::Directory => walker.queue(joined(path, name), step, Source::Descent),
                FileKind::Link if passes_links => walker.pass_on_entry(path, name, step),
                _ if walker.is_last(step) => walker.pass_on_entry(path, name, step),
                _ => Ok(()),
            }
        })?;
        if next_matcher.is_none() && (was_read || source == Source::Descent) {
            self.pass_on(path, step)?;
        }
        Ok(())
    }

    /// Passes on the entry `name` of `directory` if it matches the pattern of `step`.
    #[inline]
    fn offer(
        &mut self,
        matcher: &Matcher<'_>,
        step: usize,
        directory: &[u8],
        name: &[u8],
        kind: FileKind,
    ) -> Result<()> {
        let is_candidate = kind != FileKind::File || self.is_last(step);
        if is_candidate && matcher.is_match(name, &mut self.budget)? {
            self.pass_on_entry(directory, name, step)?;
        }
        Ok(())
    }

    fn pass_on_entry(&mut self, directory: &[u8], name: &[u8], step: usize) -> Result<()> {
        let mut path = std::mem::take(&mut self.scratch);
        path.clear();
        path.extend_from_slice(directory);
        append(&mut path, name);
        let result = self.pass_on(&path, step);
        self.scratch = path;
        result
    }

    /// Hands a path that has matched `step` to the next step, or to the results.
    fn pass_on(&mut self, path: &[u8], step: usize) -> Result<()> {
        if !self.is_last(step) {
            return self.queue(path.to_vec(), step + 1, Source::PreviousStep);
        }
        if !path.is_empty() && !self.walk.ignore.covers(path, &mut self.budget)? {
            self.budget.spend(Limit::Fields, 1)?;
            self.budget.spend(Limit::Bytes, path.len())?;
            self.matches.push(path);
        }
        Ok(())
    }

    fn queue(&mut self, path: Vec<u8>, step: usize, source: Source) -> Result<()> {
        self.budget.spend(Limit::Work, WORK_PER_TASK + path.len().saturating_mul(4))?;
        self.tasks.push(Task { path, step, source });
        Ok(())
    }

    fn is_last(&self, step: usize) -> bool {
        step + 1 == self.walk.plan.steps.len()
    }

    /// Calls `visit` with each entry of the directory `path`, and says whether it could be read.
    fn list(
        &mut self,
        path: &[u8],
        mut visit: impl FnMut(&mut Self, &[u8], FileKind) -> Result<()>,
    ) -> Result<bool> {
        let walk = self.walk;
        walk.files.pay_for_listing(path, &mut self.budget)?;
        let was_read = walk.files.list(path, |name, kind| {
            self.budget.spend(Limit::Work, WORK_PER_ENTRY)?;
            visit(self, name, kind)
        })?;
        if was_read && walk.lists_dots {
            for name in walk.files.dot_entries(path, &mut self.budget)? {
                visit(self, name, FileKind::Directory)?;
            }
        }
        Ok(was_read)
    }
}
