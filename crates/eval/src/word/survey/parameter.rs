//! `$x` and `${…}`.

use std::borrow::Cow;

use shword_syntax::Grammar;
use shword_word::ast::{Access, Condition, Name, Operator, Parameter, Reference, Subscript, Word};
use shword_word::{Attribute, Limit, Result, Span, is_name};

use super::{Survey, Zone};
use crate::findings::{HazardKind, Usage};
use crate::state::{Cause, Kind};

impl Survey<'_> {
    pub(super) fn parameter(&mut self, parameter: &Parameter<'_>, span: Span) -> Result<()> {
        let Parameter { reference, access, operator, .. } = parameter;
        let name = text_of(&reference.name);
        match access {
            Access::Names(_) => self.mention(&format!("{name}*"), Usage::Read, span)?,
            Access::Indirect => {
                self.hazard(HazardKind::Indirect, span)?;
                // `${!x:=word}` puts text, and not only a number, in a variable that `x` names.
                let assigns = matches!(
                    operator.as_deref(),
                    Some(Operator::Test { condition: Condition::Assign, .. })
                );
                self.found.effects.may_assign_any_text |= assigns;
                self.variable(&name, Usage::Read, span)?;
            }
            _ => self.direct(reference, operator.as_deref(), span)?,
        }
        if let Some(Subscript::Element { text, index }) = reference.subscript.as_deref() {
            self.subscript(&name, text, index.span, Some(index))?;
        }
        operator.as_deref().map_or(Ok(()), |operator| self.operator(operator, span))
    }

    fn direct(
        &mut self,
        reference: &Reference<'_>,
        operator: Option<&Operator<'_>>,
        span: Span,
    ) -> Result<()> {
        let name = &text_of(&reference.name);
        let kind = if reference.subscript.is_some() { Kind::Indexed } else { Kind::Text };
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
                self.assigned(name, kind, span)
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
            Operator::Transform(letter) => {
                self.found.effects.may_fail |=
                    !matches!(**letter, [b'U' | b'u' | b'L' | b'Q' | b'E']);
                Ok(())
            }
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

    /// An assignment of a value of this `kind` to `name`.
    pub(super) fn assigned(&mut self, name: &str, kind: Kind, span: Span) -> Result<()> {
        if self.zone == Zone::Shell {
            let effects = &mut self.found.effects;
            let widest = effects.assigned.entry(name.to_owned()).or_insert(kind);
            *widest = kind.max(*widest);
            self.found.effects.may_assign_any_text |= self.has(name, Attribute::Nameref);
            self.found.effects.may_fail |=
                self.has(name, Attribute::ReadOnly) || !is_name(name.as_bytes());
        }
        self.variable(name, Usage::Assigned, span)
    }

    /// No expansion changes an attribute, so what held before the word still holds.
    fn has(&self, name: &str, attribute: Attribute) -> bool {
        self.knowledge.has(name, attribute)
    }

    /// Walks the subscript `text` of `name` as a key, as an `index`, or as both if it may be
    /// either.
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
        let is_associative = match (self.knowledge.look_up(name), self.knowledge.entry(name).kind())
        {
            _ if self.has(name, Attribute::Nameref) => None,
            // The caller may have an array of either kind by that name.
            (Err(Cause::Unsupplied), _) | (_, Kind::Anything) => None,
            (_, kind) => Some(kind == Kind::Associative),
        };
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

fn text_of<'n>(name: &'n Name<'_>) -> Cow<'n, str> {
    if let Name::Variable(name) = name { Cow::Borrowed(name) } else { name.to_string().into() }
}
