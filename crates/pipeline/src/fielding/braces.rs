//! Words that stand for several words, each of which is parsed in its turn.

use shword_brace::Braces;
use shword_syntax::{Grammar, RawWord};
use shword_word::{Error, Fields, Limit, Result};

use super::Results;
use crate::Step;
use crate::plan::{braces, is_plain};
use crate::walk::Walk;

/// The work of making one word.
const WORK_PER_WORD: usize = 15;

impl Walk<'_, '_> {
    pub(super) fn braced(
        &mut self,
        word: &RawWord<'_>,
        braces: &Braces<'_>,
        results: &mut Results,
    ) -> Result<()> {
        let (count, bytes) = self.pay_for(braces).map_err(|error| error.at(word.span()))?;
        self.report(Step::Braces { count: braces.count() });
        let is_standard = self.is_standard();
        let all_are_plain = braces.generates_only_alphanumerics() && is_plain(word.text());
        if is_standard && all_are_plain {
            return self.plain_words(braces, count, bytes, &mut results.fields);
        }
        let (mut cursor, warnings) = (braces.cursor(), self.engine.scope.warnings().len());
        while let Some(text) = cursor.next_word() {
            if is_standard && is_plain(text) {
                if !text.is_empty() {
                    results.push(text, self.engine.scope.budget())?;
                }
            } else if let Err(error) = self.derived(text, Grammar::BraceResult, results) {
                let span = error.span().map(|span| word.source_span(cursor.source_span(span)));
                return Err(error.at(span.unwrap_or(word.span())));
            }
        }
        self.engine.scope.place_warnings(warnings, word.span());
        Ok(())
    }

    /// Each of the `count` words is a field as it is, unless it is empty.
    #[inline(never)]
    fn plain_words(
        &mut self,
        braces: &Braces<'_>,
        count: usize,
        bytes: usize,
        fields: &mut Fields,
    ) -> Result<()> {
        let (mut cursor, before) = (braces.cursor(), fields.len());
        fields.reserve(count, bytes);
        while let Some(word) = cursor.next_word() {
            if !word.is_empty() {
                fields.push(word);
            }
        }
        self.engine.scope.budget().spend(Limit::Fields, fields.len() - before)
    }

    /// Refuses the words from their count, or gives that and their bytes.
    fn pay_for(&mut self, braces: &Braces<'_>) -> Result<(usize, usize)> {
        let budget = self.engine.scope.budget();
        braces.check(budget)?;
        let size = |amount| usize::try_from(amount).unwrap_or(usize::MAX);
        let (count, bytes) = (size(braces.count()), size(braces.total_bytes()));
        budget.spend(Limit::Work, count.saturating_mul(WORK_PER_WORD))?;
        budget.spend(Limit::Bytes, bytes)?;
        Ok((count, bytes))
    }

    /// The spans of its errors point into `text`.
    fn derived(&mut self, text: &[u8], grammar: Grammar, results: &mut Results) -> Result<()> {
        self.report(Step::Derived { text });
        let word = self.parse_passing(text, grammar)?;
        self.over(text).word(&word, results)
    }

    /// Expands one of the words that a stage of the caller's has written.
    pub(super) fn rewritten(&mut self, text: &[u8], results: &mut Results) -> Result<()> {
        let warnings = self.engine.scope.warnings().len();
        let expanded = self.parser().read_all(text, Grammar::Word).and_then(|word| {
            match braces(self.engine.expander, word.text(), self.engine.scope.budget())? {
                Some(braces) => self.braced(&word, &braces, results),
                None => self.derived(word.text(), Grammar::Word, results),
            }
        });
        self.engine.scope.place_warnings(warnings, results.span);
        expanded.map_err(Error::without_span)
    }
}
