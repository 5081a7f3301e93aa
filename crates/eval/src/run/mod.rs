//! The interpreter. One walk serves those who read a file and those who inspect a script: it
//! takes a branch where it can decide, and otherwise goes through all of them in [doubt].

mod compound;
mod condition;
mod dispatch;
mod doubt;
mod functions;
mod lists;
mod loops;
mod redirect;
mod regex;
mod simple;
mod temporary;
mod texts;
mod unfollowed;

use shword_pipeline::Expander;
use shword_word::{Budget, Error, ErrorKind, Limit, Result, Span};
use typed_arena::Arena;

use crate::Decoder;
use crate::knowledge::{Extent, Knowledge};
use crate::report::{self, Argument, Invocation, Outcome, Reason, Recorder};
use crate::source::{Anchor, Site, Source};
use crate::trial::Trials;
use crate::words::Unknown;
pub(crate) use dispatch::Lookup;
pub(crate) use doubt::Jump;
pub(crate) use functions::FrameKind;
pub(crate) use simple::{Arg, Call, push_fields};

/// More warnings than this say nothing new.
const MOST_WARNINGS: usize = 100;

/// What the shell is run for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mode {
    /// To read a file, where anything that is not known is an error.
    Strict,
    /// To read as much of a file as can be known.
    Partial,
    /// To list what expanding some words would do.
    InspectWords,
    /// To list what a script would do, in every branch.
    InspectScript,
}

impl Mode {
    pub(crate) fn is_inspecting(self) -> bool {
        matches!(self, Self::InspectWords | Self::InspectScript)
    }
}

/// The value of `$?`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    Known(i32),
    /// It depends on this place of the script.
    Unknown(Span),
}

impl Status {
    pub(crate) const SUCCESS: Self = Self::Known(0);

    pub(crate) fn of(is_true: bool) -> Self {
        Self::Known(i32::from(!is_true))
    }

    pub(crate) fn code(self) -> Option<i32> {
        if let Self::Known(code) = self { Some(code) } else { None }
    }

    pub(crate) fn negated(self) -> Self {
        self.code().map_or(self, |code| Self::of(code != 0))
    }
}

/// Why the shell does not go on to the next command.
pub(crate) enum Stop {
    Jump(Jump),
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
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

pub(crate) type Flow<T = ()> = Result<T, Stop>;

pub(crate) struct Shell<'a> {
    pub(crate) mode: Mode,
    pub(crate) script: &'a [u8],
    pub(crate) source: Source<'a>,
    texts: texts::Texts<'a>,
    pub(crate) decoder: Decoder,
    pub(crate) knowledge: Knowledge<'a>,
    pub(crate) trials: Trials<'a>,
    pub(crate) budget: Budget,
    /// Surveys go through branches that no expansion takes, so they are paid for apart.
    pub(crate) survey_budget: Budget,
    pub(crate) status: Status,
    /// The status of the last substitution in the current command. `x=$(false)` fails.
    pub(crate) substitution_status: Option<Status>,
    doubts: doubt::Doubts<'a>,
    pub(crate) nesting: Nesting,
    frames: Vec<functions::Frame>,
    /// Whether a simple word may skip its trial.
    pub(crate) takes_simple_words: bool,
    pub(crate) is_expanding_for_eval: bool,
    /// Whether an earlier word of the inspected words is sure to fail.
    pub(crate) has_failed: bool,
    pub(crate) unfollowed: unfollowed::Unfollowed<'a>,
    /// The redirections of the compound commands around the current one.
    pub(crate) redirections: Vec<report::Redirection>,
    pub(crate) recorder: Recorder,
    pub(crate) warnings: Vec<Error>,
}

/// How many of each construct are around the current command.
#[derive(Clone, Copy, Default)]
pub(crate) struct Nesting {
    pub(crate) loops: usize,
    /// The loops that `break` cannot reach, because a function or a subshell is in between.
    pub(crate) hidden_loops: usize,
    /// Functions and sourced files, which `return` leaves.
    pub(crate) calls: usize,
    /// The texts of `eval`, `source` and substitutions.
    texts: usize,
    /// The places where `set -e` does not act, such as the condition of an `if`.
    conditions: usize,
}

impl<'a> Shell<'a> {
    pub(crate) fn new(
        script: &'a [u8],
        arena: &'a Arena<Vec<u8>>,
        mode: Mode,
        expander: Expander<'a>,
        knowledge: Knowledge<'a>,
    ) -> Self {
        let settings = expander.current_settings();
        let status = match mode.is_inspecting() {
            true => Status::Unknown(Span::default()),
            false => Status::Known(settings.last_status),
        };
        Self {
            mode,
            script,
            source: Source { text: script, anchor: Anchor::At(0), path: None, id: 0 },
            texts: texts::Texts::new(arena),
            decoder: |bytes| Ok(bytes.into()),
            knowledge,
            budget: Budget::new(settings.limits),
            survey_budget: Budget::new(settings.limits),
            takes_simple_words: expander.current_pipeline().is_bash(),
            trials: Trials::new(expander, mode),
            status,
            substitution_status: None,
            doubts: doubt::Doubts::default(),
            nesting: Nesting::default(),
            frames: Vec::new(),
            is_expanding_for_eval: false,
            has_failed: false,
            unfollowed: unfollowed::Unfollowed::new(script),
            redirections: Vec::new(),
            recorder: Recorder::default(),
            warnings: Vec::new(),
        }
    }

    /// Where `span` of the running text is in the script.
    pub(crate) fn place(&self, span: Span) -> Span {
        self.source.anchor.place(span)
    }

    /// The site of a `span` that is in the script already.
    pub(crate) fn script_site(&self, span: Span) -> Site {
        Source { text: self.script, anchor: Anchor::At(0), path: None, id: 0 }.site(span)
    }

    /// Something at `span` is not known. When a file must be read whole, that is an error.
    pub(crate) fn unknown_here(&self, reason: Reason, span: Span) -> Flow<Unknown> {
        if self.mode == Mode::Strict {
            let error = Error::new(ErrorKind::Unknown, format!("this is not known: {reason}"));
            return Err(error.with_help("pass `--partial` to read the rest").at(span).into());
        }
        Ok(Unknown::new(reason, self.place(span)))
    }

    /// Bash can do what is written at `span`, and we cannot. `what` names it.
    pub(crate) fn unsupported(&self, what: &str, span: Span) -> Flow<Unknown> {
        if self.mode == Mode::Strict {
            let error = Error::new(ErrorKind::Unsupported, format!("{what} is not supported"));
            let help = "write it another way, or pass `--partial` to read the rest";
            return Err(error.with_help(help).at(span).into());
        }
        Ok(Unknown::new(Reason::Command, self.place(span)))
    }

    /// Shell text that is not known runs at `span`, so anything may have changed.
    pub(crate) fn run_unknown_code(&mut self, span: Span, reason: Reason) -> Flow {
        let place = self.place(span);
        self.status = Status::Unknown(place);
        if self.mode.is_inspecting() {
            self.list_any_command(self.source.site(span), place, reason)?;
            self.lose_everything(place);
        } else {
            self.unknown_here(reason, span)?;
            let message = "this may assign any variable, so those before it are unknown";
            self.warn(Error::new(ErrorKind::Unknown, message).at(place));
            self.knowledge.lose(place, Extent::Values);
        }
        Ok(())
    }

    pub(crate) fn lose_everything(&mut self, place: Span) {
        self.unfollowed.is_any_function_called = true;
        self.knowledge.lose(place, Extent::Everything);
    }

    /// Lists a command of which nothing is known, at `span` of the script.
    pub(crate) fn list_any_command(&mut self, site: Site, span: Span, reason: Reason) -> Flow {
        if self.mode != Mode::InspectScript {
            return Ok(());
        }
        self.survey_budget.spend(Limit::Bytes, 2 * size_of::<Invocation>())?;
        let arguments = vec![Argument { span, outcome: Outcome::Unknown(reason) }];
        let (assignments, redirections) = (Vec::new(), Vec::new());
        let invocation = Invocation { span, callee: None, arguments, assignments, redirections };
        self.recorder.invocations.push(((site, usize::MAX), invocation));
        Ok(())
    }

    /// Keeps `warning`, whose span is in the script, unless that place has one.
    pub(crate) fn warn(&mut self, warning: Error) {
        let is_new = || self.warnings.iter().all(|it| it.span() != warning.span());
        if self.mode == Mode::Partial && self.warnings.len() < MOST_WARNINGS && is_new() {
            self.warnings.push(warning);
        }
    }

    /// Goes on after a command at `span` that fails, unless it is sure to run in a file.
    pub(crate) fn tolerate(&mut self, span: Span, flow: Flow) -> Flow {
        match flow {
            Err(Stop::Error(error) | Stop::Placed(error))
                if !self.is_sure_to_run() && !is_refusal(&error) =>
            {
                // Bash may have done any part of it: `readonly a; declare a=1 b=2` assigns `b`.
                // The part that we did not reach may also hide a command: `unset a 'c[$(ls)]'`.
                self.list_any_command(self.source.site(span), self.place(span), Reason::Fails)?;
                self.knowledge.lose(self.place(span), Extent::Values);
                // `set -f -Z` leaves globs on, and `local -` has the options put back later.
                if self.mode.is_inspecting() {
                    self.knowledge.shell_mut().options_lost = Some(self.place(span));
                }
                self.may_abort(self.place(span));
                self.status = Status::Unknown(self.place(span));
                Ok(())
            }
            other => other.map_err(|stop| stop.or_at(span)),
        }
    }

    /// The end of the whole run.
    pub(crate) fn finished(&self, flow: Flow) -> Result<()> {
        match flow {
            Err(Stop::Error(error) | Stop::Placed(error)) => Err(error),
            Err(Stop::Jump(Jump::Exit(span))) => {
                let error = Error::new(ErrorKind::Unsupported, "the shell would exit here");
                Err(error
                    .with_help("see why the script gives up, and give it what it needs")
                    .at(span))
            }
            Ok(()) | Err(Stop::Jump(_)) => Ok(()),
        }
    }
}

/// Whether `error` comes from our limits, our gate or the system, and is not the script's own.
pub(crate) fn is_refusal(error: &Error) -> bool {
    matches!(error.kind(), ErrorKind::Limit(_) | ErrorKind::Denied | ErrorKind::Io)
}
