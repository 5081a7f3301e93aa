//! Stores one value, known or not, in a variable or an element.

use std::borrow::Cow;
use std::sync::Arc;

use shword_syntax::Grammar;
use shword_syntax::script::AssignmentOperator::{self, Append, Set};
use shword_word::{Attribute, Error, ErrorKind, Key, Limit, Span, Value, Variable};

use crate::advice;
use crate::knowledge::{Cause, Entry, Shape};
use crate::report::Reason;
use crate::run::{Arg, Flow, Shell};
use crate::words::{Form, Maybe, Subject, Unknown};

/// Beyond its text, a new element takes about this many bytes, and storing one this much work.
pub(super) const COST_PER_ELEMENT: usize = 100;

impl Shell<'_> {
    /// Assigns to what `name` names, as `read` and `printf -v` do.
    pub(crate) fn store_by_name(&mut self, name: &Arg, text: Maybe<Vec<u8>>) -> Flow {
        let Ok(written) = &name.text else {
            return self.run_unknown_code(name.span, Reason::Hazard);
        };
        let Some((variable, subscript)) = self.reference(written)? else {
            return Err(advice::bad_name(written).at(name.span).into());
        };
        let key = subscript.map(|it| self.key_of_value(&variable, &it, name.span)).transpose()?;
        self.store(&variable, key, Set, text, name.span)
    }

    /// A nameref as the variable of a `for` is pointed at each item, and not assigned through.
    pub(crate) fn store_loop_item(&mut self, name: &str, item: Maybe<Vec<u8>>, span: Span) -> Flow {
        if self.has(name, Attribute::Nameref) {
            self.point(name, item, span)
        } else {
            self.store(name, None, Set, item, span)
        }
    }

    /// Makes the nameref `name` stand for `target`.
    pub(super) fn point(&mut self, name: &str, target: Maybe<Vec<u8>>, span: Span) -> Flow {
        if target.as_deref().is_ok_and(|target| target == name.as_bytes()) {
            return Err(
                advice::syntax("a nameref cannot name itself", "name another variable").into()
            );
        }
        let mut entry = self.writable(name)?;
        if entry.shape() < Shape::Anything {
            entry.variable.value = Value::Unset;
            self.knowledge.set(name, Entry::known(entry.variable));
        }
        self.store_in(name, None, Set, target, span)
    }

    /// What is known of `name`, unless it is read-only.
    pub(crate) fn writable(&self, name: &str) -> Flow<Entry> {
        self.refuse_read_only(name).map(|()| self.knowledge.entry(name))
    }

    pub(super) fn refuse_read_only(&self, name: &str) -> Flow {
        if !self.has(name, Attribute::ReadOnly) {
            return Ok(());
        }
        let error = Error::new(ErrorKind::ReadOnly, format!("{name} is read-only"));
        Err(error.with_help("assign to another variable").into())
    }

    /// Assigns `text` to `name` or its element `key`, for the assignment at `span`.
    pub(crate) fn store(
        &mut self,
        name: &str,
        key: Option<Maybe<Key>>,
        operator: AssignmentOperator,
        text: Maybe<Vec<u8>>,
        span: Span,
    ) -> Flow {
        if !self.has(name, Attribute::Nameref) {
            return self.store_in(name, key, operator, text, span);
        }
        match self.follow(name, span)? {
            None => Ok(()),
            Some((name, None)) => self.store_in(&name, key, operator, text, span),
            Some((name, Some(subscript))) if key.is_none() => {
                let key = self.key_of_value(&name, &subscript, span)?;
                self.store_in(&name, Some(key), operator, text, span)
            }
            Some(_) => {
                Err(advice::syntax("this nameref names an element", "leave out the subscript")
                    .into())
            }
        }
    }

    /// The same, where namerefs have been followed.
    pub(super) fn store_in(
        &mut self,
        name: &str,
        key: Option<Maybe<Key>>,
        mut operator: AssignmentOperator,
        mut text: Maybe<Vec<u8>>,
        span: Span,
    ) -> Flow {
        self.list_assignment(name, span)?;
        let (variable, mut doubt) = self.knowledge.look_up(name);
        let attributes = variable.map(|it| it.attributes).unwrap_or_default();
        if attributes.has(Attribute::ReadOnly) {
            return self.refuse_read_only(name);
        }
        if attributes.has(Attribute::Integer) {
            text = self.integer(name, key.as_ref(), operator, &text, span)?;
            operator = Set;
            doubt = self.knowledge.look_up(name).1;
        }
        let replaces_all =
            key.is_none() && operator == Set && doubt.is_none_or(|it| it.shape < Shape::Array);
        match (key.transpose(), text) {
            (Ok(key), Ok(text)) if doubt.is_none() || replaces_all => {
                if doubt.is_some() {
                    let mut variable = self.knowledge.entry(name).variable;
                    variable.value = Value::Unset;
                    self.knowledge.set(name, Entry::known(variable));
                }
                self.store_known(name, key, operator, text, span)
            }
            (key, text) => {
                // `a[-5]=1` fails if `a` is shorter than that.
                if self.mode.is_inspecting() && matches!(key, Ok(Some(Key::Index(..0))) | Err(_)) {
                    self.may_abort(self.place(span));
                }
                let entry = self.knowledge.entry(name);
                let shape = match (&key, &text) {
                    _ if entry.shape() >= Shape::Array => entry.shape(),
                    (Ok(None), Err(unknown)) if operator == Set => unknown.shape(),
                    (Ok(None), _) => Shape::Text,
                    _ => Shape::Array,
                };
                let lost_at = text.err().or(key.err()).map(|unknown| Cause::At(unknown.span));
                let lost_before = doubt.map(|it| it.cause).filter(|it| matches!(it, Cause::At(_)));
                let mut entry = entry.with_doubt(
                    lost_at.or(lost_before).unwrap_or(Cause::At(self.place(span))),
                    shape,
                );
                entry.variable = self.exported_if_all_are(entry.variable);
                self.knowledge.set(name, entry);
                Ok(())
            }
        }
    }

    /// What the integer variable `name` holds once it is assigned `text`. There, `+=` adds.
    fn integer(
        &mut self,
        name: &str,
        key: Option<&Maybe<Key>>,
        operator: AssignmentOperator,
        text: &Maybe<Vec<u8>>,
        span: Span,
    ) -> Flow<Maybe<Vec<u8>>> {
        let mut number = self.evaluate(text, span)?;
        if operator == Append {
            let old = match (self.knowledge.look_up(name), key) {
                ((_, Some(doubt)), _) => {
                    let form =
                        if doubt.shape == Shape::Number { Form::Number } else { Form::OneField };
                    let lost_at = if let Cause::At(lost_at) = doubt.cause {
                        lost_at
                    } else {
                        self.place(span)
                    };
                    Err(Unknown {
                        form,
                        ..Unknown::new(Reason::Assigned(name.to_owned()), lost_at)
                    })
                }
                (_, Some(Err(unknown))) => Err(unknown.clone()),
                ((variable, None), key) => {
                    Ok(old_text(variable.as_ref(), key.and_then(|it| it.as_ref().ok())))
                }
            };
            let old = self.evaluate(&old, span)?;
            number = number.and_then(|number| Ok(number.wrapping_add(old?)));
        }
        Ok(number
            .map(|it| it.to_string().into_bytes())
            .map_err(|it| Unknown { form: Form::Number, ..it }))
    }

    fn store_known(
        &mut self,
        name: &str,
        key: Option<Key>,
        operator: AssignmentOperator,
        text: Vec<u8>,
        span: Span,
    ) -> Flow {
        self.budget.spend(Limit::Work, COST_PER_ELEMENT + text.len() / 8)?;
        let variable = self.knowledge.look_up(name).0.unwrap_or(Variable::new(Value::Unset));
        // `shword-param` knows the attributes and the odd subscripts, but copies the variable.
        let is_plain = variable.attributes.without(Attribute::Exported).is_empty()
            && match &key {
                Some(Key::Index(index)) => *index >= 0,
                Some(Key::Text(key)) => !key.is_empty(),
                None => true,
            };
        if !is_plain {
            let old = if operator == Append {
                old_text(Some(&variable), key.as_ref())
            } else {
                Vec::new()
            };
            let text = [old, text].concat();
            let stored = self.attempt(Subject::Value(b"", Grammar::Key, span), |engine, _| {
                shword_param::assign(name, key.as_ref(), text, &mut engine.host(b""))
            })?;
            stored.map_or_else(|it| self.knowledge.forget(name, it.span, Shape::Array), drop);
            return Ok(());
        }
        if let Some(key) = key.as_ref().filter(|key| variable.value.element(key).is_none()) {
            let key_len = if let Key::Text(key) = key { key.len() } else { 0 };
            self.budget.spend(Limit::Bytes, COST_PER_ELEMENT + key_len)?;
        }
        drop(variable);
        let exports_all = self.knowledge.shell().switches.allexport;
        let variable = self.knowledge.variable_mut(name);
        if exports_all && key.is_none() {
            variable.attributes = variable.attributes.with(Attribute::Exported);
        }
        match (text_mut(&mut variable.value, key.as_ref()).filter(|_| operator == Append), key) {
            (Some(old), _) => old.extend_from_slice(&text),
            (None, Some(key)) => variable.value.set_element(key, text),
            (None, None) => variable.value.set_text(text),
        }
        Ok(())
    }

    /// `variable`, as `set -a` leaves it after an assignment.
    pub(crate) fn exported_if_all_are(&self, variable: Variable<'static>) -> Variable<'static> {
        if self.knowledge.shell().switches.allexport {
            variable.with(Attribute::Exported)
        } else {
            variable
        }
    }
}

fn old_text(variable: Option<&Variable<'_>>, key: Option<&Key>) -> Vec<u8> {
    let Some(Variable { value, .. }) = variable else { return Vec::new() };
    // Text is about to become element 0 of an array, which is then also its last.
    let is_first = matches!((value, key), (Value::Scalar(_), Some(Key::Index(-1))));
    value.element(key.filter(|_| !is_first).unwrap_or(&Key::Index(0))).unwrap_or_default().to_vec()
}

/// The text at `key`, to append to it. Text with a subscript becomes an array first.
fn text_mut<'v>(value: &'v mut Value<'static>, key: Option<&Key>) -> Option<&'v mut Vec<u8>> {
    if let (Value::Scalar(_), Some(_)) = (&*value, key) {
        make_array(value, Key::Index(0));
    }
    match (value, key) {
        (Value::Scalar(text), None) => Some(text.to_mut()),
        (Value::Indexed(array), None) => Arc::make_mut(array).get_mut(&0),
        (Value::Indexed(array), Some(Key::Index(index))) => Arc::make_mut(array).get_mut(index),
        (Value::Associative(array), None) => Arc::make_mut(array).get_mut(b"0"),
        (Value::Associative(array), Some(Key::Text(key))) => Arc::make_mut(array).get_mut(key),
        _ => None,
    }
}

/// Turns text into an array of the kind of `first`, with the text at that place.
pub(super) fn make_array(value: &mut Value<'static>, first: Key) {
    if let Some(text) = std::mem::replace(value, Value::Unset).into_text().map(Cow::into_owned) {
        value.set_element(first, text);
    } else if matches!(first, Key::Text(_)) {
        *value = Value::UnsetAssociative;
    } else {
        *value = Value::UnsetIndexed;
    }
}
