//! The state of a running shell, for those who write one: a shell, a task runner, a `make`.
//!
//! You own the control flow, the processes and the files. A [`Shell`] keeps the variables, the
//! arguments, the options and `$?`, and changes them in place by bash's rules. Each call of a
//! [`Step`] has a budget of its own, so a shell can run for ever.
//!
//! ```
//! use shword_eval::host::Shell;
//! use shword_pipeline::Expander;
//! use shword_syntax::Parser;
//! use shword_syntax::script::CommandKind;
//! use shword_word::{Budget, Limits, Settings};
//!
//! let text = b"declare -i n=1; n+=2; list=(a $(date)); echo $n ${list[1]}";
//! let (settings, mut budget) = (Settings::default(), Budget::new(Limits::new()));
//! let script = Parser::new(&settings, &mut budget).script(text)?;
//!
//! let mut shell = Shell::new(Expander::new());
//! let mut programs = Vec::new();
//! for item in &script.list.items {
//!     let command = &item.first.commands[0];
//!     let CommandKind::Simple(simple) = &command.kind else { continue };
//!     // The runner gets a copy of the shell, and may borrow whatever it likes.
//!     let mut runner = |_: Shell<'_>, _: &[u8]| Ok((b"today\n".to_vec(), 0));
//!     let mut step = shell.step(text, &mut runner);
//!     let call = step.expand(simple)?;
//!     if !step.run_builtin(&call)? {
//!         programs.push(call.fields().collect::<Vec<_>>().join(&b' '));
//!     }
//! }
//! assert_eq!(programs, [b"echo 3 today"]);
//! # Ok::<(), shword_word::Error>(())
//! ```

use std::collections::BTreeMap;
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use shword_pipeline::Expander;
use shword_syntax::script::{Assignment, Condition, For, HereDoc, Simple};
use shword_syntax::{Parser, RawWord};
use shword_word::ast::SegmentKind;
use shword_word::{
    Attribute, Budget, Error, ErrorKind, Result, Scope, Span, Value, Variable, Variables,
};

use crate::commands::{self, Table};
use crate::field::Field;
use crate::policy::{Policy, not_known};
use crate::run::{self, Commands, Flow, Matching, Outside, Shelf, Stop, Use, Walk};
use crate::sources::Sources;
use crate::state::{
    Args, Caller, Directories, Frame, FrameKind, Input, Knowledge, Memory, Others, Status, resolve,
};
use crate::value::{Few, Maybe};
use crate::word::{Ready, Trials};

/// The builtins that need no process, no file and no jump.
#[rustfmt::skip]
const OF_THE_STATE: &[&str] = &[
    "[", ":", "true", "false", "test", "let", "local", "declare", "typeset", "export", "readonly",
    "unset", "shift", "set", "shopt",
];

/// Runs the commands of a `$(…)` in a copy of the shell, and gives their output and their status.
pub type Runner<'r, 'e> = &'r mut dyn FnMut(Shell<'e>, &[u8]) -> Result<(Vec<u8>, i32)>;

/// What a shell remembers between commands. A clone is a subshell, and shares what is unchanged.
#[derive(Clone)]
pub struct Shell<'e> {
    expander: Arc<Expander<'e>>,
    memory: Memory,
    /// For each function that is running, the arguments from before it and its number of frames.
    calls: Vec<(Few<Args>, usize)>,
    ready: Spare,
}

/// The expander for trials, kept to save making it again. Two shells must not share one.
#[derive(Default)]
struct Spare(Option<Box<Ready>>);

impl Clone for Spare {
    fn clone(&self) -> Self {
        Self(None)
    }
}

/// A simple command after expansion.
#[derive(Clone)]
pub struct Call {
    fields: Vec<Field>,
    /// The assignments before the name.
    temporary: Option<Arc<Frame>>,
    span: Span,
}

impl Call {
    /// The name of the command, and then its arguments. There are none after `a=1`.
    pub fn fields(&self) -> impl ExactSizeIterator<Item = &[u8]> {
        self.fields.iter().map(|it| it.text.known_bytes())
    }
}

impl<'e> Shell<'e> {
    /// A shell that begins with the variables, the arguments, the options, the directory and the
    /// limits of `expander`. `$(<file)` and `[[ -f file ]]` need it to allow commands.
    pub fn new(expander: Expander<'e>) -> Self {
        let (variables, settings) = (expander.current_variables(), expander.current_settings());
        let mut knowledge = Knowledge::new(variables, Others::Unset, settings);
        knowledge.correct_pwd();
        let memory = knowledge.pause();
        Self { expander: Arc::new(expander), memory, calls: Vec::new(), ready: Spare(None) }
    }

    /// Gets ready for parts of the script that was parsed from `source`.
    pub fn step<'s>(&'s mut self, source: &'s [u8], runner: Runner<'s, 'e>) -> Step<'s, 'e> {
        Step { shell: self, source, runner }
    }

    /// `$?`.
    pub fn status(&self) -> i32 {
        if let Status::Known(code) = self.memory.state.status { code } else { 1 }
    }

    /// Sets `$?`, after a command that you ran yourself.
    pub fn set_status(&mut self, status: i32) {
        self.memory.state.status = Status::Known(status);
    }

    /// A copy of the variable `name`, if there is one.
    ///
    /// # Errors
    ///
    /// Only a real bash knows its value, as with `RANDOM`.
    pub fn variable(&mut self, name: &str) -> Result<Option<Variable<'static>>> {
        self.with_knowledge(|it| Ok(look_up(it, name)?.map(Variable::into_owned)))
    }

    /// The environment of the program that `call` starts. It lacks `_`, `SHELLOPTS` and `BASHOPTS`,
    /// which bash writes afresh for each program.
    ///
    /// # Errors
    ///
    /// As for [`variable`](Self::variable).
    pub fn environment(&mut self, call: &Call) -> Result<BTreeMap<String, Vec<u8>>> {
        self.with_knowledge(|knowledge| {
            call.temporary.iter().for_each(|it| knowledge.state.push_frame(Arc::clone(it)));
            let is_passed = |name: &String| !matches!(&**name, "_" | "SHELLOPTS" | "BASHOPTS");
            let names = Variables::names(knowledge).into_iter().filter(is_passed);
            let exported = names.filter(|name| knowledge.has(name, Attribute::Exported));
            let entry = |name: String| match look_up(knowledge, &name).transpose()? {
                Ok(Variable { value: Value::Scalar(text), .. }) => Some(Ok((name, text.into()))),
                other => other.err().map(Err),
            };
            let all = exported.filter_map(entry).collect();
            call.temporary.iter().for_each(|_| _ = knowledge.state.pop_frame());
            all
        })
    }

    /// Begins the function that `call` names: its arguments become `$1` and on, and `local` works.
    pub fn enter_function(&mut self, call: &Call) {
        let Memory { state, callers, .. } = &mut self.memory;
        let args = Args::new(call.fields.get(1..).unwrap_or_default());
        let frames = call.temporary.clone().into_iter().chain([Frame::new(FrameKind::Function)]);
        let count = frames.map(|frame| state.push_frame(frame)).count();
        self.calls.push((std::mem::replace(&mut state.args, Few::One(args)), count));
        callers.push(Caller { name: call.fields().next().unwrap_or_default().into(), path: None });
    }

    /// Ends the function that was entered last, if there is one.
    pub fn leave_function(&mut self) {
        let Memory { state, callers, .. } = &mut self.memory;
        let Some((args, frames)) = self.calls.pop() else { return };
        state.args = args;
        (0..frames).for_each(|_| _ = state.pop_frame());
        callers.pop();
    }

    /// The directory in which globs and tests of files look. `None` stands for the process's.
    pub fn directory(&self) -> Option<&Path> {
        self.expander.current_settings().directory.as_deref()
    }

    /// Does the part of `cd path` that is the shell's, and sets `PWD` and `OLDPWD`. Look first that
    /// there is such a directory: nothing is read here, and the process stays where it is.
    ///
    /// # Errors
    ///
    /// `path` is relative and the shell was given no directory, or the result is not UTF-8.
    pub fn change_directory(&mut self, path: &[u8]) -> Result<()> {
        let Directories { current, stack } = self.memory.state.directories.blurred().into_owned();
        let from = current.or_else(|| path.starts_with(b"/").then(|| b"/"[..].into()));
        let to = from.map(|from| resolve(&from, path));
        let Some(text) = to.as_deref().and_then(|it| std::str::from_utf8(it).ok()) else {
            let error = Error::new(ErrorKind::Unsupported, "this directory cannot be named");
            return Err(error.with_help("use UTF-8, and begin with an absolute directory"));
        };
        Arc::make_mut(&mut self.expander).settings_mut().directory = Some(PathBuf::from(text));
        self.ready = Spare(None);
        self.step(b"", &mut |_, _| Ok(Default::default())).walk(Span::default(), |walk| {
            commands::move_to(walk, Directories { current: to, stack }, Span::default());
            // The expander looks there now, so nothing is in doubt.
            walk.state().moved_at = None;
            Ok(())
        })
    }

    /// Hands `commands` to the `runner`, unless they are the `<file` of a `$(<file)`: as a command
    /// that would print nothing.
    fn substitute(mut self, commands: &[u8], runner: Runner<'_, 'e>) -> Result<(Vec<u8>, i32)> {
        let Some(name) = file_in(commands) else { return runner(self, commands) };
        let paths = self.step(&name, runner).fields_of_source().map_err(Error::without_span)?;
        let [path] = &paths[..] else { return Ok((Vec::new(), 1)) };
        let (variables, settings) =
            (self.expander.current_variables(), self.expander.current_settings());
        let mut scope = Scope::with_settings(variables, settings);
        let text = shword_cmdsubst::read_file(path, self.expander.current_runner(), &mut scope)?;
        Ok((text, scope.exit_status().unwrap_or(0)))
    }

    fn with_knowledge<T>(&mut self, use_it: impl FnOnce(&mut Knowledge<'_>) -> T) -> T {
        let memory = std::mem::take(&mut self.memory);
        let mut knowledge = Knowledge::resume(self.expander.current_variables(), memory);
        let result = use_it(&mut knowledge);
        self.memory = knowledge.pause();
        result
    }
}

/// Expands and applies parts of one script in a [`Shell`].
///
/// Each method fails where bash would complain, at a limit, or where the text needs what only a
/// real bash has: `$RANDOM` that nobody supplied, or `<(…)`. The span is in the source.
pub struct Step<'s, 'e> {
    shell: &'s mut Shell<'e>,
    source: &'s [u8],
    runner: Runner<'s, 'e>,
}

impl Step<'_, '_> {
    /// Expands the words of `simple`. If they give no field, its assignments are applied and `$?`
    /// is set. Its redirections are yours.
    pub fn expand(&mut self, simple: &Simple<'_>) -> Result<Call> {
        let spans = simple.assignments.iter().map(|it| it.span);
        let spans = spans.chain(simple.arguments.iter().map(|it| it.span()));
        let span = spans.reduce(|all, it| Span::new(all.start, it.end)).unwrap_or_default();
        self.walk(span, |walk| {
            let (fields, temporary) = walk.expand_for_host(simple)?;
            fields.iter().try_for_each(|it| known(it.text.known()).map(drop))?;
            Ok(Call { fields, temporary, span })
        })
    }

    /// Runs `call` and sets `$?`, if it only acts on the shell. Returns whether it does.
    ///
    /// Those are a call with no field, `declare`, `typeset`, `local`, `export`, `readonly`,
    /// `unset`, `set`, `shopt`, `shift`, `let`, `test`, `[`, `true`, `false`, `:` and `printf -v`.
    /// A form that prints, such as `declare -p`, is an error.
    pub fn run_builtin(&mut self, call: &Call) -> Result<bool> {
        match &call.fields[..] {
            [] => Ok(true),
            [name, ..] if OF_THE_STATE.iter().any(|it| name.is(it)) => self.run(call, None),
            [name, option, ..] if name.is("printf") && option.text.start().starts_with(b"-v") => {
                self.run(call, None)
            }
            _ => Ok(false),
        }
    }

    /// Runs `call` and sets `$?`, if it is a `read` or a `mapfile`. Returns whether it is. `input`
    /// is what you took from your stream for it, such as one line with its newline.
    pub fn run_read(&mut self, call: &Call, input: &[u8]) -> Result<bool> {
        match call.fields().next() {
            Some(b"read" | b"mapfile" | b"readarray") => self.run(call, Some(input)),
            _ => Ok(false),
        }
    }

    fn run(&mut self, call: &Call, input: Option<&[u8]>) -> Result<bool> {
        self.walk(call.span, |walk| {
            let input = input.map_or(Input::Unknown, |it| Input::Text(it.into(), 0));
            walk.state().streams.descriptors.input = input;
            let it = run::Call { span: call.span, fields: &call.fields, ..run::Call::default() };
            match &call.temporary {
                Some(frame) => walk.with_temporary(Arc::clone(frame), &it)?,
                None => Table.run(walk, &it)?,
            }
            code_of(walk.knowledge.state.status).map(|_| true)
        })
    }

    /// Applies `assignment`, with `+=`, subscripts, lists, attributes and namerefs.
    pub fn assign(&mut self, assignment: &Assignment<'_>) -> Result<()> {
        self.walk(assignment.span, |walk| walk.assign(assignment).map(drop))
    }

    /// Assigns `text` to the variable `name`, as a `for` loop does.
    pub fn set(&mut self, name: &[u8], text: &[u8]) -> Result<()> {
        let span = Span::default();
        self.walk(span, |walk| walk.store_by_name(&Field::one(name, span), text.into()))
    }

    /// The fields of `word`, as for the file of a redirection.
    pub fn fields(&mut self, word: &RawWord<'_>) -> Result<Vec<Vec<u8>>> {
        self.walk(word.span(), |walk| {
            let mut fields = Vec::new();
            walk.fields(word, &mut fields)?;
            fields.into_iter().map(|it| known(it.text.into_known())).collect()
        })
    }

    /// What the variable of `each` takes in turn: the fields of its words, or with no `in` `"$@"`.
    pub fn for_values(&mut self, each: &For<'_>) -> Result<Vec<Vec<u8>>> {
        let Some(words) = &each.words else {
            let all = self.shell.step(br#""$@""#, self.runner).fields_of_source();
            return all.map_err(|error| error.at(each.name.span()));
        };
        words.iter().map(|word| self.fields(word)).collect::<Result<Vec<_>>>().map(|it| it.concat())
    }

    /// The fields of the source, which is one word.
    fn fields_of_source(&mut self) -> Result<Vec<Vec<u8>>> {
        let settings = self.shell.expander.current_settings();
        let word = Parser::new(settings, &mut Budget::default()).word_at(self.source, 0)?;
        self.fields(&word)
    }

    /// `word` as one text, as after `case` or `<<<`.
    pub fn text(&mut self, word: &RawWord<'_>) -> Result<Vec<u8>> {
        self.walk(word.span(), |walk| known(walk.text(word, Use::Text)?.into_known()))
    }

    /// The text of `here_doc`.
    pub fn here_doc(&mut self, here_doc: &HereDoc) -> Result<Vec<u8>> {
        self.walk(here_doc.body.span(), |walk| known(walk.here_doc(here_doc)?.into_known()))
    }

    /// Whether `subject` matches the `pattern` of a clause of `case`.
    pub fn matches(&mut self, subject: &[u8], pattern: &RawWord<'_>) -> Result<bool> {
        self.walk(pattern.span(), |it| {
            known(it.matches(&subject.into(), pattern, Matching::Case)?)
        })
    }

    /// The value of the `expression` in `((…))`.
    pub fn arithmetic(&mut self, expression: &RawWord<'_>) -> Result<i64> {
        self.walk(expression.span(), |walk| known(walk.arithmetic(expression)?))
    }

    /// The status of `[[ condition ]]`. It does not set `$?`.
    pub fn test(&mut self, condition: &Condition<'_>) -> Result<i32> {
        self.walk(Span::default(), |walk| code_of(Table.test(walk, condition)?))
    }

    /// Lends the shell's memory to a walk that has a new budget, for the text at `span`.
    fn walk<T>(&mut self, span: Span, run: impl FnOnce(&mut Walk<'_>) -> Flow<T>) -> Result<T> {
        if span.end > self.source.len() {
            let error = Error::new(ErrorKind::Syntax, "this was not parsed from the step's source");
            return Err(error.with_help("give `Shell::step` the text that the parser was given"));
        }
        let Shell { expander, memory, calls, ready } = &mut *self.shell;
        let mut runner = |knowledge: &Knowledge<'_>, text: &[u8]| {
            let (expander, calls) = (Arc::clone(expander), calls.clone());
            let copy = Shell { expander, memory: knowledge.memory(), calls, ready: Spare(None) };
            copy.substitute(text, self.runner)
        };
        let (shelf, sources) = (Shelf::new(), Sources::default());
        let outside = Outside {
            commands: &Table,
            sources: &sources,
            wrappers: &[],
            runner: Some(&mut runner),
        };
        let knowledge = Knowledge::resume(expander.current_variables(), std::mem::take(memory));
        let mut trials = Trials::new(Some(expander), expander.current_settings());
        trials.ready = ready.0.take();
        let mut walk = Walk::new(self.source, &shelf, Policy::Fail, outside, knowledge, trials);
        let flow = run(&mut walk).and_then(|it| walk.end_command(span).map(|()| it));
        (*memory, ready.0) = (walk.knowledge.pause(), walk.trials.ready);
        flow.map_err(|stop| stop.or_at(span).into_error())
    }
}

/// The name as it is written, if `commands` are only `<name`.
fn file_in(commands: &[u8]) -> Option<Vec<u8>> {
    let text = commands.starts_with(b"<").then(|| [b"$(", commands, b")"].concat())?;
    match &shword_syntax::parse_word(&text).ok()?.segments.first()?.kind {
        SegmentKind::File(name) => Some(name.to_vec()),
        _ => None,
    }
}

fn look_up<'k>(knowledge: &'k Knowledge<'_>, name: &str) -> Result<Option<Variable<'k>>> {
    knowledge.look_up(name).map_err(|cause| not_known(&cause.hole(name, Span::default()).reason))
}

fn known<T>(maybe: Maybe<T>) -> Flow<T> {
    maybe.map_err(|hole| hole.failure.unwrap_or_else(|| not_known(&hole.reason)).into())
}

fn code_of(status: Status) -> Flow<i32> {
    match status {
        Status::Known(code) => Ok(code),
        Status::Failure(_) => Ok(1),
        Status::Unknown(_) => Err(Stop::from(crate::policy::unsupported("this command"))),
    }
}

impl fmt::Debug for Shell<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Shell").field("status", &self.status()).finish_non_exhaustive()
    }
}

impl fmt::Debug for Step<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Step").field("shell", &self.shell).finish_non_exhaustive()
    }
}

impl fmt::Debug for Call {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.fields().map(String::from_utf8_lossy)).finish()
    }
}
