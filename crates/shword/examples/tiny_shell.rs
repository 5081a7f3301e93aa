//! A small shell: shword parses, expands and keeps the variables, and this has the control flow.
//! Try `cargo run -p shword --example tiny_shell <script.sh`.
//!
//! It has no jobs, traps or `set -e`. The commands of a pipeline run in turn, with a file between.

#[path = "tiny_shell/streams.rs"]
pub(crate) mod streams;

use std::collections::HashMap;
use std::io::{self, Read, Seek};
use std::path::Path;
use std::rc::Rc;

use shword::eval::host::{Call, Shell, Step};
use shword::syntax::Parser;
use shword::syntax::script::{
    Case, ClauseEnd, Command, CommandKind, Connector, Execution, List, Pipeline, Redirection,
    Script,
};
use shword::{Budget, Error, ErrorKind, Expander, Settings};
use streams::{Streams, os};

fn main() -> io::Result<()> {
    let expander = Expander::from_env().directory(std::env::current_dir()?);
    std::process::exit(run(expander.args(std::env::args().skip(1)), Streams::of_process()?)?)
}

/// Runs the commands in the input, each as soon as it is whole, and gives the last status.
pub(crate) fn run(expander: Expander<'static>, streams: Streams) -> io::Result<i32> {
    let shell = Shell::new(expander.allow_commands());
    let mut tiny = Tiny { shell, source: Rc::default(), functions: HashMap::new(), streams };
    let mut text = Vec::new();
    loop {
        let has_more = tiny.streams.read_line(&mut text)?;
        if !has_more || !parse(&text).is_ok_and(|script| script.is_unfinished()) {
            let flow = tiny.script(&std::mem::take(&mut text));
            if matches!(tiny.report(flow), Err(Jump::Exit)) || !has_more {
                return Ok(tiny.shell.status());
            }
        }
    }
}

fn parse(text: &[u8]) -> shword::Result<Script<'_>> {
    Parser::new(&Settings::new(), &mut Budget::default()).script(text)
}

/// A clone is a subshell.
#[derive(Clone)]
struct Tiny {
    shell: Shell<'static>,
    /// The text that the running commands were parsed from.
    source: Rc<[u8]>,
    functions: HashMap<Vec<u8>, Rc<Function>>,
    streams: Streams,
}

/// A function's source and its body, which outlive the line that defined it.
struct Function(Rc<[u8]>, Command<'static>);

/// Why commands stop before their end.
enum Jump {
    Break,
    Continue,
    Return,
    Exit,
    Failure(Box<dyn std::error::Error>),
}

type Flow<T = ()> = Result<T, Jump>;

impl<E: Into<Box<dyn std::error::Error>>> From<E> for Jump {
    fn from(error: E) -> Self {
        Self::Failure(error.into())
    }
}

impl Tiny {
    /// Has shword do something. For a `$(…)` it calls back, with a copy of the variables.
    fn step<T>(&mut self, act: impl FnOnce(&mut Step<'_, '_>) -> shword::Result<T>) -> Flow<T> {
        let Self { shell, source, functions, streams } = self;
        let mut runner = |shell, text: &[u8]| {
            let (functions, streams) = (functions.clone(), streams.clone());
            let copy = Self { shell, source: Rc::default(), functions, streams };
            let mut output = Vec::new();
            let ran = copy.captured(|it| it.script(text));
            ran.and_then(|(mut file, status)| {
                file.read_to_end(&mut output).map(|_| (output, status))
            })
            .map_err(|cause| Error::new(ErrorKind::Io, cause.to_string()))
        };
        Ok(act(&mut shell.step(source, &mut runner))?)
    }

    fn status(&mut self, status: i32) -> Flow {
        self.shell.set_status(status);
        Ok(())
    }

    /// Turns a failure into a message and the status 1.
    fn report(&mut self, flow: Flow) -> Flow {
        let Err(Jump::Failure(error)) = flow else { return flow };
        _ = self.streams.write(2, format!("tiny_shell: {error}\n").as_bytes());
        self.status(1)
    }

    /// No jump leaves a subshell.
    fn subshell(mut self, run: impl FnOnce(&mut Self) -> Flow) -> i32 {
        let flow = run(&mut self);
        _ = self.report(flow);
        self.shell.status()
    }

    /// The output of a subshell, and its status.
    fn captured(mut self, run: impl FnOnce(&mut Self) -> Flow) -> io::Result<(std::fs::File, i32)> {
        let mut file = self.streams.capture()?;
        let status = self.subshell(run);
        file.rewind().map(|()| (file, status))
    }

    fn script(&mut self, text: &[u8]) -> Flow {
        self.source = text.into();
        self.list(&parse(text)?.list).map(drop)
    }

    /// Runs `list`, and tells whether it succeeds.
    fn list(&mut self, list: &List<'_>) -> Flow<bool> {
        for item in &list.items {
            if item.execution == Execution::Background {
                return Err("this shell has no background jobs".into());
            }
            self.pipeline(&item.first)?;
            for (connector, pipeline) in &item.rest {
                if (self.shell.status() == 0) == (*connector == Connector::And) {
                    self.pipeline(pipeline)?;
                }
            }
        }
        Ok(self.shell.status() == 0)
    }

    /// The status of `list` as a branch, in which it may be empty.
    fn branch(&mut self, list: &List<'_>) -> Flow<i32> {
        self.list(list).map(|_| if list.items.is_empty() { 0 } else { self.shell.status() })
    }

    fn pipeline(&mut self, pipeline: &Pipeline<'_>) -> Flow {
        match &pipeline.commands[..] {
            [] => self.status(0)?,
            [only] => self.command(only)?,
            [earlier @ .., last] => {
                let mut next = self.clone();
                for command in earlier {
                    let (output, _) = next.clone().captured(|it| it.command(command))?;
                    next.streams.0[0] = output.into();
                }
                self.status(next.subshell(|it| it.command(last)))?;
            }
        }
        if pipeline.is_negated { self.status((self.shell.status() == 0).into()) } else { Ok(()) }
    }

    fn command(&mut self, command: &Command<'_>) -> Flow {
        // The words of a simple command expand before its redirections take effect.
        let call = match &command.kind {
            CommandKind::Simple(simple) => Some(self.step(|step| step.expand(simple))?),
            _ => None,
        };
        let outer = self.streams.clone();
        let flow = match (command.redirections.iter().try_for_each(|it| self.redirect(it)), call) {
            (Ok(()), Some(call)) => self.call(&call),
            (Ok(()), None) => self.compound(&command.kind).and_then(|status| self.status(status)),
            (failure, _) => self.report(failure),
        };
        self.streams = outer;
        flow
    }

    fn redirect(&mut self, it: &Redirection<'_>) -> Flow {
        let text = match it.here_doc() {
            Some(here_doc) => self.step(|step| step.here_doc(here_doc))?,
            None => self.step(|step| step.text(&it.target))?,
        };
        Ok(self.streams.redirect(it, &text, directory(&self.shell))?)
    }

    fn compound(&mut self, kind: &CommandKind<'_>) -> Flow<i32> {
        match kind {
            CommandKind::Group(list) => self.branch(list),
            CommandKind::Subshell(list) => Ok(self.clone().subshell(|it| it.list(list).map(drop))),
            CommandKind::Conditional(condition) => self.step(|step| step.test(condition)),
            CommandKind::Arithmetic(it) => self.step(|step| Ok((step.arithmetic(it)? == 0).into())),
            CommandKind::Case(case) => self.case(case),
            CommandKind::If(choice) => {
                for branch in &choice.branches {
                    if self.list(&branch.condition)? {
                        return self.branch(&branch.body);
                    }
                }
                self.branch(&choice.otherwise)
            }
            CommandKind::While(it) => self.repeat(&it.body, |tiny| tiny.list(&it.condition)),
            CommandKind::Until(it) => self.repeat(&it.body, |tiny| Ok(!tiny.list(&it.condition)?)),
            CommandKind::For(it) => {
                let mut values = self.step(|step| step.for_values(it))?.into_iter();
                self.repeat(&it.body, |tiny| match values.next() {
                    Some(value) => {
                        tiny.step(|step| step.set(it.name.text(), &value)).map(|()| true)
                    }
                    None => Ok(false),
                })
            }
            CommandKind::ArithmeticFor(it) => {
                let is_endless = it.condition.text().trim_ascii().is_empty();
                let mut next = &it.start;
                self.repeat(&it.body, |tiny| {
                    tiny.step(|step| step.arithmetic(std::mem::replace(&mut next, &it.step)))?;
                    Ok(is_endless || tiny.step(|step| step.arithmetic(&it.condition))? != 0)
                })
            }
            CommandKind::Function(it) => {
                let function = Function(self.source.clone(), Command::clone(&it.body).into_owned());
                self.functions.insert(it.name.text().into(), function.into());
                Ok(0)
            }
            CommandKind::Invalid(error) => Err(error.clone().into()),
            _ => Err("this shell has no `select` or `coproc`".into()),
        }
    }

    fn case(&mut self, case: &Case<'_>) -> Flow<i32> {
        let subject = self.step(|step| step.text(&case.subject))?;
        let (mut is_match, mut status) = (false, 0);
        for clause in &case.clauses {
            for pattern in &clause.patterns {
                is_match = is_match || self.step(|step| step.matches(&subject, pattern))?;
            }
            if is_match {
                status = self.branch(&clause.body)?;
                match clause.end {
                    ClauseEnd::Stop => break,
                    end => is_match = end == ClauseEnd::FallThrough,
                }
            }
        }
        Ok(status)
    }

    fn repeat(
        &mut self,
        body: &List<'_>,
        mut goes_on: impl FnMut(&mut Self) -> Flow<bool>,
    ) -> Flow<i32> {
        let mut status = 0;
        while goes_on(self)? {
            status = match self.branch(body) {
                Err(Jump::Break) => return Ok(0),
                Err(Jump::Continue) => self.status(0).map(|()| 0)?,
                flow => flow?,
            };
        }
        Ok(status)
    }

    fn call(&mut self, call: &Call) -> Flow {
        let Some(function) = call.fields().next().and_then(|it| self.functions.get(it)).cloned()
        else {
            let flow = self.builtin_or_program(call);
            return self.report(flow);
        };
        self.shell.enter_function(call);
        let outer = std::mem::replace(&mut self.source, function.0.clone());
        let flow = self.command(&function.1);
        self.source = outer;
        self.shell.leave_function();
        if matches!(flow, Err(Jump::Return)) { Ok(()) } else { flow }
    }

    fn builtin_or_program(&mut self, call: &Call) -> Flow {
        if call.fields().len() == 0 || self.step(|step| step.run_builtin(call))? {
            return Ok(());
        }
        match call.fields().collect::<Vec<_>>()[..] {
            [b"break"] => return Err(Jump::Break),
            [b"continue"] => return Err(Jump::Continue),
            [name @ (b"return" | b"exit"), ref status @ ..] => {
                if let [status] = status {
                    self.status(std::str::from_utf8(status)?.parse::<i32>()? & 255)?;
                }
                return Err(if name == b"exit" { Jump::Exit } else { Jump::Return });
            }
            [b"echo", b"-n", ref words @ ..] => self.streams.write(1, &words.join(&b' '))?,
            [b"echo", ref words @ ..] => {
                self.streams.write(1, &[words.join(&b' '), vec![b'\n']].concat())?
            }
            [b"cd", to] if directory(&self.shell).join(os(to)).is_dir() => {
                self.shell.change_directory(to)?
            }
            [b"cd" | b"break" | b"continue", ..] => return Err("these operands will not do".into()),
            [b"read", ..] => {
                let mut line = Vec::new();
                self.streams.read_line(&mut line)?;
                return self.step(|step| step.run_read(call, &line)).map(drop);
            }
            ref words => {
                let environment = self.shell.environment(call)?;
                let mut program = std::process::Command::new(os(words[0]));
                program
                    .args(words[1..].iter().map(|it| os(it)))
                    .current_dir(directory(&self.shell));
                program.env_clear().envs(environment.iter().map(|(name, it)| (name, os(it))));
                return self.status(self.streams.run(&mut program)?);
            }
        }
        self.status(0)
    }
}

fn directory<'s>(shell: &'s Shell<'_>) -> &'s Path {
    shell.directory().unwrap_or(Path::new("."))
}
