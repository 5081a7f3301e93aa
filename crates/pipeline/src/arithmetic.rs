//! Connects `shword-arith` to the variables, and to the expansion of subscripts.

use std::borrow::Cow;

use shword_arith::{Expression, Store};
use shword_syntax::Grammar;
use shword_word::ast::Word;
use shword_word::{
    Budget, Error, ErrorKind, Host, Key, Mode, Origin, Purpose, Quoting, Result, Span, TaggedText,
};

use crate::walk::Walk;

impl Walk<'_, '_> {
    /// Evaluates `text`, which is all of `word` and so the same each time.
    #[inline]
    pub(crate) fn evaluate_written(&mut self, word: &Word<'_>, text: &[u8]) -> Result<i64> {
        let value = match word.memo.get::<Expression>() {
            Some(expression) => expression.evaluate(self),
            None => {
                if word.memo.is_reused() {
                    if let Ok(expression) = Expression::parse(text, self.budget()) {
                        word.memo.keep(expression);
                    }
                }
                shword_arith::evaluate_with(text, self)
            }
        };
        value.map_err(|error| point_into(word.span, text, error))
    }

    /// Expands a subscript inside arithmetic, so that the evaluator cannot expand the result again.
    /// With `k='$(cmd)'`, `$((m[$k]))` looks up that key and runs nothing.
    pub(crate) fn protected_subscript(
        &mut self,
        subscript: &Word<'_>,
        out: &mut TaggedText,
    ) -> Result<()> {
        let mut text = TaggedText::new();
        self.expand(subscript, Mode::new(Quoting::Unquoted, Purpose::Single), &mut text)?;
        out.write(Origin::Quoted, |buffer| {
            buffer.push(b'[');
            for byte in text.as_bytes() {
                if b"[]$`~\\'\"".contains(byte) {
                    buffer.push(b'\\');
                }
                buffer.push(*byte);
            }
            buffer.push(b']');
        });
        Ok(())
    }
}

/// Moves an error from its place in `text` to that in the source, where `text` is at `span`.
#[cold]
fn point_into(span: Span, text: &[u8], error: Error) -> Error {
    match error.span().filter(|_| span.range().len() == text.len()) {
        Some(inner) => error.at(span.start + inner.start..span.start + inner.end),
        None => error.at(span),
    }
}

impl Store for Walk<'_, '_> {
    #[inline]
    fn budget(&mut self) -> &mut Budget {
        self.engine.scope.budget()
    }

    fn locate(&mut self, name: &str, subscript: &[u8]) -> Result<Key> {
        if self.scope().value_of(name).is_associative() {
            return self.expand_key(subscript).map(Key::Text);
        }
        // These name no element, and are refused when they are read or written.
        if matches!(subscript, b"" | b"@" | b"*") {
            return Ok(Key::Text(subscript.to_vec()));
        }
        let index =
            self.with_value(subscript, Grammar::Arithmetic, |walk, index| walk.evaluate(index))?;
        // `a[-1] += a[9] = 1` writes the element that it read, although the end has moved.
        let absolute = self.scope().value_of(name).absolute_index(index);
        Ok(Key::Index(absolute.unwrap_or(index)))
    }

    #[inline]
    fn read(&mut self, name: &str, key: Option<&Key>) -> Result<Option<Cow<'_, [u8]>>> {
        self.engine.scope.settle()?;
        shword_param::read(name, key, self)
    }

    fn write(&mut self, name: &str, key: Option<&Key>, value: i64) -> Result<()> {
        self.engine.scope.settle()?;
        match shword_param::assign(name, key, value.to_string().into_bytes(), self) {
            // Bash mentions a bad name or subscript, and goes on without assigning.
            Err(error) if error.kind() == ErrorKind::Parameter => {
                self.scope().warn(error.message());
                Ok(())
            }
            assigned => assigned.map(drop),
        }
    }
}
