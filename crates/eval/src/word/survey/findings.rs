//! What a survey has found. Each finding is paid for, and kept once.

use std::collections::{BTreeMap, BTreeSet};

use shword_word::{Limit, Result, Span};

use super::{Survey, Zone};
use crate::findings::{Command, CommandKind, Hazard, HazardKind, Mention, Usage};
use crate::state::Kind;
use crate::word::{Substitution, Trial};

/// Beyond its text, a finding takes about this many bytes, and this much work.
const COST_PER_FINDING: usize = 200;

#[derive(Default)]
pub(crate) struct Findings {
    pub(crate) variables: BTreeSet<Mention>,
    pub(crate) commands: BTreeSet<Command>,
    /// For each, whether it is settled whatever the trial shows.
    hazards: BTreeMap<(Span, HazardKind), bool>,
    pub(crate) effects: Effects,
    /// The substitutions that were handed over.
    pub(crate) substitutions: Vec<Substitution<'static>>,
}

/// What a word may do to the variables.
#[derive(Default)]
pub(crate) struct Effects {
    /// The variables that it names and may assign, with what they may get.
    pub(crate) assigned: BTreeMap<String, Kind>,
    /// Whether a value is evaluated, and so may read any variable or assign it a number.
    pub(crate) may_reach_any: bool,
    pub(crate) may_assign_any_text: bool,
    /// Whether some values would make it fail in a way that does not end the shell.
    pub(crate) may_fail: bool,
}

impl Findings {
    /// The variables that are given a number, and that nothing in the word can read.
    pub(crate) fn only_assigned(&self) -> Vec<String> {
        if self.effects.assigned.is_empty() || self.effects.may_reach_any {
            return Vec::new();
        }
        let read: BTreeSet<_> = self
            .variables
            .iter()
            .filter(|it| it.usage != Usage::Assigned)
            .map(|it| &it.name)
            .collect();
        let numbers = self.effects.assigned.iter().filter(|(_, kind)| **kind == Kind::Number);
        numbers
            .map(|(name, _)| name)
            .filter(|name| !read.contains(name) && *name != "IFS")
            .cloned()
            .collect()
    }
}

impl Survey<'_> {
    pub(super) fn mention(&mut self, name: &str, usage: Usage, span: Span) -> Result<()> {
        let mention = Mention { span, name: name.to_owned(), usage, is_hidden: self.is_hidden };
        let is_new = self.found.variables.insert(mention);
        self.pay(name.len(), is_new)
    }

    /// Lists a command, and says whether it is new.
    pub(super) fn list(&mut self, kind: CommandKind, text: &[u8], span: Span) -> Result<bool> {
        let command = Command { span, kind, text: text.to_vec(), is_hidden: self.is_hidden };
        let is_new = self.found.commands.insert(command);
        self.pay(text.len(), is_new).map(|()| is_new)
    }

    pub(super) fn hazard(&mut self, kind: HazardKind, span: Span) -> Result<()> {
        self.found.effects.may_reach_any |= self.zone == Zone::Shell;
        self.found.effects.may_fail = true;
        self.flag(kind, span, false)
    }

    /// A place where arithmetic reads a variable that is sure to hold a number.
    pub(super) fn settled_hazard(&mut self, span: Span) -> Result<()> {
        self.flag(HazardKind::Arithmetic, span, true)
    }

    fn flag(&mut self, kind: HazardKind, span: Span, is_settled: bool) -> Result<()> {
        if self.zone == Zone::Command {
            return Ok(());
        }
        let count = self.found.hazards.len();
        *self.found.hazards.entry((span, kind)).or_insert(true) &= is_settled;
        self.pay(0, self.found.hazards.len() > count)
    }

    fn pay(&mut self, len: usize, is_kept: bool) -> Result<()> {
        self.budget.spend(Limit::Work, COST_PER_FINDING + len)?;
        self.budget.spend(Limit::Bytes, if is_kept { COST_PER_FINDING + len } else { 0 })
    }

    /// Adds what the trial of the word at `span` came upon in values.
    pub(crate) fn add_hidden(&mut self, trial: &Trial, span: Span) -> Result<()> {
        let (assigned, trial) = (&trial.assigned, &trial.notes);
        if trial.read.is_none() && trial.commands.is_empty() {
            return Ok(());
        }
        let Findings { variables, commands, effects, .. } = &self.found;
        let names: BTreeSet<_> = variables.iter().map(|it| &it.name).collect();
        let written: BTreeSet<_> = commands.iter().map(|it| (it.kind, &*it.text)).collect();
        let read = trial.read.iter().flatten().filter(|name| !names.contains(name));
        let assigned =
            assigned.iter().map(|it| it.0).filter(|it| !effects.assigned.contains_key(*it));
        let mentions: Vec<_> = read
            .map(|it| (it.as_str(), Usage::Read))
            .chain(assigned.map(|it| (it, Usage::Assigned)))
            .collect();
        let commands: Vec<_> =
            trial.commands.iter().filter(|it| !written.contains(&(it.kind, &*it.text))).collect();
        self.is_hidden = true;
        mentions.into_iter().try_for_each(|(name, usage)| self.mention(name, usage, span))?;
        commands
            .into_iter()
            .try_for_each(|it| self.command(Substitution { span, ..it.clone() }))?;
        self.is_hidden = false;
        Ok(())
    }

    /// Ends the survey. A trial that `is_exact` has followed every value, and so settles the
    /// hazards.
    pub(crate) fn settle(&mut self, is_exact: bool) -> Result<Vec<Hazard>> {
        let mut hazards = Vec::new();
        for ((span, kind), is_settled) in std::mem::take(&mut self.found.hazards) {
            let is_settled = is_settled || is_exact && kind != HazardKind::Malformed;
            if !is_settled {
                let written = self.source.get(span.range()).unwrap_or_default();
                self.list(CommandKind::Possible, written, span)?;
            }
            hazards.push(Hazard { span, kind, is_settled });
        }
        Ok(hazards)
    }
}
