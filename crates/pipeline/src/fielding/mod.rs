//! From the words of a text to its fields.

mod braces;
mod globs;
mod split;

use shword_syntax::Grammar;
use shword_word::ast::Word;
use shword_word::{
    Budget, Fields, Host, Limit, Mode, Origin, Purpose, Quoting, Result, Shape, Span, TaggedText,
};

use crate::plan::{Piece, Plan, plan_words};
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
        if context != Context::Words {
            let word = self.parser().parse_all(source, context.grammar())?;
            return self.single_field(context, &word);
        }
        let mut plan = Plan::new();
        plan_words(self.engine.expander, source, self.engine.scope.budget(), &mut plan)?;
        self.fields_of(&plan)
    }

    /// The one field of `word`, in a context that does not split.
    #[inline]
    pub(crate) fn single_field(&mut self, context: Context, word: &Word<'_>) -> Result<Fields> {
        let mode = match context {
            Context::HereDoc => Mode::new(Quoting::HereDoc, Purpose::Single),
            Context::Pattern => Mode::new(Quoting::Unquoted, Purpose::Single),
            _ => Mode::new(Quoting::Unquoted, Purpose::Assignment),
        };
        let (mut text, mut fields) = (TaggedText::new(), Fields::new());
        self.report(Step::Word { span: word.span });
        let shape = self.expand(word, mode, &mut text).map_err(|error| error.or_at(word.span))?;
        if context == Context::Pattern {
            let joined = shword_param::rejoin_lists(text, shape, mode.purpose, self);
            text = joined.map_err(|error| error.or_at(word.span))?;
        }
        self.report(Step::Substituted { text: &text });
        fields.push_owned(match context {
            Context::Pattern => self.case_pattern(&text),
            _ => text.into_bytes(),
        });
        Ok(fields)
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
            Piece::Plain(span) if self.is_standard() => {
                results.push(&self.source[span.range()], self.engine.scope.budget())
            }
            Piece::Plain(span) => {
                self.with_value(&self.source[span.range()], Grammar::Word, |walk, word| {
                    walk.word(word, results)
                })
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
