//! Assigning one text to a variable or to an element, as its attributes say.

use std::borrow::Cow;
use std::sync::Arc;

use shword_syntax::script::AssignmentOperator::{self, Append, Set};
use shword_syntax::script::{self, Assignment};
use shword_syntax::{Grammar, RawWord};
use shword_word::{Attribute, Error, Key, Limit, Span, Value};

use super::arrays::items_as_fields;
use super::{Flow, Subject, Use, Walk};
use crate::advice::{self, syntax};
use crate::field::Field;
use crate::findings::{self, Outcome, Usage};
use crate::reason::Reason;
use crate::state::{Cause, Content, Entry, Kind, Owner, Switch};
use crate::value::{Few, Fill, Maybe, Text};

/// Beyond its text, a new element takes about this many bytes, and storing one this much work.
pub(super) const COST_PER_ELEMENT: usize = 100;

pub(crate) fn in_element() -> Error {
    syntax(
        "an element cannot hold a list",
        "assign the list to the whole array, or put it in quotes",
    )
}

impl Walk<'_> {
    /// Carries out `written`. For an inspection, it gives what there is to list.
    pub(crate) fn assign(
        &mut self,
        written: &Assignment<'_>,
    ) -> Flow<Option<findings::Assignment>> {
        let Assignment { name, operator, span, .. } = written;
        let is_listed = self.policy.lists();
        let (value, stored) = match &written.value {
            script::Value::Text(word) => {
                let field = [Field::one(self.text(word, Use::Assignment)?, *span)];
                let value = is_listed.then(|| Outcome::of(&field));
                let [Field { text, .. }] = field;
                (value, self.assign_text(written, word, text))
            }
            script::Value::List(elements) => {
                let items = self.expand_list(elements, self.is_associative(name))?;
                let value = is_listed.then(|| Outcome::of(&items_as_fields(&items)));
                match written.subscript {
                    Some(_) => (value, Err(in_element().into())),
                    None => (value, self.store_list(name, *operator, items, *span)),
                }
            }
        };
        self.tolerate(*span, stored)?;
        // Even a value that does not last can act: under `set -x`, `PS4='$(id)' ls` runs `id`.
        if !self.knowledge.steered.is_empty() {
            self.outside.commands.heed_steering(self, *span)?;
        }
        Ok(value.map(|value| findings::Assignment {
            span: self.source.place_in_file(*span),
            name: name.to_string(),
            operator: *operator,
            is_list: matches!(written.value, script::Value::List(_)),
            value,
        }))
    }

    fn assign_text(&mut self, written: &Assignment<'_>, word: &RawWord<'_>, text: Text) -> Flow {
        // Bash takes `a=(1 2)x` for the text `(1 2)x`, which nobody means.
        if word.text().starts_with(b"(") && self.is_sure_to_run() {
            let help = "end the list at the ), or put the whole value in quotes";
            return Err(syntax("text follows the list", help).at(word.span()).into());
        }
        let key = written.subscript.as_ref().map(|it| self.key(&written.name, it)).transpose()?;
        self.store(&written.name, key, written.operator, text, written.span)
    }

    /// Assigns to what `name` names, as `read` and `printf -v` do.
    pub(crate) fn store_by_name(&mut self, name: &Field, text: Text) -> Flow {
        let Some(written) = name.exact() else {
            return self.run_unknown_code(name.span, Reason::Hazard);
        };
        let Some((variable, subscript)) = self.reference(written)? else {
            return Err(advice::bad_name(written).at(name.span).into());
        };
        let key =
            subscript.map(|it| self.key_of_value(&variable, &it.into(), name.span)).transpose()?;
        self.store(&variable, key, Set, text, name.span)
    }

    /// `name=text`, for the text at `span`.
    pub(crate) fn store_text(&mut self, name: &str, text: Text, span: Span) -> Flow {
        self.store(name, None, Set, text, span)
    }

    /// Makes the nameref `name` stand for `target`.
    pub(crate) fn point(&mut self, name: &str, target: Text, span: Span) -> Flow {
        if target.exact() == Some(name.as_bytes()) {
            return Err(syntax("a nameref cannot name itself", "name another variable").into());
        }
        self.refuse_read_only(name)?;
        if self.knowledge.entry(name).kind() <= Kind::Text {
            self.knowledge.change(name, self.place(span), |it| {
                it.contents = Few::One(Content::Exact(Value::Unset))
            });
        }
        self.store_in(name, None, Set, target, span)
    }

    /// Assigns `text` to `name` or its element `key`, for the assignment at `span`.
    pub(crate) fn store(
        &mut self,
        name: &str,
        key: Option<Maybe<Key>>,
        operator: AssignmentOperator,
        text: Text,
        span: Span,
    ) -> Flow {
        if !self.knowledge.has(name, Attribute::Nameref) {
            return self.store_in(name, key, operator, text, span);
        }
        match (self.follow_nameref(name, span)?, key) {
            (None, _) => Ok(()),
            (Some((name, None)), key) => self.store_in(&name, key, operator, text, span),
            (Some((name, Some(subscript))), None) => {
                let key = self.key_of_value(&name, &subscript.into(), span)?;
                self.store_in(&name, Some(key), operator, text, span)
            }
            _ => Err(syntax("this nameref names an element", "leave out the subscript").into()),
        }
    }

    /// The same, where namerefs have been followed.
    pub(super) fn store_in(
        &mut self,
        name: &str,
        key: Option<Maybe<Key>>,
        mut operator: AssignmentOperator,
        mut text: Text,
        span: Span,
    ) -> Flow {
        self.mention(name, Usage::Assigned, span)?;
        self.budget.spend(Limit::Work, COST_PER_ELEMENT + text.size() / 8)?;
        let (attributes, kind, is_exact) = self.knowledge.outline(name);
        let replaces_all = key.is_none() && operator == Set && kind <= Kind::Text;
        let is_exact = is_exact
            || !replaces_all && self.choose_value(name) && self.knowledge.look_up(name).is_ok();
        let (place, is_element) = (self.place(span), key.is_some());
        if attributes.has(Attribute::ReadOnly) {
            return self.refuse_read_only(name);
        } else if attributes.has(Attribute::Integer) {
            (text, operator) = (self.integer(name, key.as_ref(), operator, &text, span)?, Set);
        }
        let is_plain =
            attributes.without(Attribute::Exported).without(Attribute::Integer).is_empty();
        match (key.transpose(), text.exact()) {
            (Ok(None), _) if is_plain && replaces_all => {
                let entry = Entry::new(Content::of_text(text), attributes, Owner::Script);
                match attributes.has(Attribute::Exported) {
                    true => self.knowledge.change(name, place, |it| {
                        (it.contents, it.owner) = (entry.contents, Owner::Script)
                    }),
                    false => self.knowledge.set(name, place, entry),
                }
            }
            (Ok(key), Some(_)) if is_exact || replaces_all => {
                self.store_known(name, key, operator, text.into_known().unwrap_or_default(), span)?;
            }
            (Ok(None), _) if is_plain && kind <= Kind::Text => {
                let mut all = self.knowledge.entry(name).contents.blurred().read(name, place);
                all = if operator == Append { all } else { Text::default() };
                all.append(&text);
                self.budget.spend(Limit::Work, all.size())?;
                self.knowledge.change(name, place, |it| {
                    (it.contents, it.owner) = (Few::One(Content::of_text(all)), Owner::Script)
                });
            }
            (key, _) => {
                // `a[-5]=1` fails if `a` is shorter than that.
                if self.policy.lists() && matches!(key, Ok(Some(Key::Index(..0))) | Err(_)) {
                    self.may_abort(span);
                }
                let lost_at = text.known().err().or(key.err()).map(|hole| hole.span);
                let lost_before = self
                    .knowledge
                    .look_up(name)
                    .err()
                    .and_then(|it| if let Cause::At(it) = it { Some(it) } else { None });
                let kind = if is_element { Kind::Indexed } else { Kind::Text };
                self.knowledge.forget(name, lost_at.or(lost_before).unwrap_or(place), kind);
            }
        }
        if !is_element {
            self.export_if_all_are(name, span);
        }
        Ok(())
    }

    /// What the integer variable `name` holds once it is assigned `text`. There, `+=` adds.
    fn integer(
        &mut self,
        name: &str,
        key: Option<&Maybe<Key>>,
        operator: AssignmentOperator,
        text: &Text,
        span: Span,
    ) -> Flow<Text> {
        let mut number = self.evaluate(text, span)?;
        if operator == Append {
            let old = match (self.knowledge.look_up(name), key.map(Result::as_ref).transpose()) {
                (Ok(variable), Ok(key)) => {
                    variable.map(|it| old_text(&it.value, key)).unwrap_or_default().into()
                }
                (Ok(_), Err(hole)) => Text::hole(hole.clone().with(Fill::Any)),
                (Err(_), _) => {
                    self.knowledge.entry(name).contents.blurred().read(name, self.place(span))
                }
            };
            let old = self.evaluate(&old, span)?;
            number = number.and_then(|number| Ok(number.wrapping_add(old?)));
        }
        Ok(Text::of_number(number))
    }

    /// Stores `text` in `name`, which is known or is replaced whole.
    fn store_known(
        &mut self,
        name: &str,
        key: Option<Key>,
        operator: AssignmentOperator,
        text: Vec<u8>,
        span: Span,
    ) -> Flow {
        let place = self.place(span);
        if self.knowledge.look_up(name).is_err() {
            self.knowledge
                .change(name, place, |it| it.contents = Few::One(Content::Exact(Value::Unset)));
        }
        let old = self.knowledge.look_up(name).ok().flatten();
        let attributes = old.as_ref().map(|it| it.attributes).unwrap_or_default();
        // `shword-param` knows the attributes and the odd subscripts, but copies the variable.
        let is_plain =
            attributes.without(Attribute::Exported).without(Attribute::Integer).is_empty()
                && !matches!(&key, Some(Key::Index(..0)))
                && !matches!(&key, Some(Key::Text(key)) if key.is_empty());
        if !is_plain {
            let before =
                old.filter(|_| operator == Append).map(|it| old_text(&it.value, key.as_ref()));
            let text = [before.unwrap_or_default(), text].concat();
            let stored = self.attempt(Subject::Value(b"", Grammar::Key, span), |engine| {
                shword_param::assign(name, key.as_ref(), text.clone(), &mut engine.host(b""))
            })?;
            if let Err(hole) = stored.and_then(|it| self.with_options(it)) {
                self.knowledge.forget(
                    name,
                    hole.span,
                    if key.is_some() { Kind::Indexed } else { Kind::Text },
                );
            }
            return Ok(());
        }
        if let Some(key) =
            key.as_ref().filter(|key| old.as_ref().is_none_or(|it| it.value.element(key).is_none()))
        {
            let key_len = if let Key::Text(key) = key { key.len() } else { 0 };
            self.budget.spend(Limit::Bytes, COST_PER_ELEMENT + key_len)?;
        }
        drop(old);
        self.change_value(name, span, |value| {
            match (text_mut(value, key.as_ref()).filter(|_| operator == Append), key) {
                (Some(old), _) => old.extend_from_slice(&text),
                (None, Some(key)) => value.set_element(key, text),
                (None, None) => value.set_text(text),
            }
        });
        Ok(())
    }

    /// Changes the value of `name` in place, so that a run of `+=` takes linear time. If it is not
    /// known, it stays so.
    pub(crate) fn change_value(
        &mut self,
        name: &str,
        span: Span,
        change: impl FnOnce(&mut Value<'static>),
    ) {
        self.knowledge.change(name, self.place(span), |entry| {
            entry.owner = Owner::Script;
            if let Few::One(Content::Exact(value)) = &mut entry.contents {
                change(value);
            }
        });
    }

    /// Does to `name` what `set -a` does after an assignment at `span`.
    pub(crate) fn export_if_all_are(&mut self, name: &str, span: Span) {
        let are_all = self.knowledge.state.switches.get(Switch::ALLEXPORT);
        if are_all != Ok(false) {
            self.knowledge.change(name, self.place(span), |entry| {
                let was_exported =
                    entry.attributes.has(Attribute::Exported) && !entry.is_export_in_doubt;
                // A value that is not known may not have been assigned at all.
                let is_sure =
                    are_all.is_ok() && !matches!(entry.contents, Few::One(Content::Unknown(..)));
                entry.is_export_in_doubt = !was_exported && !is_sure;
                entry.attributes = entry.attributes.with(Attribute::Exported);
            });
        }
    }
}

pub(super) fn old_text(value: &Value<'_>, key: Option<&Key>) -> Vec<u8> {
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
pub(crate) fn make_array(value: &mut Value<'static>, first: Key) {
    if let Some(text) = std::mem::replace(value, Value::Unset).into_text().map(Cow::into_owned) {
        value.set_element(first, text);
    } else if matches!(first, Key::Text(_)) {
        *value = Value::UnsetAssociative;
    } else {
        *value = Value::UnsetIndexed;
    }
}
