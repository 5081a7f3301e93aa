//! Expands with the real pipeline, in a world that notes every question it cannot answer.
//!
//! A trial that met no such question is exact: any real expansion takes the same path.

mod commands;
mod definitions;
mod stand_ins;
mod watched;

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use shword_glob::MemoryFileSystem;
use shword_pipeline::{Engine, Expander, Step};
use shword_prompt::FixedMachine;
use shword_word::{Budget, Locale, Origin, Result, Settings, ShellOption, Span, VariableMap};

use crate::knowledge::{Cause, Knowledge, LOCALE};
use crate::report::{CommandKind, Reason};
use crate::run::{Mode, Status};
pub(crate) use commands::Permit;
pub(crate) use definitions::Definitions;
use watched::Watched;

/// What one trial showed.
pub(crate) struct Trial<T> {
    pub(crate) result: Result<T>,
    pub(crate) notes: Notes,
    pub(crate) assigned: VariableMap,
    /// The first thing that bash would have complained of before going on.
    pub(crate) warning: Option<String>,
}

/// Is shown the steps of an expansion, if they matter.
pub(crate) type Observer<'o> = Option<&'o mut dyn FnMut(Step<'_>)>;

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

/// What was asked during one trial.
#[derive(Default)]
pub(crate) struct Notes {
    /// The first question that had no answer, and where that answer was lost. After it, the rest
    /// of the trial is only one way that things could go.
    pub(crate) doubt: Option<(Reason, Option<Span>)>,
    pub(crate) globs: Vec<Vec<u8>>,
    pub(crate) commands: BTreeSet<(CommandKind, Vec<u8>)>,
    /// The variables that were read. They are noted only if values could name them.
    pub(crate) read: Option<BTreeSet<String>>,
    /// The status of the last command that really ran.
    pub(crate) status: Option<i32>,
    /// Whether a substitution was met, and so `$?` may have changed.
    pub(crate) has_commands: bool,
    only_assigned: Vec<String>,
    definitions: Option<Arc<Definitions>>,
    phase: Phase,
    is_peeking: bool,
    args_lost: Option<Cause>,
    status_lost: Option<Cause>,
    is_inspecting: bool,
    permit: Permit,
}

impl Notes {
    fn doubt(&mut self, reason: Reason) {
        self.doubt.get_or_insert((reason, None));
    }

    /// Whether `$1`, `$?` or their kin may be unknown.
    fn may_doubt_specials(&self) -> bool {
        self.is_inspecting || self.args_lost.is_some() || self.status_lost.is_some()
    }

    /// Notes that the parameter `name` was read, and is not known for this `cause`.
    fn doubt_about(&mut self, name: &str, cause: Cause) {
        self.doubt.get_or_insert_with(|| match cause {
            Cause::Unsupplied => (Reason::Unsupplied(name.to_owned()), None),
            Cause::Shell => (Reason::Shell(name.to_owned()), None),
            Cause::At(span) => (Reason::Assigned(name.to_owned()), Some(span)),
        });
    }
}

/// What the pipeline is given in place of the outside.
#[derive(Clone, Default)]
struct World(Arc<Mutex<Notes>>);

impl World {
    fn notes(&self) -> MutexGuard<'_, Notes> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The conditions of one trial.
pub(crate) struct Setup {
    pub(crate) status: Status,
    pub(crate) permit: Permit,
    pub(crate) notes_reads: bool,
    /// Given if the word is an argument of `eval` that may print a function.
    pub(crate) definitions: Option<Arc<Definitions>>,
    /// The variables whose old text does not matter, as in `((i = 0))`.
    pub(crate) only_assigned: Vec<String>,
}

pub(crate) struct Trials<'a> {
    pub(crate) expander: Expander<'a>,
    world: Option<World>,
    mode: Mode,
    first_locale: Locale,
    /// The arguments that the expander has, to tell without comparing whether they changed.
    args: Option<Arc<[Vec<u8>]>>,
}

impl<'a> Trials<'a> {
    pub(crate) fn new(expander: Expander<'a>, mode: Mode) -> Self {
        let first_locale = expander.current_settings().locale.clone();
        Self { expander, world: None, mode, first_locale, args: None }
    }

    /// This waits for the first trial, since a command of plain words needs none.
    pub(crate) fn put_stand_ins_in_place(&mut self, script: &[u8]) {
        if self.world.is_some() {
            return;
        }
        let world = self.world.insert(World::default());
        let expander = std::mem::take(&mut self.expander);
        self.expander = match self.mode {
            // All is known there, and with no `$(` only the pipeline's own gate is needed.
            Mode::Strict
                if expander.current_runner().is_none()
                    && memchr::memmem::find(script, b"$(").is_none() =>
            {
                expander
            }
            Mode::Strict | Mode::Partial => expander.substitution(world.clone()),
            // It has no runner, so a command that passed the stand-in would be refused.
            Mode::InspectWords | Mode::InspectScript => expander
                .substitution(world.clone())
                .homes(world.clone())
                .file_system(MemoryFileSystem::default())
                .machine(FixedMachine::default()),
        };
    }

    pub(crate) fn settings(&self) -> &Settings {
        self.expander.current_settings()
    }

    /// Gives the expander the options, the arguments and the locale that the script has now.
    pub(crate) fn catch_up(&mut self, knowledge: &mut Knowledge<'_>) {
        let settings = self.expander.settings_mut();
        settings.options = knowledge.shell().options;
        if self.mode.is_inspecting() {
            // There is no directory to look in, so every glob would fail.
            settings.options = settings.options.without(ShellOption::FailGlob);
        }
        if let Ok(args) = &knowledge.shell().args {
            if !self.args.as_ref().is_some_and(|it| Arc::ptr_eq(it, args)) {
                settings.args = args.to_vec();
                self.args = Some(Arc::clone(args));
            }
        }
        if std::mem::take(&mut knowledge.has_locale_changed) {
            settings.locale = locale_of(knowledge).unwrap_or_else(|| self.first_locale.clone());
        }
    }

    /// Runs `expand` on what is known. It changes nothing but the `budget`.
    pub(crate) fn run<T>(
        &self,
        knowledge: &Knowledge<'_>,
        budget: &mut Budget,
        setup: Setup,
        expand: impl FnOnce(&mut Engine<'_>, Observer<'_>) -> Result<T>,
    ) -> Trial<T> {
        let world = self.world.as_ref().expect("the stand-ins are put in place first");
        *world.notes() = Notes {
            read: setup.notes_reads.then(BTreeSet::new),
            args_lost: knowledge.shell().args.as_ref().err().copied(),
            status_lost: setup.status.code().is_none().then_some(Cause::Shell),
            is_inspecting: self.mode.is_inspecting(),
            permit: setup.permit,
            definitions: setup.definitions,
            only_assigned: setup.only_assigned,
            ..Notes::default()
        };
        // An engine remembers answers, and each trial must ask for itself.
        let watched = Watched { knowledge, world, notes_reads: setup.notes_reads };
        let mut engine = self.expander.resume_with(self.expander.engine().pause(), &watched);
        engine.scope().budget().clone_from(budget);
        engine.scope().set_exit_status(setup.status.code().unwrap_or_default());
        let mut observer = |step: Step<'_>| world.observe(&step);
        let is_all_known = self.mode == Mode::Strict;
        let result = expand(&mut engine, if is_all_known { None } else { Some(&mut observer) });
        let scope = engine.scope();
        budget.clone_from(scope.budget());
        Trial {
            result,
            notes: std::mem::take(&mut *world.notes()),
            warning: scope.warnings().first().map(|warning| warning.message().to_owned()),
            assigned: scope.replace_assigned(VariableMap::new()),
        }
    }
}

impl World {
    fn observe(&self, step: &Step<'_>) {
        match step {
            Step::Glob { pattern, .. } => self.notes().globs.push(pattern.to_vec()),
            Step::Derived { .. } => self.notes().phase = Phase::Substituting,
            Step::Substituted { text, .. } => {
                let may_split = text.has(Origin::Expanded) || text.has(Origin::Break);
                self.notes().phase = if may_split { Phase::Splitting } else { Phase::Passing };
            }
            _ => {}
        }
    }
}

/// The locale that the script has set. `None` if it has set none, or one that is not installed,
/// which bash warns of and ignores.
fn locale_of(knowledge: &Knowledge<'_>) -> Option<Locale> {
    let is_missing = |name: &&str| {
        let text =
            knowledge.look_up(name).0.and_then(|it| it.value.into_text()).unwrap_or_default();
        !text.is_empty() && shword_locale::load(&String::from_utf8_lossy(&text)).is_none()
    };
    let assigned: Vec<_> = LOCALE.into_iter().filter(|name| knowledge.has_changed(name)).collect();
    let is_usable = !assigned.is_empty() && !assigned.iter().any(is_missing);
    is_usable.then(|| shword_locale::from_variables(knowledge))
}
