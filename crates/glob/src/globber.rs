//! The settings of a glob, and what becomes of a word.

use std::borrow::Cow;
use std::fmt;
use std::path::Path;

use bstr::ByteSlice;
use shword_pattern::Hidden;
use shword_word::{
    Budget, Encoding, Error, ErrorKind, Field, Fields, Limit, Locale, Options, Result, ShellOption,
};

use crate::access::Access;
use crate::fs::FileSystem;
use crate::ignore::Ignore;
use crate::order::Order;
use crate::plan::Plan;
use crate::walk::Walk;
use crate::windows::{self, Separator};
use crate::{Paths, has_wildcards, schedule};

/// Expands patterns to the paths that they match.
#[derive(Clone)]
#[must_use]
pub struct Globber<'a> {
    files: &'a dyn FileSystem,
    pub(crate) options: Options,
    pattern_options: shword_pattern::Options,
    locale: &'a Locale,
    pub(crate) ignore: &'a [u8],
    order: Order,
    directory: Option<&'a Path>,
    threads: usize,
}

/// What becomes of a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// This many paths, at least one, have been appended in its place.
    Matched(usize),
    /// Nothing matches, and under `nullglob` the word gives no field.
    Dropped,
    /// The word stays: it is no pattern, or nothing matches.
    KeepWord,
}

impl<'a> Globber<'a> {
    /// A globber with the options that bash starts with, in `C.UTF-8`, on one thread.
    pub fn new(files: &'a dyn FileSystem) -> Self {
        static LOCALE: Locale = Locale::C_UTF8;
        Self {
            files,
            options: Options::new(),
            pattern_options: shword_pattern::Options::default(),
            locale: &LOCALE,
            ignore: b"",
            order: Order::default(),
            directory: None,
            threads: 1,
        }
    }

    /// The shell options that are on.
    pub fn options(self, options: Options) -> Self {
        Self { options, ..self }
    }

    /// The source of the locale's rules for ranges, classes and case. All else about patterns follows
    /// from the shell options, the locale and the budget.
    pub fn pattern_options(self, pattern_options: shword_pattern::Options) -> Self {
        Self { pattern_options, ..self }
    }

    /// What a character is, and how the results sort.
    pub fn locale(self, locale: &'a Locale) -> Self {
        Self { locale, ..self }
    }

    /// The value of `GLOBIGNORE`: patterns, separated by colons, for whole results to leave out.
    /// Unless it is empty, it also turns `dotglob` on.
    pub fn ignore(self, ignore: &'a [u8]) -> Self {
        Self { ignore, ..self }
    }

    /// The value of bash 5.3's `GLOBSORT`: `name`, `numeric`, `size`, `blocks`, `mtime`, `atime`,
    /// `ctime` or `nosort`, with a `-` before it for the reverse. Anything else sorts by name.
    pub fn sort(self, value: &[u8]) -> Self {
        Self { order: Order::parse(value), ..self }
    }

    /// Where relative patterns start, if not in the working directory. Results stay relative.
    pub fn directory(self, directory: Option<&'a Path>) -> Self {
        Self { directory, ..self }
    }

    /// How many threads a large walk may use, counting the caller's. The results are the same.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Appends the paths that match `pattern` to `out`, sorted. A backslash quotes a character.
    ///
    /// Results are charged to `fields` and `bytes`, and directory entries to `work`. No match under
    /// `failglob` is an error of kind [`ErrorKind::NoMatch`], and a failure of the
    /// [file system](FileSystem) one of kind [`ErrorKind::Io`]. After an error, `out` is unchanged.
    pub fn expand(&self, pattern: &[u8], budget: &mut Budget, out: &mut Fields) -> Result<Outcome> {
        if !has_wildcards(pattern, self.options) {
            return Ok(Outcome::KeepWord);
        }
        match self.find(pattern, budget, out)? {
            0 if self.options.has(ShellOption::FailGlob) => Err(no_match(pattern)),
            0 if self.options.has(ShellOption::NullGlob) => Ok(Outcome::Dropped),
            0 => Ok(Outcome::KeepWord),
            count => Ok(Outcome::Matched(count)),
        }
    }

    /// The existing paths that match any of `patterns`, found one at a time in a single walk.
    ///
    /// Memory does not grow with the number of matches, and no directory is read before it is
    /// needed, or twice. Braces expand if `braceexpand` is on. [`sort`](Self::sort),
    /// [`threads`](Self::threads), `nullglob`, `failglob` and `noglob` play no part.
    ///
    /// ```
    /// use shword_glob::{Globber, MemoryFileSystem};
    /// use shword_word::{Options, ShellOption};
    ///
    /// let files = MemoryFileSystem::from_iter(["a.c", "gen/b.c", "lib/c.h", "lib/d.o"]);
    /// let globber = Globber::new(&files).options(Options::new().with(ShellOption::GlobStar));
    /// let found = globber.iter(["**/*.c", "**/*.h"]).exclude(["gen"]);
    /// assert_eq!(found.collect::<Result<Vec<_>, _>>()?, ["a.c", "lib/c.h"].map(std::path::PathBuf::from));
    /// # Ok::<(), shword_word::Error>(())
    /// ```
    pub fn iter(&self, patterns: impl IntoIterator<Item: AsRef<[u8]>>) -> Paths<'a> {
        Paths::new(self.clone(), patterns.into_iter().map(|it| it.as_ref().to_vec()).collect())
    }

    /// Appends the matches of `pattern`, which need not have wildcards, and counts them.
    pub(crate) fn find(
        &self,
        pattern: &[u8],
        budget: &mut Budget,
        out: &mut Fields,
    ) -> Result<usize> {
        let pattern_options = self.name_options(budget);
        let (pattern, separator) = self.with_forward_slashes(pattern);
        let walk = Walk {
            files: self.access(),
            plan: Plan::new(&pattern, self.options, &pattern_options, budget)?,
            ignore: Ignore::new(self.ignore, &pattern_options, budget)?,
            hidden: self.hidden(),
            lists_dots: !self.options.has(ShellOption::GlobSkipDots),
        };
        let found = schedule::run(&walk, self.threads, budget)?;
        let mut paths: Vec<&[u8]> = found.iter().flatten().map(Field::as_bytes).collect();
        self.order.sort(&mut paths, self.locale, walk.files, budget)?;
        out.reserve(paths.len(), paths.iter().map(|path| path.len()).sum());
        for &path in &paths {
            let mut path = Cow::Borrowed(path);
            if separator != Separator::Slash {
                separator.apply(path.to_mut());
            }
            out.push(&path);
        }
        Ok(paths.len())
    }

    pub(crate) fn access(&self) -> Access<'a> {
        Access { files: self.files, directory: self.directory }
    }

    /// `pattern` with only slashes between its names, and how its results are to be written.
    pub(crate) fn with_forward_slashes<'p>(&self, pattern: &'p [u8]) -> (Cow<'p, [u8]>, Separator) {
        if !self.files.has_windows_paths() {
            return (Cow::Borrowed(pattern), Separator::Slash);
        }
        let (pattern, separator) = windows::with_forward_slashes(pattern);
        (Cow::Owned(pattern), separator)
    }

    /// The names that wildcards do not match.
    pub(crate) fn hidden(&self) -> Hidden {
        let shows_hidden = self.options.has(ShellOption::DotGlob) || !self.ignore.is_empty();
        if shows_hidden { Hidden::DotAndDotDot } else { Hidden::DotFiles }
    }

    /// The options for the pattern between two slashes.
    pub(crate) fn name_options(&self, budget: &Budget) -> shword_pattern::Options {
        let encoding = match self.locale.encoding() {
            Encoding::Bytes => shword_pattern::Encoding::Bytes,
            _ => shword_pattern::Encoding::Utf8,
        };
        self.pattern_options
            .clone()
            .encoding(encoding)
            .extglob(self.options.has(ShellOption::ExtGlob))
            .ignore_case(
                self.options.has(ShellOption::NoCaseGlob) || self.files.has_windows_paths(),
            )
            .ascii_ranges(self.options.has(ShellOption::GlobAsciiRanges))
            .hidden(self.hidden())
            .literal_slashes(false)
            .max_depth(budget.left(Limit::Depth).try_into().unwrap_or(usize::MAX))
    }
}

impl fmt::Debug for Globber<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Globber")
            .field("options", &self.options)
            .field("locale", self.locale)
            .field("ignore", &self.ignore.as_bstr())
            .field("order", &self.order)
            .field("directory", &self.directory)
            .field("threads", &self.threads)
            .finish_non_exhaustive()
    }
}

fn no_match(pattern: &[u8]) -> Error {
    let mut word = Vec::new();
    crate::syntax::unescape_into(pattern, &mut word);
    Error::new(ErrorKind::NoMatch, format!("no match: {}", word.as_bstr()))
        .with_help("quote the word to keep it as text, or turn `failglob` off")
}
