//! `shword run`.

mod assignments;
mod environment;
#[cfg(unix)]
mod search;
#[cfg_attr(not(unix), path = "start_portable.rs")]
mod start;

use std::ffi::{OsStr, OsString};
use std::io;
use std::path::Path;
use std::process::ExitCode;

use clap::Args;
use shword::{Attribute, Context, Layered, Scope, Value, VariableMap};

use crate::diagnostic::{self, Diagnostic};
use crate::failure::{Failure, Outcome};
use crate::options::ExpandOptions;
use environment::Environment;

const EXAMPLES: &str = "\
Examples:
  shword run -v dir=src 'wc -l $dir/*.{c,h}'
  shword run 'CC=gcc PREFIX=~/opt make -j4'
  shword run --env-file .env -- node app.js 'not $expanded'
  shword run --allow-commands 'diff <(sort a) <(sort b)'

The first field names a program, which no shell reads again. shword becomes that program,
so signals reach it and its exit status is passed on.";

/// Expand text, and run the fields as a command
#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// A program and its arguments, as shell text
    #[arg(required_unless_present = "rest")]
    text: Option<OsString>,

    /// The text, unless it came earlier, and then arguments to hand on as they are
    #[arg(last = true, value_name = "ARG")]
    rest: Vec<OsString>,

    #[command(flatten)]
    options: ExpandOptions,
}

impl Arguments {
    pub(crate) fn run(&self) -> Outcome {
        self.options.limits.with_enough_stack(|| self.expand_and_run())
    }

    fn expand_and_run(&self) -> Outcome {
        let mut words = self.text.iter().chain(&self.rest);
        let text = words.next().map_or(&b""[..], |text| text.as_encoded_bytes());
        let further: Vec<_> = words.collect();
        let in_text = |error| Failure::in_text(&error, text);
        let expander = self.options.expander()?.glob_threads(self.options.glob_threads(text));
        let expansion = match self.options.context.into() {
            Context::Words => assignments::expand_command(&expander, text),
            context => expander.expand_as(context, text),
        };
        let expansion = expansion.map_err(in_text)?;
        diagnostic::print_warnings(expansion.warnings(), text);
        if expansion.is_empty() && !further.is_empty() {
            let diagnostic =
                Diagnostic::error("the text names no program to hand the arguments to");
            let help = "put the program in the text, as in -- 'CC=gcc make' all";
            return Err(Failure::new(diagnostic.with_help(help)));
        }
        if expansion.is_empty() {
            // As in bash, no command is no error.
            let status = expansion.exit_status().unwrap_or(0);
            return expansion.finish().map(|()| ExitCode::from(status as u8)).map_err(in_text);
        }
        let mut changed = self.options.given()?;
        changed.extend(expansion.assigned().iter().map(|(name, it)| (name, it.clone())));
        self.refuse_unknown_environment(&changed)?;
        let is_bare = self.options.variables.ignore_environment;
        let mut environment = if is_bare { Environment::bare() } else { Environment::inherited() };
        for (name, variable) in changed.iter() {
            // Even under `-i` a program gets a `PATH`, so it should be the one that was given.
            if name == "PATH" && (is_bare || std::env::var_os("PATH").is_none()) {
                environment.update(name, &variable.clone().with(Attribute::Exported));
            } else {
                environment.update(name, variable);
            }
        }
        let variables = Layered(changed, expander.current_variables());
        let mut scope = Scope::with_settings(&variables, expander.current_settings());
        start::run(expansion, &further, &environment, &mut scope, text)
    }

    /// After `--partial`, a program must not start with a part of its environment missing.
    fn refuse_unknown_environment(&self, changed: &VariableMap) -> Result<(), Failure> {
        let exported = changed.iter().filter(|(_, it)| it.attributes.has(Attribute::Exported));
        let unknown = exported.filter_map(|(_, it)| {
            if let Value::Unknown(error) = &it.value { Some(error) } else { None }
        });
        match unknown.chain(self.options.variables.files.all_others_unknown()).next() {
            Some(error) => {
                let message = format!("the program's environment is not whole: {error}");
                Err(Failure::new(
                    Diagnostic::error(message)
                        .with_help("give the value with -v, or pass --allow-commands"),
                ))
            }
            None => Ok(()),
        }
    }
}

fn not_found(name: &OsStr) -> Failure {
    let help = "the first field must be a program in `PATH`, or the path of one";
    let diagnostic = Diagnostic::error(format!("cannot run {name:?}: there is no such program"));
    Failure::new(diagnostic.with_help(help)).with_status(127)
}

/// The command `name`, which is the file at `path`, did not start.
fn cannot_run(name: &OsStr, path: &Path, cause: &io::Error) -> Failure {
    let diagnostic = |why: &str| Diagnostic::error(format!("cannot run {name:?}: {why}"));
    match cause.kind() {
        io::ErrorKind::NotFound if path.exists() => {
            let help = "check its `#!` line, which must not end in CRLF";
            Failure::new(diagnostic("its interpreter is missing").with_help(help)).with_status(127)
        }
        io::ErrorKind::NotFound => not_found(name),
        _ if path.is_dir() => Failure::new(diagnostic("it is a directory")).with_status(126),
        _ => Failure::new(diagnostic(&cause.to_string())).with_status(126),
    }
}
