//! Gathers an inspection. A place that is passed twice keeps only what was the same both times.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};

use shword_word::Span;

use super::{Access, Command, Glob, Inspection, Invocation, Mention, Outcome, Reason, Word};
use crate::source::Site;

#[derive(Default)]
pub(crate) struct Recorder {
    pub(crate) variables: BTreeSet<Mention>,
    pub(crate) commands: BTreeSet<Command>,
    words: BTreeMap<Site, (Word, Vec<Glob>)>,
    /// One site has several if a prefix such as `command` stands before the real one.
    invocations: BTreeMap<(Site, usize), Invocation>,
    /// The redirections of compound commands that are listed with some command inside.
    pub(crate) listed_redirections: BTreeSet<Span>,
}

impl Recorder {
    pub(crate) fn add_word(&mut self, site: Site, word: Word, globs: Vec<Glob>) {
        let (earlier, earlier_globs) = match self.words.entry(site) {
            Entry::Occupied(place) => place.into_mut(),
            Entry::Vacant(place) => {
                place.insert((word, globs));
                return;
            }
        };
        keep_if_same(&mut earlier.outcome, word.outcome);
        for hazard in word.hazards {
            let is_same =
                |it: &&mut super::Hazard| (it.span, it.kind) == (hazard.span, hazard.kind);
            match earlier.hazards.iter_mut().find(is_same) {
                Some(same) => same.is_settled &= hazard.is_settled,
                None => earlier.hazards.push(hazard),
            }
        }
        if *earlier_globs != globs {
            *earlier_globs = vec![Glob { span: word.span, pattern: None }];
        }
    }

    /// Adds the command at `site`, or what stands behind `prefixes` of its words.
    pub(crate) fn add_invocation(&mut self, site: Site, prefixes: usize, new: Invocation) {
        let earlier = match self.invocations.entry((site, prefixes)) {
            Entry::Occupied(place) => place.into_mut(),
            Entry::Vacant(place) => {
                place.insert(new);
                return;
            }
        };
        earlier.callee = earlier.callee.filter(|_| earlier.callee == new.callee);
        if earlier.arguments.len() != new.arguments.len() {
            earlier.arguments.truncate(1);
            earlier
                .arguments
                .iter_mut()
                .for_each(|it| it.outcome = Outcome::Unknown(Reason::Varies));
        }
        for (earlier, new) in earlier.arguments.iter_mut().zip(new.arguments) {
            keep_if_same(&mut earlier.outcome, new.outcome);
        }
        for (earlier, new) in earlier.assignments.iter_mut().zip(new.assignments) {
            keep_if_same(&mut earlier.value, new.value);
        }
        for (earlier, new) in earlier.redirections.iter_mut().zip(new.redirections) {
            keep_if_same(&mut earlier.target, new.target);
            if new.access == Access::Write {
                earlier.access = Access::Write;
            }
        }
    }

    pub(crate) fn finish(self) -> Inspection {
        let (words, globs): (Vec<_>, Vec<_>) = self.words.into_values().unzip();
        Inspection {
            variables: self.variables.into_iter().collect(),
            commands: self.commands.into_iter().collect(),
            globs: globs.into_iter().flatten().collect(),
            words,
            invocations: self.invocations.into_values().collect(),
        }
    }
}

fn keep_if_same(earlier: &mut Outcome, new: Outcome) {
    match (&*earlier, new) {
        (Outcome::Unknown(_), _) => {}
        (_, new @ Outcome::Unknown(_)) => *earlier = new,
        (_, new) if *earlier != new => *earlier = Outcome::Unknown(Reason::Varies),
        _ => {}
    }
}
