//! `$(<file)`, which needs no process.

use std::fs::File;
use std::io;
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;

use nix::errno::Errno;
use nix::fcntl::OFlag;
use nix::sys::stat::{FileStat, SFlag, fstat};
use shword_word::{Error, ErrorKind, Result, Scope};

use super::read::{self, Deadline};
use super::{Streams, cannot};
use crate::Output;

pub(super) fn read(path: &Path, streams: Streams, scope: &mut Scope<'_>) -> Result<Output> {
    let deadline = Deadline::starting_now(scope.settings().limits);
    // A plain open of a FIFO would wait for a writer, whatever the deadline.
    let flags = OFlag::O_NONBLOCK | OFlag::O_NOCTTY;
    match File::options().read(true).custom_flags(flags.bits()).open(path) {
        Ok(file) if streams.hides_input() && is_own_stream(&file, path) => Ok(Output::default()),
        Ok(file) => match read::to_end(file, deadline, scope.budget()) {
            Err(error) if error.kind() == ErrorKind::Io => {
                Err(Error::new(ErrorKind::Io, format!("{}: {error}", path.display())))
            }
            read => read.map(|bytes| Output::new(bytes, 0)),
        },
        Err(cause) if is_fault_of_the_system(&cause) => {
            Err(cannot(&format!("open {}", path.display()), cause))
        }
        // As in bash, a file that is missing or closed to us gives nothing.
        Err(cause) => {
            scope.warn(format!("{}: {cause}", path.display()));
            Ok(Output::new([], 1))
        }
    }
}

/// Whether `cause` says nothing about the file, which may well be there.
fn is_fault_of_the_system(cause: &io::Error) -> bool {
    use Errno::{EIO, EMFILE, ENFILE, ENOMEM, ESTALE};
    matches!(
        cause.raw_os_error().map(Errno::from_raw),
        Some(EIO | EMFILE | ENFILE | ENOMEM | ESTALE)
    )
}

/// Whether `file` is a standard stream of this process. A regular file that one is redirected to
/// can still be read by its own name.
fn is_own_stream(file: &File, path: &Path) -> bool {
    let Ok(opened) = fstat(file) else { return false };
    let is_regular = SFlag::from_bits_truncate(opened.st_mode) & SFlag::S_IFMT == SFlag::S_IFREG;
    let is_same =
        |stream: FileStat| (stream.st_dev, stream.st_ino) == (opened.st_dev, opened.st_ino);
    (!is_regular || path.starts_with("/dev") || path.starts_with("/proc"))
        && [fstat(io::stdin()), fstat(io::stdout()), fstat(io::stderr())]
            .into_iter()
            .flatten()
            .any(is_same)
}
