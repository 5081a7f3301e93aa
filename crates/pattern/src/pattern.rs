//! The compiled pattern.

use std::borrow::Cow;
use std::fmt;
use std::ops::{ControlFlow, Range};
use std::path::Path;

use crate::convert::with_slashes;
use crate::matcher::Matcher;
use crate::syntax::{Dialect, check_if_strict};
use crate::work::unlimited;
use crate::{Error, Hidden, Metered, Options};

/// Which match to take where there are several.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    /// As in `${x#…}` and `${x%…}`.
    Shortest,
    /// As in `${x##…}` and `${x%%…}`.
    Longest,
}

/// The end of the subject that a replacement is tied to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Anchor {
    /// As in `${x/#pattern/…}`.
    Start,
    /// As in `${x/%pattern/…}`.
    End,
}

/// A shell pattern, ready to match. In its text, a backslash quotes the next character.
///
/// These methods take as long as they need; for untrusted text, use [`metered`](Self::metered).
#[derive(Clone)]
pub struct Pattern<'p> {
    pub(crate) text: Cow<'p, [u8]>,
    pub(crate) matcher: Matcher,
    pub(crate) hidden: Hidden,
}

impl<'p> Pattern<'p> {
    /// Compiles `text` with the default [`Options`].
    ///
    /// Malformed text is no error. It fails only if `text` nests too deeply or is megabytes long.
    #[inline]
    pub fn new(text: &'p (impl AsRef<[u8]> + ?Sized)) -> Result<Self, Error> {
        Self::with_options(text, &Options::default())
    }

    /// Compiles `text`. It fails as [`new`](Self::new) does, and where [`Options::strict`] says.
    #[inline]
    pub fn with_options(
        text: &'p (impl AsRef<[u8]> + ?Sized),
        options: &Options,
    ) -> Result<Self, Error> {
        let text = text.as_ref();
        check_if_strict(text, options, Dialect::Plain)?;
        let matcher = Matcher::new(text, options)?;
        Ok(Self { text: Cow::Borrowed(text), matcher, hidden: options.hidden })
    }

    /// A pattern that no longer borrows its text.
    pub fn into_owned(self) -> Pattern<'static> {
        Pattern {
            text: Cow::Owned(self.text.into_owned()),
            matcher: self.matcher,
            hidden: self.hidden,
        }
    }

    /// The text of the pattern.
    pub fn as_bytes(&self) -> &[u8] {
        &self.text
    }

    /// The same searches, paid for out of `budget`, whose unit is about a nanosecond.
    #[inline]
    pub fn metered<'a>(&'a self, budget: &'a mut u64) -> Metered<'a> {
        Metered::new(self, budget)
    }

    /// Whether all of `subject` matches, as in `case`.
    #[inline]
    pub fn is_match(&self, subject: impl AsRef<[u8]>) -> bool {
        unlimited(|work| self.matcher.is_match(subject.as_ref(), self.hidden, work))
    }

    /// Whether all of `path` matches. A `*` crosses folders here. On Windows, each `\` of the path
    /// counts as a `/`.
    #[inline]
    pub fn is_match_path(&self, path: impl AsRef<Path>) -> bool {
        self.is_match(with_slashes(path.as_ref()))
    }

    /// The end of a match at the start of `subject`, as in `${x#…}`. For `${x/#…}`, use
    /// [`find_at`](Self::find_at).
    #[inline]
    pub fn prefix(&self, subject: impl AsRef<[u8]>, extent: Extent) -> Option<usize> {
        self.unmetered(|mut pattern| pattern.prefix(subject, extent))
    }

    /// The start of a match at the end of `subject`, as in `${x%…}`. For `${x/%…}`, use
    /// [`find_at`](Self::find_at).
    #[inline]
    pub fn suffix(&self, subject: impl AsRef<[u8]>, extent: Extent) -> Option<usize> {
        self.unmetered(|mut pattern| pattern.suffix(subject, extent))
    }

    /// The match that `${subject/pattern/…}` replaces: the longest of those that start first.
    #[inline]
    pub fn find(&self, subject: impl AsRef<[u8]>) -> Option<Range<usize>> {
        self.unmetered(|mut pattern| pattern.find(subject))
    }

    /// The match that `${subject/#pattern/…}` or `${subject/%pattern/…}` replaces.
    ///
    /// It is the longest prefix or suffix, less those that bash overlooks: `${x/#?(a)/b}` leaves an
    /// empty `x` alone. The empty pattern matches at either end.
    #[inline]
    pub fn find_at(&self, subject: impl AsRef<[u8]>, anchor: Anchor) -> Option<Range<usize>> {
        self.unmetered(|mut pattern| pattern.find_at(subject, anchor))
    }

    /// The matches that `${subject//pattern/…}` replaces: see [`Metered::for_each_match`].
    ///
    /// ```
    /// let numbers = shword_pattern::Pattern::new("+([0-9])")?;
    /// assert_eq!(numbers.find_iter("v1.20").collect::<Vec<_>>(), [1..2, 3..5]);
    /// # Ok::<(), shword_pattern::Error>(())
    /// ```
    pub fn find_iter<'a>(&'a self, subject: &'a (impl AsRef<[u8]> + ?Sized)) -> Matches<'a> {
        Matches {
            pattern: self,
            subject: subject.as_ref(),
            batch: Vec::new().into_iter(),
            batch_size: 16,
            resume_after: None,
            is_done: false,
        }
    }

    #[inline]
    fn unmetered<T: Default>(&self, search: impl FnOnce(Metered) -> Result<T, Error>) -> T {
        unlimited(|work| search(self.metered(work.0)))
    }
}

impl fmt::Debug for Pattern<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Pattern").field(&String::from_utf8_lossy(&self.text)).finish()
    }
}

/// The iterator of [`Pattern::find_iter`].
#[derive(Clone, Debug)]
pub struct Matches<'a> {
    pattern: &'a Pattern<'a>,
    subject: &'a [u8],
    /// Matches are found in batches that double, as one search shares its work among its matches.
    batch: std::vec::IntoIter<Range<usize>>,
    batch_size: usize,
    resume_after: Option<Range<usize>>,
    is_done: bool,
}

impl Matches<'_> {
    fn refill(&mut self) {
        let from = self.resume_after.as_ref().map_or(0, |last| last.end);
        let mut batch = Vec::new();
        self.pattern.unmetered(|mut pattern| {
            pattern.for_each_match(&self.subject[from..], |found| {
                let found = from + found.start..from + found.end;
                // An empty match is found again where the search resumes.
                if Some(&found) != self.resume_after.as_ref() {
                    batch.push(found);
                }
                if batch.len() < self.batch_size {
                    ControlFlow::Continue(())
                } else {
                    ControlFlow::Break(())
                }
            })
        });
        self.resume_after = batch.last().cloned();
        self.is_done = batch.len() < self.batch_size
            || batch.last().is_some_and(|last| last.end == self.subject.len());
        self.batch_size *= 2;
        self.batch = batch.into_iter();
    }
}

impl Iterator for Matches<'_> {
    type Item = Range<usize>;

    fn next(&mut self) -> Option<Range<usize>> {
        if self.batch.len() == 0 && !self.is_done {
            self.refill();
        }
        self.batch.next()
    }
}

impl std::iter::FusedIterator for Matches<'_> {}
