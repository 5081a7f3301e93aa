//! Words that need no trial: plain text, and what the pipeline's short path can make of variables
//! that are known. Most words of a script are of these kinds.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use shword_pipeline::{Context, expand_simple};
use shword_syntax::RawWord;
use shword_word::{Fields, Limit, Value, Variable, Variables};

use super::{Subject, is_plain};
use crate::knowledge::Knowledge;
use crate::run::{Flow, Shell, Stop};
use crate::survey::{Commands, Survey};

const WORK_PER_WORD: usize = 40;

impl Shell<'_> {
    /// The fields of `word` in `context`, if it needs no trial.
    pub(super) fn expand_simple(
        &mut self,
        context: Context,
        word: &RawWord<'_>,
    ) -> Flow<Option<Fields>> {
        if !self.takes_simple_words || !matches!(context, Context::Words | Context::Assignment) {
            return Ok(None);
        }
        let text = word.text();
        self.budget.spend(Limit::Work, WORK_PER_WORD + text.len())?;
        if is_plain(text) {
            self.budget.spend(Limit::Bytes, text.len())?;
            return Ok(Some(Fields::from_one(text.to_vec())));
        }
        // Arithmetic reads values as more than text, which an inspection has to follow.
        let has_arithmetic = || text.windows(2).any(|pair| pair == b"((");
        if self.mode.is_inspecting() && has_arithmetic()
            || self.options_lost_for(Subject::Word(word, None)).is_some()
        {
            return Ok(None);
        }
        self.trials.catch_up(&mut self.knowledge);
        let known = Known::new(&self.knowledge);
        let fields = expand_simple(context, text, &known, self.trials.settings(), &mut self.budget);
        if fields.is_none() || known.met_doubt.into_inner() {
            return Ok(None);
        }
        if self.mode.is_inspecting() && known.was_read.into_inner() {
            self.list_variables(context, word)?;
        }
        Ok(fields)
    }

    /// Lists the variables of a simple `word`, those in a default that it did not use too.
    fn list_variables(&mut self, context: Context, word: &RawWord<'_>) -> Flow {
        let (anchor, span) = (self.source.anchor, self.place(word.span()));
        let (settings, budget) = (self.trials.settings(), &mut self.survey_budget);
        let mut survey =
            Survey::new(self.script, settings, &self.knowledge, budget, Commands::HandedOver);
        survey
            .raw_word(word, Some(context.grammar()), anchor)
            .map_err(|error| Stop::Placed(error.or_at(span)))?;
        Ok(survey.record(true, &mut self.recorder).map(drop)?)
    }
}

/// The variables as `$name` reads them, with a note of any that is not known.
struct Known<'k, 'a> {
    knowledge: &'k Knowledge<'a>,
    was_read: AtomicBool,
    met_doubt: AtomicBool,
}

impl<'k, 'a> Known<'k, 'a> {
    fn new(knowledge: &'k Knowledge<'a>) -> Self {
        Self { knowledge, was_read: false.into(), met_doubt: false.into() }
    }
}

impl Variables for Known<'_, '_> {
    fn get(&self, name: &str) -> Option<Variable<'_>> {
        self.was_read.store(true, Relaxed);
        // The trial would read it again, and a seeded `RANDOM` would then skip a number.
        let found = self.knowledge.is_fixed_at(name).then(|| self.knowledge.look_up(name));
        let Some((variable, None)) = found else {
            self.met_doubt.store(true, Relaxed);
            return Some(Variable::new(Value::Unset));
        };
        let mut variable = variable?;
        // To `$name`, an array is its first element.
        if matches!(variable.value, Value::Indexed(_)) {
            variable.value = variable.value.into_text().map_or(Value::Unset, Value::Scalar);
        }
        Some(variable)
    }

    fn is_fixed(&self) -> bool {
        true
    }
}
