//! Patterns, sets of them, and globs.

use std::path::{Path, PathBuf};

use serde::Serialize;
use shword::glob::Paths;
use shword::inspect::json::Text;
use shword::pattern::{IgnoreRules, Options, PathOptions, PathPattern, Pattern, PatternSet};

use crate::{Failure, Result, Tape};

/// How patterns are read.
#[derive(Clone, Copy, Debug)]
pub struct Syntax {
    /// Whether `*` stops at a slash, and `**` and `{a,b}` work.
    pub path: bool,
    /// Whether `a` matches `A`.
    pub ignore_case: bool,
    /// Whether the wildcards of a path pattern match hidden names.
    pub dotglob: bool,
    /// Whether a backslash in a subject separates folders.
    pub is_windows: bool,
}

impl Syntax {
    /// Compiles one pattern.
    pub fn pattern(self, text: &[u8]) -> Result<Matcher> {
        Ok(match self.path {
            true => Matcher::Path(PathPattern::with_options(text, &self.for_paths())?),
            false => Matcher::Plain(Pattern::with_options(text, &self.for_text()?)?.into_owned()),
        })
    }

    /// Compiles many, to be matched in one pass.
    pub fn set(self, texts: &[Vec<u8>]) -> Result<PatternSet> {
        Ok(match self.path {
            true => PatternSet::paths_with_options(texts, &self.for_paths())?,
            false => PatternSet::with_options(texts, &self.for_text()?)?,
        })
    }

    fn for_paths(self) -> PathOptions {
        let options = PathOptions::default().backslash_separators(self.is_windows);
        options.ignore_case(self.ignore_case).dotglob(self.dotglob)
    }

    fn for_text(self) -> Result<Options> {
        if self.dotglob {
            return Err(Failure::Usage("dotglob needs the option `path`".into()));
        }
        Ok(Options::default().extglob(true).ignore_case(self.ignore_case))
    }
}

/// A compiled pattern of either kind.
#[derive(Debug)]
pub enum Matcher {
    /// As in `case`.
    Plain(Pattern<'static>),
    /// As in a glob.
    Path(PathPattern),
}

impl Matcher {
    /// Whether it matches all of `subject`.
    #[inline]
    pub fn is_match(&self, subject: &[u8]) -> bool {
        match self {
            Self::Plain(pattern) => pattern.is_match(subject),
            Self::Path(pattern) => pattern.is_match(subject),
        }
    }
}

/// The line of an ignore file that decides about `path`, or null.
pub fn deciding_rule(rules: &IgnoreRules, path: &Path, is_dir: bool) -> Tape {
    #[derive(Serialize)]
    struct Rule<'a> {
        line: usize,
        text: Text<'a>,
        negated: bool,
    }
    Tape::of(&rules.deciding_rule(path, is_dir).map(|rule| Rule {
        line: rule.line(),
        text: Text(rule.as_bytes()),
        negated: rule.is_negated(),
    }))
}

/// All of `paths` that are neither excluded nor ignored, sorted by their bytes.
pub fn glob(
    paths: Paths<'_>,
    exclude: &[Vec<u8>],
    ignore: Option<IgnoreRules>,
) -> Result<Vec<PathBuf>> {
    let paths = ignore.into_iter().fold(paths.exclude(exclude), Paths::ignore);
    let mut paths = paths.collect::<shword::Result<Vec<_>>>()?;
    paths.sort_unstable_by(|a, b| a.as_os_str().cmp(b.as_os_str()));
    Ok(paths)
}
