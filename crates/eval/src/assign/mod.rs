//! Assignments: to text, to an element, to a whole array, and through `declare`.

mod declare;
mod list;
mod operand;
mod options;
mod store;
mod target;

use shword_syntax::script::{Assignment, Value};
use shword_syntax::{Grammar, RawWord};
use shword_word::{Error, Fields, Key};

pub(crate) use operand::Declaration;
pub(crate) use options::Declarer;

use crate::advice::syntax;
use crate::report;
use crate::run::{Flow, Shell};
use crate::words::{Maybe, Subject, outcome_of};

impl Shell<'_> {
    /// Carries out `written`. For an inspection, it gives what there is to list.
    pub(crate) fn assign(&mut self, written: &Assignment<'_>) -> Flow<Option<report::Assignment>> {
        let Assignment { name, operator, span, .. } = written;
        let is_listed = self.mode.is_inspecting();
        let (value, stored) = match &written.value {
            Value::Text(word) => {
                let text = self.expand_value(word)?;
                let listed = is_listed.then(|| text.clone().map(Fields::from_one));
                (listed, self.assign_text(written, word, text))
            }
            Value::List(elements) => {
                let items = self.expand_list(elements, self.is_associative(name))?;
                let listed = is_listed.then(|| list::fields_of(&items));
                match written.subscript {
                    Some(_) => (listed, Err(list::in_element().into())),
                    None => (listed, self.store_list(name, *operator, items, *span)),
                }
            }
        };
        self.tolerate(*span, stored)?;
        // Even a value that does not last can act: under `set -x`, `PS4='$(id)' ls` runs `id`.
        if self.mode.is_inspecting() {
            self.heed_steering(*span)?;
        }
        Ok(value.map(|value| report::Assignment {
            span: self.place(*span),
            name: name.to_string(),
            operator: *operator,
            is_list: matches!(written.value, Value::List(_)),
            value: outcome_of(value),
        }))
    }

    fn assign_text(
        &mut self,
        written: &Assignment<'_>,
        word: &RawWord<'_>,
        text: Maybe<Vec<u8>>,
    ) -> Flow {
        // Bash takes `a=(1 2)x` for the text `(1 2)x`, which nobody means.
        if word.text().starts_with(b"(") && self.is_sure_to_run() {
            let help = "end the list at the ), or put the whole value in quotes";
            return Err(syntax("text follows the list", help).at(word.span()).into());
        }
        let key = written.subscript.as_ref().map(|it| self.key(&written.name, it)).transpose()?;
        self.store(&written.name, key, written.operator, text, written.span)
    }

    /// The element of the array `name` that `subscript` stands for.
    fn key(&mut self, name: &str, subscript: &RawWord<'_>) -> Flow<Maybe<Key>> {
        if self.is_associative(name) {
            return Ok(self
                .expand_key(Subject::Word(subscript, Some(Grammar::Key)))?
                .map(Key::Text));
        }
        if subscript.text().is_empty() {
            return Err(empty_subscript().into());
        }
        Ok(self.arithmetic(Subject::Word(subscript, Some(Grammar::Arithmetic)))?.map(Key::Index))
    }
}

fn empty_subscript() -> Error {
    syntax("the subscript is empty", "give an index; to add an element, write NAME+=(value)")
}
