//! The walk behind a lazy glob: depth first, for all patterns at once.
//!
//! Each path is visited once, with the set of places that the patterns have got to. That is how it
//! differs from [`walk`](crate::walk), which repeats a path as often as bash does.

mod directory;
mod program;

use directory::{Child, Directory};
use program::{Instruction, Program, State, States};
use shword_pattern::{Exclusions, Hidden, IgnoreRules, PathOptions};
use shword_word::{Budget, Limit, Result, ShellOption};

use crate::Globber;
use crate::access::{Access, append, joined};
use crate::fs::FileKind;
use crate::ignore::Ignore;
use crate::matcher::refusal;

const WORK_PER_STATE: usize = 50;

/// What stays the same during a search.
struct Rules<'a> {
    files: Access<'a>,
    program: Program,
    exclusions: Exclusions,
    ignore_files: Vec<IgnoreRules>,
    ignore: Ignore<'a>,
    /// The names that `**` does not match.
    hidden: Hidden,
    /// Whether `.` and `..` are offered to patterns.
    lists_dots: bool,
}

pub(crate) struct Search<'a> {
    rules: Rules<'a>,
    budget: Budget,
    /// The path last visited. Those of all the directories in `stack` are prefixes of it.
    path: Vec<u8>,
    stack: Vec<Directory<'a>>,
}

/// Whether the patterns take a path itself. The later ones ask for less.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Acceptance {
    Never,
    /// As `a/` is taken by `*/` and by `a/**`.
    IfDirectory,
    IfExists,
}

impl<'a> Search<'a> {
    pub(crate) fn new(
        globber: &Globber<'a>,
        patterns: &[Vec<u8>],
        exclusions: &[Vec<u8>],
        ignore_files: &[IgnoreRules],
        mut budget: Budget,
    ) -> Result<Self> {
        let name_options = globber.name_options(&budget);
        let path_options = PathOptions::from(name_options.clone())
            .braces(globber.options.has(ShellOption::BraceExpand));
        let exclusions = exclusions.iter().map(|it| globber.with_forward_slashes(it).0);
        let exclusions = Exclusions::new(exclusions, &path_options);
        let rules = Rules {
            files: globber.access(),
            program: Program::new(globber, patterns, &mut budget)?,
            exclusions: exclusions.map_err(|error| refusal(&error, &budget))?,
            ignore_files: ignore_files.to_vec(),
            ignore: Ignore::new(globber.ignore, &name_options, &mut budget)?,
            hidden: globber.hidden(),
            lists_dots: !globber.options.has(ShellOption::GlobSkipDots),
        };
        let starts = rules.program.starts.clone();
        let mut search = Self { rules, budget, path: Vec::new(), stack: Vec::new() };
        search.follow(starts, None)?;
        Ok(search)
    }

    pub(crate) fn next_match(&mut self) -> Result<Option<Vec<u8>>> {
        while let Some(directory) = self.stack.last_mut() {
            self.path.truncate(directory.length);
            match directory.next_child(&self.path, &self.rules, &mut self.budget)? {
                None => _ = self.stack.pop(),
                Some(child) => {
                    if let Some(found) = self.visit(child)? {
                        return Ok(Some(found));
                    }
                }
            }
        }
        Ok(None)
    }

    /// Moves to `child`, and returns its path if that is a match.
    fn visit(&mut self, Child { name, kind, states }: Child) -> Result<Option<Vec<u8>>> {
        append(&mut self.path, &name);
        if self.is_excluded(kind)? || self.is_ignored(kind)? {
            return Ok(None);
        }
        let acceptance = self.follow(states, kind)?;
        let (files, path, budget) = (self.rules.files, &self.path, &mut self.budget);
        let mut found = match acceptance {
            Acceptance::IfExists if kind.is_some() || files.exists(path, budget)? => path.clone(),
            Acceptance::IfDirectory if files.is_directory(path, budget)? => joined(path, b""),
            _ => return Ok(None),
        };
        if self.rules.ignore.covers(&found, budget)? {
            return Ok(None);
        }
        budget.spend(Limit::Fields, 1)?;
        budget.spend(Limit::Bytes, found.len())?;
        self.rules.program.separator.apply(&mut found);
        Ok(Some(found))
    }

    /// Carries out the instructions that add no name to the path. If any others are left, the
    /// search goes on inside it.
    fn follow(&mut self, mut states: States, kind: Option<FileKind>) -> Result<Acceptance> {
        let program = &self.rules.program;
        let mut acceptance = Acceptance::Never;
        let mut readers = States::new();
        let mut named = Vec::new();
        // An instruction only leads to the one after it, so in rising order each is met once.
        states.sort_unstable();
        let mut done: Option<State> = None;
        for mut state in states {
            while done < Some(state) {
                done = Some(state);
                self.budget.spend(Limit::Work, WORK_PER_STATE)?;
                let instruction = &program.instructions[state];
                match instruction {
                    Instruction::Accept => acceptance = Acceptance::IfExists,
                    Instruction::Name(name) => named.push((&name[..], state + 1)),
                    Instruction::Match(_) | Instruction::Descend { .. } => readers.push(state),
                    // The directory where a leading `**` starts has no name to put a slash after.
                    Instruction::Slash if self.path.is_empty() => break,
                    Instruction::Slash => {}
                }
                match instruction {
                    Instruction::Slash | Instruction::Descend { .. } if program.is_last(state) => {
                        acceptance = acceptance.max(Acceptance::IfDirectory);
                    }
                    Instruction::Slash | Instruction::Descend { .. } => state += 1,
                    _ => {}
                }
            }
        }
        if kind != Some(FileKind::File) && !(readers.is_empty() && named.is_empty()) {
            self.stack.push(Directory::new(self.path.len(), readers, named));
        }
        Ok(acceptance)
    }

    /// A directory is also tried with a slash after it, which is what `build/` and `build/**` match.
    fn is_excluded(&mut self, kind: Option<FileKind>) -> Result<bool> {
        let exclusions = &self.rules.exclusions;
        if exclusions.is_empty() {
            return Ok(false);
        }
        let covers = |path: &[u8], budget: &mut Budget| {
            let answer = exclusions.cover_within(path, budget.work_counter());
            answer.map_err(|error| refusal(&error, budget))
        };
        let (path, budget) = (&self.path, &mut self.budget);
        Ok(match kind {
            Some(FileKind::File) => covers(path, budget)?,
            Some(FileKind::Directory) => covers(&joined(path, b""), budget)?,
            _ => {
                covers(&joined(path, b""), budget)?
                    && (covers(path, budget)? || self.rules.files.is_directory(path, budget)?)
            }
        })
    }

    /// As for git, a link to a directory is a file.
    fn is_ignored(&mut self, kind: Option<FileKind>) -> Result<bool> {
        let (path, budget) = (&self.path, &mut self.budget);
        for rules in &self.rules.ignore_files {
            let mut ignore = |is_dir| {
                let answer = rules.is_ignored_within(path, is_dir, budget.work_counter());
                answer.map_err(|error| refusal(&error, budget))
            };
            let mut is_ignored = ignore(kind == Some(FileKind::Directory))?;
            // The kind of a name that a pattern spells out is looked up only if it matters.
            if kind.is_none() && ignore(true)? != is_ignored {
                is_ignored ^= self.rules.files.is_directory(path, budget)?;
            }
            if is_ignored {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
