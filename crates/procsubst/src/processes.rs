use std::io;
use std::process::Command;
use std::time::{Duration, Instant};

use shword_cmdsubst::{Job, Runner, allowed, spawn};
use shword_word::ast::Direction;
use shword_word::{Error, ErrorKind, Result, Scope};

use crate::channel::Channel;

/// How long a `<(…)` may go on when its output is no longer wanted.
const READ_GRACE: Duration = Duration::from_millis(100);

/// How long a `>(…)` has to deal with its input when it is dropped and not finished.
const WRITE_GRACE: Duration = Duration::from_secs(1);

/// The kind of path that a process substitution gives.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Transport {
    /// `/dev/fd/N`, which works in this process and after [`Processes::pass_to`].
    #[default]
    DevFd,
    /// A FIFO in a private temporary directory, which any process of the user can open once.
    Fifo,
}

/// The running commands of one expansion, and the pipes behind their paths.
#[derive(Debug, Default)]
pub struct Processes {
    open: Vec<Substitution>,
}

#[derive(Debug)]
struct Substitution {
    direction: Direction,
    job: Box<dyn Job>,
    channel: Channel,
}

impl Processes {
    /// Starts `command`, and returns the path that `<(command)` or `>(command)` stands for.
    ///
    /// # Errors
    ///
    /// `Denied` with no runner, `Syntax` for a malformed command, and `Io` if the system refuses a
    /// pipe, a FIFO or a process.
    pub fn open(
        &mut self,
        command: &[u8],
        direction: Direction,
        transport: Transport,
        runner: Option<&dyn Runner>,
        scope: &mut Scope<'_>,
    ) -> Result<Vec<u8>> {
        allowed(runner, "process substitution")?;
        let (channel, path, pipe) =
            Channel::open(direction, transport, scope).map_err(cannot_open)?;
        let job = spawn(command, pipe, runner, scope)?;
        self.open.push(Substitution { direction, job, channel });
        Ok(path)
    }

    /// Whether no command was started.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.open.is_empty()
    }

    /// Makes the paths work in the program that `command` starts while `self` is alive.
    pub fn pass_to(&self, command: &mut Command) {
        self.open.iter().for_each(|substitution| substitution.channel.pass_to(command));
    }

    /// Closes the paths and waits until every `>(…)` has done its work.
    ///
    /// That takes as long as anyone holds such a path open.
    ///
    /// # Errors
    ///
    /// The `command-ms` limit, if it cut a command short.
    pub fn finish(mut self) -> Result<()> {
        self.close(None)
    }

    fn close(&mut self, write_grace: Option<Duration>) -> Result<()> {
        self.open.iter_mut().for_each(|substitution| substitution.channel.close());
        let start = Instant::now();
        let mut outcome = Ok(());
        for mut substitution in self.open.drain(..) {
            let grace = match substitution.direction {
                Direction::Read => Some(READ_GRACE),
                Direction::Write => write_grace,
            };
            let patience = grace.map(|grace| grace.saturating_sub(start.elapsed()));
            outcome = outcome.and(substitution.job.wait(patience));
        }
        outcome
    }
}

impl Drop for Processes {
    #[inline]
    fn drop(&mut self) {
        if !self.is_empty() {
            let _ = self.close(Some(WRITE_GRACE));
        }
    }
}

fn cannot_open(cause: io::Error) -> Error {
    let kind = match cause.kind() {
        io::ErrorKind::Unsupported => ErrorKind::Unsupported,
        _ => ErrorKind::Io,
    };
    Error::new(kind, format!("cannot make a pipe for process substitution: {cause}"))
}
