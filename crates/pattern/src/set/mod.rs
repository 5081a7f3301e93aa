//! Many patterns, matched at once.

mod index;
mod searchable;

use std::fmt;
use std::ops::ControlFlow;
use std::path::Path;

use index::Index;
use searchable::{candidates_for_path, candidates_for_text};

use crate::convert::with_slashes;
use crate::literals::Literals;
use crate::path::{Route, Subject};
use crate::syntax::{Dialect, check_if_strict};
use crate::tier::Tier;
use crate::work::Work;
use crate::{Error, Options, PathOptions};

/// The work of trying one rule, beside what its pattern charges.
const WORK_PER_CANDIDATE: usize = 10;

/// A list of rules, each a [`Pattern`](crate::Pattern) or each a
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
    entries: Entries,
    index: Index,
    texts: Vec<Box<[u8]>>,
    options: Options,
}

/// What the numbers in the index stand for.
#[derive(Clone)]
enum Entries {
    /// One for each rule.
    Plain(Vec<Tier>),
    /// One or more for each rule, with the rule's number.
    Paths { routes: Vec<(usize, Route)>, backslash_separators: bool },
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
        let texts: Vec<Box<[u8]>> = rules.into_iter().map(|rule| rule.as_ref().into()).collect();
        let compile = |(number, rule): (usize, &[u8])| {
            check_if_strict(rule, options, Dialect::Plain)
                .and_then(|()| Tier::new(rule, options))
                .map_err(|error| error.in_rule(number))
        };
        let tiers: Vec<_> =
            texts.iter().map(|it| &it[..]).enumerate().map(compile).collect::<Result<_, _>>()?;
        let index = index_of(&tiers, Tier::describe);
        Ok(Self { entries: Entries::Plain(tiers), index, texts, options: options.clone() })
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
        let texts: Vec<Box<[u8]>> = rules.into_iter().map(|rule| rule.as_ref().into()).collect();
        let mut routes = Vec::with_capacity(texts.len());
        for (number, rule) in texts.iter().enumerate() {
            let compiled = Route::compile(rule.as_ref(), options);
            for route in compiled.map_err(|error| error.in_rule(number))? {
                routes.push((number, route));
            }
        }
        let index = index_of(&routes, |(_, route), literals| route.describe(literals));
        let entries = Entries::Paths { routes, backslash_separators: options.backslash_separators };
        Ok(Self { entries, index, texts, options: options.names.clone() })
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
        self.search(subject.as_ref(), &mut Work(budget), &mut |_| ControlFlow::Break(()))
    }

    /// The numbers of the rules that match `subject`, counted from 0, in rising order.
    pub fn matches(&self, subject: impl AsRef<[u8]>) -> Vec<usize> {
        let mut rules = Vec::new();
        let mut keep = |rule| {
            rules.push(rule);
            ControlFlow::Continue(())
        };
        // This budget would last for centuries.
        let _ = self.search(subject.as_ref(), &mut Work(&mut { u64::MAX }), &mut keep);
        rules.sort_unstable();
        rules.dedup();
        rules
    }

    /// The highest number of a rule that matches `path`.
    pub(crate) fn last_match(&self, path: &[u8], work: &mut Work) -> Result<Option<usize>, Error> {
        let mut last = None;
        self.search(path, work, &mut |rule| {
            last = last.max(Some(rule));
            ControlFlow::Continue(())
        })?;
        Ok(last)
    }

    /// Shows `visit` the rules that match, and says whether it has stopped the search.
    fn search(
        &self,
        subject: &[u8],
        work: &mut Work,
        visit: &mut dyn FnMut(usize) -> ControlFlow<()>,
    ) -> Result<bool, Error> {
        work.spend(subject.len() * 2)?;
        let hidden = self.options.hidden;
        let mut judge = |rule, is_match: Result<bool, Error>| match is_match {
            Ok(false) => ControlFlow::Continue(()),
            Ok(true) => visit(rule).map_break(Ok),
            Err(error) => ControlFlow::Break(Err(error)),
        };
        let flow = match &self.entries {
            Entries::Plain(tiers) => {
                candidates_for_text(&self.index, subject, &self.options, |entry| {
                    let paid = work.spend(WORK_PER_CANDIDATE + subject.len() / 8);
                    let tier = &tiers[entry as usize];
                    judge(entry as usize, paid.and_then(|()| tier.is_match(subject, hidden, work)))
                })
            }
            Entries::Paths { routes, backslash_separators } => {
                let path = Subject::text(subject, *backslash_separators);
                let Some(path) = Subject::new(&path) else { return Ok(false) };
                candidates_for_path(&self.index, path.names, &self.options, |entry| {
                    let (rule, route) = &routes[entry as usize];
                    judge(*rule, route.is_match(path, hidden, work))
                })
            }
        };
        Ok(flow.break_value().transpose()?.is_some())
    }
}

fn index_of<T>(entries: &[T], describe: impl Fn(&T, &mut Literals)) -> Index {
    let mut index = Index::new(entries.len());
    let mut literals = Literals::default();
    for (number, entry) in (0..).zip(entries) {
        index.insert(number, literals.of(|literals| describe(entry, literals)));
    }
    index
}

impl fmt::Debug for PatternSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PatternSet").field("len", &self.texts.len()).finish_non_exhaustive()
    }
}
