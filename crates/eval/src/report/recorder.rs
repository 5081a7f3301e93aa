//! Gathers an inspection. A place that is passed twice keeps only what was the same both times.

use std::collections::BTreeSet;

use shword_word::Span;

use super::{
    Access, Command, Glob, Hazard, Inspection, Invocation, Mention, Outcome, Reason, Word,
};
use crate::source::Site;

/// The findings in the order in which they were made, each as often as it was.
#[derive(Default)]
pub(crate) struct Recorder {
    pub(crate) variables: Vec<Mention>,
    pub(crate) commands: Vec<Command>,
    pub(crate) words: Vec<(Site, (Word, Vec<Glob>))>,
    /// With each site goes the number of prefixes, such as `command`, that were taken off.
    pub(crate) invocations: Vec<((Site, usize), Invocation)>,
    /// The redirections of compound commands that are listed with some command inside.
    pub(crate) listed_redirections: BTreeSet<Span>,
}

impl Recorder {
    pub(crate) fn finish(mut self) -> Inspection {
        self.variables.sort();
        self.variables.dedup();
        self.commands.sort();
        self.commands.dedup();
        let mut globs = Vec::new();
        let words = merged(self.words, merge_words).map(|(word, own_globs)| {
            globs.extend(own_globs);
            word
        });
        let words = words.collect();
        let invocations = merged(self.invocations, merge_invocations).collect();
        Inspection { variables: self.variables, commands: self.commands, globs, words, invocations }
    }
}

/// The items in the order of their keys. Each is merged into the first with the same key.
fn merged<K: Ord, T>(mut items: Vec<(K, T)>, merge: fn(&mut T, &T)) -> impl Iterator<Item = T> {
    items.sort_by(|first, second| first.0.cmp(&second.0));
    items.dedup_by(|later, first| {
        let is_same_place = later.0 == first.0;
        if is_same_place {
            merge(&mut first.1, &later.1);
        }
        is_same_place
    });
    items.into_iter().map(|(_, item)| item)
}

fn merge_words((first, globs): &mut (Word, Vec<Glob>), (later, later_globs): &(Word, Vec<Glob>)) {
    keep_if_same(&mut first.outcome, &later.outcome);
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

fn merge_invocations(first: &mut Invocation, later: &Invocation) {
    first.callee = first.callee.filter(|_| first.callee == later.callee);
    // Behind a prefix, a word with no fields is left out, so the others may have moved.
    let spans = |it: &Invocation| it.arguments.iter().map(|it| it.span).collect::<Vec<_>>();
    if spans(first) != spans(later) {
        first.arguments.truncate(1);
        first.arguments.iter_mut().for_each(|it| it.outcome = Outcome::Unknown(Reason::Varies));
    }
    for (first, later) in first.arguments.iter_mut().zip(&later.arguments) {
        keep_if_same(&mut first.outcome, &later.outcome);
    }
    for (first, later) in first.assignments.iter_mut().zip(&later.assignments) {
        keep_if_same(&mut first.value, &later.value);
    }
    for (first, later) in first.redirections.iter_mut().zip(&later.redirections) {
        keep_if_same(&mut first.target, &later.target);
        if later.access == Access::Write {
            first.access = Access::Write;
        }
    }
}

fn keep_if_same(first: &mut Outcome, later: &Outcome) {
    match (&*first, later) {
        (Outcome::Unknown(_), _) => {}
        (_, Outcome::Unknown(_)) => *first = later.clone(),
        _ if first != later => *first = Outcome::Unknown(Reason::Varies),
        _ => {}
    }
}
