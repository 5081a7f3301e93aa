//! `name=(…)`. All of a list is expanded before any of it is stored.

use std::sync::Arc;

use shword_brace::Braces;
use shword_pipeline::Context;
use shword_syntax::script::AssignmentOperator::{self, Append, Set};
use shword_syntax::script::{self, Element};
use shword_syntax::{Grammar, RawWord};
use shword_word::{Attribute, Error, ErrorKind, Fields, Key, Limit, ShellOption, Span, Value};

use super::store::{COST_PER_ELEMENT, make_array};
use crate::advice::syntax;
use crate::knowledge::{Entry, Shape};
use crate::run::{Flow, Shell};
use crate::words::{Maybe, Subject};

/// An item of a list, after expansion. One that is not known may stand for any number of them.
pub(super) struct Item {
    subscript: Option<Maybe<Vec<u8>>>,
    operator: AssignmentOperator,
    text: Maybe<Vec<u8>>,
    span: Span,
}

impl Item {
    fn plain(text: Maybe<Vec<u8>>, span: Span) -> Self {
        Self { subscript: None, operator: Set, text, span }
    }
}

/// The items as an inspection lists them: the text, after any `[subscript]=`.
pub(super) fn fields_of(items: &[Item]) -> Maybe<Fields> {
    let field = |item: &Item| match &item.subscript {
        None => item.text.clone(),
        Some(key) => {
            let (key, text) = (key.clone()?, item.text.clone()?);
            Ok([b"[", &key[..], b"]", item.operator.text().as_bytes(), &text].concat())
        }
    };
    items.iter().map(field).collect()
}

pub(super) fn in_element() -> Error {
    syntax(
        "an element cannot hold a list",
        "assign the list to the whole array, or put it in quotes",
    )
}

impl Shell<'_> {
    /// Whether braces expand in `word`, which then no longer counts as an assignment.
    pub(super) fn has_braces(&mut self, word: &RawWord<'_>) -> Flow<bool> {
        let shell = self.knowledge.shell();
        let may_expand =
            shell.options.has(ShellOption::BraceExpand) || shell.options_lost.is_some();
        let braces = |budget| Braces::parse(word.text(), budget).map_err(|it| it.at(word.span()));
        Ok(may_expand && braces(&mut self.budget)?.is_some())
    }

    pub(super) fn expand_list(
        &mut self,
        elements: &[Element<'_>],
        is_associative: bool,
    ) -> Flow<Vec<Item>> {
        if is_associative {
            return self.expand_entries(elements);
        }
        let mut items = Vec::with_capacity(elements.len());
        for Element { word, entry, .. } in elements {
            let span = word.span();
            match entry.as_deref() {
                Some(script::Assignment {
                    subscript: Some(key),
                    operator,
                    value: script::Value::Text(text),
                    ..
                }) if !self.has_braces(word)? => {
                    let subscript = Some(self.word_as_key(key)?);
                    items.push(Item {
                        subscript,
                        operator: *operator,
                        text: self.expand_value(text)?,
                        span,
                    });
                }
                _ => match self.expand(Context::Words, word)? {
                    Ok(fields) if fields.len() == 1 => {
                        items.push(Item::plain(Ok(fields.into_bytes()), span))
                    }
                    Ok(fields) => items.extend(
                        fields.iter().map(|it| Item::plain(Ok(it.as_bytes().to_vec()), span)),
                    ),
                    Err(unknown) => items.push(Item::plain(Err(unknown), span)),
                },
            }
        }
        Ok(items)
    }

    pub(super) fn word_as_key(&mut self, word: &RawWord<'_>) -> Flow<Maybe<Vec<u8>>> {
        self.expand_key(Subject::Word(word, Some(Grammar::Key)))
    }

    /// The list of an associative array: `[key]=value` items, or else keys and values in turn.
    fn expand_entries(&mut self, elements: &[Element<'_>]) -> Flow<Vec<Item>> {
        let mut items = Vec::new();
        if elements.first().is_some_and(|first| first.entry.is_none()) {
            for pair in elements.chunks(2) {
                let subscript = Some(self.word_as_key(&pair[0].word)?);
                let text =
                    pair.get(1).map_or(Ok(Ok(Vec::new())), |it| self.word_as_key(&it.word))?;
                items.push(Item { subscript, operator: Set, text, span: pair[0].word.span() });
            }
            return Ok(items);
        }
        for Element { word, entry, .. } in elements {
            let span = word.span();
            items.push(match entry.as_deref() {
                Some(script::Assignment {
                    subscript: Some(key),
                    operator,
                    value: script::Value::Text(text),
                    ..
                }) => {
                    let subscript = Some(self.word_as_key(key)?);
                    Item { subscript, operator: *operator, text: self.word_as_key(text)?, span }
                }
                _ => Item::plain(self.word_as_key(word)?, span),
            });
        }
        Ok(items)
    }

    pub(super) fn store_list(
        &mut self,
        name: &str,
        operator: AssignmentOperator,
        items: Vec<Item>,
        span: Span,
    ) -> Flow {
        let name = match self.follow(name, span)? {
            None => return Ok(()),
            Some((name, None)) => name,
            Some(_) => return Err(in_element().into()),
        };
        let is_associative = self.is_associative(&name);
        // In a list that replaces an associative array, `[key]+=` appends to the value from before.
        let replaced = (is_associative && operator == Set).then(|| self.knowledge.entry(&name));
        self.list_assignment(&name, span)?;
        self.begin_list(&name, operator, span)?;
        let mut last = self.absolute_index(&name, -1).unwrap_or(-1);
        if !is_associative && self.are_known_and_plain(&name, &items) {
            return self.append_items(&name, last, items);
        }
        let whole = span;
        for Item { subscript, operator, text, span } in items {
            let key = match subscript {
                Some(subscript) => self.key_of_text(&name, subscript, span)?,
                None if is_associative => {
                    let help = "write [key]=value, with quotes around a value that has blanks";
                    return Err(syntax("this item has no key", help).at(span).into());
                }
                None => Ok(Key::Index(last.checked_add(1).ok_or_else(no_next_index)?)),
            };
            if let (Some(old), Append) = (&replaced, operator) {
                let before = key.as_ref().ok().and_then(|key| old.variable.value.element(key));
                self.store_in(
                    &name,
                    Some(key.clone()),
                    Set,
                    Ok(before.unwrap_or_default().to_vec()),
                    span,
                )?;
                if old.doubt.is_some() {
                    self.knowledge.forget(&name, self.place(span), Shape::Array);
                }
            }
            let index = if let Ok(Key::Index(index)) = key { Some(index) } else { None };
            self.store_in(&name, Some(key), operator, text, whole)
                .map_err(|stop| stop.or_at(span))?;
            last = index.map_or(last, |index| self.absolute_index(&name, index).unwrap_or(index));
        }
        Ok(())
    }

    /// Whether `items` can go into the indexed array `name` just as they are, as most do.
    fn are_known_and_plain(&self, name: &str, items: &[Item]) -> bool {
        let (variable, doubt) = self.knowledge.look_up(name);
        doubt.is_none()
            && variable.is_some_and(|it| it.attributes.without(Attribute::Exported).is_empty())
            && items.iter().all(|item| item.subscript.is_none() && item.text.is_ok())
    }

    /// Puts known `items` into the array `name`, after the index `last`.
    fn append_items(&mut self, name: &str, mut last: i64, items: Vec<Item>) -> Flow {
        let value = &mut self.knowledge.variable_mut(name).value;
        for text in items.into_iter().filter_map(|item| item.text.ok()) {
            self.budget.spend(Limit::Work, COST_PER_ELEMENT + text.len() / 8)?;
            self.budget.spend(Limit::Bytes, COST_PER_ELEMENT)?;
            last = last.checked_add(1).ok_or_else(no_next_index)?;
            value.set_element(Key::Index(last), text);
        }
        Ok(())
    }

    fn absolute_index(&self, name: &str, index: i64) -> Option<i64> {
        if index >= 0 {
            Some(index)
        } else {
            self.knowledge.look_up(name).0?.value.absolute_index(index)
        }
    }

    /// Makes an array of `name`, which is empty unless `operator` appends.
    fn begin_list(&mut self, name: &str, operator: AssignmentOperator, span: Span) -> Flow {
        self.refuse_read_only(name)?;
        match self.knowledge.look_up(name).1 {
            Some(doubt) if operator == Append || doubt.shape == Shape::Anything => {
                let lost_at = if let crate::knowledge::Cause::At(it) = doubt.cause {
                    it
                } else {
                    self.place(span)
                };
                self.knowledge.forget(name, lost_at, Shape::Array);
                return Ok(());
            }
            Some(_) => self.knowledge.set(name, Entry::known(self.knowledge.entry(name).variable)),
            None => {}
        }
        let variable = self.knowledge.variable_mut(name);
        variable.attributes = variable.attributes.without(Attribute::Nameref);
        match &mut variable.value {
            value @ Value::Scalar(_) if operator == Append => make_array(value, Key::Index(0)),
            value if operator == Append && value.is_set() => {}
            value if value.is_associative() => *value = Value::Associative(Arc::default()),
            value => *value = Value::Indexed(Arc::default()),
        }
        Ok(())
    }
}

fn no_next_index() -> Error {
    Error::new(ErrorKind::Parameter, "no index comes after the array's last")
        .with_help("use smaller subscripts")
}
