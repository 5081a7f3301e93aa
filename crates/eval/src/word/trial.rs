//! Expands with the real pipeline, in a world that notes every question that it cannot answer.
//!
//! A trial that met no such question is exact: any real expansion takes the same path. A trial
//! changes nothing and runs nothing. If it comes to something that the walk can supply, such as the
//! output of a `$(…)`, it says what it [needs](Need), and the walk tries again with that.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use shword_glob::MemoryFileSystem;
use shword_pipeline::{Engine, Expander};
use shword_prompt::FixedMachine;
use shword_tilde::HomeDirectories;
use shword_word::ast::{
    Access, Name, Operator, Parameter, Reference, Segment, SegmentKind, Subscript,
};
use shword_word::{
    Attribute, Budget, ErrorKind, Host, Limit, Locale, Mode, Origin, Purpose, Quoting, Result,
    Settings, Shape, ShellOption, Span, TaggedText, Variable, VariableMap, Variables,
};

use super::Substitution;
use crate::reason::Reason;
use crate::state::own::{self, LOCALE};
use crate::state::{Cause, Kind, Knowledge, Status, Switches, size_of_value};
use crate::value::{Few, Hole, Text};

/// Beyond its text, noting a command takes about this many bytes, and this much work.
const COST_PER_COMMAND: usize = 100;

/// A trial gets only so many arguments unless it asks for all, or a loop that reads `${1%.*}` and
/// shifts would copy all the others in each turn.
const USUAL_ARGUMENTS: usize = 9;

/// What a trial lacked, and the walk may be able to supply.
pub(crate) enum Need {
    /// What this substitution gives.
    Output(Substitution<'static>),
    /// One of the few values of this variable.
    Value(String),
    /// All the arguments, and one of their few lists.
    Arguments,
}

/// What a substitution gave.
pub(crate) struct Answer {
    pub(crate) output: Text,
    pub(crate) status: Status,
}

/// What a trial is given.
#[derive(Default)]
pub(crate) struct Setup {
    /// Where in the script the text stands.
    pub(crate) place: Span,
    /// `$?`, if it is known.
    pub(crate) status: Option<i32>,
    /// Where an option or the locale became unknown, so that operators of `${…}` are too.
    pub(crate) options_lost: Option<Span>,
    /// For the substitutions, in the order in which the trial comes to them.
    pub(crate) answers: Vec<Answer>,
    pub(crate) has_all_arguments: bool,
    /// The variables that have a few values, of which none can be picked.
    pub(crate) undecided: Vec<String>,
    /// The variables whose old text does not matter, as in `((i = 0))`.
    pub(crate) only_assigned: Vec<String>,
    /// Whether all variables that are read are noted, since values could name them.
    pub(crate) notes_reads: bool,
    /// Whether it may be asked if a variable is exported, as `${x@a}` does.
    pub(crate) shows_attributes: bool,
    /// Whether this is no trial, and commands go on to the pipeline's gate.
    pub(crate) is_for_real: bool,
}

/// What was asked during one trial.
#[derive(Default)]
pub(crate) struct Notes {
    pub(crate) setup: Setup,
    /// The first question that had no answer. From there on, the trial is only one way that things
    /// could go.
    pub(crate) doubt: Option<Hole>,
    /// What would have answered that question.
    pub(crate) need: Option<Need>,
    /// The substitutions that were met.
    pub(crate) commands: Vec<Substitution<'static>>,
    pub(crate) read: Option<BTreeSet<String>>,
    /// Why the arguments after those of the settings are not known, if there may be any.
    later_arguments: Option<Cause>,
    is_stack_changed: bool,
    is_name_changed: bool,
    is_inspecting: bool,
    is_peeking: bool,
    /// Whether the parameter that is being expanded is a known element of `FUNCNAME` or its kin.
    may_read_calls: Option<usize>,
}

impl Notes {
    fn doubt(&mut self, reason: Reason) {
        self.doubt.get_or_insert_with(|| Hole::new(reason, self.setup.place));
    }

    fn doubt_about(&mut self, name: &str, cause: Cause, need: Option<Need>) {
        if self.doubt.is_none() {
            (self.doubt, self.need) = (Some(cause.hole(name, self.setup.place)), need);
        }
    }
}

/// What one trial showed.
pub(crate) struct Trial {
    pub(crate) result: Result<()>,
    pub(crate) notes: Notes,
    pub(crate) assigned: VariableMap,
    /// The first thing that bash would have complained of before going on.
    pub(crate) warning: Option<String>,
    /// The status of the last command that ran.
    pub(crate) status: Option<i32>,
}

/// The expander for trials. It is made when it is first needed, since plain commands need none.
#[derive(Clone)]
pub(crate) struct Ready {
    expander: Expander<'static>,
    world: World,
    switches: Option<Switches>,
}

pub(crate) struct Trials<'a> {
    /// The caller's, if a file is read. An inspection has stand-ins for all that is outside.
    pub(crate) caller: Option<&'a Expander<'a>>,
    first: &'a Settings,
    /// The first settings, with the options and the locale that the script has now.
    changed: Option<Box<Settings>>,
    pub(crate) ready: Option<Box<Ready>>,
}

impl<'a> Trials<'a> {
    pub(crate) fn new(caller: Option<&'a Expander<'a>>, settings: &'a Settings) -> Self {
        Self { caller, first: settings, changed: None, ready: None }
    }

    /// The settings as of the last [`catch_up`](Self::catch_up). Their arguments are stale.
    pub(crate) fn settings(&self) -> &Settings {
        self.changed.as_deref().unwrap_or(self.first)
    }

    /// The options that the script began with.
    pub(crate) fn first_options(&self) -> shword_word::Options {
        self.first.options
    }

    /// Takes over the options and the locale that the script has now.
    pub(crate) fn catch_up(&mut self, knowledge: &Knowledge<'_>) {
        let options = knowledge.state.switches.expansion;
        if options == self.settings().options && !knowledge.ledger.has_touched_locale {
            return;
        }
        let settings = self.changed.get_or_insert_with(|| Box::new(self.first.clone()));
        settings.options = options;
        if knowledge.ledger.has_touched_locale {
            settings.locale = locale_of(knowledge).unwrap_or_else(|| self.first.locale.clone());
        }
    }

    /// Runs `expand` on what is known. It changes nothing but the `budget`.
    pub(crate) fn run(
        &mut self,
        knowledge: &Knowledge<'_>,
        budget: &mut Budget,
        setup: Setup,
        expand: &mut dyn FnMut(&mut Engine<'_>) -> Result<()>,
    ) -> Trial {
        self.catch_up(knowledge);
        let mut ready = self.ready.take().unwrap_or_else(|| self.make_ready());
        let status = setup.status.unwrap_or_default();
        let notes_reads = setup.notes_reads;
        let watches_all = notes_reads || setup.shows_attributes;
        let mut notes = Notes { setup, is_inspecting: self.caller.is_none(), ..Notes::default() };
        notes.read = notes_reads.then(BTreeSet::new);
        self.describe_shell(knowledge, &mut ready, &mut notes, budget);
        let Ready { expander, world, .. } = &*ready;
        *world.notes() = notes;
        let watched = Watched { knowledge, world, watches_all };
        let mut engine = expander.resume_with(expander.engine().pause(), &watched);
        engine.scope().budget().clone_from(budget);
        engine.scope().set_exit_status(status);
        let result = expand(&mut engine);
        let scope = engine.scope();
        budget.clone_from(scope.budget());
        let trial = Trial {
            result,
            notes: std::mem::take(&mut *world.notes()),
            warning: scope.warnings().first().map(|warning| warning.message().to_owned()),
            assigned: scope.replace_assigned(VariableMap::new()),
            status: scope.exit_status(),
        };
        drop(engine);
        self.ready = Some(ready);
        trial
    }

    fn make_ready(&self) -> Box<Ready> {
        let world = World::default();
        let expander = match self.caller {
            Some(caller) => caller.clone().variables(VariableMap::new()),
            // It has no runner, so a command that got past the stand-in would be refused.
            None => Expander::new()
                .settings(self.first.clone())
                .homes(world.clone())
                .file_system(MemoryFileSystem::default())
                .machine(FixedMachine::default()),
        };
        Box::new(Ready { expander: expander.substitution(world.clone()), world, switches: None })
    }

    /// Puts what is known of the shell into the expander's settings, and the rest into `notes`.
    fn describe_shell(
        &self,
        knowledge: &Knowledge<'_>,
        ready: &mut Ready,
        notes: &mut Notes,
        budget: &mut Budget,
    ) {
        let (state, settings) = (&knowledge.state, ready.expander.settings_mut());
        if ready.switches.replace(state.switches) != Some(state.switches) {
            settings.options = state.switches.expansion;
            let letters = state.switches.letters().filter(|_| self.caller.is_some());
            let is_first = state.switches == Switches::new(self.first.options);
            settings.flags = self.first.flags.clone().filter(|_| is_first).or(letters);
        }
        if knowledge.ledger.has_touched_locale {
            settings.locale = self.settings().locale.clone();
        }
        notes.is_name_changed = knowledge.has_own("BASH_ARGV0");
        notes.is_stack_changed = state.moved_at.is_some();
        let args = state.args.blurred();
        let fields = args.fields().unwrap_or_default();
        let most = if notes.setup.has_all_arguments { usize::MAX } else { USUAL_ARGUMENTS };
        let known = || fields.iter().take(most).map_while(|field| field.exact());
        if !known().eq(settings.args.iter().map(Vec::as_slice)) {
            settings.args = known().map(<[u8]>::to_vec).collect();
        }
        let work = settings.args.iter().map(|arg| 20 + arg.len() / 8).sum::<usize>();
        *budget.work_counter() = budget.work_counter().saturating_sub(work as u64);
        let has_later = args.fields().is_err() || fields.len() > settings.args.len();
        notes.later_arguments = has_later.then(|| args.cause(notes.setup.place));
    }
}

/// The locale that the script has set. `None` if it has set none, or one that is not installed,
/// which bash warns of and ignores.
fn locale_of(knowledge: &Knowledge<'_>) -> Option<Locale> {
    let is_missing = |name: &&str| {
        let text = knowledge.text(name).unwrap_or_default();
        !text.is_empty() && shword_locale::load(&String::from_utf8_lossy(&text)).is_none()
    };
    let is_changed = |name: &&str| knowledge.has_own(name) && !knowledge.is_unchanged(name);
    let changed: Vec<_> = LOCALE.into_iter().filter(is_changed).collect();
    let is_usable = !changed.is_empty() && !changed.iter().any(is_missing);
    is_usable.then(|| shword_locale::from_variables(knowledge))
}

/// What the pipeline is given in place of commands, accounts and the state of a running shell.
#[derive(Clone, Default)]
struct World(Arc<Mutex<Notes>>);

impl World {
    fn notes(&self) -> MutexGuard<'_, Notes> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl HomeDirectories for World {
    fn of_user(&self, _: &[u8]) -> Option<Vec<u8>> {
        self.of_current_user()
    }

    fn of_current_user(&self) -> Option<Vec<u8>> {
        self.notes().doubt(Reason::Account);
        None
    }
}

impl shword_pipeline::Substitution for World {
    fn substitute(
        &self,
        segment: &Segment<'_>,
        mode: Mode,
        host: &mut dyn Host<'_>,
        out: &mut TaggedText,
    ) -> Result<Option<Shape>> {
        match (&segment.kind, Substitution::of(segment)) {
            (_, Some(substitution)) => return self.command(substitution, mode, host, out),
            (SegmentKind::Parameter(parameter), _) => self.parameter(parameter, host)?,
            // `~2` is a directory that `pushd` has put aside.
            (SegmentKind::Tilde(prefix), _) if prefix.last().is_some_and(u8::is_ascii_digit) => {
                let mut notes = self.notes();
                if notes.is_stack_changed {
                    notes.doubt_about("DIRSTACK", Cause::Shell, None);
                }
            }
            _ => {}
        }
        Ok(None)
    }
}

impl World {
    fn command(
        &self,
        substitution: Substitution<'_>,
        mode: Mode,
        host: &mut dyn Host<'_>,
        out: &mut TaggedText,
    ) -> Result<Option<Shape>> {
        let notes = &mut *self.notes();
        if notes.setup.is_for_real {
            return Ok(None);
        }
        let scope = host.scope();
        scope.budget().spend(Limit::Work, COST_PER_COMMAND + substitution.text.len())?;
        scope.budget().spend(Limit::Bytes, COST_PER_COMMAND + substitution.text.len())?;
        let origin = if substitution.is_process() { Origin::Quoted } else { mode.result_origin() };
        let substitution = substitution.into_owned();
        match notes.setup.answers.get(notes.commands.len()) {
            _ if notes.doubt.is_some() => {}
            Some(Answer { output, status }) => {
                out.push(output.exact().unwrap_or_default(), origin);
                notes.doubt = output.known().err();
                notes.setup.status =
                    if let Status::Known(code) = status { Some(*code) } else { None };
                scope.set_exit_status(notes.setup.status.unwrap_or_default());
            }
            None => {
                notes.doubt(Reason::Command);
                // The walk does not have what the trial has assigned so far, nor the other way
                // round.
                let is_apart = scope.assigned().is_empty() && !substitution.is_in_same_shell();
                notes.need = is_apart.then(|| Need::Output(substitution.clone()));
            }
        }
        notes.commands.push(substitution);
        Ok(Some(Shape::Text))
    }

    /// Notes what `parameter` will ask for without going through the variables.
    fn parameter(&self, parameter: &Parameter<'_>, host: &mut dyn Host<'_>) -> Result<()> {
        let (reference, settings) = (&parameter.reference, host.scope().settings());
        self.special(&reference.name, settings);
        if parameter.operator.is_some() || parameter.access == Access::Length {
            let notes = &mut *self.notes();
            let lost = notes.setup.options_lost.map(|span| Hole::new(Reason::Options, span));
            notes.doubt = notes.doubt.take().or(lost);
        }
        if parameter.access == Access::Indirect && !is_nameref(reference, host) {
            let target = self.peek(reference, Access::Braced, host)?;
            if let Ok(Some(target)) = host.parse_reference(&target) {
                self.special(&target.name, settings);
            }
        }
        let is_prompt =
            matches!(parameter.operator.as_deref(), Some(Operator::Transform(it)) if **it == *b"P");
        if is_prompt && self.notes().is_inspecting {
            let prompt = self.peek(reference, parameter.access, host)?;
            let is_posix = settings.options.has(ShellOption::Posix);
            if prompt.contains(&b'\\') || is_posix && prompt.contains(&b'!') {
                self.notes().doubt(Reason::Prompt);
            }
        }
        if matches!(&reference.name, Name::Variable(it) if own::row(it).0 == own::Origin::Calls) {
            self.notes().may_read_calls = written_index(parameter);
        }
        Ok(())
    }

    fn special(&self, name: &Name<'_>, settings: &Settings) {
        if matches!(name, Name::Variable(_)) {
            return;
        }
        let notes = &mut *self.notes();
        // When a file is read, we are the running shell.
        let unless_given =
            |is_given: bool| (notes.is_inspecting && !is_given).then_some(Cause::Shell);
        let (cause, need) = match name {
            Name::Positional(0) | Name::ShellPid if notes.is_name_changed => {
                (Some(Cause::Shell), None)
            }
            Name::Positional(0) => (unless_given(settings.arg0.is_some()), None),
            Name::Positional(number) if *number <= settings.args.len() => return,
            Name::Positional(_) | Name::Args(_) | Name::ArgCount => {
                (notes.later_arguments, (!notes.setup.has_all_arguments).then_some(Need::Arguments))
            }
            Name::LastStatus => (notes.setup.status.is_none().then_some(Cause::Shell), None),
            Name::ShellPid => (unless_given(settings.shell_pid.is_some()), None),
            Name::BackgroundPid => (unless_given(settings.background_pid.is_some()), None),
            _ => (settings.flags.is_none().then_some(Cause::Shell), None),
        };
        if let Some(cause) = cause {
            notes.doubt_about(&name.to_string(), cause, need);
        }
    }

    /// The text that `reference` is about to give. What its subscript assigns is undone.
    fn peek(
        &self,
        reference: &Reference<'_>,
        access: Access,
        host: &mut dyn Host<'_>,
    ) -> Result<Vec<u8>> {
        // The expansion proper comes this way again, and peeking twice would double at each level.
        if std::mem::replace(&mut self.notes().is_peeking, true) {
            return Ok(Vec::new());
        }
        let (before, commands) = (host.scope().assigned().clone(), self.notes().commands.len());
        let work = before.iter().map(|(_, variable)| size_of_value(&variable.value)).sum();
        host.scope().budget().spend(Limit::Work, work)?;
        let (parameter, mut text) =
            (Parameter::new(reference.clone(), access, None), TaggedText::new());
        let mode = Mode::new(Quoting::Double, Purpose::Single);
        let peeked = shword_param::expand(&parameter, mode, host, &mut text);
        host.scope().replace_assigned(before);
        let notes = &mut *self.notes();
        notes.is_peeking = false;
        notes.commands.truncate(commands);
        match peeked {
            Err(error) if matches!(error.kind(), ErrorKind::Limit(_)) => Err(error),
            _ => Ok(text.into_bytes()),
        }
    }
}

/// The one element that `parameter` reads, if its index is written out: 1 for `${a[1]%x}`.
fn written_index(parameter: &Parameter<'_>) -> Option<usize> {
    let index = match parameter.reference.subscript.as_deref() {
        None => 0,
        Some(Subscript::Element { text, .. }) => std::str::from_utf8(text).ok()?.parse().ok()?,
        Some(Subscript::All(_)) => return None,
    };
    matches!(parameter.access, Access::Bare | Access::Braced | Access::Length).then_some(index)
}

/// For a nameref, `${!x}` is a name, which is not looked up.
fn is_nameref(reference: &Reference<'_>, host: &mut dyn Host<'_>) -> bool {
    let (Name::Variable(name), None) = (&reference.name, &reference.subscript) else {
        return false;
    };
    host.scope().get(name).is_some_and(|variable| variable.attributes.has(Attribute::Nameref))
}

/// The variables of a trial: what is known, with a note of each read of one that is not.
struct Watched<'w, 'a> {
    knowledge: &'w Knowledge<'a>,
    world: &'w World,
    /// Whether reading a known variable may be of note too.
    watches_all: bool,
}

impl Variables for Watched<'_, '_> {
    fn get(&self, name: &str) -> Option<Variable<'_>> {
        let (found, is_calls) =
            (self.knowledge.look_up(name), own::row(name).0 == own::Origin::Calls);
        if let (Ok(_), false) = (&found, self.watches_all || is_calls) {
            return found.ok()?;
        }
        let (notes, entry) = (&mut *self.world.notes(), self.knowledge.entry(name));
        notes.read.iter_mut().for_each(|read| _ = read.insert(name.to_owned()));
        let is_known_call = |variable: &Variable<'_>| {
            let index = notes.may_read_calls.and_then(|it| it.try_into().ok());
            index.is_some_and(|it| variable.value.element(&shword_word::Key::Index(it)).is_some())
        };
        let cause = match &found {
            _ if notes.setup.is_for_real => None,
            Ok(Some(variable)) if is_calls && !is_known_call(variable) => Some(Cause::Shell),
            Ok(_) if notes.setup.shows_attributes && entry.is_export_in_doubt => {
                Some(Cause::At(notes.setup.place))
            }
            Ok(_) => None,
            Err(_)
                if entry.kind() <= Kind::Text
                    && notes.setup.only_assigned.iter().any(|it| it == name) =>
            {
                None
            }
            Err(cause) => Some(*cause),
        };
        if let Some(cause) = cause {
            let may_choose = matches!(entry.contents, Few::Several(..))
                && !notes.setup.undecided.iter().any(|it| it == name);
            notes.doubt_about(name, cause, may_choose.then(|| Need::Value(name.to_owned())));
        }
        found.unwrap_or_else(|_| Some(entry.stand_in()))
    }

    fn names(&self) -> Vec<String> {
        let notes = &mut *self.world.notes();
        let names = if notes.is_inspecting { Vec::new() } else { self.knowledge.names() };
        let is_lost =
            |name: &String| self.knowledge.look_up(name).is_err_and(|it| it != Cause::Shell);
        let is_any_lost = || self.knowledge.state.loss().is_some() || names.iter().any(is_lost);
        if !notes.setup.is_for_real && (notes.is_inspecting || is_any_lost()) {
            notes.doubt(Reason::Names);
        }
        names
    }

    fn inherits(&self, name: &str) -> bool {
        self.knowledge.inherits(name)
    }
}
