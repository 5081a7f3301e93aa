//! Words that stand for several words, each of which is parsed in its turn.

use shword_brace::Braces;
use shword_syntax::token::is_plain;
use shword_syntax::{Grammar, RawWord};
use shword_word::{Error, Fields, Limit, Origin, Result, TaggedText};

use super::Results;
use crate::Step;
use crate::plan::{Rewritten, WordChange, lazy_braces};
use crate::walk::Walk;

impl Walk<'_, '_> {
    pub(super) fn braced(
        &mut self,
        word: &RawWord<'_>,
        braces: &Braces<'_>,
        results: &mut Results,
    ) -> Result<()> {
        braces.pay(self.engine.scope.budget()).map_err(|error| error.at(word.span()))?;
        self.report(Step::Braces { count: braces.count() });
        let is_standard = self.is_standard();
        if is_standard && braces.generates_only_alphanumerics() && is_plain(word.text()) {
            return self.plain_words(braces, &mut results.fields);
        }
        let mut cursor = braces.cursor();
        let earlier_warnings = self.engine.scope.warnings().len();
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
        self.engine.scope.place_warnings(earlier_warnings, word.span());
        Ok(())
    }

    /// For braces such as `x{1..9}`, whose words are fields as they are, unless they are empty.
    #[inline(never)]
    fn plain_words(&mut self, braces: &Braces<'_>, fields: &mut Fields) -> Result<()> {
        let earlier_fields = fields.len();
        // Both numbers fit, since they were paid for.
        fields.reserve(braces.count() as usize, braces.total_bytes() as usize);
        let mut cursor = braces.cursor();
        while let Some(word) = cursor.next_word() {
            if !word.is_empty() {
                fields.push(word);
            }
        }
        self.engine.scope.budget().spend(Limit::Fields, fields.len() - earlier_fields)
    }

    /// Expands a word that is not in the source. The spans of its errors point into `text`.
    fn derived(&mut self, text: &[u8], grammar: Grammar, results: &mut Results) -> Result<()> {
        self.report(Step::Derived { text });
        let word = self.parse_temporary(text, grammar)?;
        self.over(text).word(&word, results)
    }

    /// Expands the words that the caller's stages have written.
    pub(super) fn rewritten(&mut self, rewritten: &Rewritten, results: &mut Results) -> Result<()> {
        self.report_word_changes(rewritten);
        let earlier_warnings = self.engine.scope.warnings().len();
        let expanded = rewritten.words.iter().try_for_each(|(text, grammar)| match grammar {
            Grammar::BraceResult => self.derived(text, *grammar, results),
            _ => self.written_by_stage(text, results),
        });
        self.engine.scope.place_warnings(earlier_warnings, rewritten.span);
        expanded.map_err(Error::without_span)
    }

    /// Such text is read afresh, since it may hold a `$'…'` or an open quote.
    fn written_by_stage(&mut self, text: &[u8], results: &mut Results) -> Result<()> {
        let word = self.parser().read_all(text, Grammar::Word)?;
        match lazy_braces(self.engine.expander, word.text(), self.engine.scope.budget())? {
            Some(braces) => self.braced(&word, &braces, results),
            None => self.derived(word.text(), Grammar::Word, results),
        }
    }

    pub(super) fn report_word_changes(&mut self, rewritten: &Rewritten) {
        if self.observer.is_none() {
            return;
        }
        for WordChange { stage, before, after } in &rewritten.changes {
            let as_text = |word| TaggedText::with_run(word, Origin::Literal);
            let after: Vec<_> = after.iter().map(as_text).collect();
            let span = rewritten.span;
            self.report(Step::Rewritten { name: stage, span, before, after: &after });
        }
    }
}
