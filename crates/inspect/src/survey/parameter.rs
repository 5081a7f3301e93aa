//! `$x` and `${…}`.

use shword_syntax::Grammar;
use shword_word::ast::{Access, Condition, Name, Operator, Parameter, Subscript, Word};
use shword_word::{Attribute, Limit, Result, Span};

use super::Survey;
use crate::{HazardKind, Usage};

impl Survey<'_> {
    pub(super) fn parameter(&mut self, parameter: &Parameter<'_>, span: Span) -> Result<()> {
        let Parameter { reference, access, operator, .. } = parameter;
        let name = reference.name.to_string();
        match access {
            Access::Names(_) => self.mention(&format!("{name}*"), Usage::Read, span)?,
            Access::Indirect => {
                self.hazard(HazardKind::Indirect, span)?;
                self.variable(&name, Usage::Read, span)?;
            }
            _ => self.direct(&reference.name, operator.as_deref(), span)?,
        }
        if let Some(Subscript::Element { text, index }) = reference.subscript.as_deref() {
            self.subscript(&name, text, index.span, Some(index))?;
        }
        operator.as_deref().map_or(Ok(()), |operator| self.operator(operator, span))
    }

    fn direct(
        &mut self,
        name: &Name<'_>,
        operator: Option<&Operator<'_>>,
        span: Span,
    ) -> Result<()> {
        let name = &name.to_string();
        let Some(Operator::Test { condition, word, .. }) = operator else {
            return self.variable(name, Usage::Read, span);
        };
        match condition {
            Condition::Alternative => self.variable(name, Usage::Read, span),
            Condition::Require => self.variable(name, Usage::Required, span),
            Condition::Default => self.variable(name, Usage::Default(word.span), span),
            Condition::Assign => {
                if self.has(name, Attribute::Integer) {
                    self.hazard(HazardKind::Integer, span)?;
                }
                self.variable(name, Usage::Default(word.span), span)?;
                self.variable(name, Usage::Assigned, span)
            }
        }
    }

    fn operator(&mut self, operator: &Operator<'_>, span: Span) -> Result<()> {
        match operator {
            Operator::Test { word, .. } => self.word(word),
            Operator::Trim { pattern, .. } | Operator::Case { pattern, .. } => self.word(pattern),
            Operator::Replace { pattern, replacement, .. } => {
                self.word(pattern)?;
                self.word(replacement)
            }
            Operator::Slice { offset, length } => {
                self.arithmetic(offset)?;
                length.iter().try_for_each(|length| self.arithmetic(length))
            }
            Operator::Transform(letter) if **letter == *b"P" => {
                self.hazard(HazardKind::Prompt, span)
            }
            Operator::Transform(_) => Ok(()),
            _ => self.hazard(HazardKind::Malformed, span),
        }
    }

    /// A use of `name` that follows namerefs, whose values can have subscripts.
    pub(super) fn variable(&mut self, name: &str, usage: Usage, span: Span) -> Result<()> {
        if self.has(name, Attribute::Nameref) {
            self.hazard(HazardKind::Nameref, span)?;
        }
        self.mention(name, usage, span)
    }

    /// No expansion changes an attribute, so what was supplied still holds.
    fn has(&self, name: &str, attribute: Attribute) -> bool {
        self.supplied.get(name).is_some_and(|variable| variable.attributes.has(attribute))
    }

    /// Walks the subscript `text` of `name` as a key, as an `index`, or as both if it may be either.
    pub(super) fn subscript(
        &mut self,
        name: &str,
        text: &[u8],
        span: Span,
        index: Option<&Word<'_>>,
    ) -> Result<()> {
        self.budget.spend(Limit::Work, name.len() + text.len())?;
        if !self.seen_subscripts.insert((span, self.zone, name.to_owned(), text.to_vec())) {
            return Ok(());
        }
        self.budget
            .spend(Limit::Bytes, size_of::<(Span, String, String)>() + name.len() + text.len())?;
        let variable = self.supplied.get(name).filter(|it| !it.attributes.has(Attribute::Nameref));
        let is_associative = variable.map(|variable| variable.value.is_associative());
        let anchor = self.anchor(text, span)?;
        let to_source = |span| anchor.place(span);
        if is_associative != Some(true) {
            match index {
                Some(index) => self.arithmetic(index)?,
                None => self.parsed(text, Grammar::Arithmetic, &to_source, Self::arithmetic)?,
            }
        }
        if is_associative != Some(false) {
            self.parsed(text, Grammar::Key, &to_source, Self::word)?;
        }
        Ok(())
    }
}
