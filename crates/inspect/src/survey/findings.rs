//! What a survey has found. Each finding is paid for, and kept once.

use std::collections::{BTreeMap, BTreeSet};

use shword_word::{Limit, Result, Span};

use super::{Survey, Zone};
use crate::trial::Trial;
use crate::{Command, CommandKind, Hazard, HazardKind, Inspection, Mention, Usage};

/// Beyond its text, a finding takes about this many bytes, and this much work.
const COST_PER_FINDING: usize = 200;

#[derive(Default)]
pub(crate) struct Findings {
    variables: BTreeSet<Mention>,
    commands: BTreeSet<Command>,
    /// For each, whether it is settled whatever the trial shows.
    hazards: BTreeMap<(Span, HazardKind), bool>,
    /// Whether a wildcard is written outside quotes.
    pub(crate) has_wildcards: bool,
    pub(crate) effects: Effects,
}

/// What a word may do to the variables.
#[derive(Default)]
pub(crate) struct Effects {
    pub(crate) assigned: BTreeSet<String>,
    /// Whether a value is evaluated, and so may read or assign any variable.
    pub(crate) may_reach_any: bool,
}

impl Survey<'_> {
    pub(super) fn mention(&mut self, name: &str, usage: Usage, span: Span) -> Result<()> {
        if usage == Usage::Assigned && self.zone == Zone::Shell {
            self.found.effects.assigned.insert(name.to_owned());
        }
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

    /// Adds what the `trial` of the word at `span` came upon in values.
    pub(crate) fn add_hidden(&mut self, trial: &Trial, span: Span) -> Result<()> {
        let Findings { variables, commands, effects, .. } = &self.found;
        let names: BTreeSet<_> = variables.iter().map(|it| &it.name).collect();
        let written: BTreeSet<_> = commands.iter().map(|it| (it.kind, &it.text)).collect();
        let read = trial.read.iter().filter(|name| !names.contains(name));
        let assigned = trial.assigned.iter().filter(|name| !effects.assigned.contains(*name));
        let mentions: Vec<_> = read
            .map(|it| (it, Usage::Read))
            .chain(assigned.map(|it| (it, Usage::Assigned)))
            .collect();
        let commands: Vec<_> = trial
            .commands
            .iter()
            .filter(|(kind, text)| !written.contains(&(*kind, text)))
            .collect();
        self.is_hidden = true;
        mentions.into_iter().try_for_each(|(name, usage)| self.mention(name, usage, span))?;
        commands.into_iter().try_for_each(|(kind, text)| self.command(*kind, text, span))?;
        self.is_hidden = false;
        Ok(())
    }

    /// Moves the findings to `inspection`, and gives the hazards. A trial that `is_exact` has
    /// followed every value, and so settles them.
    pub(crate) fn finish(
        mut self,
        is_exact: bool,
        inspection: &mut Inspection,
    ) -> Result<Vec<Hazard>> {
        let mut hazards = Vec::new();
        for ((span, kind), is_settled) in std::mem::take(&mut self.found.hazards) {
            let is_settled = is_settled || is_exact && kind != HazardKind::Malformed;
            if !is_settled {
                let written = self.source.get(span.range()).unwrap_or_default();
                self.list(CommandKind::Possible, written, span)?;
            }
            hazards.push(Hazard { span, kind, is_settled });
        }
        inspection.variables.extend(self.found.variables);
        inspection.commands.extend(self.found.commands);
        Ok(hazards)
    }
}
