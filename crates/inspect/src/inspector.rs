//! Each word is surveyed, for what any of its branches may do, and then tried, for what it does.

use std::fmt;
use std::sync::Arc;

use shword_pipeline::{Context, Expander};
use shword_syntax::{Grammar, Parser, RawWord};
use shword_word::{Budget, Limit, Result, Settings, Variables};

use crate::survey::Survey;
use crate::trial::{Trial, Trials};
use crate::{Glob, Inspection, Outcome, Reason, Word};

/// Says what expanding a text would do. It runs no command, reads no directory or file, and looks
/// up no account.
#[derive(Clone)]
#[must_use]
pub struct Inspector<'v> {
    variables: Arc<dyn Variables + 'v>,
    settings: Settings,
    unsupplied: Unsupplied,
}

/// What is assumed of the variables that an [`Inspector`] is not given, and of the positional
/// parameters if it is given none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Unsupplied {
    /// They may be unset or hold anything, but are not namerefs or integers. `IFS` is the default.
    #[default]
    Unknown,
    /// They are unset, except those that bash sets itself.
    Unset,
}

impl<'v> Inspector<'v> {
    /// An inspector that knows `variables`, each of which must be the same at every read.
    pub fn new(variables: impl Variables + 'v) -> Self {
        let (settings, unsupplied) = (Settings::new(), Unsupplied::default());
        Self { variables: Arc::new(variables), settings, unsupplied }
    }

    /// Replaces all settings: options, limits, locale and arguments.
    pub fn settings(mut self, settings: Settings) -> Self {
        self.settings = settings;
        self
    }

    /// Sets what is assumed of all other variables.
    pub fn unsupplied(mut self, unsupplied: Unsupplied) -> Self {
        self.unsupplied = unsupplied;
        self
    }

    /// Inspects `text` as the arguments of a command.
    pub fn inspect(&self, text: impl AsRef<[u8]>) -> Result<Inspection> {
        self.inspect_as(Context::Words, text)
    }

    /// Inspects `text` as it would be expanded in `context`.
    ///
    /// Text that cannot be read as words is an error, and so is passing a limit in any branch:
    /// there is no partial answer.
    pub fn inspect_as(&self, context: Context, text: impl AsRef<[u8]>) -> Result<Inspection> {
        let (text, settings) = (text.as_ref(), &self.settings);
        Expander::new().settings(settings.clone()).parse(context, text)?;
        let mut run = Run {
            inspector: self,
            context,
            text,
            budget: Budget::new(settings.limits),
            trials: Trials::new(&*self.variables, settings, self.unsupplied),
            has_failed: false,
            inspection: Inspection::default(),
        };
        run.words().map_err(|error| error.or_at(0..text.len()))?;
        Ok(run.inspection)
    }
}

impl fmt::Debug for Inspector<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Inspector")
            .field("settings", &self.settings)
            .field("unsupplied", &self.unsupplied)
            .finish_non_exhaustive()
    }
}

/// One inspection in progress.
struct Run<'r> {
    inspector: &'r Inspector<'r>,
    context: Context,
    text: &'r [u8],
    /// For the surveys and the findings. The trials have a budget of their own.
    budget: Budget,
    trials: Trials<'r>,
    has_failed: bool,
    inspection: Inspection,
}

impl Run<'_> {
    fn words(&mut self) -> Result<()> {
        let settings = &self.inspector.settings;
        if self.context != Context::Words {
            let grammar = match self.context {
                Context::Assignment => Grammar::Assignment,
                Context::HereDoc => Grammar::HereDoc,
                _ => Grammar::Word,
            };
            let word = Parser::new(settings, &mut self.budget).read_all(self.text, grammar)?;
            return self.word(&word, Some(grammar));
        }
        let mut start = 0;
        while let Some(word) =
            Parser::new(settings, &mut self.budget).next_word(self.text, start)?
        {
            self.word(&word, None).map_err(|error| error.or_at(word.span()))?;
            start = word.span().end;
        }
        Ok(())
    }

    /// Inspects an argument of a command, or with a `grammar` a word that gives one field.
    fn word(&mut self, word: &RawWord<'_>, grammar: Option<Grammar>) -> Result<()> {
        let (span, Inspector { variables, settings, .. }) = (word.span(), self.inspector);
        self.budget.spend(Limit::Bytes, 2 * size_of::<Word>())?;
        let mut survey = Survey::new(self.text, settings, &**variables, &mut self.budget);
        survey.word_of_text(word, grammar)?;
        let trial = match self.has_failed {
            true => Trial::skipped(Reason::NotReached),
            false => self.trials.run(self.context, self.text, span, &survey.found.effects)?,
        };
        survey.add_hidden(&trial, span)?;
        let is_exact = trial.doubt.is_none();
        let has_globs = survey.found.has_wildcards || !trial.globs.is_empty();
        let hazards = survey.finish(is_exact, &mut self.inspection)?;
        let outcome = match (trial.doubt, trial.result) {
            (Some(reason), _) => Outcome::Unknown(reason),
            (None, Err(error)) => Outcome::Fails(error),
            (None, Ok(_)) if !trial.globs.is_empty() => Outcome::Unknown(Reason::Glob),
            (None, Ok(fields)) => Outcome::Known(fields),
        };
        let globs = &mut self.inspection.globs;
        if is_exact {
            self.budget.spend(Limit::Bytes, trial.globs.len() * size_of::<Glob>())?;
            globs.extend(trial.globs.into_iter().map(|it| Glob { span, pattern: Some(it) }));
        } else if has_globs {
            globs.push(Glob { span, pattern: None });
        }
        self.has_failed |= matches!(outcome, Outcome::Fails(_));
        self.inspection.words.push(Word { span, outcome, hazards });
        Ok(())
    }
}
