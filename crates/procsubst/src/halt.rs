//! Removing the FIFOs of the whole process, for a program that a signal is about to end.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

static FIFOS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// The paths of the FIFOs that exist now.
pub(crate) fn fifos() -> MutexGuard<'static, Vec<PathBuf>> {
    FIFOS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes the FIFO at `path`, and the private directory that holds it.
pub(crate) fn remove(path: &Path) {
    let _ = fs::remove_file(path);
    let _ = path.parent().map(fs::remove_dir);
}

/// From [`halt`]. While it lives, a thread that makes a FIFO or starts a timed command waits.
#[derive(Debug)]
#[must_use = "hold it until the process exits"]
pub struct Halt {
    _commands: shword_cmdsubst::Halt,
    _fifos: MutexGuard<'static, Vec<PathBuf>>,
}

/// Removes every FIFO that this process has made for a process substitution, and kills the timed
/// commands as [`shword_cmdsubst::halt`] does.
///
/// No destructor runs when a signal ends a process, and the library catches no signals. Call this
/// from your own code for them, on a thread and not in the handler itself, and then exit.
pub fn halt() -> Halt {
    let commands = shword_cmdsubst::halt();
    let fifos = fifos();
    fifos.iter().for_each(|path| remove(path));
    Halt { _commands: commands, _fifos: fifos }
}
