//! What a name stands for: past its namerefs, and with its subscript evaluated.

use shword_syntax::{Grammar, Parser};
use shword_word::ast::{Name, Subscript};
use shword_word::{Attribute, Error, ErrorKind, Key, Scope, Span, Target};

use crate::report::Reason;
use crate::run::{Flow, Shell};
use crate::words::{Maybe, Subject};

/// A variable, and the subscript after it as it is written.
pub(crate) type Reference = (String, Option<Vec<u8>>);

impl Shell<'_> {
    /// `text` as `name` or `name[subscript]`, if it is one of those.
    pub(crate) fn reference(&mut self, text: &[u8]) -> Flow<Option<Reference>> {
        let mut parser = Parser::new(self.trials.settings(), &mut self.budget);
        let Some(reference) = parser.parse_reference(text).map_err(Error::without_span)? else {
            return Ok(None);
        };
        let subscript = reference.subscript.map(|subscript| match *subscript {
            Subscript::Element { text, .. } => text.into_owned(),
            Subscript::All(join) => join.to_string().into_bytes(),
        });
        Ok(if let Name::Variable(name) = reference.name {
            Some((name.into_owned(), subscript))
        } else {
            None
        })
    }

    /// What `name` stands for, past its namerefs. `None` if that is not known, and then anything
    /// may have been assigned.
    pub(crate) fn follow(&mut self, name: &str, span: Span) -> Flow<Option<Reference>> {
        let leads_nowhere = || {
            Error::new(ErrorKind::Parameter, format!("the nameref {name} leads to no variable"))
                .with_help("make it name a variable that is not a nameref")
        };
        if !self.has(name, Attribute::Nameref) {
            return Ok(Some((name.to_owned(), None)));
        }
        let target = match Scope::new(&self.knowledge).follow(name) {
            Target::Variable(name, _) => Ok(name.into_owned()),
            Target::Element(text) => Err(text),
            Target::Circle => return Err(leads_nowhere().into()),
        };
        match target {
            Ok(name)
                if self.has(&name, Attribute::Nameref)
                    && self.knowledge.look_up(&name).1.is_some() =>
            {
                self.run_unknown_code(span, Reason::Hazard).map(|()| None)
            }
            Ok(name) => Ok(Some((name, None))),
            Err(text) => Ok(Some(self.reference(&text)?.ok_or_else(leads_nowhere)?)),
        }
    }

    /// The variable that `name` leads to, or failing that `name`.
    pub(crate) fn name_behind(&self, name: &str) -> String {
        match Scope::new(&self.knowledge).follow(name) {
            Target::Variable(name, _) => name.into_owned(),
            _ => name.to_owned(),
        }
    }

    pub(crate) fn has(&self, name: &str, attribute: Attribute) -> bool {
        self.knowledge.attributes(name).has(attribute)
    }

    pub(crate) fn is_associative(&self, name: &str) -> bool {
        Scope::new(&self.knowledge).value_of(name).is_associative()
    }

    /// The element of `name` that `subscript` stands for, where that comes from a value.
    pub(crate) fn key_of_value(
        &mut self,
        name: &str,
        subscript: &[u8],
        span: Span,
    ) -> Flow<Maybe<Key>> {
        let text = self.expand_key(Subject::Value(subscript, Grammar::Key, span))?;
        self.key_of_text(name, text, span)
    }

    /// The same for a subscript that is expanded already.
    pub(super) fn key_of_text(
        &mut self,
        name: &str,
        text: Maybe<Vec<u8>>,
        span: Span,
    ) -> Flow<Maybe<Key>> {
        match text {
            text if self.is_associative(name) => Ok(text.map(Key::Text)),
            Ok(text) if text.is_empty() => Err(super::empty_subscript().at(span).into()),
            text => Ok(self.evaluate(&text, span)?.map(Key::Index)),
        }
    }
}
