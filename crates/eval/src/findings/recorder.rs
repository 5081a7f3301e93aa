//! Gathers an inspection.
//!
//! The walk may come by one command many times: in each turn of a loop, and once for each value of
//! a variable that has a few. Each time is a [`Visit`]. At the end, the visits of one place become
//! one invocation, which says what they had in common and lists the rest as choices.

use std::ops::Range;
use std::sync::Arc;

use shword_word::{Budget, Limit, Result};

use super::{
    Access, Command, Glob, Hazard, Inspection, Invocation, Mention, Outcome, Reason, Redirection,
    Word, outcome,
};
use crate::source::Site;
use crate::state::{Directories, Reach};
use crate::value::{Few, MOST_VALUES};

/// One pass over something at a place of the text.
pub(crate) struct Visit<T> {
    pub(crate) site: Site,
    /// Tells apart what stands at one site: `command rm x` is listed, and then `rm x`.
    pub(crate) step: usize,
    pub(crate) reach: Reach,
    pub(crate) found: T,
}

/// An invocation, with what can be settled only at the end.
pub(crate) struct Entry {
    invocation: Invocation,
    /// The numbers of the visits in the stage before it.
    piped_from: Range<usize>,
    runs: Option<Vec<Visit<Entry>>>,
}

/// One list of invocations: the script's own, or what a wrapper runs.
#[derive(Default)]
pub(crate) struct Listing {
    visits: Vec<Visit<Entry>>,
    /// The numbers of the visits in the stage before the current one of a pipeline.
    pub(crate) piped_from: Range<usize>,
    /// The redirections of the compound commands around the current one, and how many invocations
    /// have been listed with them.
    pub(crate) around: (Vec<Redirection>, usize),
}

impl Listing {
    /// The number that the next visit gets.
    pub(crate) fn len(&self) -> usize {
        self.visits.len()
    }

    /// Makes `runs` what the invocation of the visit `number` starts.
    pub(crate) fn set_runs(&mut self, number: usize, runs: Self) {
        if let Some(visit) = self.visits.get_mut(number) {
            visit.found.runs = Some(runs.visits);
        }
    }
}

pub(crate) struct Recorder {
    /// The report goes through branches that no run takes, so it is paid for apart.
    pub(crate) budget: Budget,
    /// Whether commands are followed and listed. For mere words they are only named.
    pub(crate) is_script: bool,
    /// Whether only invocations are listed, as in a file that is read and behind a wrapper.
    pub(crate) is_muted: bool,
    pub(crate) listing: Listing,
    variables: Vec<Mention>,
    commands: Vec<Command>,
    words: Vec<Visit<(Word, Vec<Glob>)>>,
    /// The latest list of directories, which most invocations share.
    directories: Option<Arc<[Vec<u8>]>>,
}

impl Recorder {
    pub(crate) fn new(budget: Budget) -> Self {
        let (listing, variables, commands, words, directories) = Default::default();
        let (is_script, is_muted) = (true, false);
        Self { budget, is_script, is_muted, listing, variables, commands, words, directories }
    }

    pub(crate) fn mention(&mut self, mention: Mention) -> Result<()> {
        self.budget.spend(Limit::Bytes, size_of::<Mention>() + mention.name.len())?;
        self.variables.push(mention);
        Ok(())
    }

    pub(crate) fn command(&mut self, command: Command) -> Result<()> {
        self.budget.spend(Limit::Bytes, size_of::<Command>() + command.text.len())?;
        self.commands.push(command);
        Ok(())
    }

    pub(crate) fn word(&mut self, visit: Visit<(Word, Vec<Glob>)>) -> Result<()> {
        let size = size_of_val(&visit) + size_of_outcome(&visit.found.0.outcome);
        self.budget.spend(Limit::Bytes, size + size_of_val(&visit.found.1[..]))?;
        if self.words.is_empty() {
            self.words.reserve(12);
        }
        self.words.push(visit);
        Ok(())
    }

    /// Lists an invocation, after the redirections of the commands around it.
    pub(crate) fn invocation(&mut self, visit: Visit<Invocation>) -> Result<()> {
        let Visit { site, step, reach, found: mut invocation } = visit;
        let Listing { visits, piped_from, around: (around, uses) } = &mut self.listing;
        if !around.is_empty() && step != usize::MAX {
            invocation.redirections.splice(..0, around.iter().cloned());
            *uses += 1;
        }
        let arguments = invocation.arguments.iter().map(|it| &it.outcome);
        let outcomes = arguments.chain(invocation.redirections.iter().map(|it| &it.target));
        let size = outcomes.map(size_of_outcome).sum::<usize>() + 8 * piped_from.len();
        self.budget.spend(Limit::Bytes, size_of::<Visit<Entry>>() + size)?;
        let found = Entry { invocation, piped_from: piped_from.clone(), runs: None };
        visits.push(Visit { site, step, reach, found });
        Ok(())
    }

    /// The list of the current directories among `all`, if they are known.
    pub(crate) fn directories(&mut self, all: &Few<Directories>) -> Option<Arc<[Vec<u8>]>> {
        let is_latest = |list: &Arc<[Vec<u8>]>| match (all, &list[..]) {
            (Few::One(only), [latest]) => only.current.as_deref() == Some(latest),
            _ => false,
        };
        if !self.directories.as_ref().is_some_and(is_latest) {
            let list = all
                .all()
                .iter()
                .map(|it| it.current.as_deref().map(<[u8]>::to_vec))
                .collect::<Option<_>>()?;
            self.directories = Some(sorted(list));
        }
        self.directories.clone()
    }

    pub(crate) fn finish(mut self) -> Inspection {
        self.variables.sort();
        self.variables.dedup();
        self.commands.sort();
        self.commands.dedup();
        let mut globs = Vec::new();
        let words = merged(self.words, merge_words).into_iter().map(|visit| {
            globs.extend(visit.found.1);
            visit.found.0
        });
        let words = words.collect();
        let invocations = finish_list(self.listing.visits);
        Inspection { variables: self.variables, commands: self.commands, globs, words, invocations }
    }
}

fn size_of_outcome(outcome: &Outcome) -> usize {
    let fields = outcome.fields().into_iter().flatten();
    100 + fields.map(|field| 8 + field.as_bytes().len()).sum::<usize>()
}

fn sorted(mut list: Vec<Vec<u8>>) -> Arc<[Vec<u8>]> {
    list.sort();
    list.dedup();
    list.into()
}

impl<T> Visit<T> {
    fn key(&self) -> (Site, usize) {
        (self.site, self.step)
    }
}

/// One visit for each place, in the order of the text. A visit that bash never makes counts only
/// if there is no other, so in `for f in a b; do [ $f = a ] && continue; rm $f; done` it is `rm b`.
fn merged<T>(mut visits: Vec<Visit<T>>, merge: fn(&mut T, &mut T)) -> Vec<Visit<T>> {
    if visits.is_sorted_by(|first, second| first.key() < second.key()) {
        return visits;
    }
    visits.sort_by_key(Visit::key);
    visits.dedup_by(|later, first| {
        let is_same_place = later.key() == first.key();
        match later.reach.cmp(&first.reach) {
            std::cmp::Ordering::Equal if is_same_place => merge(&mut first.found, &mut later.found),
            std::cmp::Ordering::Greater if is_same_place => std::mem::swap(first, later),
            _ => {}
        }
        is_same_place
    });
    visits
}

fn finish_list(mut visits: Vec<Visit<Entry>>) -> Vec<Invocation> {
    if visits.iter().any(|visit| !visit.found.piped_from.is_empty()) {
        let keys: Vec<_> = visits.iter().map(Visit::key).collect();
        let mut places = keys.clone();
        places.sort_unstable();
        places.dedup();
        for Visit { found, .. } in &mut visits {
            let earlier = keys[found.piped_from.clone()].iter();
            found.invocation.piped_from =
                earlier.filter_map(|it| places.binary_search(it).ok()).collect();
        }
    }
    let finish = |Visit { found: Entry { mut invocation, runs, .. }, .. }| {
        invocation.piped_from.sort_unstable();
        invocation.piped_from.dedup();
        invocation.runs = runs.map(finish_list);
        invocation
    };
    merged(visits, merge_entries).into_iter().map(finish).collect()
}

fn merge_words(
    (first, globs): &mut (Word, Vec<Glob>),
    (later, later_globs): &mut (Word, Vec<Glob>),
) {
    first.outcome.merge(&later.outcome);
    for hazard in &later.hazards {
        let is_same = |it: &&mut Hazard| (it.span, it.kind) == (hazard.span, hazard.kind);
        match first.hazards.iter_mut().find(is_same) {
            Some(same) => same.is_settled &= hazard.is_settled,
            None => first.hazards.push(*hazard),
        }
    }
    if globs != later_globs {
        *globs = vec![Glob { span: first.span, pattern: None }];
    }
}

fn merge_entries(first: &mut Entry, later: &mut Entry) {
    if let Some(mut runs) = later.runs.take() {
        let all = first.runs.get_or_insert_default();
        for Visit { found: Entry { piped_from, .. }, .. } in &mut runs {
            *piped_from = piped_from.start + all.len()..piped_from.end + all.len();
        }
        all.append(&mut runs);
    }
    let (first, later) = (&mut first.invocation, &mut later.invocation);
    first.callee = first.callee.filter(|_| first.callee == later.callee);
    first.piped_from.append(&mut later.piped_from);
    if first.directories != later.directories {
        let both = first.directories.take().zip(later.directories.take());
        let all = both.map(|(first, later)| sorted([&first[..], &later].concat()));
        first.directories = all.filter(|all| all.len() <= MOST_VALUES);
    }
    // Behind a prefix, a word with no fields is left out, so the others may have moved.
    if !first.arguments.iter().map(|it| it.span).eq(later.arguments.iter().map(|it| it.span)) {
        first.arguments.truncate(1);
        for argument in &mut first.arguments {
            (argument.outcome, argument.choices) = (Outcome::Unknown(Reason::Varies), None);
        }
    }
    for (first, later) in first.arguments.iter_mut().zip(&later.arguments) {
        outcome::merge((&mut first.outcome, &mut first.choices), (&later.outcome, &later.choices));
    }
    for later in later.assignments.drain(..) {
        let is_same =
            |it: &&mut super::Assignment| (it.span, &it.name) == (later.span, &later.name);
        match first.assignments.iter_mut().find(is_same) {
            Some(same) => same.value.merge(&later.value),
            None => first.assignments.push(later),
        }
    }
    for (first, later) in first.redirections.iter_mut().zip(&later.redirections) {
        outcome::merge((&mut first.target, &mut first.choices), (&later.target, &later.choices));
        if later.access == Access::Write {
            first.access = Access::Write;
        }
    }
}
