//! Expands each word with the real pipeline, in a world that notes every question it cannot answer.
//!
//! A trial that met no such question is exact: any real expansion takes the same path.

mod knowledge;
mod stand_ins;

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use shword_pipeline::{Context, Expander, Step};
use shword_word::{
    Budget, Error, ErrorKind, Fields, Origin, Result, Settings, ShellOption, Span, VariableMap,
    Variables,
};

use crate::survey::Effects;
use crate::{CommandKind, Reason, Unsupplied};
pub(crate) use knowledge::COMPUTED;
use knowledge::{Knowledge, Watched};

/// What trying one word showed.
pub(crate) struct Trial {
    /// The first question that had no answer. After it, the rest is one way that things could go.
    pub(crate) doubt: Option<Reason>,
    pub(crate) result: Result<Fields>,
    pub(crate) globs: Vec<Vec<u8>>,
    pub(crate) commands: BTreeSet<(CommandKind, Vec<u8>)>,
    /// The variables that were read, if values could name them.
    pub(crate) read: BTreeSet<String>,
    pub(crate) assigned: Vec<String>,
}

impl Trial {
    pub(crate) fn skipped(reason: Reason) -> Self {
        Notes { doubt: Some(reason), ..Notes::default() }.into_trial(Ok(Fields::new()))
    }
}

/// What the pipeline is doing, which tells whether its questions matter.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Phase {
    #[default]
    Substituting,
    /// Splitting text that `IFS` can cut, or globbing.
    Splitting,
    /// The same, on text that comes out the same whatever `IFS` is.
    Passing,
}

/// What has been asked during the trial of one word.
#[derive(Default)]
struct Notes {
    phase: Phase,
    is_peeking: bool,
    doubt: Option<Reason>,
    commands: BTreeSet<(CommandKind, Vec<u8>)>,
    read: Option<BTreeSet<String>>,
}

impl Notes {
    fn doubt(&mut self, reason: Reason) {
        self.doubt.get_or_insert(reason);
    }

    fn into_trial(self, result: Result<Fields>) -> Trial {
        let (doubt, commands, read) = (self.doubt, self.commands, self.read.unwrap_or_default());
        Trial { doubt, result, globs: Vec::new(), commands, read, assigned: Vec::new() }
    }
}

struct State {
    knowledge: Knowledge,
    notes: Notes,
}

/// What the pipeline is given in place of the outside.
#[derive(Clone)]
struct World(Arc<Mutex<State>>);

impl World {
    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The trials of the words of one text, which share a budget as they would in an expansion.
pub(crate) struct Trials<'v> {
    expander: Expander<'v>,
    world: World,
    budget: Budget,
}

impl<'v> Trials<'v> {
    pub(crate) fn new(supplied: &'v dyn Variables, settings: &Settings, rest: Unsupplied) -> Self {
        let state = State { knowledge: Knowledge::new(rest), notes: Notes::default() };
        let world = World(Arc::new(Mutex::new(state)));
        // It has no files and no runner, so a command that passed the stand-in would be refused.
        let expander = Expander::untrusted()
            .settings(settings.clone())
            .disable(ShellOption::FailGlob)
            .homes(world.clone())
            .substitution(world.clone())
            .variables(Watched { supplied, world: world.clone() });
        Self { expander, world, budget: Budget::new(settings.limits) }
    }

    /// Tries the word at `span`, and learns what it does to the variables: exactly, or failing that
    /// from the `effects` that its survey found.
    pub(crate) fn run(
        &mut self,
        context: Context,
        text: &[u8],
        span: Span,
        effects: &Effects,
    ) -> Result<Trial> {
        self.world.state().notes.read = effects.may_reach_any.then(BTreeSet::new);
        // An engine remembers answers, and each word must ask for itself.
        let (mut engine, mut globs) = (self.expander.engine(), Vec::new());
        engine.scope().budget().clone_from(&self.budget);
        let result = engine.observe(context, &text[span.range()], |step| match step {
            Step::Glob { pattern, .. } => globs.push(pattern.to_vec()),
            Step::Derived { .. } => self.world.state().notes.phase = Phase::Substituting,
            Step::Substituted { text, .. } => {
                let may_split = text.has(Origin::Expanded) || text.has(Origin::Break);
                self.world.state().notes.phase =
                    if may_split { Phase::Splitting } else { Phase::Passing };
            }
            _ => {}
        });
        let result = result.map_err(|error| match error.span() {
            Some(inner) => error.at(span.start + inner.start..span.start + inner.end),
            None => error.at(span),
        });
        let is_refusal =
            |error: &&Error| matches!(error.kind(), ErrorKind::Limit(_) | ErrorKind::Denied);
        if let Some(error) = result.as_ref().err().filter(is_refusal) {
            return Err(error.clone());
        }
        self.budget.clone_from(engine.scope().budget());
        let assigned = engine.scope().replace_assigned(VariableMap::new());
        let State { knowledge, notes } = &mut *self.world.state();
        let trial = std::mem::take(notes).into_trial(result);
        match trial.doubt {
            None => knowledge.learn(&assigned, &mut self.budget)?,
            Some(_) => knowledge.forget(effects),
        }
        Ok(Trial { globs, assigned: assigned.names(), ..trial })
    }
}
