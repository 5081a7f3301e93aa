use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use shword::{Value, Variable};

use crate::Case;
use crate::notation::{declaration, show};

/// How an expansion ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// It gave these fields.
    Fields(Vec<Vec<u8>>),
    /// The pattern matched, or did not.
    Matched(bool),
    /// It failed, and the command would not run.
    Error,
    /// The library panicked.
    Panic,
    /// There is nothing to compare, for this reason.
    Void(&'static str),
}

/// What bash or the library made of a case. It prints as the last part of a table's line.
#[derive(Clone, Debug)]
pub struct Answer {
    /// How it ended.
    pub outcome: Outcome,
    /// The variables that changed, if it succeeded.
    pub assigned: BTreeMap<String, Variable<'static>>,
    /// The library's message for an error or a panic. It is not compared.
    pub message: String,
}

impl Answer {
    pub(crate) fn new(outcome: Outcome) -> Self {
        Self { outcome, assigned: BTreeMap::new(), message: String::new() }
    }

    /// Keeps those of `variables` that are not as `case` began with them.
    pub(crate) fn with_changes(
        mut self,
        case: &Case,
        variables: impl IntoIterator<Item = (String, Variable<'static>)>,
    ) -> Self {
        let changed =
            variables.into_iter().filter(|(name, it)| case.variables.get(name) != Some(it));
        self.assigned =
            changed.map(|(name, variable)| (name, with_sorted_keys(variable))).collect();
        self
    }
}

fn with_sorted_keys(mut variable: Variable<'static>) -> Variable<'static> {
    if let Value::Associative(array) = &mut variable.value {
        *array = Arc::new(array.iter().collect::<BTreeMap<_, _>>().into_iter().collect());
    }
    variable
}

impl PartialEq for Answer {
    fn eq(&self, other: &Self) -> bool {
        self.outcome == other.outcome && self.assigned == other.assigned
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.outcome {
            Outcome::Fields(fields) if fields.is_empty() => f.write_str("nothing")?,
            Outcome::Fields(fields) => {
                // One field must not read as two.
                let bracket = |it: &Vec<u8>| format!("[{}]", show(it).replace("] [", "]‹20›["));
                f.write_str(&fields.iter().map(bracket).collect::<Vec<_>>().join(" "))?;
            }
            Outcome::Matched(true) => f.write_str("match")?,
            Outcome::Matched(false) => f.write_str("no match")?,
            Outcome::Error => f.write_str("error")?,
            Outcome::Panic => f.write_str("panic")?,
            Outcome::Void(reason) => write!(f, "no answer: {reason}")?,
        }
        let mut statements = self.assigned.iter().flat_map(|(name, it)| declaration(name, it));
        statements.try_for_each(|statement| write!(f, "; {statement}"))
    }
}
