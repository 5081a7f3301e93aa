//! Simple text that is read once and expanded many times.

use shword_arith::Expression;
use shword_param::SimpleParameter;
use shword_word::{Fields, Scope, Variables};

use super::{FIRST_CAPACITY, Protection, Reader, Sink, Writer, is_allowed, scope};
use crate::{Context, Expander};

/// The parts of each field.
#[derive(Clone, Debug)]
pub(crate) struct Recording(Vec<Vec<Part>>);

#[derive(Clone, Debug)]
#[repr(u8)]
enum Part {
    Text(Vec<u8>),
    Home,
    Parameter(SimpleParameter<'static>, Protection),
    Arithmetic(Expression, Protection),
}

impl Recording {
    pub(crate) fn new(expander: &Expander<'_>, context: Context, text: &[u8]) -> Option<Self> {
        let mut reader = Reader::new(context, text).filter(|_| is_allowed(expander))?;
        let scope = scope(expander, expander.current_variables());
        let (mut recorder, mut fields) = (Recorder { scope, parts: Vec::new() }, Vec::new());
        while if context == Context::Words { reader.has_word() } else { fields.is_empty() } {
            reader.field(&mut recorder)?;
            fields.push(std::mem::take(&mut recorder.parts));
        }
        Some(Self(fields))
    }

    #[inline(always)]
    pub(crate) fn fields(
        &self,
        expander: &Expander<'_>,
        variables: &dyn Variables,
    ) -> Option<Fields> {
        if self.0.len() == 1 {
            return self.single_field(expander, variables).map(Fields::from_one);
        }
        self.several_fields(expander, variables)
    }

    fn several_fields(&self, expander: &Expander<'_>, variables: &dyn Variables) -> Option<Fields> {
        variables.is_fixed().then_some(())?;
        let scope = &mut scope(expander, variables);
        let mut fields = Fields::with_capacity(self.0.len(), FIRST_CAPACITY);
        for parts in &self.0 {
            fields.write(|buffer| replay(parts, Writer { scope, buffer }))?;
        }
        Some(fields)
    }

    #[inline]
    pub(crate) fn single_field(
        &self,
        expander: &Expander<'_>,
        variables: &dyn Variables,
    ) -> Option<Vec<u8>> {
        let ([parts], true) = (&self.0[..], variables.is_fixed()) else { return None };
        let mut field = Vec::with_capacity(FIRST_CAPACITY);
        replay(parts, Writer { scope: &mut scope(expander, variables), buffer: &mut field })?;
        Some(field)
    }
}

#[inline(always)]
fn replay(parts: &[Part], mut writer: Writer<'_, '_>) -> Option<()> {
    for part in parts {
        match part {
            Part::Text(text) => writer.text(text),
            Part::Home => writer.home()?,
            Part::Parameter(parsed, protection) => writer.parsed_parameter(parsed, *protection)?,
            Part::Arithmetic(parsed, protection) => {
                writer.parsed_arithmetic(parsed, *protection)?
            }
        }
    }
    Some(())
}

struct Recorder<'v> {
    scope: Scope<'v>,
    parts: Vec<Part>,
}

impl Sink for Recorder<'_> {
    fn text(&mut self, text: &[u8]) {
        self.parts.push(Part::Text(text.to_vec()));
    }

    fn home(&mut self) -> Option<()> {
        self.parts.push(Part::Home);
        Some(())
    }

    fn parameter(&mut self, text: &str, protection: Protection) -> Option<usize> {
        let (parameter, length) = SimpleParameter::read(text, &mut self.scope)?;
        self.parts.push(Part::Parameter(parameter.into_owned(), protection));
        Some(length)
    }

    fn arithmetic(&mut self, expression: &str, protection: Protection) -> Option<()> {
        let parsed = Expression::parse(expression, self.scope.budget()).ok()?;
        self.parts.push(Part::Arithmetic(parsed, protection));
        Some(())
    }
}
