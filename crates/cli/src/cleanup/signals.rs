//! Catching the signals that would end the process.
//!
//! A handler may do almost nothing, so it notes the signal and wakes a thread, which cleans up.

#![allow(unsafe_code, reason = "the standard library has no interface to signals")]

use std::ffi::{c_int, c_void};
use std::io::{self, Read};
use std::os::fd::IntoRawFd;
use std::os::unix::net::UnixStream;
use std::sync::atomic::{AtomicI32, Ordering::SeqCst};
use std::{mem, ptr, thread};

use nix::errno::Errno;

use crate::startup;

/// The signals that end a process by default, less those that report a crash.
const FATAL: [c_int; 11] = [
    libc::SIGHUP,
    libc::SIGINT,
    libc::SIGQUIT,
    libc::SIGTERM,
    libc::SIGALRM,
    libc::SIGUSR1,
    libc::SIGUSR2,
    libc::SIGXCPU,
    libc::SIGXFSZ,
    libc::SIGVTALRM,
    libc::SIGPROF,
];

/// The latest signal, or 0.
static RECEIVED: AtomicI32 = AtomicI32::new(0);

/// The socket that wakes the thread, or -1 before [`watch`].
static WAKER: AtomicI32 = AtomicI32::new(-1);

/// Cleans up on signals from now on. A signal that the caller ignores, as `nohup` does SIGHUP,
/// stays ignored.
pub(crate) fn watch() -> io::Result<()> {
    if WAKER.load(SeqCst) >= 0 {
        return Ok(());
    }
    let (mut sleeper, waker) = UnixStream::pair()?;
    waker.set_nonblocking(true)?;
    thread::Builder::new().spawn(move || {
        while sleeper.read_exact(&mut [0]).is_ok() {
            super::stop_if_signalled();
        }
    })?;
    WAKER.store(waker.into_raw_fd(), SeqCst);
    let signals = FATAL.into_iter();
    #[cfg(target_os = "linux")]
    let signals = signals
        .chain([libc::SIGABRT, libc::SIGIO, libc::SIGPWR])
        .chain(libc::SIGRTMIN()..=libc::SIGRTMAX());
    signals.filter(|&signal| !startup::is_ignored(signal)).for_each(catch);
    Ok(())
}

fn catch(signal: c_int) {
    // SAFETY: all zeros is a valid `sigaction`, and `note` is safe to run as a handler.
    unsafe {
        let mut action: libc::sigaction = mem::zeroed();
        action.sa_sigaction = note as *const () as libc::sighandler_t;
        action.sa_flags = libc::SA_SIGINFO | libc::SA_RESTART;
        libc::sigaction(signal, &action, ptr::null_mut());
    }
}

extern "C" fn note(signal: c_int, _: *mut libc::siginfo_t, _: *mut c_void) {
    let errno = Errno::last_raw();
    RECEIVED.store(signal, SeqCst);
    // SAFETY: `write` is async-signal-safe, and the socket is never closed.
    unsafe { libc::write(WAKER.load(SeqCst), [0_u8].as_ptr().cast(), 1) };
    Errno::set_raw(errno);
}

pub(super) fn received() -> Option<c_int> {
    Some(RECEIVED.load(SeqCst)).filter(|&signal| signal != 0)
}

/// Ends the process by `signal` itself, since a shell stops a loop only for a child that did so.
pub(super) fn die_of(signal: c_int) -> ! {
    // SAFETY: these calls take no pointers.
    unsafe {
        libc::signal(signal, libc::SIG_DFL);
        libc::raise(signal);
        // The first process of a container survives a signal that has no handler.
        libc::_exit(128 + signal)
    }
}
