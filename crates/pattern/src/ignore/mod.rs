//! Rules that leave out a folder together with all that is in it.
//!
//! Both kinds are a [`PatternSet`] whose rules are tried on each folder of a path too: for `a/b/c`,
//! also on `a/b/` and `a/`.

mod git;

use std::fmt;
use std::ops::{ControlFlow, Range};
use std::path::Path;

use smallvec::SmallVec;

use crate::convert::with_slashes;
use crate::literal::search::starts_with;
use crate::path::{TidyPath, has_leading_dot};
use crate::set::Subjects;
use crate::work::{Result, Work, unlimited};
use crate::{Encoding, Error, ErrorKind, Options, PathOptions, PatternSet};

/// The rules of one `.gitignore`, as git reads them.
///
/// ```
/// let rules = shword_pattern::IgnoreRules::parse("*.o\n!keep.o\n/target/\n")?;
/// assert!(rules.is_ignored("src/a.o", false));
/// assert!(!rules.is_ignored("src/keep.o", false));
///
/// // Nothing is taken back below an ignored folder.
/// let rule = rules.deciding_rule("target/keep.o", false).unwrap();
/// assert_eq!((rule.line(), rule.to_string()), (3, "/target/".into()));
/// # Ok::<(), shword_pattern::Error>(())
/// ```
///
/// A path is relative to the folder of the file. One that leaves that folder is never ignored, and
/// nor is an absolute one, unless [`relative_to`](Self::relative_to) has said where the folder is.
#[derive(Clone)]
pub struct IgnoreRules {
    text: Box<[u8]>,
    set: PatternSet,
    /// For each rule of the set, the number of its line and its place in `text`.
    lines: Vec<(usize, Range<usize>)>,
    /// Empty, or ends in a slash.
    folder: Vec<u8>,
}

/// The line of an ignore file that decides about a path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct IgnoreRule<'r> {
    line: usize,
    text: &'r [u8],
}

impl IgnoreRules {
    /// Reads the text of an ignore file, which may have a byte-order mark and CRLF line ends.
    ///
    /// As in git, a malformed rule matches nothing. It fails if `text` has a NUL byte, or a rule of
    /// several megabytes, and [`Error::rule`] then gives the line, counted from 0.
    pub fn parse(text: impl AsRef<[u8]>) -> Result<Self, Error> {
        let text = text.as_ref();
        let (mut lines, mut patterns) = (Vec::new(), Vec::new());
        let mut start = if text.starts_with("\u{feff}".as_bytes()) { 3 } else { 0 };
        for (number, line) in text[start..].split(|&byte| byte == b'\n').enumerate() {
            if let Some(at) = line.iter().position(|&byte| byte == 0) {
                return Err(Error::at(ErrorKind::Nul, at..at + 1).in_rule(number));
            }
            let rule = git::rule_in(line);
            if let Some(pattern) = git::to_path_pattern(rule) {
                patterns.push(pattern);
                lines.push((number, start..start + rule.len()));
            }
            start += line.len() + 1;
        }
        let names = Options::default().extglob(false).encoding(Encoding::Bytes);
        let options = PathOptions::from(names).braces(false).dotglob(true);
        let set = PatternSet::build(patterns, Subjects::PathsAndTheirFolders, &options);
        let set = set.map_err(|error| {
            let line = error.rule().map_or(0, |rule| lines[rule].0);
            error.in_rule(line)
        })?;
        Ok(Self { text: text.into(), set, lines, folder: Vec::new() })
    }

    /// Says where the file is, so that a path that begins with `folder` is judged by the rest of it.
    /// Other paths are judged as before.
    #[must_use]
    pub fn relative_to(self, folder: impl AsRef<Path>) -> Self {
        let mut folder = with_slashes(folder.as_ref()).into_owned();
        folder.extend(folder.last().is_some_and(|&last| last != b'/').then_some(b'/'));
        Self { folder, ..self }
    }

    /// The text of the file.
    pub fn as_bytes(&self) -> &[u8] {
        &self.text
    }

    /// Whether `path`, or a folder that it is in, is ignored. No file system is touched: `is_dir`,
    /// or a slash at the end, says that the path is a directory.
    pub fn is_ignored(&self, path: impl AsRef<Path>, is_dir: bool) -> bool {
        self.deciding_rule(path, is_dir).is_some_and(|rule| !rule.is_negated())
    }

    /// [`is_ignored`](Self::is_ignored) for untrusted text, with `/` between the names of `path`:
    /// takes its work off `budget`, whose unit is about a nanosecond, and fails when that is spent.
    pub fn is_ignored_within(
        &self,
        path: impl AsRef<[u8]>,
        is_dir: bool,
        budget: &mut u64,
    ) -> Result<bool, Error> {
        let rule = self.decide(path.as_ref(), is_dir, &mut Work(budget))?;
        Ok(rule.is_some_and(|rule| !rule.is_negated()))
    }

    /// The rule that ignores `path` or takes it back, as `git check-ignore -v` shows it.
    pub fn deciding_rule(&self, path: impl AsRef<Path>, is_dir: bool) -> Option<IgnoreRule<'_>> {
        unlimited(|work| self.decide(&with_slashes(path.as_ref()), is_dir, work))
    }

    fn decide(&self, path: &[u8], is_dir: bool, work: &mut Work) -> Result<Option<IgnoreRule<'_>>> {
        let path = &path[if starts_with(path, &self.folder) { self.folder.len() } else { 0 }..];
        let has_drive = cfg!(windows) && path.get(1) == Some(&b':');
        let buffer = &mut Vec::new();
        let Some(mut path) =
            TidyPath::new(path, false, buffer).filter(|path| !path.is_absolute && !has_drive)
        else {
            return Ok(None);
        };
        let resolved = has_leading_dot(path.names).then(|| without_dots(path.names));
        path.names = resolved.as_deref().unwrap_or(path.names);
        path.is_directory |= is_dir;
        // The last rule that matches, for the path and each of its folders, by their falling lengths.
        let mut winners = SmallVec::<[(usize, usize); 8]>::new();
        self.set.search_path(path, work, &mut |rule, length| {
            match winners.binary_search_by(|(other, _)| length.cmp(other)) {
                Ok(index) => winners[index].1 = winners[index].1.max(rule),
                Err(index) => winners.insert(index, (length, rule)),
            }
            ControlFlow::Continue(())
        })?;
        // The topmost folder that is ignored decides. If there is none, the path's own rule does.
        Ok(winners.iter().rev().find_map(|&(length, number)| {
            let (line, place) = self.lines[number].clone();
            let rule = IgnoreRule { line: line + 1, text: &self.text[place] };
            (!rule.is_negated() || length == path.names.len()).then_some(rule)
        }))
    }
}

/// `a/./b/../c` becomes `a/c`. Nothing is left of a path that climbs out of its folder, and no rule
/// matches that.
fn without_dots(names: &[u8]) -> Vec<u8> {
    let mut kept = Vec::new();
    for name in names.split(|&byte| byte == b'/') {
        match name {
            b"." => {}
            b".." if kept.pop().is_none() => return Vec::new(),
            b".." => {}
            _ => kept.push(name),
        }
    }
    kept.join(&b'/')
}

impl fmt::Debug for IgnoreRules {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("IgnoreRules").field("len", &self.lines.len()).finish_non_exhaustive()
    }
}

impl<'r> IgnoreRule<'r> {
    /// The number of its line, counted from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// Its text, with any `!`.
    pub fn as_bytes(&self) -> &'r [u8] {
        self.text
    }

    /// Whether it begins with `!`, and so takes a path back.
    pub fn is_negated(&self) -> bool {
        self.text.starts_with(b"!")
    }
}

/// What `exclude` means to a glob and to `shword match --path`: path patterns whose wildcards match
/// hidden names too, and which cover all that is in a folder that they match.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct Exclusions(PatternSet);

impl Exclusions {
    /// It fails as [`PatternSet::paths`] does.
    pub fn new(
        rules: impl IntoIterator<Item: AsRef<[u8]>>,
        options: &PathOptions,
    ) -> Result<Self, Error> {
        PatternSet::build(rules, Subjects::PathsAndTheirFolders, &options.clone().dotglob(true))
            .map(Self)
    }

    /// Whether there are no rules.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether a rule matches `path` or a folder that it is in. The work is taken off `budget`.
    pub fn cover_within(&self, path: &[u8], budget: &mut u64) -> Result<bool, Error> {
        self.0.is_match_within(path, budget)
    }
}
