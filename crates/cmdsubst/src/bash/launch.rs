//! Starting the shell and handing it its script.

use std::io::{self, Write};
use std::os::fd::{AsRawFd, OwnedFd};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use nix::fcntl::{FcntlArg, FdFlag, fcntl};
use nix::libc;
use nix::sys::signal::{SigSet, SigmaskHow, Signal};
use nix::unistd::{AccessFlags, access};
use shword_word::ast::CommandForm;
use shword_word::{Budget, Error, ErrorKind, Result, Scope};

use super::environment::start_environment;
use super::process::{self, Process};
use super::read::{self, Deadline};
use super::script::{self, Dialect};
use super::unknown::refuse_unknown_variables;
use super::{BashRunner, Streams, cannot};
use crate::{Pipe, PipeReader, PipeWriter};

/// What a shell is started for.
pub(super) struct Launch<'a> {
    pub(super) command: &'a [u8],
    pub(super) form: CommandForm,
    /// The standard stream that the substitution takes, if it takes one.
    pub(super) pipe: Option<Pipe>,
    /// Bash code that runs the command, and the descriptors that this code names.
    pub(super) wrapped: Option<&'a [u8]>,
    pub(super) descriptors: Vec<OwnedFd>,
}

impl<'a> Launch<'a> {
    pub(super) fn new(command: &'a [u8], form: CommandForm, pipe: Option<Pipe>) -> Self {
        Self { command, form, pipe, wrapped: None, descriptors: Vec::new() }
    }
}

impl BashRunner {
    /// Starts the command, and returns once bash has accepted its syntax.
    pub(super) fn launch(&self, launch: Launch<'_>, scope: &Scope<'_>) -> Result<Process> {
        let Launch { command, form, pipe, wrapped, descriptors } = launch;
        // Reading an unknown variable would fail the caller's scope, even if it is then left out.
        let scope = &scope.clone();
        refuse_unknown_variables(command, scope)?;
        let shell = self.shell.get_or_init(find_shell);
        let dialect = Dialect::of(shell);
        if wrapped.is_some() && dialect != Dialect::Bash {
            let message = format!("`${{ …; }}` needs bash, and the shell is {}", shell.display());
            return Err(Error::new(ErrorKind::Unsupported, message).with_help("write `$(…)`"));
        }
        let mut invocation = self.invocation(shell, dialect, pipe, scope);
        descriptors.into_iter().for_each(|descriptor| hand_down(descriptor, &mut invocation));

        let (script_reader, script_writer) = self::pipe()?;
        let status_pipe = process::may_be_reaped_by_others().then(self::pipe).transpose()?;
        let (status_reader, status_writer) = status_pipe.unzip();
        let status = status_writer.as_ref().map(AsRawFd::as_raw_fd);
        invocation.args([
            "-c",
            &script::loader(dialect, script_reader.as_raw_fd(), status),
            "shword",
        ]);
        if let Some(writer) = status_writer {
            hand_down(writer.into(), &mut invocation);
        }
        hand_down(script_reader.into(), &mut invocation);
        let mut script = script::prepare(dialect, wrapped.unwrap_or(command), scope);
        let mut report = None;
        if dialect == Dialect::Bash && form != CommandForm::Backticks {
            let (reader, writer) = self::pipe()?;
            script::check_syntax(command, writer.as_raw_fd(), &mut script);
            hand_down(writer.into(), &mut invocation);
            report = Some(reader);
        }

        let deadline = Deadline::starting_now(scope.settings().limits);
        let process = Process::start(&mut invocation, deadline, status_reader)
            .map_err(|cause| cannot_start(&invocation, &cause))?;
        // While we hold the child's ends, the pipes never close.
        drop(invocation);
        write_without_sigpipe(script_writer, &script)
            .map_err(|cause| cannot("write to the shell", cause))?;

        let Some(report) = report else { return Ok(process) };
        match script::syntax_error(&read::to_end(report, deadline, &Budget::default())?) {
            None => Ok(process),
            Some(message) => Err(Error::new(ErrorKind::Syntax, message)
                .with_help("the text inside the substitution must be a complete shell command")),
        }
    }

    fn invocation(
        &self,
        shell: &Path,
        dialect: Dialect,
        pipe: Option<Pipe>,
        scope: &Scope<'_>,
    ) -> Command {
        let mut invocation = Command::new(shell);
        if dialect == Dialect::Bash {
            // Bash reads ~/.bashrc even for `-c` if its standard input is a socket. With `-p` it
            // reads no `BASH_ENV` and imports no function; the loader turns that off again.
            invocation.args(["--norc", "-p"]);
        }
        invocation.env_clear().envs(start_environment(dialect, scope));
        if let Some(directory) = &scope.settings().directory {
            invocation.current_dir(directory);
        }
        if self.streams.hides_input() {
            invocation.stdin(Stdio::null());
        }
        if self.streams == Streams::Null {
            invocation.stdout(Stdio::null());
        }
        if matches!(self.streams, Streams::Null | Streams::NullErrors) {
            invocation.stderr(Stdio::null());
        }
        match pipe {
            Some(Pipe::Stdout(writer)) => invocation.stdout(writer),
            Some(Pipe::Stdin(reader)) => invocation.stdin(reader),
            None => &mut invocation,
        };
        invocation
    }
}

#[clippy::msrv = "1.87"]
pub(super) fn pipe() -> Result<(PipeReader, PipeWriter)> {
    let above_standard_streams = |(reader, writer): (PipeReader, PipeWriter)| {
        // A daemon may have closed 0, 1 and 2, which mean something else to the shell.
        if reader.as_raw_fd().min(writer.as_raw_fd()) > 2 {
            return Ok((reader, writer));
        }
        Ok((reader.try_clone()?, writer.try_clone()?))
    };
    crate::pipe::pipe()
        .and_then(above_standard_streams)
        .map_err(|cause| cannot("make a pipe", cause))
}

/// If the shell has died, writing to it raises SIGPIPE, which by default would end a C program.
#[allow(unsafe_code, reason = "nix has no `sigpending`")]
fn write_without_sigpipe(mut pipe: PipeWriter, bytes: &[u8]) -> io::Result<()> {
    let sigpipe = SigSet::from(Signal::SIGPIPE);
    let old_mask = sigpipe.thread_swap_mask(SigmaskHow::SIG_BLOCK)?;
    let written = pipe.write_all(bytes);
    let mut pending = *SigSet::empty().as_ref();
    // SAFETY: `pending` is a valid set.
    let is_pending = written.is_err()
        && unsafe {
            libc::sigpending(&mut pending) == 0 && libc::sigismember(&pending, libc::SIGPIPE) == 1
        };
    if is_pending {
        sigpipe.wait()?;
    }
    old_mask.thread_set_mask()?;
    written
}

/// Keeps `descriptor` open in this child alone. Another thread's child closes it on `exec`.
#[allow(unsafe_code)]
fn hand_down(descriptor: OwnedFd, invocation: &mut Command) {
    let keep_open = move || Ok(fcntl(&descriptor, FcntlArg::F_SETFD(FdFlag::empty())).map(drop)?);
    // SAFETY: between `fork` and `exec` the closure calls only `fcntl`, which is
    // async-signal-safe, on a descriptor that it owns. It does not allocate.
    unsafe { invocation.pre_exec(keep_open) };
}

fn cannot_start(invocation: &Command, cause: &io::Error) -> Error {
    let shell = Path::new(invocation.get_program()).display();
    match invocation.get_current_dir() {
        Some(directory) => cannot(&format!("start {shell} in {}", directory.display()), cause),
        None => cannot(&format!("start {shell}"), cause),
    }
}

/// Relative entries of `PATH` are passed over, so that no directory can supply its own `bash`.
fn find_shell() -> PathBuf {
    let path = std::env::var_os("PATH").unwrap_or_default();
    std::env::split_paths(&path)
        .chain(["/bin", "/usr/bin", "/usr/local/bin"].map(PathBuf::from))
        .filter(|directory| directory.is_absolute())
        .map(|directory| directory.join("bash"))
        .find(|bash| bash.is_file() && access(bash, AccessFlags::X_OK).is_ok())
        .unwrap_or_else(|| "/bin/sh".into())
}
