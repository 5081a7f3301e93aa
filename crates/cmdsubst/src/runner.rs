use std::fmt::Debug;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use shword_word::ast::CommandForm;
use shword_word::{Error, ErrorKind, Result, Scope};

use crate::Pipe;

/// Whatever runs commands and reads files for an expansion.
///
/// Only [`run`](Self::run) is required. The other methods refuse until they are written, so a
/// runner that checks commands cannot be passed by with `<(…)` or `$(<file)`.
///
/// ```
/// use shword_cmdsubst::{BashRunner, Output, Runner};
/// use shword_word::{Error, ErrorKind, Result, Scope, ast::CommandForm};
///
/// struct AllowList(BashRunner);
///
/// impl Runner for AllowList {
///     fn run(&self, command: &[u8], form: CommandForm, scope: &mut Scope<'_>) -> Result<Output> {
///         match command {
///             b"date +%F" | b"uname" => self.0.run(command, form, scope),
///             _ => Err(Error::new(ErrorKind::Denied, "only `date +%F` and `uname` may run")),
///         }
///     }
/// }
/// ```
pub trait Runner: Send + Sync {
    /// Runs `command`, which is shell text, to its end.
    ///
    /// A command that fails is no error: its status goes in the output. Stop reading once the
    /// output is longer than what is left of the scope's `bytes` limit.
    ///
    /// For [`CommandForm::Braces`] and [`CommandForm::Reply`], put what the command assigns into
    /// `scope`. For the second, the output is the value of `REPLY`.
    ///
    /// # Errors
    ///
    /// The runner refuses the command, cannot start it, or ends it at a limit.
    fn run(&self, command: &[u8], form: CommandForm, scope: &mut Scope<'_>) -> Result<Output>;

    /// Reads the file of `$(<file)`. The directory of the settings is part of `path` already.
    ///
    /// # Errors
    ///
    /// As for [`run`](Self::run). By default it is always `Denied`.
    fn read_file(&self, path: &Path, scope: &mut Scope<'_>) -> Result<Output> {
        let _ = (path, scope);
        Err(refused("`$(<file)`", "read_file"))
    }

    /// Starts the command of a process substitution on `pipe`, and does not wait for it.
    ///
    /// # Errors
    ///
    /// As for [`run`](Self::run). By default it is always `Denied`.
    fn spawn(&self, command: &[u8], pipe: Pipe, scope: &mut Scope<'_>) -> Result<Box<dyn Job>> {
        let _ = (command, pipe, scope);
        Err(refused("process substitution", "spawn"))
    }
}

fn refused(what: &str, method: &str) -> Error {
    Error::new(ErrorKind::Denied, format!("this runner does not allow {what}"))
        .with_help(format!("implement `Runner::{method}` to allow it"))
}

/// What a command wrote, or a file holds.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Output {
    /// The bytes, with any NULs and trailing newlines.
    pub bytes: Vec<u8>,
    /// The value for `$?`: the exit status, or 128 plus the number of the fatal signal.
    pub status: i32,
}

impl Output {
    /// The output of a command that wrote `bytes` and exited with `status`.
    pub fn new(bytes: impl Into<Vec<u8>>, status: i32) -> Self {
        Self { bytes: bytes.into(), status }
    }
}

/// A command that runs beside the caller. Dropping it ends the command, and does not hang.
pub trait Job: Debug + Send + Sync {
    /// Waits for the command to end, for at most `patience` if that is given.
    ///
    /// # Errors
    ///
    /// A limit cut the command short.
    fn wait(&mut self, patience: Option<Duration>) -> Result<()>;
}

macro_rules! runner_through_pointer {
    ($($pointer:ty),*) => {$(
        impl<T: Runner + ?Sized> Runner for $pointer {
            fn run(&self, text: &[u8], form: CommandForm, scope: &mut Scope<'_>) -> Result<Output> {
                T::run(self, text, form, scope)
            }

            fn read_file(&self, path: &Path, scope: &mut Scope<'_>) -> Result<Output> {
                T::read_file(self, path, scope)
            }

            fn spawn(&self, text: &[u8], pipe: Pipe, scope: &mut Scope<'_>) -> Result<Box<dyn Job>> {
                T::spawn(self, text, pipe, scope)
            }
        }
    )*};
}

runner_through_pointer!(&T, Box<T>, Arc<T>);
