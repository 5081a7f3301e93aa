//! The compiled patterns behind `Pattern`, `PatternSet` and `IgnoreRules`.
//!
//! JavaScript has no destructors, and its finalizers do not run during a loop. So this is a cache
//! of bounded size that drops the oldest. An object keeps its source and a ticket, and has itself
//! compiled again if its ticket has run out.

use std::cell::RefCell;
use std::collections::VecDeque;

use shword::glob::FileSystem;
use shword::pattern::{IgnoreRules, PatternSet};
use shword_binding::{Matcher, Result, Syntax};

use crate::given::Given;
use crate::host::System;
use crate::options::Options;

/// The most that all entries may weigh. An entry weighs the bytes of its source, within the bounds
/// below: the cache has room for 8,192 short patterns, or for 32 sets of any size.
const CAPACITY: usize = 1 << 19;
const LIGHTEST: usize = CAPACITY / 8192;
const HEAVIEST: usize = CAPACITY / 32;

pub(crate) enum Compiled {
    Pattern(Matcher),
    Set(PatternSet),
    Ignore(IgnoreRules),
}

impl Compiled {
    /// Compiles `source` for the class that is called `class`, and gives its size too.
    pub(crate) fn new(class: &str, source: Given, mut options: Options) -> Result<(Self, usize)> {
        let compiled = match class {
            "Pattern" => {
                let text = source.text("the pattern")?;
                (Self::Pattern(syntax(&mut options)?.pattern(&text)?), text.len())
            }
            "PatternSet" => {
                let texts = source.list("the patterns", Given::text)?;
                (Self::Set(syntax(&mut options)?.set(&texts)?), texts.iter().map(Vec::len).sum())
            }
            _ => {
                let rules = ignore_rules(source, &mut options)?;
                let size = rules.as_bytes().len();
                (Self::Ignore(rules), size)
            }
        };
        options.finish().map(|()| compiled)
    }

    pub(crate) fn is_match(&self, subject: &[u8]) -> bool {
        match self {
            Self::Pattern(pattern) => pattern.is_match(subject),
            Self::Set(set) => set.is_match(subject),
            Self::Ignore(rules) => {
                rules.is_ignored_within(subject, false, &mut { u64::MAX }).is_ok_and(|it| it)
            }
        }
    }
}

fn syntax(options: &mut Options) -> Result<Syntax> {
    Ok(Syntax {
        path: options.flag("path")?,
        ignore_case: options.flag("ignoreCase")?,
        dotglob: options.flag("dotglob")?,
        is_windows: System.has_windows_paths(),
    })
}

pub(crate) fn ignore_rules(text: Given, options: &mut Options) -> Result<IgnoreRules> {
    let rules = IgnoreRules::parse(text.text("the rules")?)?;
    Ok(rules.relative_to(options.take("root", Given::path)?.unwrap_or_default()))
}

#[derive(Default)]
struct Cache {
    /// Each with its weight.
    entries: VecDeque<(Compiled, usize)>,
    /// The ticket of the first entry. Those of the others count up from it.
    oldest: u64,
    weight: usize,
}

thread_local! {
    static CACHE: RefCell<Cache> = RefCell::default();
}

/// Keeps `compiled`, and gives its ticket and the oldest that is still good.
pub(crate) fn keep((compiled, size): (Compiled, usize)) -> [u64; 2] {
    CACHE.with_borrow_mut(|cache| {
        let weight = size.clamp(LIGHTEST, HEAVIEST);
        while cache.weight + weight > CAPACITY {
            cache.weight -= cache.entries.pop_front().map_or(0, |(_, weight)| weight);
            cache.oldest += 1;
        }
        cache.weight += weight;
        cache.entries.push_back((compiled, weight));
        [cache.oldest + cache.entries.len() as u64 - 1, cache.oldest]
    })
}

/// Shows `then` the entry of a `ticket` that is still good.
pub(crate) fn with<T>(ticket: u64, then: impl FnOnce(&Compiled) -> T) -> T {
    CACHE.with_borrow(|cache| then(&cache.entries[(ticket - cache.oldest) as usize].0))
}
