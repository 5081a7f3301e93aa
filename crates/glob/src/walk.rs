//! Applies the steps of a plan to the file system, one directory at a time.

use std::borrow::Cow;
use std::ops::ControlFlow;
use std::path::Path;

use bstr::ByteSlice;
use shword_word::{Budget, Fields, Limit, Result};

use crate::fs::{FileKind, FileSystem};
use crate::ignore::Ignore;
use crate::matcher::Matcher;
use crate::plan::{Plan, Step};

const WORK_PER_LISTING: usize = 3_000;
const WORK_PER_LOOKUP: usize = 1_500;
const WORK_PER_ENTRY: usize = 150;
const WORK_PER_TASK: usize = 100;
/// The system resolves a path anew for each call, so a longer one costs more.
const WORK_PER_PATH_BYTE: usize = 30;

/// What stays the same during a walk.
pub(crate) struct Walk<'a> {
    pub(crate) files: &'a dyn FileSystem,
    pub(crate) directory: Option<&'a Path>,
    pub(crate) plan: Plan<'a>,
    pub(crate) ignore: Ignore<'a>,
    /// Whether `**` matches names that begin with a dot.
    pub(crate) descends_into_hidden: bool,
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
                if !self.is_last(step) || self.ask(&path, FileSystem::exists)? {
                    self.pass_on(&path, step)?;
                }
            }
            // The directory where a leading `**` starts has no name to put a slash after.
            Step::Slash if path.is_empty() => {}
            Step::Slash => {
                // The entry's type is not enough: bash drops a directory that it may not reach.
                if self.ask(&path, FileSystem::is_directory)? {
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
            let is_hidden = name.starts_with(b".")
                && (!walker.walk.descends_into_hidden || matches!(name, b"." | b".."));
            match kind {
                _ if is_hidden => Ok(()),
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
        self.pay_for_call(WORK_PER_LISTING, path)?;
        let walk = self.walk;
        let mut result = Ok(());
        let listing = walk.files.list(&walk.locate(path), &mut |name, kind| {
            result = self
                .budget
                .spend(Limit::Work, WORK_PER_ENTRY)
                .and_then(|()| visit(self, name, kind));
            if result.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        result?;
        if listing.is_ok() && walk.lists_dots {
            visit(self, b".", FileKind::Directory)?;
            if !self.is_top_of_confined_tree(path)? {
                visit(self, b"..", FileKind::Directory)?;
            }
        }
        Ok(listing.is_ok())
    }

    /// Elsewhere, a directory lets both `.` and `..` be reached, or neither.
    fn is_top_of_confined_tree(&mut self, path: &[u8]) -> Result<bool> {
        Ok(!self.ask(&joined(path, b".."), FileSystem::exists)?
            && self.ask(&joined(path, b"."), FileSystem::exists)?)
    }

    fn ask(
        &mut self,
        path: &[u8],
        question: fn(&(dyn FileSystem + 'a), &Path) -> bool,
    ) -> Result<bool> {
        self.pay_for_call(WORK_PER_LOOKUP, path)?;
        Ok(question(self.walk.files, &self.walk.locate(path)))
    }

    fn pay_for_call(&mut self, work: usize, path: &[u8]) -> Result<()> {
        let components = 1 + path.iter().filter(|&&byte| byte == b'/').count();
        self.budget
            .spend(Limit::Work, components.saturating_mul(self.walk.files.work_per_component()))?;
        self.budget
            .spend(Limit::Work, path.len().saturating_mul(WORK_PER_PATH_BYTE).saturating_add(work))
    }
}

impl Walk<'_> {
    /// The path by which the file system knows `path`.
    fn locate<'p>(&self, path: &'p [u8]) -> Cow<'p, Path> {
        let path = if path.is_empty() { b".".to_path_lossy() } else { path.to_path_lossy() };
        match self.directory {
            Some(directory) => Cow::Owned(directory.join(path)),
            None => path,
        }
    }
}

/// Adds `name` to `path`, with a slash between unless there is one.
fn append(path: &mut Vec<u8>, name: &[u8]) {
    if path.last().is_some_and(|&last| last != b'/') {
        path.push(b'/');
    }
    path.extend_from_slice(name);
}

fn joined(directory: &[u8], name: &[u8]) -> Vec<u8> {
    let mut path = Vec::with_capacity(directory.len() + 1 + name.len());
    path.extend_from_slice(directory);
    append(&mut path, name);
    path
}
