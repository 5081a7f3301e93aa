//! Where the short path gets its variables and settings.

use std::cell::OnceCell;

use shword_word::{
    Environment, Limits, Settings, ShellOption, ShellVariables, Variable, Variables,
};

use crate::{Expander, Unset};

pub(crate) trait Surroundings {
    /// The limits, or `None` if only the walk may be used.
    fn limits(&self) -> Option<&Limits>;
    /// Whether a variable may be read again if the walk has to start over.
    fn has_fixed_variables(&self) -> bool;
    fn variable(&self, name: &str) -> Option<Variable<'_>>;
    fn variables(&self) -> &dyn Variables;
    fn settings(&self) -> &Settings;
    fn takes_unset_for_empty(&self) -> bool;
}

/// An expander, with its own variables or with others.
pub(crate) struct Prepared<'e> {
    pub(crate) expander: &'e Expander<'e>,
    pub(crate) variables: &'e dyn Variables,
    /// Whether an unset variable is an error even if the expander would expand it.
    pub(crate) refuses_unset: bool,
}

impl<'e> Prepared<'e> {
    #[inline(always)]
    pub(crate) fn new(expander: &'e Expander<'e>) -> Self {
        Self { expander, variables: expander.current_variables(), refuses_unset: false }
    }
}

impl Surroundings for Prepared<'_> {
    #[inline(always)]
    fn limits(&self) -> Option<&Limits> {
        let Expander { pipeline, settings, .. } = self.expander;
        (pipeline.is_bash() && settings.naming.is_none()).then_some(&settings.limits)
    }

    #[inline(always)]
    fn has_fixed_variables(&self) -> bool {
        self.variables.is_fixed()
    }

    #[inline(always)]
    fn variable(&self, name: &str) -> Option<Variable<'_>> {
        self.variables.get(name)
    }

    #[inline(always)]
    fn variables(&self) -> &dyn Variables {
        self.variables
    }

    #[inline(always)]
    fn settings(&self) -> &Settings {
        &self.expander.settings
    }

    #[inline]
    fn takes_unset_for_empty(&self) -> bool {
        !self.refuses_unset
            && self.expander.unset == Unset::Expand
            && !self.settings().options.has(ShellOption::NoUnset)
    }
}

/// The process's environment. Finding its locale and options takes eight look-ups, which most text
/// does not need, so the expander is made on first use.
pub(crate) struct FromEnvironment {
    unset: Unset,
    expander: OnceCell<Box<Expander<'static>>>,
}

impl FromEnvironment {
    #[inline(always)]
    pub(crate) fn new(unset: Unset) -> Self {
        Self { unset, expander: OnceCell::new() }
    }

    #[cold]
    pub(crate) fn expander(&self) -> &Expander<'static> {
        self.expander.get_or_init(|| Box::new(Expander::from_env().unset(self.unset)))
    }
}

impl Surroundings for FromEnvironment {
    #[inline(always)]
    fn limits(&self) -> Option<&Limits> {
        Some(&const { Limits::new() })
    }

    #[inline(always)]
    fn has_fixed_variables(&self) -> bool {
        true
    }

    #[inline(always)]
    fn variable(&self, name: &str) -> Option<Variable<'_>> {
        if ShellVariables::may_have(name) {
            return self.variables().get(name);
        }
        Environment.get(name)
    }

    fn variables(&self) -> &dyn Variables {
        self.expander().current_variables()
    }

    fn settings(&self) -> &Settings {
        &self.expander().settings
    }

    fn takes_unset_for_empty(&self) -> bool {
        Prepared::new(self.expander()).takes_unset_for_empty()
    }
}
