//! Arithmetic on plain counters, as in `((i++ < n))` and `((seen[$word]++))`. Most of a script's
//! arithmetic is that. It needs no trial, which would copy each array that it assigns to.

use std::borrow::Cow;

use shword_arith::{Store, evaluate_with};
use shword_syntax::script::AssignmentOperator::Set;
use shword_word::{
    Attribute, Budget, Error, ErrorKind, Key, Result, Span, Value, is_name_byte, name_len,
};

use super::{Dialect, Flow, Walk};
use crate::state::own::{self, Origin};
use crate::state::{Knowledge, Switch};

/// A longer expression is rare, and could assign so often that looking back through it is slow.
const LONGEST: usize = 200;

/// The variables and elements that hold a number or are unset, and what has been assigned so far.
struct Counters<'c, 'a> {
    knowledge: &'c Knowledge<'a>,
    budget: &'c mut Budget,
    assigned: Vec<(String, Option<Key>, i64)>,
}

/// It is never shown: the trial that follows has the answer, or a better error.
fn not_a_counter() -> Error {
    Error::new(ErrorKind::Unknown, "this is no plain counter")
}

impl<'c> Counters<'c, '_> {
    /// The value of `name`, if it is known and the variable has no rules of its own.
    fn value(&self, name: &str) -> Option<Value<'c>> {
        if own::row(name) != (Origin::Ordinary, None) || !self.knowledge.is_fixed_at(name) {
            return None;
        }
        let Some(variable) = self.knowledge.look_up(name).ok()? else { return Some(Value::Unset) };
        let others = variable.attributes.without(Attribute::Exported).without(Attribute::Integer);
        others.is_empty().then_some(variable.value)
    }

    /// The text at `key` of `name`, if that is an array just when there is a key.
    fn text(&self, name: &str, key: Option<&Key>) -> Result<Option<Cow<'c, [u8]>>> {
        let is_mixed =
            self.assigned.iter().any(|it| it.0 == name && it.1.is_some() != key.is_some());
        match (self.value(name).filter(|_| !is_mixed), key) {
            (Some(Value::Unset), _) => Ok(None),
            (Some(Value::Scalar(text)), None) => Ok(Some(text)),
            (Some(array @ (Value::Indexed(_) | Value::Associative(_))), Some(key)) => {
                Ok(array.element(key).map(|it| it.to_vec().into()))
            }
            _ => Err(not_a_counter()),
        }
    }

    /// `written` with the value of each `$name`, if no character of either has more to it.
    fn expand<'t>(&self, written: &'t [u8]) -> Option<Cow<'t, [u8]>> {
        let is_inert = |&it: &u8| is_name_byte(it) || b" +-*/%<>=!&|^?:,()[]$".contains(&it);
        if written.len() > LONGEST || !written.iter().all(is_inert) {
            return None;
        }
        let mut parts = written.split(|&it| it == b'$');
        let mut all = Cow::Borrowed(parts.next()?);
        for part in parts {
            let (name, rest) = part.split_at(name_len(part));
            let value = self.text(std::str::from_utf8(name).ok()?, None).ok()??;
            let is_a_word =
                (1..LONGEST).contains(&value.len()) && value.iter().all(|&it| is_name_byte(it));
            all.to_mut()
                .extend((is_a_word && !name.is_empty()).then_some(value.iter().chain(rest))?);
        }
        Some(all)
    }
}

impl Store for Counters<'_, '_> {
    fn budget(&mut self) -> &mut Budget {
        self.budget
    }

    fn locate(&mut self, name: &str, subscript: &[u8]) -> Result<Key> {
        let is_a_word = subscript.iter().all(|&it| is_name_byte(it));
        match self.value(name).filter(|_| !subscript.trim_ascii().is_empty()) {
            Some(Value::Associative(_)) if is_a_word => Ok(Key::Text(subscript.to_vec())),
            Some(Value::Indexed(_) | Value::Unset) => match evaluate_with(subscript, self)? {
                index @ 0.. => Ok(Key::Index(index)),
                _ => Err(not_a_counter()),
            },
            _ => Err(not_a_counter()),
        }
    }

    fn read(&mut self, name: &str, key: Option<&Key>) -> Result<Option<Cow<'_, [u8]>>> {
        if let Some(it) = self.assigned.iter().rfind(|it| it.0 == name && it.1.as_ref() == key) {
            return Ok(Some(it.2.to_string().into_bytes().into()));
        }
        match self.text(name, key)? {
            None if self.knowledge.state.switches.may_be_on(Switch::NOUNSET) => {
                Err(not_a_counter())
            }
            Some(text) if !text.iter().all(|it| it.is_ascii_digit() || *it == b'-') => {
                Err(not_a_counter())
            }
            text => Ok(text),
        }
    }

    fn write(&mut self, name: &str, key: Option<&Key>, value: i64) -> Result<()> {
        self.text(name, key).map(|_| self.assigned.push((name.to_owned(), key.cloned(), value)))
    }
}

impl Walk<'_> {
    /// The value of the expression that is `written` at `span`, if it only uses counters. Otherwise
    /// nothing has changed.
    pub(super) fn count(&mut self, written: &[u8], span: Span) -> Flow<Option<i64>> {
        // An inspection has to list the variables, which the survey before a trial finds.
        if self.policy.lists() || self.nesting.dialect != Dialect::Bash || self.has_own_stages() {
            return Ok(None);
        }
        let (knowledge, budget) = (&self.knowledge, &mut self.budget);
        let mut counters = Counters { knowledge, budget, assigned: Vec::new() };
        let Some(Ok(value)) = counters.expand(written).map(|it| evaluate_with(it, &mut counters))
        else {
            return Ok(None);
        };
        for (name, key, number) in counters.assigned {
            self.store(&name, key.map(Ok), Set, number.to_string().into(), span)?;
        }
        Ok(Some(value))
    }
}
