//! Many patterns, matched at once.

mod index;

use std::fmt;
use std::ops::ControlFlow;
use std::path::Path;

use index::Index;

use crate::convert::with_slashes;
use crate::literal::Outline;
use crate::path::{Route, TidyPath};
use crate::work::{Result, Work, unlimited};
use crate::{Error, Options, PathOptions, Pattern};

/// A list of rules, each a [`Pattern`] or each a
/// [`PathPattern`](crate::PathPattern).
///
/// A subject is tried only against the rules whose literal text it holds, so its cost barely
/// depends on how many rules there are.
///
/// ```
/// use shword_pattern::PatternSet;
///
/// let ignored = PatternSet::paths(["target/**", "**/*.{o,a}", "**/core"])?;
/// assert!(ignored.is_match("lib/x.o"));
/// assert_eq!(ignored.matches("target/lib.a"), [0, 1]);
///
/// let hosts = PatternSet::new(["*.example.org", "db+([0-9])"])?;
/// assert_eq!(hosts.matches("db12"), [1]);
/// # Ok::<(), shword_pattern::Error>(())
/// ```
#[derive(Clone)]
pub struct PatternSet {
    texts: Vec<Box<[u8]>>,
    /// One or more for each rule, with the rule's number. These are the entries of the index.
    routes: Vec<(usize, Route)>,
    index: Index,
    subjects: Subjects,
    options: PathOptions,
}

/// What the rules of a set are tried on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Subjects {
    Texts,
    Paths,
    PathsAndTheirFolders,
}

impl PatternSet {
    /// A set of plain patterns, in which `*` matches a slash too.
    ///
    /// It fails if a rule does, and [`Error::rule`] says which.
    pub fn new(rules: impl IntoIterator<Item: AsRef<[u8]>>) -> Result<Self, Error> {
        Self::with_options(rules, &Options::default())
    }

    /// [`new`](Self::new), with options for all the rules.
    pub fn with_options(
        rules: impl IntoIterator<Item: AsRef<[u8]>>,
        options: &Options,
    ) -> Result<Self, Error> {
        Self::build(
            rules,
            Subjects::Texts,
            &PathOptions { names: options.clone(), ..PathOptions::default() },
        )
    }

    /// A set of path patterns.
    ///
    /// It fails if a rule does, and [`Error::rule`] says which.
    pub fn paths(rules: impl IntoIterator<Item: AsRef<[u8]>>) -> Result<Self, Error> {
        Self::paths_with_options(rules, &PathOptions::default())
    }

    /// [`paths`](Self::paths), with options for all the rules.
    pub fn paths_with_options(
        rules: impl IntoIterator<Item: AsRef<[u8]>>,
        options: &PathOptions,
    ) -> Result<Self, Error> {
        Self::build(rules, Subjects::Paths, options)
    }

    pub(crate) fn build(
        rules: impl IntoIterator<Item: AsRef<[u8]>>,
        subjects: Subjects,
        options: &PathOptions,
    ) -> Result<Self, Error> {
        let texts = Vec::from_iter(rules.into_iter().map(|rule| Box::from(rule.as_ref())));
        let (mut routes, mut index) = (Vec::with_capacity(texts.len()), Index::new(texts.len()));
        for (number, text) in texts.iter().enumerate() {
            let mut file = |route: Route| {
                let mut outline = Outline::default();
                route.describe(&mut outline);
                if subjects == Subjects::PathsAndTheirFolders {
                    outline.gap();
                }
                index.insert(routes.len() as u32, &outline);
                routes.push((number, route));
            };
            let filed = match subjects {
                Subjects::Texts => Pattern::with_options(text, &options.names)
                    .map(|it| file(Route::Whole(it.matcher))),
                _ => Route::compile(text, options, file),
            };
            filed.map_err(|error| error.in_rule(number))?;
        }
        Ok(Self { texts, routes, index, subjects, options: options.clone() })
    }

    /// The number of rules.
    pub fn len(&self) -> usize {
        self.texts.len()
    }

    /// Whether there are no rules, so that nothing matches.
    pub fn is_empty(&self) -> bool {
        self.texts.is_empty()
    }

    /// The text of each rule.
    pub fn rules(&self) -> impl ExactSizeIterator<Item = &[u8]> {
        self.texts.iter().map(|text| &text[..])
    }

    /// Whether any rule matches `path`. On Windows, each `\` of the path counts as a `/`.
    pub fn is_match_path(&self, path: impl AsRef<Path>) -> bool {
        self.is_match(with_slashes(path.as_ref()))
    }

    /// [`matches`](Self::matches) for a path, read as by [`is_match_path`](Self::is_match_path).
    pub fn matches_path(&self, path: impl AsRef<Path>) -> Vec<usize> {
        self.matches(with_slashes(path.as_ref()))
    }

    /// Whether any rule matches `subject`.
    pub fn is_match(&self, subject: impl AsRef<[u8]>) -> bool {
        self.is_match_within(subject, &mut { u64::MAX }).unwrap_or(false)
    }

    /// [`is_match`](Self::is_match) for untrusted text: takes its work off `budget`, whose unit is
    /// about a nanosecond, and fails when that is spent.
    pub fn is_match_within(
        &self,
        subject: impl AsRef<[u8]>,
        budget: &mut u64,
    ) -> Result<bool, Error> {
        Ok(self.search(subject.as_ref(), &mut Work(budget), &mut |_, _| ControlFlow::Break(()))?)
    }

    /// The numbers of the rules that match `subject`, counted from 0, in rising order.
    pub fn matches(&self, subject: impl AsRef<[u8]>) -> Vec<usize> {
        let mut rules = Vec::new();
        let mut keep = |rule, _| {
            rules.push(rule);
            ControlFlow::Continue(())
        };
        unlimited(|work| self.search(subject.as_ref(), work, &mut keep));
        rules.sort_unstable();
        rules.dedup();
        rules
    }

    /// Shows `visit` the rules that match, and says whether it has stopped the search.
    fn search(&self, subject: &[u8], work: &mut Work, visit: &mut Visit) -> Result<bool> {
        let buffer = &mut Vec::new();
        let path = match self.subjects {
            Subjects::Texts => {
                Some(TidyPath { names: subject, is_absolute: false, is_directory: false })
            }
            _ => TidyPath::new(subject, self.options.backslash_separators, buffer),
        };
        path.map_or(Ok(false), |path| self.search_path(path, work, visit))
    }

    #[inline(always)]
    pub(crate) fn search_path(
        &self,
        path: TidyPath,
        work: &mut Work,
        visit: &mut Visit,
    ) -> Result<bool> {
        work.spend(path.names.len() * 2)?;
        let options = &self.options.names;
        let folded = options.ignore_case.then(|| fold(path.names, options));
        let flow =
            self.index.candidates(folded.as_deref().unwrap_or(path.names), |entry| {
                match self.try_route(entry as usize, path, work, visit) {
                    Ok(false) => ControlFlow::Continue(()),
                    outcome => ControlFlow::Break(outcome),
                }
            });
        flow.break_value().unwrap_or(Ok(false))
    }

    /// Whether `visit` stops the search at a match of the route with this index.
    fn try_route(
        &self,
        entry: usize,
        path: TidyPath,
        work: &mut Work,
        visit: &mut Visit,
    ) -> Result<bool> {
        let (rule, route) = &self.routes[entry];
        let mut next = Some(path);
        while let Some(path) = next {
            if route.is_match(path, self.options.names.hidden, work)?
                && visit(*rule, path.names.len()).is_break()
            {
                return Ok(true);
            }
            next =
                if self.subjects == Subjects::PathsAndTheirFolders { path.parent() } else { None };
        }
        Ok(false)
    }
}

/// Receives a rule that matches, and the length of what it matches, until it breaks.
type Visit<'a> = dyn FnMut(usize, usize) -> ControlFlow<()> + 'a;

/// Keys that ignore case are all ASCII, but the Kelvin sign and a few others fold into it.
fn fold(text: &[u8], options: &Options) -> Vec<u8> {
    if text.is_ascii() {
        return text.to_ascii_lowercase();
    }
    let mut folded = Vec::with_capacity(text.len());
    for chunk in text.utf8_chunks() {
        for c in chunk.valid().chars() {
            let lower = if c.is_ascii() { c.to_ascii_lowercase() } else { options.fold(c) };
            folded.push(u8::try_from(lower).unwrap_or(u8::MAX));
        }
        folded.extend_from_slice(chunk.invalid());
    }
    folded
}

impl fmt::Debug for PatternSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PatternSet").field("len", &self.texts.len()).finish_non_exhaustive()
    }
}
