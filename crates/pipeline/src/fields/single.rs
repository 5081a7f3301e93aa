//! The contexts that give one field: no braces, splitting or globs run in them.

use shword_word::ast::Word;
use shword_word::{Error, ErrorKind, Host, Origin, Result, Span, TaggedText};

use crate::Step;
use crate::compose::Phase;
use crate::context::{Outcome, Rules};
use crate::plan::PlannedWord;
use crate::walk::Walk;

impl Walk<'_, '_> {
    #[inline]
    pub(super) fn single_field(&mut self, word: &PlannedWord<'_>) -> Result<Vec<u8>> {
        let mut text = match word {
            PlannedWord::Parsed(word) => self.single_text(word)?,
            PlannedWord::Plain(text, _) => TaggedText::with_run(text, Origin::Literal),
            PlannedWord::Braced(_) => unreachable!("braces expand only in arguments"),
            PlannedWord::Rewritten(rewritten) => {
                self.report_word_changes(rewritten);
                let [(text, grammar)] = &rewritten.words[..] else {
                    let stage = rewritten.changes.last().map_or("", |change| change.stage);
                    return Err(self.not_one(stage, rewritten.words.len()));
                };
                let word = self.parser().parse_all(text, *grammar);
                let expanded = word.and_then(|word| self.over(text).single_text(&word));
                expanded.map_err(Error::without_span)?
            }
        };
        if !self.engine.expander.pipeline.is_standard_after_words() {
            text = self.through_field_stages(text, word.span())?;
        }
        Ok(match self.context.rules().outcome {
            Outcome::Pattern => shword_param::case_pattern(&text, &self.engine.scope),
            Outcome::String | Outcome::Fields => text.into_bytes(),
        })
    }

    #[inline]
    fn single_text(&mut self, word: &Word<'_>) -> Result<TaggedText> {
        let Rules { mode, outcome, .. } = self.context.rules();
        let mut text = TaggedText::new();
        let shape = self.expand(word, mode, &mut text)?;
        if outcome == Outcome::Pattern {
            text = shword_param::rejoin_lists(text, shape, mode.purpose, self)?;
        }
        self.report(Step::Substituted { text: &text });
        Ok(text)
    }

    /// Runs those of the caller's stages that ask to run in this context.
    fn through_field_stages(&mut self, mut text: TaggedText, span: Span) -> Result<TaggedText> {
        let context = self.context;
        let slots = self.engine.expander.pipeline.phase(Phase::Fields);
        for slot in slots.iter().filter(|slot| slot.runs_in(context)) {
            let fields = self.apply(slot, text, span)?;
            [text] = fields.try_into().map_err(|all: Vec<_>| self.not_one(slot.name, all.len()))?;
        }
        Ok(text)
    }

    #[cold]
    fn not_one(&self, stage: &str, count: usize) -> Error {
        let context = self.context.name();
        let message =
            format!("the stage `{stage}` gives {count} results, where `{context}` has one");
        Error::new(ErrorKind::FieldCount, message)
            .with_help("make it give one, or leave this context out of its `runs_in`")
    }
}
