//! Parameter expansion with no pipeline around it.

use std::borrow::Cow;

use shword_word::ast::{Name, Reference, SegmentKind, Word};
use shword_word::{
    Error, ErrorKind, Host, Mode, Origin, Purpose, Quoting, Result, Scope, Shape, TaggedText,
    is_name,
};

/// Expands the parameters and quotes in `word`, without splitting it.
///
/// Offsets and subscripts must come out as plain numbers or keys. What needs another stage, such
/// as arithmetic or a command, is an error of kind [`ErrorKind::Unsupported`]; a `~` stays.
pub fn expand_word(word: &Word<'_>, scope: Scope<'_>) -> Result<TaggedText> {
    let mut text = TaggedText::new();
    Alone(scope).expand(word, Mode::default(), &mut text)?;
    Ok(text)
}

#[cold]
pub(crate) fn unsupported(what: &str) -> Error {
    Error::new(ErrorKind::Unsupported, format!("parameter expansion alone cannot handle {what}"))
        .with_help("use the `shword` crate, which has every stage")
}

struct Alone<'v>(Scope<'v>);

impl<'v> Alone<'v> {
    fn segment(
        &mut self,
        kind: &SegmentKind<'_>,
        mode: Mode,
        out: &mut TaggedText,
    ) -> Result<Shape> {
        match kind {
            SegmentKind::Literal(text) => out.push(text, mode.literal_origin()),
            SegmentKind::Quoted(text) => out.push(text, Origin::Quoted),
            SegmentKind::Tilde(name) => {
                out.push(&[b"~", &name[..]].concat(), mode.literal_origin())
            }
            SegmentKind::DoubleQuoted(inner) => {
                return shword_quote::expand_double_quoted(inner, mode, self, out);
            }
            SegmentKind::Parameter(parameter) => return crate::expand(parameter, mode, self, out),
            SegmentKind::Invalid(error) => return Err(error.clone()),
            _ => return Err(unsupported("this kind of substitution")),
        }
        Ok(Shape::Text)
    }
}

impl<'v> Host<'v> for Alone<'v> {
    fn scope(&mut self) -> &mut Scope<'v> {
        &mut self.0
    }

    fn expand(&mut self, word: &Word<'_>, mode: Mode, out: &mut TaggedText) -> Result<Shape> {
        word.segments.iter().try_fold(Shape::Text, |shape, segment| {
            let expanded = self.segment(&segment.kind, mode, out);
            Ok(shape.max(expanded.map_err(|error| error.or_at(segment.span))?))
        })
    }

    fn split(&mut self, _: &TaggedText) -> Result<Vec<TaggedText>> {
        Err(unsupported("an operand that has to be split"))
    }

    fn evaluate(&mut self, expression: &Word<'_>) -> Result<i64> {
        let mut text = TaggedText::new();
        self.expand(expression, Mode::new(Quoting::Double, Purpose::Single), &mut text)?;
        self.evaluate_value(text.as_bytes())
    }

    fn evaluate_value(&mut self, value: &[u8]) -> Result<i64> {
        let text = String::from_utf8_lossy(value.trim_ascii());
        // Arithmetic reads a number with a leading zero as octal.
        let number = text.parse().ok().filter(|number: &i64| number.to_string() == text);
        number.or(text.is_empty().then_some(0)).ok_or_else(|| unsupported("arithmetic"))
    }

    fn expand_key(&mut self, subscript: &[u8]) -> Result<Vec<u8>> {
        let is_plain = !subscript.iter().any(|byte| b"$`\\'\"".contains(byte));
        is_plain.then(|| subscript.to_vec()).ok_or_else(|| unsupported("a key that is not plain"))
    }

    fn parse_reference(&mut self, value: &[u8]) -> Result<Option<Reference<'static>>> {
        if !is_name(value) {
            return Err(unsupported("a reference that is not a plain name"));
        }
        let name = Name::Variable(Cow::Owned(String::from_utf8_lossy(value).into_owned()));
        Ok(Some(Reference { name, subscript: None }))
    }

    fn expand_prompt(&mut self, _: &[u8]) -> Result<Vec<u8>> {
        Err(unsupported("a prompt"))
    }
}
