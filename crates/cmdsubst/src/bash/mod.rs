//! The runner that starts a real shell.

#[cfg(unix)]
mod environment;
#[cfg(unix)]
mod file;
#[cfg(unix)]
mod launch;
#[cfg(unix)]
mod options;
#[cfg(unix)]
mod process;
#[cfg(unix)]
mod read;
#[cfg(unix)]
mod same_shell;
#[cfg(unix)]
mod script;
#[cfg(unix)]
mod unknown;

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use shword_word::ast::CommandForm;
use shword_word::{Result, Scope};

use crate::{Job, Output, Pipe, Runner};
#[cfg(unix)]
use launch::Launch;

/// Runs each command in a new bash, or in `sh` on a system that has no bash.
///
/// As in a subshell, the command sees the scope's variables with their attributes, its arguments,
/// `$0`, `$?` and its options. What the variables [inherit](shword_word::Variables::inherits) from
/// the process's environment, bash inherits too, and in any case `PATH` and `LOCPATH`. All else
/// reaches it through a pipe, never its command line. It reads no start-up file and imports no
/// function. `sh` has no arrays, attributes or `$0` to set, and bad syntax only fails its command.
///
/// Under a `command-ms` limit a command has a process group of its own, so that all of it can be
/// ended. It then cannot read from the terminal, and does not get the terminal's Ctrl-C: see
/// [`halt`](crate::halt).
///
/// Off Unix, every call is an error of kind `Unsupported`.
#[derive(Clone, Debug, Default)]
#[cfg_attr(not(unix), allow(dead_code))]
pub struct BashRunner {
    /// Looked for on first use: most expansions run nothing.
    shell: OnceLock<PathBuf>,
    streams: Streams,
}

/// What commands get for the standard streams that the substitution does not take.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Streams {
    /// The caller's own, as in bash.
    #[default]
    Inherit,
    /// `/dev/null`. `$(</dev/stdin)` is then empty too.
    Null,
    /// `/dev/null` for standard input, for a caller that is still reading it. Else the caller's own.
    NullInput,
    /// `/dev/null` for standard error, as `wordexp` has it. Else the caller's own.
    NullErrors,
}

#[cfg(unix)]
impl Streams {
    fn hides_input(self) -> bool {
        matches!(self, Self::Null | Self::NullInput)
    }
}

impl BashRunner {
    /// A runner for the bash on the process's `PATH`, whose commands share the caller's streams.
    pub fn new() -> Self {
        Self::default()
    }

    /// Uses the shell at `path`. It is taken for a plain `sh` unless its name begins with `bash`.
    #[must_use]
    pub fn shell(mut self, path: impl Into<PathBuf>) -> Self {
        self.shell = OnceLock::from(path.into());
        self
    }

    /// Chooses the standard streams of commands.
    #[must_use]
    pub fn streams(mut self, streams: Streams) -> Self {
        self.streams = streams;
        self
    }
}

#[cfg(unix)]
impl Runner for BashRunner {
    fn run(&self, command: &[u8], form: CommandForm, scope: &mut Scope<'_>) -> Result<Output> {
        if matches!(form, CommandForm::Braces | CommandForm::Reply) {
            return self.run_in_same_shell(command, form, scope);
        }
        let (reader, writer) = launch::pipe()?;
        let mut process =
            self.launch(Launch::new(command, form, Some(Pipe::Stdout(writer))), scope)?;
        let bytes = read::to_end(reader, process.deadline(), scope.budget())?;
        Ok(Output::new(bytes, process.exit_status()?))
    }

    fn read_file(&self, path: &Path, scope: &mut Scope<'_>) -> Result<Output> {
        file::read(path, self.streams, scope)
    }

    fn spawn(&self, command: &[u8], pipe: Pipe, scope: &mut Scope<'_>) -> Result<Box<dyn Job>> {
        let process = self.launch(Launch::new(command, CommandForm::Parens, Some(pipe)), scope)?;
        Ok(Box::new(process::Background::new(process)?))
    }
}

#[cfg(not(unix))]
impl Runner for BashRunner {
    fn run(&self, _: &[u8], _: CommandForm, _: &mut Scope<'_>) -> Result<Output> {
        Err(unsupported())
    }

    fn read_file(&self, _: &Path, _: &mut Scope<'_>) -> Result<Output> {
        Err(unsupported())
    }

    fn spawn(&self, _: &[u8], _: Pipe, _: &mut Scope<'_>) -> Result<Box<dyn Job>> {
        Err(unsupported())
    }
}

#[cfg(not(unix))]
fn unsupported() -> shword_word::Error {
    shword_word::Error::new(shword_word::ErrorKind::Unsupported, "`BashRunner` needs Unix")
        .with_help("supply a `Runner` of your own")
}

#[cfg(unix)]
fn cannot(what: &str, cause: impl std::fmt::Display) -> shword_word::Error {
    shword_word::Error::new(shword_word::ErrorKind::Io, format!("cannot {what}: {cause}"))
}
