//! From the words of a text to its fields.

mod braces;
mod globs;
mod split;

use std::borrow::Cow;

use shword_syntax::RawWord;
use shword_word::ast::{Segment, SegmentKind, Word};
use shword_word::{Budget, Fields, Host, Limit, Mode, Origin, Result, Shape, Span, TaggedText};

use crate::context::{Outcome, Rules};
use crate::plan::{Piece, Plan, plan_word, plan_words};
use crate::walk::Walk;
use crate::{Context, Step};
use globs::PendingGlob;
use split::ends_splitting;

/// The fields so far.
#[derive(Default)]
struct Results {
    fields: Fields,
    globs: Vec<PendingGlob>,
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
    pub(crate) fn text(&mut self, context: Context) -> Result<Fields> {
        let source = self.source;
        match context.rules().outcome {
            Outcome::Fields => {
                let mut plan = Plan::new();
                plan_words(self.engine.expander, source, self.engine.scope.budget(), &mut plan)?;
                self.fields_of(&plan)
            }
            Outcome::String | Outcome::Pattern => {
                let word = self.parser().read_all(source, context.grammar())?;
                self.read_word(context, &word)
            }
        }
    }

    /// Parses and expands a word that was read from the source.
    #[inline]
    pub(crate) fn read_word(&mut self, context: Context, word: &RawWord<'_>) -> Result<Fields> {
        match context.rules().outcome {
            Outcome::Fields => self.read_words([word]),
            Outcome::String | Outcome::Pattern => {
                let word = self.parser().parse(word, context.grammar())?;
                self.single_field(context, &word)
            }
        }
    }

    /// Parses and expands the arguments of a command, which were read from the source.
    pub(crate) fn read_words<'w, 's: 'w>(
        &mut self,
        words: impl IntoIterator<Item = &'w RawWord<'s>>,
    ) -> Result<Fields> {
        let mut plan = Plan::new();
        for word in words {
            plan.push(plan_word(self.engine.expander, word, self.engine.scope.budget())?);
        }
        self.fields_of(&plan)
    }

    /// The one field of `word`, in a context that does not split.
    #[inline]
    pub(crate) fn single_field(&mut self, context: Context, word: &Word<'_>) -> Result<Fields> {
        let Rules { mode, outcome, .. } = context.rules();
        self.report(Step::Word { span: word.span });
        let mut text = TaggedText::new();
        let shape = self.expand(word, mode, &mut text).map_err(|error| error.or_at(word.span))?;
        if outcome == Outcome::Pattern {
            let joined = shword_param::rejoin_lists(text, shape, mode.purpose, self);
            text = joined.map_err(|error| error.or_at(word.span))?;
        }
        self.report(Step::Substituted { text: &text });
        Ok(Fields::from_one(match outcome {
            Outcome::Pattern => self.case_pattern(&text),
            Outcome::String | Outcome::Fields => text.into_bytes(),
        }))
    }

    /// `word` with its segments substituted.
    pub(crate) fn substituted(&mut self, word: &Word<'_>, mode: Mode) -> Result<TaggedText> {
        let mut text = TaggedText::new();
        self.expand(word, mode, &mut text).map_err(|error| error.or_at(word.span))?;
        Ok(text)
    }

    /// `case` uses only the first of the fields that a `"$@"` makes, if `IFS` lets it make them.
    fn case_pattern(&self, text: &TaggedText) -> Vec<u8> {
        let joins = self.engine.scope.ifs().is_empty();
        shword_param::pattern_text(text.runs().take_while(|run| joins || run.1 != Origin::Break))
    }

    pub(crate) fn fields_of(&mut self, pieces: &[Piece<'_>]) -> Result<Fields> {
        let mut results = Results::default();
        for piece in pieces {
            results.span = piece.span();
            self.report(Step::Word { span: results.span });
            self.piece(piece, &mut results).map_err(|error| error.or_at(results.span))?;
        }
        if !results.globs.is_empty() {
            results.fields = self.glob(&results.fields, &results.globs)?;
        }
        if !self.engine.expander.stages.on_fields.is_empty() {
            let whole = 0..self.source.len();
            return self.after_glob(&results.fields).map_err(|error| error.or_at(whole));
        }
        Ok(results.fields)
    }

    #[inline]
    fn piece(&mut self, piece: &Piece<'_>, results: &mut Results) -> Result<()> {
        match piece {
            Piece::Plain(text, _) if self.is_standard() => {
                results.push(text, self.engine.scope.budget())
            }
            Piece::Plain(text, span) => {
                let segment = Segment::new(SegmentKind::Literal(Cow::Borrowed(text)), *span);
                self.word(&Word::new(vec![segment], *span), results)
            }
            Piece::Parsed(word) => self.word(word, results),
            Piece::Braced(braced) => self.braced(&braced.0, &braced.1, results),
            Piece::Rewritten(_, words) => {
                words.iter().try_for_each(|word| self.rewritten(word, results))
            }
        }
    }

    /// Substitutes and splits one word that has no braces left.
    #[inline]
    fn word(&mut self, word: &Word<'_>, results: &mut Results) -> Result<()> {
        results.text.clear();
        match self.expand(word, Mode::default(), &mut results.text)? {
            Shape::Text if ends_splitting(word, &self.engine.expander.settings) => {
                results.text = results.text.retagged(Origin::Expanded, Origin::Literal);
            }
            Shape::Text => {}
            _ => self.drop_leading_gap(&mut results.text)?,
        }
        if self.is_standard() { self.split_plainly(results) } else { self.split_composed(results) }
    }
}
