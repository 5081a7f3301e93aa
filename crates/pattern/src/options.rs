//! The settings that change what a pattern means.

use std::fmt;
use std::sync::Arc;

use crate::LocaleRules;

/// What a character is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Encoding {
    /// Each byte is a character, as in the `C` locale.
    Bytes,
    /// UTF-8. As in bash, a pattern or a subject that is not valid is matched byte by byte.
    #[default]
    Utf8,
}

/// The subjects whose leading `.` only a literal `.` matches, in
/// [`Pattern::is_match`](crate::Pattern::is_match).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Hidden {
    /// None, as in `case`.
    #[default]
    Nothing,
    /// `.` and `..`, as in a glob under `dotglob`.
    DotAndDotDot,
    /// All that start with `.`, as in a glob.
    DotFiles,
}

impl Hidden {
    /// Whether `subject` is one of them.
    #[inline]
    pub fn covers(self, subject: &[u8]) -> bool {
        match self {
            Self::Nothing => false,
            Self::DotAndDotDot => matches!(subject, b"." | b".."),
            Self::DotFiles => subject.starts_with(b"."),
        }
    }
}

/// How to read a pattern. The default has extglob on, minds case, reads UTF-8 and orders ranges by
/// code point.
///
/// ```
/// use shword_pattern::{Options, Pattern};
///
/// let options = Options::default().ignore_case(true);
/// assert!(Pattern::with_options("readme*", &options)?.is_match("README.md"));
/// # Ok::<(), shword_pattern::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Options {
    pub(crate) extglob: bool,
    pub(crate) ignore_case: bool,
    pub(crate) encoding: Encoding,
    pub(crate) ascii_ranges: bool,
    pub(crate) rules: Option<SharedRules>,
    pub(crate) max_depth: usize,
    pub(crate) hidden: Hidden,
    pub(crate) literal_slashes: bool,
    pub(crate) strict: bool,
}

impl Default for Options {
    #[inline]
    fn default() -> Self {
        Self {
            extglob: true,
            ignore_case: false,
            encoding: Encoding::Utf8,
            ascii_ranges: true,
            rules: None,
            max_depth: 200,
            hidden: Hidden::Nothing,
            literal_slashes: false,
            strict: false,
        }
    }
}

impl Options {
    /// Whether `?(…)`, `*(…)`, `+(…)`, `@(…)` and `!(…)` are groups.
    pub fn extglob(mut self, on: bool) -> Self {
        self.extglob = on;
        self
    }

    /// Whether letters match in either case. Classes such as `[:upper:]` still mind it.
    pub fn ignore_case(mut self, on: bool) -> Self {
        self.ignore_case = on;
        self
    }

    /// What a character is.
    pub fn encoding(mut self, encoding: Encoding) -> Self {
        self.encoding = encoding;
        self
    }

    /// Bash's `globasciiranges`: whether ranges order the first 256 code points by number even
    /// when there are [rules of a locale](Self::locale_rules).
    pub fn ascii_ranges(mut self, on: bool) -> Self {
        self.ascii_ranges = on;
        self
    }

    /// The locale that decides ranges, classes and case.
    pub fn locale_rules(mut self, rules: Arc<dyn LocaleRules>) -> Self {
        self.rules = Some(SharedRules(rules));
        self
    }

    /// How deeply groups may nest: 200 by default, which is safe on a 2 MiB stack.
    pub fn max_depth(mut self, depth: usize) -> Self {
        self.max_depth = depth;
        self
    }

    /// Which subjects need their leading `.` matched by a literal one.
    pub fn hidden(mut self, hidden: Hidden) -> Self {
        self.hidden = hidden;
        self
    }

    /// Whether `?` and `*` stop at a `/`, as they do in `GLOBIGNORE`. As in bash 5.2, a `*` at the
    /// end of the pattern, `!(…)` and a bracket that follows no `*` still match it.
    pub fn literal_slashes(mut self, on: bool) -> Self {
        self.literal_slashes = on;
        self
    }

    /// Whether a likely typing mistake, such as `[a` or `[z-a]`, is an [`Error`](crate::Error) with
    /// a span. Bash takes the first for plain text, and lets the second match nothing.
    pub fn strict(mut self, on: bool) -> Self {
        self.strict = on;
        self
    }

    pub(crate) fn rules(&self) -> Option<&dyn LocaleRules> {
        self.rules.as_ref().map(|shared| &*shared.0)
    }
}

/// Rules that equal only themselves.
#[derive(Clone)]
pub(crate) struct SharedRules(Arc<dyn LocaleRules>);

impl PartialEq for SharedRules {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for SharedRules {}

impl fmt::Debug for SharedRules {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("LocaleRules")
    }
}
