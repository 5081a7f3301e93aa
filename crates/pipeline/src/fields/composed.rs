//! The stages on fields, one by one: for a changed pipeline, and for an observer.

use shword_split::Ifs;
use shword_word::{Error, Limit, Origin, Result, Span, TaggedText};

use super::{PendingGlob, Results};
use crate::compose::{Bound, FieldStage, Phase, Slot};
use crate::walk::Walk;
use crate::{Stage, Step};

impl Walk<'_, '_> {
    /// Takes the word in `results` through the stages that come before globs.
    pub(super) fn word_composed(&mut self, results: &mut Results) -> Result<()> {
        self.report(Step::Substituted { text: &results.text });
        let slots = self.engine.expander.pipeline.phase(Phase::Fields);
        self.through(slots, std::mem::take(&mut results.text), results)
    }

    /// Takes `field` through `slots`, as far as the place of globs if that is among them.
    fn through(&mut self, slots: &[Slot], field: TaggedText, results: &mut Results) -> Result<()> {
        let Some((slot, later)) = slots.split_first() else {
            return results.push(field.as_bytes(), self.engine.scope.budget());
        };
        match (slot.place, slot.as_built_in()) {
            (Some(Stage::Glob), _) => self.wait_for_globs(slot, later, field, results),
            (Some(Stage::Split), Some(_)) => {
                let ifs = Ifs::of(&mut self.engine.scope)?;
                self.split_through(&ifs, later, &field, results)
            }
            // Whatever splits words, the items of `"$@"` stay apart, and an empty word is no field.
            (Some(Stage::Split), None) => self
                .apply(slot, field, results.span)?
                .iter()
                .try_for_each(|text| self.split_through(&Ifs::new(""), later, text, results)),
            _ => self
                .apply(slot, field, results.span)?
                .into_iter()
                .try_for_each(|field| self.through(later, field, results)),
        }
    }

    fn split_through(
        &mut self,
        ifs: &Ifs,
        later: &[Slot],
        text: &TaggedText,
        results: &mut Results,
    ) -> Result<()> {
        let mut ranges = Vec::new();
        // The fields are paid for when they reach the results. This only bounds their list.
        let mut budget = self.engine.scope.budget().clone();
        ifs.for_each_field(text, |range| {
            ranges.push(range);
            budget.spend(Limit::Fields, 1)
        })?;
        self.report(Step::Split { text, fields: &ranges });
        // Braces that come after splitting make a field of the empty quotes in `{'',a}`.
        let has_braces =
            later.iter().any(|slot| slot.innermost().as_built_in() == Some(Stage::Brace));
        ranges.into_iter().try_for_each(|range| {
            let field = match has_braces && !range.is_empty() {
                true => text.with_empty_quotes(range),
                false => text.field(range),
            };
            self.through(later, field, results)
        })
    }

    /// Runs the stage in `slot`, if it runs in this context, and reports what it changed.
    pub(super) fn apply(
        &mut self,
        slot: &Slot,
        field: TaggedText,
        span: Span,
    ) -> Result<Vec<TaggedText>> {
        if !slot.runs_in(self.context) {
            return Ok(vec![field]);
        }
        let before = self.observer.is_some().then(|| field.clone());
        let after = Bound::new(slot, self.engine.expander).apply(field, &mut self.engine.scope)?;
        if let Some(before) = before.filter(|before| after != std::slice::from_ref(before)) {
            let before = before.as_bytes();
            self.report(Step::Rewritten { name: slot.name, span, before, after: &after });
        }
        Ok(after)
    }

    fn wait_for_globs(
        &mut self,
        globs: &Slot,
        later: &[Slot],
        field: TaggedText,
        results: &mut Results,
    ) -> Result<()> {
        let is_built_in = globs.as_built_in().is_some();
        if !is_built_in && !globs.is_dropped() {
            results.waiting.push((field, results.span));
            return self.engine.scope.budget().spend(Limit::Fields, 1);
        }
        if is_built_in && self.may_glob(&field) {
            let scope = &mut self.engine.scope;
            let options = scope.settings().options;
            let index = results.fields.len();
            let glob = PendingGlob::new(field.runs(), index, results.span, options, scope.budget());
            results.globs.extend(glob?);
        }
        if !later.is_empty() {
            results.spans.push(results.span);
        }
        results.push(field.as_bytes(), self.engine.scope.budget())
    }

    /// Runs a glob stage of the caller's, and the stages after globs, now that all words are split.
    pub(super) fn finish_composed(&mut self, results: &mut Results) -> Result<()> {
        let pipeline = &self.engine.expander.pipeline;
        let globs = pipeline.place_of(Stage::Glob);
        let mut from_globs = pipeline.phase(Phase::Fields).rsplit(|slot| slot.place.is_some());
        let later = from_globs.next().unwrap_or_default();
        if results.waiting.is_empty() && later.is_empty() {
            return Ok(());
        }
        self.report(Step::AllSplit);
        let fields = std::mem::take(&mut results.fields);
        let waiting = std::mem::take(&mut results.waiting);
        // What the stages make takes the place of these fields, which are paid for already.
        self.engine.scope.budget().refund(Limit::Fields, fields.len() + waiting.len());
        for (field, span) in fields.iter().zip(std::mem::take(&mut results.spans)) {
            self.after_globs(later, field.as_bytes(), span, results)?;
        }
        for (field, span) in waiting {
            for name in self.apply(globs, field, span).map_err(|error| error.or_at(span))? {
                self.after_globs(later, name.as_bytes(), span, results)?;
            }
        }
        Ok(())
    }

    fn after_globs(
        &mut self,
        slots: &[Slot],
        field: &[u8],
        span: Span,
        results: &mut Results,
    ) -> Result<()> {
        results.span = span;
        let field = TaggedText::with_run(field, Origin::Quoted);
        self.through(slots, field, results).map_err(|error: Error| error.or_at(span))
    }
}
