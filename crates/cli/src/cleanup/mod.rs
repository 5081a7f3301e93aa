//! What shword undoes before a signal ends it: temporary files, FIFOs and timed commands.
//!
//! No handler is installed until [`watch`] is called, so a plain `shword expand` pays nothing.

#[cfg_attr(not(unix), path = "no_signals.rs")]
mod signals;

use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::{fs, io};

pub(crate) use signals::watch;
#[cfg(unix)]
pub(crate) use signals::{die_of, supervise};

static TEMPORARY_FILES: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// Ends the process here if a signal has arrived.
///
/// Call it before a step that cannot be undone. Ctrl-C also ends `make` in
/// `make | shword template -o out`, and the early end of input must not be taken for the real one.
pub(crate) fn stop_if_signalled() {
    drop(lock());
}

/// Runs `step`, such as renaming some drafts, so that a signal comes either before it, and then it
/// does not run, or after it. `step` must not make or drop a [`TemporaryFile`].
pub(crate) fn uninterrupted<T>(step: impl FnOnce() -> io::Result<T>) -> io::Result<T> {
    watch()?;
    let _files = lock();
    step()
}

/// The list of files. A signal waits for as long as it is held.
fn lock() -> MutexGuard<'static, Vec<PathBuf>> {
    let files = TEMPORARY_FILES.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(signal) = signals::received() {
        let _halt = shword::procsubst::halt();
        files.iter().for_each(|path| _ = fs::remove_file(path));
        signals::die_of(signal);
    }
    files
}

/// A file that is removed when this is dropped, or when a signal ends the process.
#[derive(Debug)]
pub(crate) struct TemporaryFile(PathBuf);

impl TemporaryFile {
    /// Takes charge of the file that `create` makes and names. No signal comes in between.
    pub(crate) fn create<T>(
        create: impl FnOnce() -> io::Result<(T, PathBuf)>,
    ) -> io::Result<(T, Self)> {
        watch()?;
        let mut files = lock();
        let (file, path) = create()?;
        files.push(path.clone());
        Ok((file, Self(path)))
    }

    pub(crate) fn path(&self) -> &Path {
        &self.0
    }
}

impl Drop for TemporaryFile {
    fn drop(&mut self) {
        let mut files = lock();
        files.retain(|path| *path != self.0);
        // After a rename there is nothing left to remove.
        let _ = fs::remove_file(&self.0);
    }
}
