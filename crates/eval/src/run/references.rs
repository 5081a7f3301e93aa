//! What a name stands for: its namerefs, and the key that its subscript gives.

use std::borrow::Cow;

use shword_syntax::RawWord;
use shword_word::ast::{Name, Subscript};
use shword_word::{Attribute, Error, ErrorKind, Key, Scope, Span, Target};

use super::{Flow, Use, Walk};
use crate::advice::syntax;
use crate::reason::Reason;
use crate::value::{Fill, Maybe, Text};

/// A variable, and the subscript after it as it is written.
pub(crate) type Reference = (String, Option<Vec<u8>>);

pub(super) fn empty_subscript() -> Error {
    syntax("the subscript is empty", "give an index; to add an element, write NAME+=(value)")
}

impl Walk<'_> {
    /// `text` as `name` or `name[subscript]`, if it is one of those.
    pub(crate) fn reference(&mut self, text: &[u8]) -> Flow<Option<Reference>> {
        let parsed =
            self.parse(|parser| parser.parse_reference(text).map_err(Error::without_span))?;
        let Some(shword_word::ast::Reference { name: Name::Variable(name), subscript, .. }) =
            parsed
        else {
            return Ok(None);
        };
        let subscript = subscript.map(|subscript| match *subscript {
            Subscript::Element { text, .. } => text.into_owned(),
            Subscript::All(join) => join.to_string().into_bytes(),
        });
        Ok(Some((name.into_owned(), subscript)))
    }

    /// What `name` stands for, past its namerefs. `None` if that is not known, and then anything
    /// may have been assigned.
    pub(crate) fn follow_nameref(&mut self, name: &str, span: Span) -> Flow<Option<Reference>> {
        let leads_nowhere = || {
            Error::new(ErrorKind::Parameter, format!("the nameref {name} leads to no variable"))
                .with_help("make it name a variable that is not a nameref")
        };
        if !self.knowledge.has(name, Attribute::Nameref) {
            return Ok(Some((name.to_owned(), None)));
        }
        self.choose_value(name);
        let is_lost = |it: &str| {
            self.knowledge.has(it, Attribute::Nameref) && self.knowledge.look_up(it).is_err()
        };
        let target = match Scope::new(&self.knowledge).follow(name) {
            Target::Variable(name, _) if is_lost(&name) => None,
            Target::Variable(name, _) => Some(Ok(name.into_owned())),
            Target::Element(text) => Some(Err(text)),
            Target::Circle => return Err(leads_nowhere().into()),
        };
        match target {
            None => self.run_unknown_code(span, Reason::Hazard).map(|()| None),
            Some(Ok(name)) => Ok(Some((name, None))),
            Some(Err(text)) => Ok(Some(self.reference(&text)?.ok_or_else(leads_nowhere)?)),
        }
    }

    /// The variable that `name` leads to, or failing that `name`.
    pub(crate) fn name_behind<'n>(&self, name: &'n str) -> Cow<'n, str> {
        match Scope::new(&self.knowledge).follow(name) {
            Target::Variable(name, _) => name,
            _ => name.into(),
        }
    }

    pub(crate) fn is_associative(&self, name: &str) -> bool {
        Scope::new(&self.knowledge).value_of(name).is_associative()
    }

    /// The element of `name` that `subscript` stands for, where that comes from a value and so is
    /// expanded once more: `read 'a[$i]'`.
    pub(crate) fn key_of_value(
        &mut self,
        name: &str,
        subscript: &Text,
        span: Span,
    ) -> Flow<Maybe<Key>> {
        let expanded = match subscript.known() {
            Ok(text) => self.expand_again(text, span)?,
            Err(_) if subscript.fill() == Fill::Any && self.is_associative(name) => {
                self.evaluate_unknown(span).map(|()| subscript.clone())?
            }
            Err(_) => subscript.clone(),
        };
        self.key_of_text(name, expanded, span)
    }

    /// The same for a subscript that is expanded already.
    pub(crate) fn key_of_text(&mut self, name: &str, text: Text, span: Span) -> Flow<Maybe<Key>> {
        match text.exact() {
            _ if self.is_associative(name) => Ok(text.into_known().map(Key::Text)),
            Some([]) => Err(empty_subscript().at(span).into()),
            _ => Ok(self.evaluate(&text, span)?.map(Key::Index)),
        }
    }

    /// The element of the array `name` that the written `subscript` stands for.
    pub(super) fn key(&mut self, name: &str, subscript: &RawWord<'_>) -> Flow<Maybe<Key>> {
        match subscript.text() {
            _ if self.is_associative(name) => {
                Ok(self.text(subscript, Use::Key)?.into_known().map(Key::Text))
            }
            [] => Err(empty_subscript().into()),
            _ => Ok(self.arithmetic(subscript)?.map(Key::Index)),
        }
    }

    pub(crate) fn refuse_read_only(&self, name: &str) -> Flow {
        if !self.knowledge.has(name, Attribute::ReadOnly) {
            return Ok(());
        }
        let error = Error::new(ErrorKind::ReadOnly, format!("{name} is read-only"));
        Err(error.with_help("assign to another variable").into())
    }
}
