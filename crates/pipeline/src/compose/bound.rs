//! Any slot as a stage, so that a wrapper calls a built-in stage as it calls one of its own.

use std::sync::{Mutex, PoisonError};

use shword_word::ast::Segment;
use shword_word::{Budget, Host, Limit, Mode, Result, Scope, Shape, ShellOption, TaggedText};

use super::slot::Wrapper;
use super::{Action, FieldStage, Slot, Stage, Substitution, WordStage};
use crate::fields::glob_field;
use crate::plan::expand_braces;
use crate::{Context, Expander};

/// A slot, with what the built-in stages need and the traits do not pass: the expander's file
/// system, and for braces a budget. It implements the trait of the slot's phase.
#[derive(Clone, Copy)]
pub(crate) struct Bound<'b> {
    slot: &'b Slot,
    expander: &'b Expander<'b>,
    budget: Option<&'b Mutex<Budget>>,
}

impl<'b> Bound<'b> {
    #[inline]
    pub(crate) fn new(slot: &'b Slot, expander: &'b Expander<'b>) -> Self {
        Self { slot, expander, budget: None }
    }

    /// Runs a stage on words, and pays for the words that it makes.
    pub(crate) fn rewrite_within(
        self,
        word: &[u8],
        budget: &mut Budget,
    ) -> Result<Option<Vec<Vec<u8>>>> {
        let lent = Mutex::new(budget.clone());
        let rewritten = Bound { budget: Some(&lent), ..self }.rewrite(word);
        *budget = lent.into_inner().unwrap_or_else(PoisonError::into_inner);
        let words = rewritten?;
        budget.spend(Limit::Bytes, words.iter().flatten().map(Vec::len).sum())?;
        Ok(words)
    }

    fn inner(self, slot: &'b Slot) -> Self {
        Self { slot, ..self }
    }
}

impl WordStage for Bound<'_> {
    fn rewrite(&self, word: &[u8]) -> Result<Option<Vec<Vec<u8>>>> {
        match (&self.slot.action, self.budget) {
            (Action::BuiltIn(Stage::Brace), Some(budget)) => {
                let mut budget = budget.lock().unwrap_or_else(PoisonError::into_inner);
                expand_braces(&self.expander.settings, word, &mut budget)
            }
            (Action::Words(stage), _) => stage.rewrite(word),
            (Action::Wrapped(Wrapper::Words(around), inner), _) => around(&self.inner(inner), word),
            _ => Ok(None),
        }
    }

    fn name(&self) -> &'static str {
        self.slot.name
    }

    fn runs_in(&self, context: Context) -> bool {
        self.slot.runs_in(context)
    }
}

impl Substitution for Bound<'_> {
    #[inline]
    fn substitute(
        &self,
        segment: &Segment<'_>,
        mode: Mode,
        host: &mut dyn Host<'_>,
        out: &mut TaggedText,
    ) -> Result<Option<Shape>> {
        match &self.slot.action {
            Action::BuiltIn(stage) if Stage::of(&segment.kind) == Some(*stage) => {
                host.substitute(segment, mode, out).map(Some)
            }
            Action::Segments(stage) => stage.substitute(segment, mode, host, out),
            Action::Wrapped(Wrapper::Segments(around), inner) => {
                around(&self.inner(inner), segment, mode, host, out)
            }
            _ => Ok(None),
        }
    }

    fn name(&self) -> &'static str {
        self.slot.name
    }
}

impl FieldStage for Bound<'_> {
    fn apply(&self, field: TaggedText, scope: &mut Scope<'_>) -> Result<Vec<TaggedText>> {
        match &self.slot.action {
            Action::BuiltIn(Stage::Brace) if scope.has(ShellOption::BraceExpand) => {
                shword_brace::expand_field(field, scope.budget())
            }
            Action::BuiltIn(Stage::Split) => {
                shword_split::Ifs::of(scope)?.split_within(&field, scope.budget())
            }
            Action::BuiltIn(Stage::Glob) => glob_field(self.expander, field, scope),
            Action::Fields(stage) => stage.apply(field, scope),
            Action::Wrapped(Wrapper::Fields(around), inner) => {
                around(&self.inner(inner), field, scope)
            }
            _ => Ok(vec![field]),
        }
    }

    fn name(&self) -> &'static str {
        self.slot.name
    }

    fn runs_in(&self, context: Context) -> bool {
        self.slot.runs_in(context)
    }
}
