//! Arithmetic on plain counters, as in `((i++ < n))`. Most of a script's arithmetic is that, and
//! it needs no trial.

use std::borrow::Cow;

use shword_arith::Store;
use shword_word::{
    Attribute, Budget, Error, ErrorKind, Key, Result, Span, Value, Variable, is_name_byte,
};

use super::{Dialect, Flow, Walk};
use crate::state::own::{self, Origin};
use crate::state::{Knowledge, Switch};

/// The variables that hold a number or are unset, and what has been assigned to them so far.
struct Counters<'c, 'a> {
    knowledge: &'c Knowledge<'a>,
    budget: &'c mut Budget,
    assigned: Vec<(String, i64)>,
}

/// It is never shown: the trial that follows has the answer, or a better error.
fn not_a_counter() -> Error {
    Error::new(ErrorKind::Unknown, "this is no plain counter")
}

impl<'c> Counters<'c, '_> {
    /// The text of `name`, if it is a variable with no rules of its own.
    fn text(&self, name: &str) -> Result<Option<Cow<'c, [u8]>>> {
        let is_ordinary = own::row(name) == (Origin::Ordinary, None);
        let is_plain = |it: &Variable<'_>| {
            it.attributes.without(Attribute::Exported).without(Attribute::Integer).is_empty()
                && matches!(it.value, Value::Scalar(_) | Value::Unset)
        };
        (is_ordinary && self.knowledge.is_fixed_at(name))
            .then(|| self.knowledge.look_up(name).ok())
            .flatten()
            .filter(|found| found.as_ref().is_none_or(is_plain))
            .map(|found| found?.value.into_text())
            .ok_or_else(not_a_counter)
    }
}

impl Store for Counters<'_, '_> {
    fn budget(&mut self) -> &mut Budget {
        self.budget
    }

    fn locate(&mut self, _: &str, _: &[u8]) -> Result<Key> {
        Err(not_a_counter())
    }

    fn read(&mut self, name: &str, _: Option<&Key>) -> Result<Option<Cow<'_, [u8]>>> {
        if let Some((_, number)) = self.assigned.iter().rfind(|it| it.0 == name) {
            return Ok(Some(number.to_string().into_bytes().into()));
        }
        match self.text(name)? {
            None if self.knowledge.state.switches.may_be_on(Switch::NOUNSET) => {
                Err(not_a_counter())
            }
            Some(text) if !text.iter().all(|it| it.is_ascii_digit() || *it == b'-') => {
                Err(not_a_counter())
            }
            text => Ok(text),
        }
    }

    fn write(&mut self, name: &str, _: Option<&Key>, value: i64) -> Result<()> {
        self.text(name).map(|_| self.assigned.push((name.to_owned(), value)))
    }
}

/// A longer expression is rare, and could assign so often that looking back through it is slow.
const LONGEST: usize = 200;

impl Walk<'_> {
    /// The value of `expression` at `span`, if it has nothing to expand and only uses counters.
    /// Otherwise nothing has changed.
    pub(super) fn count(&mut self, expression: &[u8], span: Span) -> Flow<Option<i64>> {
        let is_inert = |&it: &u8| is_name_byte(it) || b" +-*/%<>=!&|^?:,()".contains(&it);
        // An inspection has to list the variables, which the survey before a trial finds.
        if self.policy.lists()
            || self.nesting.dialect != Dialect::Bash
            || self.has_own_stages()
            || expression.len() > LONGEST
            || !expression.iter().all(is_inert)
        {
            return Ok(None);
        }
        let (knowledge, budget) = (&self.knowledge, &mut self.budget);
        let mut counters = Counters { knowledge, budget, assigned: Vec::new() };
        let Ok(value) = shword_arith::evaluate_with(expression, &mut counters) else {
            return Ok(None);
        };
        for (name, number) in counters.assigned {
            self.store_text(&name, number.to_string().into(), span)?;
        }
        Ok(Some(value))
    }
}
