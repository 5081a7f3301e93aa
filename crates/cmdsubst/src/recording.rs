use std::collections::HashMap;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use shword_word::ast::{CommandForm, Direction};
use shword_word::{Error, ErrorKind, Result, Scope};

use crate::{Job, Output, Pipe, Runner};

/// A runner for tests, which starts no process and opens no file. Clones share everything.
///
/// A command with no canned output gives nothing and status 127, and such a file status 1.
///
/// ```
/// use shword_cmdsubst::{Call, RecordingRunner, run};
/// use shword_word::{Environment, Scope, ast::CommandForm::Parens};
///
/// let runner = RecordingRunner::new().with_output("whoami", "ada\n");
/// let output = run(b"whoami", Parens, Some(&runner), &mut Scope::new(&Environment));
/// assert_eq!(output.unwrap(), b"ada");
/// assert_eq!(runner.calls(), [Call::Command(b"whoami".to_vec())]);
/// ```
#[derive(Clone, Debug, Default)]
pub struct RecordingRunner(Arc<Mutex<Recording>>);

#[derive(Debug, Default)]
struct Recording {
    commands: HashMap<Vec<u8>, Output>,
    files: HashMap<PathBuf, Output>,
    calls: Vec<Call>,
}

/// One thing that a [`RecordingRunner`] was asked for.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Call {
    /// The command of `$(…)` or backticks.
    Command(Vec<u8>),
    /// The file of `$(<file)`.
    File(PathBuf),
    /// The command of `<(…)` or `>(…)`.
    Process(Direction, Vec<u8>),
}

impl RecordingRunner {
    /// A runner that knows no command and no file.
    pub fn new() -> Self {
        Self::default()
    }

    /// Has `command` write `bytes` and succeed.
    #[must_use]
    pub fn with_output(self, command: impl Into<Vec<u8>>, bytes: impl Into<Vec<u8>>) -> Self {
        self.lock().commands.entry(command.into()).or_default().bytes = bytes.into();
        self
    }

    /// Has `command` exit with `status`.
    #[must_use]
    pub fn with_status(self, command: impl Into<Vec<u8>>, status: i32) -> Self {
        self.lock().commands.entry(command.into()).or_default().status = status;
        self
    }

    /// Has the file at `path` hold `bytes`.
    #[must_use]
    pub fn with_file(self, path: impl Into<PathBuf>, bytes: impl Into<Vec<u8>>) -> Self {
        self.lock().files.insert(path.into(), Output::new(bytes, 0));
        self
    }

    /// Everything that was asked for so far, in order.
    pub fn calls(&self) -> Vec<Call> {
        self.lock().calls.clone()
    }

    fn lock(&self) -> MutexGuard<'_, Recording> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn answer(&self, call: Call, command: &[u8]) -> Output {
        let mut recording = self.lock();
        recording.calls.push(call);
        recording.commands.get(command).cloned().unwrap_or(Output::new([], 127))
    }
}

impl Runner for RecordingRunner {
    fn run(&self, command: &[u8], _: CommandForm, _: &mut Scope<'_>) -> Result<Output> {
        Ok(self.answer(Call::Command(command.to_vec()), command))
    }

    fn read_file(&self, path: &Path, _: &mut Scope<'_>) -> Result<Output> {
        let mut recording = self.lock();
        recording.calls.push(Call::File(path.to_owned()));
        Ok(recording.files.get(path).cloned().unwrap_or(Output::new([], 1)))
    }

    fn spawn(&self, command: &[u8], pipe: Pipe, _: &mut Scope<'_>) -> Result<Box<dyn Job>> {
        let direction = match pipe {
            Pipe::Stdout(_) => Direction::Read,
            Pipe::Stdin(_) => Direction::Write,
        };
        let output = self.answer(Call::Process(direction, command.to_vec()), command);
        std::thread::Builder::new()
            .spawn(move || match pipe {
                Pipe::Stdout(mut pipe) => pipe.write_all(&output.bytes),
                Pipe::Stdin(mut pipe) => std::io::copy(&mut pipe, &mut std::io::sink()).map(drop),
            })
            .map_err(|cause| {
                Error::new(ErrorKind::Io, format!("cannot start a thread: {cause}"))
            })?;
        Ok(Box::new(CannedJob))
    }
}

/// Its thread has no effect to wait for, and ends when the other end of the pipe is closed.
#[derive(Debug)]
struct CannedJob;

impl Job for CannedJob {
    fn wait(&mut self, _: Option<Duration>) -> Result<()> {
        Ok(())
    }
}
