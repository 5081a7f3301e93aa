//! The walk over a script's tree.
//!
//! One walk serves those who read a file and those who inspect a script. It takes a branch where it
//! can decide, and otherwise goes through all of them: [`ways`] has how.

mod arrays;
mod assign;
mod attempt;
mod compound;
mod counting;
mod dialect;
mod functions;
mod lists;
mod loops;
mod redirect;
mod references;
mod segments;
mod simple;
mod splitting;
mod substitution;
mod texts;
mod ways;
mod words;

use shword_syntax::script::{Assignment, Condition};
use shword_word::{Budget, Error, ErrorKind, Limit, Result, Span};

use crate::field::Field;
use crate::findings::{Argument, Invocation, Mention, Recorder, Usage, Visit};
use crate::policy::{self, Policy, Warnings, is_refusal};
use crate::reason::Reason;
use crate::source::Source;
use crate::sources::Sources;
use crate::state::{Extent, Knowledge, State, Status};
use crate::value::Hole;
use crate::word::Trials;
pub(crate) use arrays::items_as_fields;
pub(crate) use assign::{in_element, make_array};
pub(crate) use attempt::{Matching, Subject};
pub(crate) use dialect::Dialect;
pub(crate) use functions::EXPORTED_FUNCTION;
pub(crate) use simple::{Call, Lookup};
pub(crate) use substitution::HostRunner;
pub(crate) use texts::Shelf;
pub(crate) use ways::Jump;
pub(crate) use words::Use;

/// An error on its way out.
pub(crate) enum Stop {
    /// Its span is in the text that is running.
    Error(Error),
    /// Its span is in the script.
    Placed(Error),
}

impl Stop {
    /// Points an error that has no place yet at `span`.
    pub(crate) fn or_at(self, span: Span) -> Self {
        if let Self::Error(error) = self { Self::Error(error.or_at(span)) } else { self }
    }

    pub(crate) fn into_error(self) -> Error {
        let (Self::Error(error) | Self::Placed(error)) = self;
        error
    }
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

pub(crate) type Flow<T = ()> = Result<T, Stop>;

/// What the walk needs to know of a builtin before it runs it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Builtin {
    /// `declare` or one of its kin.
    Declaring,
    /// `command`, `builtin` or `exec`, which run the command after them.
    Prefix,
    Other,
}

/// What the commands mean. The walk knows only the grammar, and the table has the rest.
pub(crate) trait Commands {
    /// The builtin `name`, if there is one.
    fn builtin(&self, name: &[u8]) -> Option<Builtin>;

    /// Runs the builtin or the program that `call` names.
    fn run(&self, walk: &mut Walk<'_>, call: &Call<'_>) -> Flow;

    /// Adds an argument of `declare` or its kin that is written as an assignment to `fields`.
    fn declared(&self, walk: &mut Walk<'_>, it: &Assignment<'_>, fields: &mut Vec<Field>) -> Flow;

    /// The status of `[[ condition ]]`.
    fn test(&self, walk: &mut Walk<'_>, condition: &Condition<'_>) -> Flow<Status>;

    /// Acts on what the command at `span` has assigned to the variables that steer bash itself.
    fn heed_steering(&self, walk: &mut Walk<'_>, span: Span) -> Flow;
}

/// What the caller lets the walk know of the world.
pub(crate) struct Outside<'a> {
    pub(crate) commands: &'a dyn Commands,
    pub(crate) sources: &'a Sources<'a>,
    /// The caller's own wrappers, each as its words.
    pub(crate) wrappers: &'a [Vec<Vec<u8>>],
    /// What runs each `$(…)`, if a host does.
    pub(crate) runner: Option<HostRunner<'a>>,
}

/// Where the current command stands.
#[derive(Clone, Copy, Default)]
pub(crate) struct Nesting {
    pub(crate) loops: usize,
    /// The loops that `break` cannot reach, because a function or a subshell is in between.
    pub(crate) hidden_loops: usize,
    /// Functions and sourced files, which `return` leaves.
    pub(crate) calls: usize,
    pub(crate) subshells: usize,
    /// The texts of `eval`, `source` and substitutions.
    texts: usize,
    /// The places where `set -e` does not act, such as the condition of an `if`.
    conditions: usize,
    pub(crate) dialect: Dialect,
    /// Whether this is an argument of `eval`, or inside one.
    pub(crate) is_for_eval: bool,
}

pub(crate) struct Walk<'a> {
    pub(crate) policy: Policy,
    pub(crate) outside: Outside<'a>,
    pub(crate) knowledge: Knowledge<'a>,
    pub(crate) trials: Trials<'a>,
    pub(crate) budget: Budget,
    /// The text that is running.
    pub(crate) source: Source<'a>,
    pub(crate) texts: texts::Texts<'a>,
    pub(crate) nesting: Nesting,
    pub(crate) functions: functions::Functions<'a>,
    ways: ways::Ways,
    word: words::CurrentWord,
    pub(crate) recorder: Recorder,
    pub(crate) warnings: Warnings,
}

impl<'a> Walk<'a> {
    pub(crate) fn new(
        script: &'a [u8],
        shelf: &'a Shelf,
        policy: Policy,
        outside: Outside<'a>,
        knowledge: Knowledge<'a>,
        trials: Trials<'a>,
    ) -> Self {
        let budget = Budget::new(trials.settings().limits);
        let mut recorder = Recorder::new(budget.clone());
        recorder.is_muted = !policy.lists();
        Self {
            policy,
            outside,
            knowledge,
            trials,
            budget,
            source: Source::script(script),
            texts: texts::Texts::new(script, shelf),
            nesting: Nesting::default(),
            functions: functions::Functions::default(),
            ways: ways::Ways::default(),
            word: words::CurrentWord::default(),
            recorder,
            warnings: Warnings::default(),
        }
    }

    pub(crate) fn state(&mut self) -> &mut State {
        &mut self.knowledge.state
    }

    pub(crate) fn set_status(&mut self, status: Status) {
        self.knowledge.state.status = status;
    }

    /// Where `span` of the running text is in the script.
    pub(crate) fn place(&self, span: Span) -> Span {
        self.source.place(span)
    }

    /// Runs `run` one level deeper.
    pub(crate) fn deeper<T>(&mut self, run: impl FnOnce(&mut Self) -> Flow<T>) -> Flow<T> {
        self.budget.enter()?;
        let flow = run(self);
        self.budget.leave();
        flow
    }

    /// Pays for what the knowledge has done.
    pub(crate) fn pay(&mut self) -> Result<()> {
        let (bytes, work) = std::mem::take(&mut self.knowledge.unpaid);
        self.budget.spend(Limit::Bytes, bytes)?;
        self.budget.spend(Limit::Work, work)
    }

    /// The hole for something at `span` that is not known, if the policy allows one.
    pub(crate) fn unknown(&self, reason: Reason, span: Span) -> Flow<Hole> {
        self.policy.allow(|| policy::not_known(&reason).at(span))?;
        Ok(Hole::new(reason, self.place(span)))
    }

    /// The same, where bash can do `what` and we cannot.
    pub(crate) fn unsupported(&self, what: &str, span: Span) -> Flow<Hole> {
        self.policy.allow(|| policy::unsupported(what).at(span))?;
        Ok(Hole::new(Reason::Command, self.place(span)))
    }

    /// Says `message` about `span` in a partial reading.
    pub(crate) fn warn(&mut self, span: Span, message: impl FnOnce() -> String) {
        self.warnings
            .add(self.policy, self.place(span), || Error::new(ErrorKind::Unknown, message()));
    }

    /// Shell text that is not known runs at `span`.
    ///
    /// An inspection must fear the worst. A file's reader takes it to assign, and no more: after
    /// `eval "$(tool)"; b=2`, `b` is 2.
    pub(crate) fn run_unknown_code(&mut self, span: Span, reason: Reason) -> Flow {
        let place = self.unknown(reason.clone(), span)?.span;
        self.warn(span, || "this may assign any variable, so those before it are unknown".into());
        self.list_any_command(span, reason)?;
        self.lose_what_code_can(place);
        Ok(())
    }

    /// Code that is not followed runs at `place` of the script.
    pub(crate) fn lose_what_code_can(&mut self, place: Span) {
        match self.policy {
            Policy::List => self.lose_everything(place),
            _ => self.knowledge.lose(place, Extent::Values),
        }
        self.state().streams.lose_input();
        self.state().streams.lose_output(place);
        self.set_status(Status::Unknown(place));
    }

    /// From `span` on, bash acts in a way that is not followed, because of `what`.
    pub(crate) fn give_up(&mut self, what: &str, span: Span, reason: Reason) -> Flow {
        let place = self.unsupported(what, span)?.span;
        self.warn(span, || format!("{what} is not followed, so no variable is known"));
        self.list_any_command(span, reason)?;
        self.lose_everything(place);
        Ok(())
    }

    pub(crate) fn lose_everything(&mut self, place: Span) {
        self.functions.unfollowed.is_any_called = true;
        self.knowledge.lose(place, Extent::Everything);
    }

    /// Bash evaluates a value at `span` that is not known. Were it `a[$(ls)]`, `ls` would run.
    ///
    /// A file's reader takes such a value for a number, as it takes a program to assign nothing.
    /// Otherwise `$(($(nproc) + 1))` would make every variable unknown.
    pub(crate) fn evaluate_unknown(&mut self, span: Span) -> Flow {
        if self.policy.lists() {
            self.list_any_command(span, Reason::Hazard)?;
            self.knowledge.lose(self.place(span), Extent::Numbers);
            self.state().streams.lose_input();
            self.may_abort(span);
        }
        Ok(())
    }

    /// Goes on after a command at `span` that fails, unless it is sure to run in a file.
    pub(crate) fn tolerate(&mut self, span: Span, flow: Flow) -> Flow {
        match flow {
            Err(Stop::Error(error) | Stop::Placed(error))
                if self.policy.tolerates() && !self.is_sure_to_run() && !is_refusal(&error) =>
            {
                // Bash may have done any part of it: `readonly a; declare a=1 b=2` assigns `b`.
                // The part that we did not reach may also hide a command: `unset a 'c[$(ls)]'`.
                let place = self.place(span);
                self.list_any_command(span, Reason::Fails)?;
                self.knowledge.lose(place, Extent::Values);
                self.state().streams.lose_output(place);
                self.set_status(Status::Unknown(place));
                self.may_abort(span);
                Ok(())
            }
            other => other.map_err(|stop| stop.or_at(span)),
        }
    }

    /// `found`, as something that is met now at `span`.
    pub(crate) fn visit<T>(&self, span: Span, step: usize, found: T) -> Visit<T> {
        Visit { site: self.source.site(span), step, reach: self.knowledge.state.reach, found }
    }

    /// An invocation at `span` that has these `arguments` and nothing else.
    pub(crate) fn invocation(&mut self, span: Span, arguments: Vec<Argument>) -> Invocation {
        Invocation {
            span: self.source.place_in_file(span),
            callee: None,
            arguments,
            assignments: Vec::new(),
            redirections: Vec::new(),
            directories: self.recorder.directories(&self.knowledge.state.directories),
            runs: None,
            piped_from: Vec::new(),
            file: self.texts.file_of(&self.source).cloned(),
        }
    }

    /// Lists a command at `span` of which nothing is known.
    pub(crate) fn list_any_command(&mut self, span: Span, reason: Reason) -> Flow {
        if !self.policy.lists() || !self.recorder.is_script {
            return Ok(());
        }
        let any = Field::any(Hole::new(reason, span), span);
        let arguments = vec![Argument::new(&[any], self.source.place_in_file(span))];
        // It may begin with a `cd`.
        let invocation = Invocation { directories: None, ..self.invocation(span, arguments) };
        Ok(self.recorder.invocation(self.visit(span, usize::MAX, invocation))?)
    }

    /// Whether such a use of a variable is listed. Behind a wrapper only assignments are, or
    /// nothing would show that `bash -c 'read PATH; ls'` may run another `ls`.
    fn lists_use(&self, usage: Usage) -> bool {
        !self.recorder.is_muted || self.policy.lists() && usage == Usage::Assigned
    }

    /// Lists that the text at `span` does something with the parameter `name`.
    pub(crate) fn mention(&mut self, name: &str, usage: Usage, span: Span) -> Flow {
        if !self.lists_use(usage) {
            return Ok(());
        }
        let mention =
            Mention { span: self.place(span), name: name.to_owned(), usage, is_hidden: false };
        Ok(self.recorder.mention(mention)?)
    }
}
