//! Patterns for whole paths.
//!
//! [`braces`] reads the braces, and [`unfold`] turns them into a [`graph`] whose steps each match
//! one name. Nearly every graph has only a few ways through it, and each of those becomes a
//! [`chain`], which is much faster to match.

mod braces;
mod chain;
mod graph;
mod inline;
mod name;
mod numbers;
mod options;
mod split;
mod step;
mod subject;
mod tidy;
mod unfold;

use std::fmt;
use std::path::Path;

use chain::Chain;
use graph::Graph;
pub use options::PathOptions;
use smallvec::{SmallVec, smallvec};
pub use split::split_path;
pub(crate) use subject::Subject;

use crate::convert::with_slashes;
use crate::glance::Glance;
use crate::literals::Literals;
use crate::syntax::{Dialect, check_if_strict};
use crate::work::Work;
use crate::{Error, Hidden};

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
    routes: Routes,
    glance: Glance,
    hidden: Hidden,
    backslash_separators: bool,
}

impl PathPattern {
    /// Compiles `text` with the default [`PathOptions`].
    ///
    /// Malformed text is no error. It fails only if `text` nests too deeply, or has braces that
    /// must be listed and are too many: see [`ErrorKind`](crate::ErrorKind).
    pub fn new(text: impl AsRef<[u8]>) -> Result<Self, Error> {
        Self::with_options(text, &PathOptions::default())
    }

    /// Compiles `text`. It fails as [`new`](Self::new) does.
    pub fn with_options(text: impl AsRef<[u8]>, options: &PathOptions) -> Result<Self, Error> {
        let routes = Route::compile(text.as_ref(), options)?;
        let is_exact = !options.names.ignore_case && !options.backslash_separators;
        Ok(Self {
            text: text.as_ref().into(),
            glance: if is_exact {
                Glance::at_path(&routes, Route::describe)
            } else {
                Glance::default()
            },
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
        self.is_match_within(path, &mut { u64::MAX }).unwrap_or(false)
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
        let path = path.as_ref();
        if self.glance.rules_out_path(path) {
            Ok(false)
        } else {
            self.search(path, &mut Work(budget))
        }
    }

    fn search(&self, path: &[u8], work: &mut Work) -> Result<bool, Error> {
        let path = &Subject::text(path, self.backslash_separators);
        let Some(path) = Subject::new(path) else { return Ok(false) };
        for route in &self.routes {
            if route.is_match(path, self.hidden, work)? {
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

/// A path matches a pattern if it matches any of these.
pub(crate) type Routes = SmallVec<[Route; 1]>;

#[derive(Clone, Debug)]
pub(crate) enum Route {
    Chain(Chain),
    Graph(Graph),
}

impl Route {
    pub(crate) fn compile(text: &[u8], options: &PathOptions) -> Result<Routes, Error> {
        check_if_strict(text, &options.names, Dialect::Path { braces: options.braces })?;
        if !options.braces || !text.contains(&b'{') {
            return Ok(smallvec![Self::Chain(Chain::parse(text, options)?)]);
        }
        let graph = unfold::unfold(text, options)?;
        Ok(match graph.chains() {
            Some(chains) => chains.into_iter().map(Self::Chain).collect(),
            None => smallvec![Self::Graph(graph)],
        })
    }

    #[inline]
    pub(crate) fn is_match(
        &self,
        path: Subject,
        hidden: Hidden,
        work: &mut Work,
    ) -> Result<bool, Error> {
        match self {
            Self::Chain(chain) => chain.is_match(path, hidden, work),
            Self::Graph(graph) => graph.is_match(path, hidden, work),
        }
    }

    /// Tells `literals` of the text that every match holds, with a slash at each end of it.
    pub(crate) fn describe(&self, literals: &mut Literals) {
        match self {
            Self::Chain(chain) => chain.describe(literals),
            Self::Graph(_) => literals.gap(),
        }
    }
}
