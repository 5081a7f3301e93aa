//! Patterns for whole paths.
//!
//! A pattern is cut at its slashes, and each name gets a [`Matcher`] of its
//! own: that makes a [`Chain`]. What [`braces`] do depends on how many words they stand for.
//!
//! | Pattern | Becomes |
//! |---|---|
//! | `**/*.{c,h}` | one chain, with `@(c|h)` in it |
//! | `{docs/**,*.md}` | a chain for each word |
//! | `v{1..2000000000}`, forty `{a*,b/}` | a [`Graph`], which is slower but lists no words |

mod braces;
mod chain;
mod graph;
mod names;
mod numbers;
mod options;
mod split;
mod step;

use std::fmt;
use std::path::Path;

use braces::PlainLists;
use chain::Chain;
use graph::Graph;
pub(crate) use names::{TidyPath, has_leading_dot};
use names::{WORK_PER_NAME, has_tidy_ends};
pub use options::PathOptions;
pub use split::split_path;

use crate::convert::with_slashes;
use crate::literal::{Glance, Outline};
use crate::matcher::Matcher;
use crate::syntax::{Dialect, check_if_strict};
use crate::work::{Result, Work, unlimited};
use crate::{Error, ErrorKind, Hidden};

/// With more words than this, trying each in turn is slower than a graph.
const MOST_CHAINS: usize = 64;
/// For the braces of one pattern. It allows some tens of thousands of branches, and some tens of
/// megabytes.
const MOST_WORK: u64 = 100_000_000;

/// A pattern that matches a path if bash's glob, with braces, `extglob` and `globstar`, would find
/// it. No file system is touched.
///
/// `*` stays in its folder, `**` crosses any number of them, and a hidden name needs its dot. A
/// leading `./` does not count. A path is taken for a directory only if it ends in a slash.
///
/// ```
/// let sources = shword_pattern::PathPattern::new("src/**/*.{c,h}")?;
/// assert!(sources.is_match("./src/net/tcp.c"));
/// assert!(!sources.is_match("src/.git/a.c"));
/// # Ok::<(), shword_pattern::Error>(())
/// ```
#[derive(Clone)]
pub struct PathPattern {
    text: Box<[u8]>,
    /// A path matches if it matches any of these.
    routes: Vec<(Glance, Route)>,
    hidden: Hidden,
    backslash_separators: bool,
}

impl PathPattern {
    /// Compiles `text` with the default [`PathOptions`].
    ///
    /// Malformed text is no error. It fails only if `text` nests too deeply, or has braces that
    /// must be listed and are too many: see [`ErrorKind`].
    pub fn new(text: impl AsRef<[u8]>) -> Result<Self, Error> {
        Self::with_options(text, &PathOptions::default())
    }

    /// Compiles `text`. It fails as [`new`](Self::new) does, and where [`PathOptions::strict`] says.
    pub fn with_options(text: impl AsRef<[u8]>, options: &PathOptions) -> Result<Self, Error> {
        let mut routes = Vec::new();
        Route::compile(text.as_ref(), options, |route| {
            let mut outline = Outline::default();
            route.describe(&mut outline);
            let glance = if options.names.ignore_case {
                Glance::default()
            } else {
                Glance::at_names(&outline)
            };
            routes.push((glance, route));
        })?;
        Ok(Self {
            text: text.as_ref().into(),
            routes,
            hidden: options.names.hidden,
            backslash_separators: options.backslash_separators,
        })
    }

    /// The text of the pattern.
    pub fn as_bytes(&self) -> &[u8] {
        &self.text
    }

    /// Whether `path` matches.
    #[inline]
    pub fn is_match(&self, path: impl AsRef<[u8]>) -> bool {
        unlimited(|work| self.search(path.as_ref(), work))
    }

    /// Whether `path` matches. On Windows, `\` separates its names whatever the options say.
    #[inline]
    pub fn is_match_path(&self, path: impl AsRef<Path>) -> bool {
        self.is_match(with_slashes(path.as_ref()))
    }

    /// [`is_match`](Self::is_match) for untrusted text: takes its work off `budget`, whose unit is
    /// about a nanosecond, and fails when that is spent.
    #[inline]
    pub fn is_match_within(&self, path: impl AsRef<[u8]>, budget: &mut u64) -> Result<bool, Error> {
        Ok(self.search(path.as_ref(), &mut Work(budget))?)
    }

    /// Most paths get no further than this, so it is small enough to be part of the caller's loop.
    #[inline]
    fn search(&self, path: &[u8], work: &mut Work) -> Result<bool> {
        let is_ruled_out = self.routes.iter().all(|(glance, _)| glance.rules_out_ends(path));
        if is_ruled_out && !self.backslash_separators && has_tidy_ends(path) {
            return Ok(false);
        }
        self.try_routes(path, work)
    }

    fn try_routes(&self, path: &[u8], work: &mut Work) -> Result<bool> {
        let buffer = &mut Vec::new();
        let Some(path) = TidyPath::new(path, self.backslash_separators, buffer) else {
            return Ok(false);
        };
        for (glance, route) in &self.routes {
            if !glance.rules_out(path.names) && route.is_match(path, self.hidden, work)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

impl fmt::Debug for PathPattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("PathPattern").field(&String::from_utf8_lossy(&self.text)).finish()
    }
}

/// One of the ways in which a path can match a pattern.
#[derive(Clone, Debug)]
pub(crate) enum Route {
    Chain(Chain),
    Graph(Graph),
    /// A rule of a set of plain patterns, which takes its subject for one name.
    Whole(Matcher),
}

impl Route {
    /// Gives `push` the routes of the pattern `text`.
    pub(crate) fn compile(
        text: &[u8],
        options: &PathOptions,
        mut push: impl FnMut(Self),
    ) -> Result<(), Error> {
        check_if_strict(text, &options.names, Dialect::Path { braces: options.braces })?;
        if !options.braces || !text.contains(&b'{') {
            return Chain::parse(text, options).map(Self::Chain).map(push);
        }
        Self::compile_braces(text, options, &mut push).map_err(|error| match error.kind() {
            ErrorKind::OutOfWork => Error::new(ErrorKind::TooManyWords),
            _ => error,
        })
    }

    fn compile_braces(
        text: &[u8],
        options: &PathOptions,
        push: &mut dyn FnMut(Self),
    ) -> Result<(), Error> {
        let mut left = MOST_WORK;
        let work = &mut Work(&mut left);
        let plain_lists = PlainLists::in_pattern(text);
        let pieces = braces::parse(text, options.names.max_depth, plain_lists, work)?;
        // A pattern that gets groups has no parentheses of its own, so extglob changes nothing else.
        let extglob = options.names.extglob || plain_lists == PlainLists::BecomeGroups;
        let options = &options.clone().extglob(extglob);
        // The words of a very long pattern would take too much memory.
        let most = MOST_CHAINS.min((1 << 20) / text.len());
        match braces::words(&pieces, most) {
            Some(words) => words
                .iter()
                .try_for_each(|word| Chain::parse(word, options).map(Self::Chain).map(&mut *push)),
            None => Graph::new(text, &pieces, options, work).map(Self::Graph).map(push),
        }
    }

    #[inline]
    pub(crate) fn is_match(&self, path: TidyPath, hidden: Hidden, work: &mut Work) -> Result<bool> {
        match self {
            Self::Chain(chain) => chain.is_match(path, hidden, work),
            Self::Graph(graph) => graph.is_match(path, hidden, work),
            Self::Whole(matcher) => {
                work.spend(WORK_PER_NAME + path.names.len() / 8)?;
                matcher.is_match(path.names, hidden, work)
            }
        }
    }

    /// Adds the text that every match has to `outline`, with one slash around each name.
    pub(crate) fn describe(&self, outline: &mut Outline) {
        match self {
            Self::Chain(chain) => chain.describe(outline),
            Self::Graph(graph) => graph.describe(outline),
            Self::Whole(matcher) => {
                outline.text(b"/");
                matcher.describe(outline);
                outline.text(b"/");
            }
        }
    }
}
