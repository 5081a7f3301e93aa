//! Which variables are known, from one word to the next.

use std::collections::HashSet;

use shword_word::{Budget, Limit, Result, Value, Variable, VariableMap, Variables};

use super::{Phase, State, World};
use crate::survey::Effects;
use crate::{Reason, Unsupplied};

/// Bash computes these at each read, whatever they were set to.
#[rustfmt::skip]
pub(crate) const COMPUTED: &[&str] = &[
    "_", "BASHPID", "BASH_COMMAND", "BASH_SUBSHELL", "EPOCHREALTIME", "EPOCHSECONDS", "HISTCMD",
    "LINENO", "RANDOM", "SECONDS", "SRANDOM",
];

/// Bash sets these itself, and those that begin with `BASH`.
#[rustfmt::skip]
const PRESET: &[&str] = &[
    "COMP_WORDBREAKS", "DIRSTACK", "EUID", "FUNCNAME", "GROUPS", "HOSTNAME", "HOSTTYPE", "MACHTYPE",
    "OPTERR", "OPTIND", "OSTYPE", "PATH", "PIPESTATUS", "PPID", "PS4", "PWD", "SHELL", "SHELLOPTS",
    "SHLVL", "TERM", "UID",
];

/// The work of copying one element of an array.
const WORK_PER_ELEMENT: usize = 100;

pub(super) struct Knowledge {
    pub(super) unsupplied: Unsupplied,
    /// What exact trials have assigned.
    assigned: VariableMap,
    /// What the other words may have assigned.
    forgotten: HashSet<String>,
    is_all_forgotten: bool,
}

impl Knowledge {
    pub(super) fn new(unsupplied: Unsupplied) -> Self {
        let (assigned, forgotten) = (VariableMap::new(), HashSet::new());
        Self { unsupplied, assigned, forgotten, is_all_forgotten: false }
    }

    pub(super) fn learn(&mut self, assigned: &VariableMap, budget: &mut Budget) -> Result<()> {
        for (name, variable) in assigned.iter() {
            // Each word that assigns to a variable has copied all of it.
            budget.spend(Limit::Work, work_of_copying(&variable.value))?;
            self.assigned.insert(name, variable.clone());
        }
        Ok(())
    }

    pub(super) fn forget(&mut self, effects: &Effects) {
        self.forgotten.extend(effects.assigned.iter().cloned());
        self.is_all_forgotten |= effects.may_reach_any;
    }

    /// Why the variable `name` is not known, if it is not.
    fn doubt(&self, name: &str, has_value: bool) -> Option<Reason> {
        let is_preset = || name.starts_with("BASH") || PRESET.contains(&name);
        let is_unset = || self.unsupplied == Unsupplied::Unset && !is_preset();
        if COMPUTED.contains(&name) {
            Some(Reason::Shell(name.to_owned()))
        } else if !has_value && name != "IFS" && !is_unset() {
            Some(Reason::Unsupplied(name.to_owned()))
        } else if self.is_all_forgotten || self.forgotten.contains(name) {
            Some(Reason::Assigned(name.to_owned()))
        } else {
            None
        }
    }
}

pub(super) fn work_of_copying(value: &Value<'_>) -> usize {
    let work = |text: &[u8]| WORK_PER_ELEMENT + text.len() / 8;
    match value {
        Value::Scalar(text) => work(text),
        Value::Indexed(array) => array.values().map(|text| work(text)).sum(),
        Value::Associative(array) => array.iter_inserted().map(|it| work(it.0) + work(it.1)).sum(),
        _ => WORK_PER_ELEMENT,
    }
}

/// The supplied variables, with a note of each read of one that is not known.
pub(super) struct Watched<'v> {
    pub(super) supplied: &'v dyn Variables,
    pub(super) world: World,
}

impl Variables for Watched<'_> {
    fn get(&self, name: &str) -> Option<Variable<'_>> {
        let State { knowledge, notes } = &mut *self.world.state();
        let assigned = knowledge.assigned.get(name).map(Variable::into_owned);
        let variable = assigned.or_else(|| self.supplied.get(name));
        let matters = match notes.phase {
            Phase::Substituting => true,
            // A glob is never known, so what steers it adds nothing.
            Phase::Splitting => name == "IFS",
            Phase::Passing => false,
        };
        if matters && notes.doubt.is_none() {
            notes.doubt = knowledge.doubt(name, variable.is_some());
        }
        if let (Phase::Substituting, Some(read)) = (notes.phase, &mut notes.read) {
            read.insert(name.to_owned());
        }
        variable
    }

    fn names(&self) -> Vec<String> {
        self.world.state().notes.doubt(Reason::Names);
        Vec::new()
    }
}
