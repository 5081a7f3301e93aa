//! The operands of `declare` and its kin: written as assignments, or read from fields.

use shword_pipeline::Context;
use shword_syntax::Parser;
use shword_syntax::script::{self, Assignment, AssignmentOperator};
use shword_word::{Key, Span};

use super::list;
use super::options::Options;
use crate::advice;
use crate::builtins::Builtin;
use crate::knowledge::Function;
use crate::run::{Arg, Flow, Mode, Shell, push_fields};
use crate::words::{Form, Maybe, Unknown};

/// An operand after expansion.
#[derive(Clone)]
pub(crate) struct Declaration {
    pub(super) name: String,
    pub(super) subscript: Option<Maybe<Vec<u8>>>,
    pub(super) value: Option<(AssignmentOperator, Maybe<Vec<u8>>)>,
}

impl Shell<'_> {
    /// Adds an argument that is written as an assignment to `args`, the arguments before it.
    ///
    /// As for any command, all are expanded before the first takes effect. Only a list is assigned
    /// as soon as it is reached, so `declare a=(1) b=$a` gives `b` the 1.
    pub(crate) fn declared_argument(
        &mut self,
        written: &Assignment<'_>,
        args: &mut Vec<Arg>,
    ) -> Flow {
        let Assignment { name, operator, span, .. } = written;
        if let Some(word) = &written.word {
            if self.has_braces(word)? {
                push_fields(args, self.expand(Context::Words, word)?, *span);
                return Ok(());
            }
        }
        let subscript = written.subscript.as_ref().map(|it| self.word_as_key(it)).transpose()?;
        let (shown, value) = match &written.value {
            script::Value::Text(word) => {
                let text = self.expand_value(word)?;
                (text.clone(), Some((*operator, text)))
            }
            script::Value::List(elements) => (self.declared_list(written, elements, args)?, None),
        };
        let brackets =
            subscript.clone().map_or(Ok(Vec::new()), |it| Ok([b"[", &it?[..], b"]"].concat()));
        let text = brackets.and_then(|it| {
            Ok([name.as_bytes(), &it, operator.text().as_bytes(), &shown?].concat())
        });
        let text = text.map_err(|it| Unknown {
            form: Form::OneField,
            start: name.as_bytes().to_vec(),
            ..it
        });
        let declaration = Some(Box::new(Declaration { name: name.to_string(), subscript, value }));
        args.push(Arg { text, span: *span, declaration });
        Ok(())
    }

    /// Assigns a list that stands after `args`, and gives it as shell text.
    fn declared_list(
        &mut self,
        written: &Assignment<'_>,
        elements: &[script::Element<'_>],
        args: &[Arg],
    ) -> Flow<Maybe<Vec<u8>>> {
        let command = args[0].text.as_deref().unwrap_or_default();
        let options = match (Builtin::from_name(command), self.knowledge.function(command)) {
            (Some(Builtin::Declare(declarer)), Function::Undefined) => {
                Options::parse(declarer, &args[1..]).ok()
            }
            _ => None,
        };
        let options = options.map(|(options, _)| options);
        let is_new_local = |it: &Options| self.is_local(it) && !self.is_hidden(&written.name);
        let is_associative = match options.as_ref().and_then(|it| it.array.as_ref()) {
            Some(first) => matches!(first, Key::Text(_)),
            None => {
                self.is_associative(&written.name) && !options.as_ref().is_some_and(is_new_local)
            }
        };
        let items = self.expand_list(elements, is_associative)?;
        let shown = list::fields_of(&items).map(|fields| {
            let quoted: Vec<_> = fields.iter().map(shword_quote::quote).collect();
            [b"(", &quoted.join(&b' ')[..], b")"].concat()
        });
        let stored = match options.filter(|_| written.subscript.is_none()) {
            Some(options) => {
                self.prepare(&written.name, options.array.clone(), &options, written.span).and_then(
                    |_| self.store_list(&written.name, written.operator, items, written.span),
                )
            }
            None => Err(list::in_element().into()),
        };
        self.tolerate(written.span, stored).map(|()| shown)
    }

    /// `export "A=$x"` assigns `A` and no other variable, whatever `x` holds.
    pub(super) fn operand_with_known_name(
        &mut self,
        operand: &Unknown,
    ) -> Flow<Option<Declaration>> {
        let mut parser = Parser::new(self.trials.settings(), &mut self.budget);
        let start = parser.assignment_in(&operand.start)?;
        let start = start.filter(|it| it.subscript.is_none() && operand.form == Form::OneField);
        Ok(start.map(|it| Declaration {
            name: it.name.to_string(),
            subscript: None,
            value: Some((it.operator, Err(operand.clone()))),
        }))
    }

    /// Reads a field as `name`, `name[subscript]` or an assignment of plain text.
    pub(super) fn read_operand(
        &mut self,
        field: &[u8],
        span: Span,
        may_be_rest_of_value: bool,
    ) -> Flow<Declaration> {
        let mut parser = Parser::new(self.trials.settings(), &mut self.budget);
        if let Some(it) = parser.assignment_in(field).map_err(|error| error.at(span))? {
            let text = if let script::Value::Text(text) = &it.value { text.text() } else { b"" };
            let subscript = it.subscript.as_ref().map(|subscript| Ok(subscript.text().to_vec()));
            return Ok(Declaration {
                name: it.name.to_string(),
                subscript,
                value: Some((it.operator, Ok(text.to_vec()))),
            });
        }
        // Bash takes `export A=two words` to export `words`, which nobody means in a `.env` file.
        let reference = self.reference(field)?;
        let is_rest_of_value = |name: &str| {
            may_be_rest_of_value
                && self.mode == Mode::Strict
                && self.knowledge.look_up(name).0.is_none()
        };
        match reference.filter(|(name, _)| !is_rest_of_value(name)) {
            Some((name, subscript)) => {
                Ok(Declaration { name, subscript: subscript.map(Ok), value: None })
            }
            None => Err(advice::bad_operand(field, self.source.text, span).into()),
        }
    }
}
