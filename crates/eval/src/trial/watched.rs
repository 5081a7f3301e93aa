//! The variables of a trial.

use shword_word::{Variable, Variables};

use super::{Phase, World};
use crate::knowledge::{Cause, Doubt, Knowledge, LOCALE, Shape};
use crate::report::Reason;

/// What is known, with a note of each read of a variable that is not.
pub(super) struct Watched<'w, 'a> {
    pub(super) knowledge: &'w Knowledge<'a>,
    pub(super) world: &'w World,
    /// Whether reads of known variables are noted too.
    pub(super) notes_reads: bool,
}

impl Variables for Watched<'_, '_> {
    fn get(&self, name: &str) -> Option<Variable<'_>> {
        let (variable, doubt) = self.knowledge.look_up(name);
        if doubt.is_none() && !self.notes_reads {
            return variable;
        }
        let notes = &mut *self.world.notes();
        let matters = match notes.phase {
            // A command that really runs is given every variable. Its own check came before.
            Phase::Substituting => !notes.permit.is_in_use(),
            // What else steers a glob is assumed to be unset, unless the script has touched it.
            Phase::Splitting => name == "IFS" || self.knowledge.has_own(name),
            Phase::Passing => name != "IFS" && self.knowledge.has_own(name),
        };
        let is_replaced = |doubt: &Doubt| {
            doubt.shape <= Shape::Text && notes.only_assigned.iter().any(|it| it == name)
        };
        if let Some(doubt) = doubt.filter(|doubt| matters && !is_replaced(doubt)) {
            notes.doubt_about(name, doubt.cause);
        }
        if let (Phase::Substituting, Some(read)) = (notes.phase, &mut notes.read) {
            read.insert(name.to_owned());
        }
        variable
    }

    fn names(&self) -> Vec<String> {
        let notes = &mut *self.world.notes();
        if notes.is_inspecting {
            notes.doubt(Reason::Names);
            return Vec::new();
        }
        let names = self.knowledge.names();
        let is_lost = |name: &String| matches!(self.knowledge.look_up(name).1, Some(doubt) if doubt.cause != Cause::Shell);
        let is_any_lost = || self.knowledge.shell().loss.is_some() || names.iter().any(is_lost);
        if !notes.permit.is_in_use() && is_any_lost() {
            notes.doubt(Reason::Names);
        }
        names
    }

    fn inherits(&self, name: &str) -> bool {
        self.knowledge.inherits(name)
    }
}

impl Knowledge<'_> {
    /// Where the script gave a variable of the locale a value that is not known.
    pub(crate) fn locale_lost(&self) -> Option<shword_word::Span> {
        let mut assigned = LOCALE.into_iter().filter(|name| self.has_own(name));
        assigned.find_map(|name| match self.look_up(name).1?.cause {
            Cause::At(span) => Some(span),
            _ => None,
        })
    }
}
