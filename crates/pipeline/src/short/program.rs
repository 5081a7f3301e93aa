//! Simple text that is parsed once and expanded many times: its tree, flattened.

use shword_arith::Expression;
use shword_param::simple::{Choice, Edit, choose};
use shword_word::ast::{
    Access, Condition, Missing, Name, Operator, Parameter, Reference, SegmentKind, Word,
};
use shword_word::{Fields, Scope};

use super::write::{Writer, push};
use super::{DEEPEST_NESTING, EXTRA_CAPACITY, Prepared, Protection};
use crate::context::Outcome;
use crate::plan::PlannedWord;
use crate::{Context, Expander};

/// The parts of each field.
#[derive(Clone, Debug)]
pub(crate) struct Program {
    fields: Vec<Vec<Part>>,
    text_len: usize,
}

#[derive(Clone, Debug)]
#[repr(u8)]
enum Part {
    Text(Vec<u8>),
    Home,
    Variable(String, Protection),
    Test(String, Protection, Condition, Missing, Vec<Part>),
    Edit(String, Protection, Edit<'static>),
    Arithmetic(Expression, Protection),
}

impl Program {
    /// The program for `words`, which were parsed from `text_len` bytes, if they are simple.
    pub(crate) fn new(
        expander: &Expander<'_>,
        context: Context,
        words: &[PlannedWord<'_>],
        text_len: usize,
    ) -> Option<Self> {
        let protection = match context.rules().outcome {
            Outcome::Fields => Protection::Exposed,
            Outcome::String => Protection::Protected,
            Outcome::Pattern => return None,
        };
        let scope = &mut Scope::with_settings(expander.current_variables(), &expander.settings);
        let fields = words.iter().map(|word| match word {
            PlannedWord::Plain(text, _) => Some(vec![Part::Text(text.to_vec())]),
            PlannedWord::Parsed(word) => parts_of(word, protection, 0, scope),
            PlannedWord::Braced(_) | PlannedWord::Rewritten(_) => None,
        });
        Some(Self { fields: fields.collect::<Option<_>>()?, text_len })
    }

    #[inline(always)]
    pub(crate) fn fields(&self, world: &Prepared<'_>) -> Option<Fields> {
        if self.fields.len() == 1 {
            return self.single_field(world).map(Fields::from_one);
        }
        self.several_fields(world)
    }

    fn several_fields(&self, world: &Prepared<'_>) -> Option<Fields> {
        let mut writer = Writer::new(world, self.text_len)?;
        let mut fields = Fields::with_capacity(self.fields.len(), self.text_len + EXTRA_CAPACITY);
        for parts in &self.fields {
            fields.write(|out| writer.run(parts, out))?;
        }
        Some(fields)
    }

    #[inline]
    pub(crate) fn single_field(&self, world: &Prepared<'_>) -> Option<Vec<u8>> {
        let [parts] = &self.fields[..] else { return None };
        let mut writer = Writer::new(world, self.text_len)?;
        let mut field = Vec::with_capacity(self.text_len + EXTRA_CAPACITY);
        writer.run(parts, &mut field)?;
        Some(field)
    }
}

fn parts_of(
    word: &Word<'_>,
    protection: Protection,
    depth: usize,
    scope: &mut Scope<'_>,
) -> Option<Vec<Part>> {
    (depth < DEEPEST_NESTING).then_some(())?;
    let mut parts = Vec::new();
    for segment in &word.segments {
        match &segment.kind {
            SegmentKind::Literal(text)
                if protection == Protection::Exposed && crate::optional::may_be_pattern(text) =>
            {
                return None;
            }
            SegmentKind::Literal(text) | SegmentKind::Quoted(text) => match parts.last_mut() {
                Some(Part::Text(before)) => before.extend_from_slice(text),
                _ => parts.push(Part::Text(text.to_vec())),
            },
            SegmentKind::DoubleQuoted(inner) => {
                parts.extend(parts_of(inner, Protection::Protected, depth + 1, scope)?);
            }
            SegmentKind::Tilde(name) if name.is_empty() => parts.push(Part::Home),
            SegmentKind::Parameter(it) => parts.push(parameter(it, protection, depth, scope)?),
            SegmentKind::Arithmetic(word) => {
                let expression = Expression::parse(word.as_literal()?, scope.budget()).ok()?;
                parts.push(Part::Arithmetic(expression, protection));
            }
            _ => return None,
        }
    }
    Some(parts)
}

fn parameter(
    parameter: &Parameter<'_>,
    protection: Protection,
    depth: usize,
    scope: &mut Scope<'_>,
) -> Option<Part> {
    let (Reference { name: Name::Variable(name), subscript: None }, Access::Bare | Access::Braced) =
        (&parameter.reference, parameter.access)
    else {
        return None;
    };
    let name = name.to_string();
    Some(match parameter.operator.as_deref() {
        None => Part::Variable(name, protection),
        // The result is checked as a whole, so the parts of the word need no check of their own.
        Some(Operator::Test { condition, missing, word }) => {
            let parts = parts_of(word, Protection::Protected, depth + 1, scope)?;
            Part::Test(name, protection, *condition, *missing, parts)
        }
        Some(operator) => Part::Edit(name, protection, Edit::from_operator(operator, scope)?),
    })
}

impl Writer<'_, Prepared<'_>> {
    #[inline(always)]
    fn run(&mut self, parts: &[Part], out: &mut Vec<u8>) -> Option<()> {
        for part in parts {
            let start = out.len();
            let protection = match part {
                Part::Text(text) => {
                    push(out, text);
                    continue;
                }
                Part::Home => self.home(out).map(|()| &Protection::Protected),
                Part::Variable(name, protection) => self.variable(name, out).map(|()| protection),
                Part::Test(name, protection, condition, missing, word) => {
                    let text = self.text_of(name)?;
                    match (choose(*condition, *missing, text.as_deref())?, &word[..]) {
                        (Choice::Text(text), _) => push(out, text),
                        (Choice::Word, [Part::Text(text)]) => push(out, text),
                        (Choice::Word, _) => self.run_nested(word, out)?,
                    }
                    Some(protection)
                }
                Part::Edit(name, protection, edit) => {
                    self.edit(name, edit, out).map(|()| protection)
                }
                Part::Arithmetic(expression, protection) => {
                    self.arithmetic(|store| expression.evaluate(store), *protection, out)?;
                    continue;
                }
            };
            self.stays_whole(&out[start..], *protection?)?;
        }
        Some(())
    }

    #[inline(never)]
    fn run_nested(&mut self, parts: &[Part], out: &mut Vec<u8>) -> Option<()> {
        self.run(parts, out)
    }
}
