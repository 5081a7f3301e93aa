//! From the words of a text to its fields.

mod braces;
mod composed;
#[cfg_attr(not(feature = "glob"), path = "without_globs.rs")]
mod globs;
mod single;
mod split;

use std::borrow::Cow;

use shword_syntax::RawWord;
use shword_word::ast::{Segment, SegmentKind, Word};
use shword_word::{Budget, Fields, Host, Limit, Mode, Result, Span, TaggedText};

use crate::Step;
use crate::context::Outcome;
use crate::plan::{Plan, PlannedWord, plan_text, plan_word};
use crate::walk::Walk;
use globs::PendingGlob;
pub(crate) use globs::glob_field;

/// The fields so far.
#[derive(Default)]
struct Results {
    fields: Fields,
    globs: Vec<PendingGlob>,
    /// The fields that wait for a glob stage of the caller's, with the places of their words.
    waiting: Vec<(TaggedText, Span)>,
    /// The place of each field's word. It is kept only if a stage comes after globs.
    spans: Vec<Span>,
    /// The word being expanded. Its buffer serves one word after another.
    text: TaggedText,
    /// Where that word is in the text.
    span: Span,
}

impl Results {
    #[inline]
    fn push(&mut self, field: &[u8], budget: &mut Budget) -> Result<()> {
        budget.spend(Limit::Fields, 1)?;
        self.fields.push(field);
        Ok(())
    }
}

impl Walk<'_, '_> {
    /// Parses and expands all of the source.
    #[inline]
    pub(crate) fn text(&mut self) -> Result<Fields> {
        let mut plan = Plan::new();
        let budget = self.engine.scope.budget();
        plan_text(self.engine.expander, self.context, self.source, budget, &mut plan)?;
        self.planned(&plan)
    }

    /// Parses and expands words that were read from the source.
    pub(crate) fn read_words<'w, 's: 'w>(
        &mut self,
        words: impl IntoIterator<Item = &'w RawWord<'s>>,
    ) -> Result<Fields> {
        let mut plan = Plan::new();
        for word in words {
            let budget = self.engine.scope.budget();
            plan.push(plan_word(self.engine.expander, self.context, word, budget)?);
        }
        self.planned(&plan)
    }

    #[inline]
    pub(crate) fn planned(&mut self, words: &[PlannedWord<'_>]) -> Result<Fields> {
        match (self.context.rules().outcome, words) {
            (Outcome::String | Outcome::Pattern, [word]) => {
                self.report(Step::Word { span: word.span() });
                let field = self.single_field(word).map_err(|error| error.or_at(word.span()))?;
                Ok(Fields::from_one(field))
            }
            _ => self.arguments(words),
        }
    }

    fn arguments(&mut self, words: &[PlannedWord<'_>]) -> Result<Fields> {
        let mut results = Results::default();
        for word in words {
            results.span = word.span();
            self.report(Step::Word { span: results.span });
            self.argument(word, &mut results).map_err(|error| error.or_at(results.span))?;
        }
        if !results.globs.is_empty() {
            self.glob(&mut results)?;
        }
        if !self.engine.expander.pipeline.is_standard_after_words() {
            self.finish_composed(&mut results)?;
        }
        Ok(results.fields)
    }

    #[inline]
    fn argument(&mut self, word: &PlannedWord<'_>, results: &mut Results) -> Result<()> {
        match word {
            PlannedWord::Plain(text, _) if self.is_standard() => {
                results.push(text, self.engine.scope.budget())
            }
            PlannedWord::Plain(text, span) => {
                let segment = Segment::new(SegmentKind::Literal(Cow::Borrowed(text)), *span);
                self.word(&Word::new(vec![segment], *span), results)
            }
            PlannedWord::Parsed(word) => self.word(word, results),
            PlannedWord::Braced(braced) => self.braced(&braced.0, &braced.1, results),
            PlannedWord::Rewritten(rewritten) => self.rewritten(rewritten, results),
        }
    }

    /// Substitutes and splits one word that has no braces left.
    #[inline]
    fn word(&mut self, word: &Word<'_>, results: &mut Results) -> Result<()> {
        results.text.clear();
        let shape = self.expand(word, Mode::default(), &mut results.text)?;
        if self.splits_as_bash() {
            shword_split::prepare_word(word, shape, &mut results.text, &mut self.engine.scope)?;
        }
        if self.is_standard() { self.split_plainly(results) } else { self.word_composed(results) }
    }
}
