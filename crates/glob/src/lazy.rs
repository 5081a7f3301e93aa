//! A glob that finds its matches one at a time.

use std::fmt;
use std::iter::FusedIterator;
use std::path::PathBuf;

use bstr::ByteVec;
use shword_pattern::IgnoreRules;
use shword_word::{Budget, Limit, Limits, Result};

use crate::Globber;
use crate::search::Search;

/// The paths that match some patterns, found as they are asked for. See [`Globber::iter`].
///
/// Each path comes once, and a directory before what is in it. The names of a directory come in
/// byte order, except in one with thousands of them, which is read a part at a time. After an
/// error the iterator ends.
#[must_use = "no directory is read until the iterator is used"]
pub struct Paths<'a> {
    globber: Globber<'a>,
    patterns: Vec<Vec<u8>>,
    exclusions: Vec<Vec<u8>>,
    ignore_files: Vec<IgnoreRules>,
    limits: Limits,
    progress: Progress<'a>,
}

enum Progress<'a> {
    NotStarted,
    Started(Box<Search<'a>>),
    Ended,
}

impl<'a> Paths<'a> {
    pub(crate) fn new(globber: Globber<'a>, patterns: Vec<Vec<u8>>) -> Self {
        let unlimited = [Limit::Fields, Limit::Bytes, Limit::Work];
        let limits = unlimited.into_iter().fold(Limits::new(), |all, it| all.with(it, u64::MAX));
        let (exclusions, ignore_files) = Default::default();
        Self { globber, patterns, exclusions, ignore_files, limits, progress: Progress::NotStarted }
    }

    /// Leaves out what matches any of these [path patterns](shword_pattern::PathPattern), and never
    /// enters a folder that does. Their wildcards match hidden names too.
    ///
    /// Call it before the first path is taken: afterwards it starts the walk again.
    pub fn exclude(mut self, patterns: impl IntoIterator<Item: AsRef<[u8]>>) -> Self {
        self.exclusions.extend(patterns.into_iter().map(|it| it.as_ref().to_vec()));
        Self { progress: Progress::NotStarted, ..self }
    }

    /// Leaves out what `rules` ignore, and never enters a folder that they do. The rules see each
    /// path as the patterns spell it. With several calls, each file of rules counts by itself.
    ///
    /// Call it before the first path is taken: afterwards it starts the walk again.
    pub fn ignore(mut self, rules: IgnoreRules) -> Self {
        self.ignore_files.push(rules);
        Self { progress: Progress::NotStarted, ..self }
    }

    /// Limits for the whole walk. By default there are none on `fields`, `bytes` and `work`, since
    /// the caller can stop whenever it has had enough.
    ///
    /// Call it before the first path is taken: afterwards it starts the walk again.
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, progress: Progress::NotStarted, ..self }
    }

    fn find_next(&mut self) -> Result<Option<Vec<u8>>> {
        if matches!(self.progress, Progress::NotStarted) {
            let budget = Budget::new(self.limits);
            let search = Search::new(
                &self.globber,
                &self.patterns,
                &self.exclusions,
                &self.ignore_files,
                budget,
            )?;
            self.progress = Progress::Started(Box::new(search));
        }
        match &mut self.progress {
            Progress::Started(search) => search.next_match(),
            _ => Ok(None),
        }
    }
}

impl Iterator for Paths<'_> {
    type Item = Result<PathBuf>;

    fn next(&mut self) -> Option<Self::Item> {
        let found = self.find_next().transpose();
        if !matches!(found, Some(Ok(_))) {
            self.progress = Progress::Ended;
        }
        found.map(|path| path.map(Vec::into_path_buf_lossy))
    }
}

impl FusedIterator for Paths<'_> {}

impl fmt::Debug for Paths<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Paths").field("globber", &self.globber).finish_non_exhaustive()
    }
}
