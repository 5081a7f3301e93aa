//! The settings that change what a path pattern means.

use crate::{Hidden, Options};

/// How to read a [`PathPattern`](crate::PathPattern) and its paths. By default braces, extglob and
/// `**` are on, case matters, hidden names need a dot, and `\` separates the names of a
/// path only on Windows.
///
/// ```
/// use shword_pattern::{PathOptions, PathPattern};
///
/// let windows = PathOptions::default().ignore_case(true).backslash_separators(true);
/// assert!(PathPattern::with_options("c:/users/**/*.txt", &windows)?.is_match(r"C:\Users\a\B.TXT"));
/// # Ok::<(), shword_pattern::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct PathOptions {
    /// For the pattern between two slashes.
    pub(crate) names: Options,
    pub(crate) braces: bool,
    pub(crate) globstar: bool,
    pub(crate) backslash_separators: bool,
}

impl Default for PathOptions {
    fn default() -> Self {
        Self::from(Options::default())
    }
}

/// Takes over extglob, case, the encoding, the locale, strictness and the depth limit.
impl From<Options> for PathOptions {
    fn from(names: Options) -> Self {
        let names = names.hidden(Hidden::DotFiles).literal_slashes(false);
        Self { names, braces: true, globstar: true, backslash_separators: cfg!(windows) }
    }
}

impl PathOptions {
    /// Whether wildcards and `**` match names that begin with a dot, other than `.` and `..`.
    pub fn dotglob(mut self, on: bool) -> Self {
        self.names.hidden = if on { Hidden::DotAndDotDot } else { Hidden::DotFiles };
        self
    }

    /// Whether letters match in either case, in every part of the path.
    pub fn ignore_case(mut self, on: bool) -> Self {
        self.names.ignore_case = on;
        self
    }

    /// Whether a `\` in a path separates names as `/` does, as on Windows. A pattern is still
    /// written with `/`, since a backslash there quotes.
    pub fn backslash_separators(mut self, on: bool) -> Self {
        self.backslash_separators = on;
        self
    }

    /// Whether `{a,b}` and `{1..9}` stand for their words.
    pub fn braces(mut self, on: bool) -> Self {
        self.braces = on;
        self
    }

    /// Whether `?(…)`, `*(…)`, `+(…)`, `@(…)` and `!(…)` are groups. Turn it off for patterns that
    /// were written for other tools: as a group, the `*(copy)` of `*(copy)*` may match nothing at all.
    pub fn extglob(mut self, on: bool) -> Self {
        self.names.extglob = on;
        self
    }

    /// Whether a likely typing mistake, such as `[a`, `{a,b` or `[z-a]`, is an
    /// [`Error`](crate::Error) with a span. See [`Options::strict`].
    pub fn strict(mut self, on: bool) -> Self {
        self.names.strict = on;
        self
    }

    /// Whether a `**` between slashes matches any number of folders. If not, it is a `*`.
    pub fn globstar(mut self, on: bool) -> Self {
        self.globstar = on;
        self
    }
}
