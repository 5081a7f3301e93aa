//! Starting the shell and handing it its script.

use std::io::{self, Write};
use std::os::fd::{AsRawFd, OwnedFd};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use nix::fcntl::{FcntlArg, FdFlag, fcntl};
use nix::unistd::{AccessFlags, access};
use shword_word::ast::CommandForm;
use shword_word::{Budget, Error, ErrorKind, Result, Scope};

use super::environment::start_environment;
use super::process::{self, Process};
use super::read::{self, Deadline};
use super::script::{self, Dialect};
use super::{BashRunner, Streams, cannot};
use crate::{Pipe, PipeReader, PipeWriter};

impl BashRunner {
    /// Starts `command` on `pipe`, and returns once bash has accepted its syntax.
    pub(super) fn launch(
        &self,
        command: &[u8],
        form: CommandForm,
        pipe: Pipe,
        scope: &Scope<'_>,
    ) -> Result<Process> {
        let shell = self.shell.get_or_init(find_shell);
        let dialect = Dialect::of(shell);
        let mut invocation = self.invocation(shell, dialect, pipe, scope);

        let (script_reader, mut script_writer) = self::pipe()?;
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
        let mut script = script::prepare(dialect, command, scope);
        let mut report = None;
        if dialect == Dialect::Bash && form == CommandForm::Parens {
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
        script_writer.write_all(&script).map_err(|cause| cannot("write to the shell", cause))?;
        drop(script_writer);

        let Some(report) = report else { return Ok(process) };
        match script::syntax_error(&read::to_end(report, deadline, &Budget::default())?) {
            None => Ok(process),
            Some(message) => Err(Error::new(ErrorKind::Syntax, message)
                .with_help("the text between the parentheses must be a complete shell command")),
        }
    }

    fn invocation(&self, shell: &Path, dialect: Dialect, pipe: Pipe, scope: &Scope<'_>) -> Command {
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
        if self.streams != Streams::Inherit {
            invocation.stdin(Stdio::null());
        }
        if self.streams == Streams::Null {
            invocation.stdout(Stdio::null()).stderr(Stdio::null());
        }
        match pipe {
            Pipe::Stdout(writer) => invocation.stdout(writer),
            Pipe::Stdin(reader) => invocation.stdin(reader),
        };
        invocation
    }
}

pub(super) fn pipe() -> Result<(PipeReader, PipeWriter)> {
    crate::pipe::pipe().map_err(|cause| cannot("make a pipe", cause))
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
