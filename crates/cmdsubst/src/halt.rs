//! Ending the timed commands of the whole process, for a program that a signal is about to end.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// The process groups of the commands that are running under a `command-ms` limit.
static TIMED_GROUPS: Mutex<Vec<i32>> = Mutex::new(Vec::new());

pub(crate) fn timed_groups() -> MutexGuard<'static, Vec<i32>> {
    TIMED_GROUPS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// From [`halt`]. While it lives, a thread that starts or finishes a timed command waits.
#[derive(Debug)]
#[must_use = "hold it until the process exits"]
pub struct Halt {
    _groups: MutexGuard<'static, Vec<i32>>,
}

/// Kills every command that a [`BashRunner`](crate::BashRunner) is running under a `command-ms`
/// limit, with its children.
///
/// Such a command has a process group of its own, so Ctrl-C does not reach it, and once this
/// process has gone nothing enforces its limit. The library catches no signals: call this from
/// your own code for them, on a thread and not in the handler itself, and then exit.
pub fn halt() -> Halt {
    let groups = timed_groups();
    #[cfg(unix)]
    for &group in groups.iter() {
        use nix::sys::signal::{Signal, killpg};
        let _ = killpg(nix::unistd::Pid::from_raw(group), Signal::SIGKILL);
    }
    Halt { _groups: groups }
}
