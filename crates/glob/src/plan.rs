//! A pattern as the steps of a walk.

use shword_word::{Budget, Limit, Options, Result, ShellOption};

use crate::matcher::Matcher;
use crate::syntax;

const WORK_PER_PATTERN_BYTE: usize = 20;

#[derive(Debug)]
pub(crate) struct Plan<'p> {
    /// The directories before the first wildcard, with their slashes as they are written.
    pub(crate) start: Vec<u8>,
    /// Never empty.
    pub(crate) steps: Vec<Step<'p>>,
}

/// What one component of the pattern does to a path.
#[derive(Debug)]
pub(crate) enum Step<'p> {
    /// Adds this name, without reading the directory.
    Name(Vec<u8>),
    /// Keeps a directory and ends it in a slash: the empty component of `*/` or `*//a`.
    Slash,
    /// Adds each entry that matches.
    Match(Matcher<'p>),
    /// `**`: keeps a directory, and adds all that is below it.
    Descend,
}

impl<'p> Plan<'p> {
    pub(crate) fn new(
        pattern: &'p [u8],
        options: Options,
        pattern_options: &shword_pattern::Options,
        budget: &mut Budget,
    ) -> Result<Self> {
        budget.spend(Limit::Work, pattern.len().saturating_mul(WORK_PER_PATTERN_BYTE))?;
        let components = Vec::from_iter(shword_pattern::split_path(pattern, pattern_options));
        let first_wild = components.iter().position(|component| syntax::is_pattern(component));
        let (directories, rest) = components.split_at(first_wild.unwrap_or(components.len() - 1));
        let mut plan = Self { start: Vec::new(), steps: Vec::new() };
        for directory in directories {
            syntax::unescape_into(directory, &mut plan.start);
            plan.start.push(b'/');
        }
        for &component in rest {
            if component == b"**" && options.has(ShellOption::GlobStar) {
                plan.push_descent();
            } else if syntax::is_pattern(component) {
                plan.steps.push(Step::Match(Matcher::new(component, pattern_options, budget)?));
            } else {
                let mut name = Vec::new();
                syntax::unescape_into(component, &mut name);
                plan.steps.push(if name.is_empty() { Step::Slash } else { Step::Name(name) });
            }
        }
        // Bash gives `a/` for `a/**`, but `a` for `a/**/**`.
        if matches!(plan.steps[..], [Step::Descend]) && rest.len() > 1 && plan.start.len() > 1 {
            plan.start.pop();
        }
        Ok(plan)
    }

    /// Adds a `**`. `**/**` is the same as `**`, and at the very start so is `**//**`.
    fn push_descent(&mut self) {
        let is_slash = |step: &Step| matches!(step, Step::Slash);
        if self.start.is_empty()
            && matches!(&self.steps[..], [Step::Descend, between @ ..] if between.iter().rev().all(is_slash))
        {
            self.steps.truncate(1);
        }
        if !matches!(self.steps.last(), Some(Step::Descend)) {
            self.steps.push(Step::Descend);
        }
    }

    /// Whether the step after the `**` at `index` looks inside links to directories.
    /// In bash `**/a` does not, though `./**/a` and `**//a` do.
    pub(crate) fn enters_links_after(&self, index: usize) -> bool {
        index > 0 || !self.start.is_empty() || matches!(self.steps.get(1), Some(Step::Slash))
    }
}
