//! Assigning a list, as in `a=(x [3]=y)`. All of it is expanded before any of it is stored.

use std::sync::Arc;

use shword_syntax::script::AssignmentOperator::{self, Append, Set};
use shword_syntax::script::{self, Assignment, Element};
use shword_word::{Attribute, Error, ErrorKind, Key, Limit, Span, Value};

use super::assign::{COST_PER_ELEMENT, in_element, make_array, old_text};
use super::{Flow, Use, Walk};
use crate::advice::syntax;
use crate::field::Field;
use crate::findings::Usage;
use crate::state::{Cause, Content, Kind, Owner};
use crate::value::{Few, Text};

/// An item of `name=(…)`, after expansion.
pub(crate) struct Item {
    subscript: Option<Text>,
    operator: AssignmentOperator,
    field: Field,
}

impl From<Field> for Item {
    fn from(field: Field) -> Self {
        Self { subscript: None, operator: Set, field }
    }
}

/// The items as an inspection lists them: the text, after any `[subscript]=`.
pub(crate) fn items_as_fields(items: &[Item]) -> Vec<Field> {
    let field = |Item { subscript, operator, field }: &Item| {
        let Some(subscript) = subscript else { return field.clone() };
        let mut text = Text::from("[");
        [subscript, &"]".into(), &operator.text().into(), &field.text]
            .into_iter()
            .for_each(|it| text.append(it));
        Field::one(text, field.span)
    };
    items.iter().map(field).collect()
}

impl Walk<'_> {
    pub(crate) fn expand_list(
        &mut self,
        elements: &[Element<'_>],
        is_associative: bool,
    ) -> Flow<Vec<Item>> {
        let mut items = Vec::with_capacity(elements.len());
        // An associative array also takes keys and values in turn: `(k1 v1 k2 v2)`.
        if is_associative && elements.first().is_some_and(|first| first.entry.is_none()) {
            for pair in elements.chunks(2) {
                let subscript = Some(self.text(&pair[0].word, Use::Key)?);
                let text = pair.get(1).map(|it| self.text(&it.word, Use::Key)).transpose()?;
                items.push(Item {
                    subscript,
                    ..Field::one(text.unwrap_or_default(), pair[0].word.span()).into()
                });
            }
            return Ok(items);
        }
        let mut fields = Vec::new();
        for Element { word, entry, .. } in elements {
            match entry.as_deref() {
                Some(Assignment {
                    subscript: Some(key),
                    operator,
                    value: script::Value::Text(text),
                    ..
                }) if is_associative || !self.has_braces(word)? => {
                    let subscript = Some(self.text(key, Use::Key)?);
                    let text =
                        self.text(text, if is_associative { Use::Key } else { Use::Assignment })?;
                    items.push(Item {
                        subscript,
                        operator: *operator,
                        field: Field::one(text, word.span()),
                    });
                }
                _ if is_associative => {
                    items.push(Field::one(self.text(word, Use::Key)?, word.span()).into())
                }
                _ => {
                    self.fields(word, &mut fields)?;
                    items.extend(fields.drain(..).map(Item::from));
                }
            }
        }
        Ok(items)
    }

    pub(crate) fn store_list(
        &mut self,
        name: &str,
        operator: AssignmentOperator,
        items: Vec<Item>,
        span: Span,
    ) -> Flow {
        let name = &match self.follow_nameref(name, span)? {
            None => return Ok(()),
            Some((name, None)) => name,
            Some(_) => return Err(in_element().into()),
        };
        let is_associative = self.is_associative(name);
        // In a list that replaces an associative array, `[key]+=` appends to the value from before.
        let replaced =
            (is_associative && operator == Set).then(|| self.knowledge.entry(name).into_owned());
        self.mention(name, Usage::Assigned, span)?;
        self.begin_list(name, operator, span)?;
        let mut last = self.absolute_index(name, -1).unwrap_or(-1);
        let (attributes, _, is_exact) = self.knowledge.outline(name);
        if is_exact
            && !is_associative
            && attributes.without(Attribute::Exported).is_empty()
            && items.iter().all(|it| it.subscript.is_none() && it.field.exact().is_some())
        {
            return self.append_items(name, last, items, span);
        }
        for Item { subscript, operator, field } in items {
            let key = match subscript {
                Some(subscript) => self.key_of_text(name, subscript, field.span)?,
                None if is_associative => {
                    let help = "write [key]=value, with quotes around a value that has blanks";
                    return Err(syntax("this item has no key", help).at(field.span).into());
                }
                None => Ok(Key::Index(last.checked_add(1).ok_or_else(no_next_index)?)),
            };
            if let (Some(old), Append) = (&replaced, operator) {
                let before = match (old.variable(), &key) {
                    (Ok(old), Ok(key)) => old_text(&old.value, Some(key)).into(),
                    _ => Text::hole(Cause::At(self.place(span)).hole(name, span)),
                };
                self.store_in(name, Some(key.clone()), Set, before, span)?;
            }
            let index = if let Ok(Key::Index(index)) = key { Some(index) } else { None };
            self.store_in(name, Some(key), operator, field.item(), span)
                .map_err(|it| it.or_at(field.span))?;
            last = index.map_or(last, |index| self.absolute_index(name, index).unwrap_or(index));
        }
        Ok(())
    }

    /// Puts known `items` into the known and plain array `name`, after the index `last`.
    fn append_items(&mut self, name: &str, last: i64, items: Vec<Item>, span: Span) -> Flow {
        let size: usize = items.iter().map(|it| it.field.text.size()).sum();
        self.budget.spend(Limit::Work, items.len() * COST_PER_ELEMENT + size / 8)?;
        self.budget.spend(Limit::Bytes, items.len() * COST_PER_ELEMENT)?;
        last.checked_add_unsigned(items.len() as u64).ok_or_else(no_next_index)?;
        self.change_value(name, span, |value| {
            for (item, number) in items.into_iter().zip(1..) {
                value.set_element(
                    Key::Index(last + number),
                    item.field.text.into_known().unwrap_or_default(),
                );
            }
        });
        Ok(())
    }

    fn absolute_index(&self, name: &str, index: i64) -> Option<i64> {
        if index >= 0 {
            Some(index)
        } else {
            self.knowledge.look_up(name).ok()??.value.absolute_index(index)
        }
    }

    /// Makes an array of `name`, which is empty unless `operator` appends.
    fn begin_list(&mut self, name: &str, operator: AssignmentOperator, span: Span) -> Flow {
        self.refuse_read_only(name)?;
        if operator == Append {
            self.choose_value(name);
        }
        let (place, (_, kind, _)) = (self.place(span), self.knowledge.outline(name));
        self.knowledge.change(name, place, |entry| {
            (entry.attributes, entry.owner) =
                (entry.attributes.without(Attribute::Nameref), Owner::Script);
            let empty = match kind {
                Kind::Associative => Value::Associative(Arc::default()),
                _ => Value::Indexed(Arc::default()),
            };
            match (&mut entry.contents, operator) {
                (Few::One(Content::Exact(value @ Value::Scalar(_))), Append) => {
                    make_array(value, Key::Index(0))
                }
                (Few::One(Content::Exact(value)), Append) if value.is_set() => {}
                (Few::One(Content::Exact(value)), _) => *value = empty,
                (contents, Set) if kind != Kind::Anything => {
                    *contents = Few::One(Content::Exact(empty))
                }
                _ => entry.blur(Kind::Indexed, place),
            }
        });
        Ok(())
    }
}

fn no_next_index() -> Error {
    Error::new(ErrorKind::Parameter, "no index comes after the array's last")
        .with_help("use smaller subscripts")
}
