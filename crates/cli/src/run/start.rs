//! Starting the program on Unix: in place of shword, or as its child.

#![allow(unsafe_code, reason = "`Command` would hand any file that fails to start to `sh`")]

use std::ffi::{CString, OsStr, OsString, c_char};
use std::fs::File;
use std::io::{self, Read};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::process::{Command, ExitCode};
use std::ptr;

use shword::{Expansion, Scope};

use super::environment::Environment;
use super::search::{find_program, find_shell};
use super::{cannot_run, not_found};
use crate::failure::{Failure, Outcome};
use crate::{cleanup, startup};

/// Runs the fields of `expansion`, which is that of `text`, with the `further` arguments. `scope`
/// has the `PATH` to search.
pub(super) fn run(
    expansion: Expansion,
    further: &[&OsString],
    environment: &Environment,
    scope: &mut Scope<'_>,
    text: &[u8],
) -> Outcome {
    let in_text = |error| Failure::in_text(&error, text);
    let mut command = expansion.to_command().map_err(in_text)?;
    command.args(further);
    let name = command.get_program().to_owned();
    let path = find_program(&name, scope).map_err(in_text)?.ok_or_else(|| not_found(&name))?;
    let seen_from_here = command.get_current_dir().unwrap_or(Path::new("")).join(&path);
    let failed = |cause| cannot_run(&name, &seen_from_here, &cause);
    let image = Image::new(&path, &seen_from_here, &command, environment).map_err(failed)?;
    // SIGKILL cannot be passed on, but Linux can end the child along with its parent.
    #[cfg(target_os = "linux")]
    if expansion.has_processes() {
        use nix::sys::{prctl::set_pdeathsig, signal::Signal::SIGKILL};
        // SAFETY: this is one system call.
        unsafe { command.pre_exec(|| Ok(set_pdeathsig(SIGKILL)?)) };
    }
    // SAFETY: `Image::execute` makes only async-signal-safe calls, and does not allocate.
    unsafe { command.pre_exec(move || Err(image.execute())) };
    if !expansion.has_processes() {
        cleanup::stop_if_signalled();
        return Err(failed(command.exec()));
    }
    let (status, was_signalled) = cleanup::supervise(&mut command).map_err(failed)?;
    if was_signalled && status.signal().is_some() {
        // The caller wants an end, so this does not wait long for `>(…)`.
        drop(expansion);
    } else {
        expansion.finish().map_err(in_text)?;
    }
    match status.signal() {
        // A core of shword's would replace the program's.
        Some(signal) if status.core_dumped() => Ok(ExitCode::from(128 | signal as u8)),
        Some(signal) => cleanup::die_of(signal),
        None => Ok(ExitCode::from(status.code().unwrap_or(1) as u8)),
    }
}

/// All that `execve` needs, made ahead because a forked child must not allocate.
struct Image {
    path: CString,
    arguments: Strings,
    /// If the file may be a script with no `#!`: a shell, with the arguments to run it.
    as_script: Option<(CString, Strings)>,
    environment: Strings,
    /// Signals that shword's caller ignored, and that shword could not leave so.
    ignored: Vec<i32>,
}

impl Image {
    fn new(
        path: &Path,
        seen_from_here: &Path,
        command: &Command,
        environment: &Environment,
    ) -> io::Result<Self> {
        let after = |first: &[&OsStr]| {
            let all = first.iter().map(|it| it.as_bytes().to_vec());
            Strings::new(all.chain(command.get_args().map(|it| it.as_bytes().to_vec())))
        };
        let as_script = match is_text_without_interpreter(seen_from_here).then(find_shell) {
            Some(shell) => Some((
                CString::new(shell.as_os_str().as_bytes())?,
                after(&[shell.as_ref(), "--".as_ref(), path.as_ref()])?,
            )),
            None => None,
        };
        let entries = environment.entries().iter();
        Ok(Self {
            path: CString::new(path.as_os_str().as_bytes())?,
            arguments: after(&[command.get_program()])?,
            as_script,
            environment: Strings::new(
                entries.map(|(name, value)| [name.as_bytes(), b"=", value.as_bytes()].concat()),
            )?,
            ignored: startup::ignored_by_caller(),
        })
    }

    /// Becomes the program, or returns why not.
    fn execute(&self) -> io::Error {
        let execve = |path: &CString, arguments: &Strings| {
            // SAFETY: the path is a C string, and both lists are of C strings and end in null.
            unsafe { libc::execve(path.as_ptr(), arguments.as_ptr(), self.environment.as_ptr()) };
            io::Error::last_os_error()
        };
        for &signal in &self.ignored {
            // SAFETY: this takes no pointer.
            unsafe { libc::signal(signal, libc::SIG_IGN) };
        }
        match (execve(&self.path, &self.arguments), &self.as_script) {
            (cause, Some((shell, arguments))) if cause.raw_os_error() == Some(libc::ENOEXEC) => {
                execve(shell, arguments)
            }
            (cause, _) => cause,
        }
    }
}

/// Like bash, this takes a NUL in the first line for the sign of a binary file.
fn is_text_without_interpreter(path: &Path) -> bool {
    let mut start = Vec::new();
    // Opening a FIFO would wait for a writer.
    path.is_file()
        && File::open(path).and_then(|file| file.take(80).read_to_end(&mut start)).is_ok()
        && !start.iter().take_while(|&&byte| byte != b'\n').any(|&byte| byte == 0)
}

/// A list of C strings that ends in a null pointer.
struct Strings {
    pointers: Vec<*const c_char>,
    _owner: Vec<CString>,
}

// SAFETY: the pointers lead into `_owner`, which moves with them and is never changed.
unsafe impl Send for Strings {}
// SAFETY: as above.
unsafe impl Sync for Strings {}

impl Strings {
    fn new(items: impl Iterator<Item = Vec<u8>>) -> io::Result<Self> {
        let owner = items.map(CString::new).collect::<Result<Vec<_>, _>>()?;
        let pointers = owner.iter().map(|it| it.as_ptr()).chain([ptr::null()]).collect();
        Ok(Self { pointers, _owner: owner })
    }

    fn as_ptr(&self) -> *const *const c_char {
        self.pointers.as_ptr()
    }
}
