//! Handing a substituted word to the splitter.

use shword_split::Ifs;
use shword_word::{Limit, Origin, Result, ShellOption, TaggedText};

use super::{PendingGlob, Results};
use crate::Stage;
use crate::compose::{Bound, FieldStage, Phase};
use crate::optional::may_be_pattern;
use crate::walk::Walk;

impl Walk<'_, '_> {
    /// Whether bash's quirks of splitting apply. They do not to another splitter, nor with late
    /// braces, which must be able to tell written text from values.
    #[inline]
    pub(super) fn splits_as_bash(&self) -> bool {
        let pipeline = &self.engine.expander.pipeline;
        pipeline.is_standard_after_words()
            || pipeline.place_of(Stage::Split).innermost().as_built_in().is_some()
                && pipeline.place_of(Stage::Brace).phase == Phase::Words
    }

    /// With the built-in stages, fields go from the word's buffer straight to the results.
    #[inline]
    pub(super) fn split_plainly(&mut self, results: &mut Results) -> Result<()> {
        let Results { fields, globs, text, span, .. } = results;
        let may_glob = self.may_glob(text);
        let scope = &mut self.engine.scope;
        if !may_glob && shword_split::is_surely_one_field(text, scope) {
            scope.budget().spend(Limit::Fields, 1)?;
            match fields.is_empty() {
                true => fields.push_owned(std::mem::take(text).into_bytes()),
                false => fields.push(text.as_bytes()),
            }
            return Ok(());
        }
        let ifs = Ifs::of(scope)?;
        let options = scope.settings().options;
        let budget = scope.budget();
        budget.spend(Limit::Work, text.as_bytes().len())?;
        fields.reserve(0, text.as_bytes().len());
        if !may_glob {
            return ifs.split_into(text, fields, budget);
        }
        ifs.for_each_field(text, |range| {
            budget.spend(Limit::Fields, 1)?;
            if may_be_pattern(&text.as_bytes()[range.clone()]) {
                let runs = text.runs_in(range.clone());
                globs.extend(PendingGlob::new(runs, fields.len(), *span, options, budget)?);
            }
            fields.push(&text.as_bytes()[range]);
            Ok(())
        })
    }

    #[inline]
    pub(super) fn may_glob(&self, text: &TaggedText) -> bool {
        !self.engine.scope.has(ShellOption::NoGlob)
            && text.runs().any(|(bytes, origin)| origin != Origin::Quoted && may_be_pattern(bytes))
    }

    /// Splits an operand that holds a list, with the same splitter as a word.
    pub(crate) fn split_operand(&mut self, text: &TaggedText) -> Result<Vec<TaggedText>> {
        let expander = self.engine.expander;
        let scope = &mut self.engine.scope;
        let splitter = expander.pipeline.place_of(Stage::Split);
        let mut text = text.clone();
        if splitter.innermost().as_built_in().is_some() {
            shword_split::drop_leading_separator(&mut text, scope)?;
        }
        if splitter.as_built_in().is_some() {
            return Ifs::of(scope)?.split_within(&text, scope.budget());
        }
        // Stages just before a splitter that was left out stand in for it.
        let slots = expander.pipeline.phase(Phase::Fields);
        let stand_ins = slots.iter().take_while(|slot| slot.place != Some(Stage::Split));
        let stand_ins = stand_ins.filter(|slot| {
            splitter.is_dropped() && slot.place.is_none() && slot.runs_in(self.context)
        });
        let mut pieces = vec![text];
        for slot in stand_ins.chain([splitter]) {
            for piece in std::mem::take(&mut pieces) {
                pieces.extend(Bound::new(slot, expander).apply(piece, scope)?);
            }
        }
        let mut fields = Vec::new();
        for piece in &pieces {
            fields.extend(Ifs::new("").split_within(piece, scope.budget())?);
        }
        Ok(fields)
    }
}
