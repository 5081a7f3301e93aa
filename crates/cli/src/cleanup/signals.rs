//! Catching the signals that would end the process.
//!
//! A handler may do almost nothing, so it notes the signal and wakes a thread, which cleans up.
//! While the program of `shword run` is shword's child, the thread passes signals on to it instead.

#![allow(unsafe_code, reason = "the standard library has no interface to signals")]

use std::ffi::{c_int, c_void};
use std::io::{self, Read};
use std::os::fd::IntoRawFd;
use std::os::unix::net::UnixStream;
use std::process::{Command, ExitStatus};
use std::sync::atomic::{AtomicI32, Ordering::SeqCst};
use std::sync::{Mutex, MutexGuard, PoisonError};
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

/// The id of the child that gets our signals.
static PROGRAM: Mutex<Option<i32>> = Mutex::new(None);

/// What the handler sends in place of a signal's number if the program has had that signal too.
const FROM_TERMINAL: u8 = 0;

/// Cleans up on signals from now on. A signal that the caller ignores, as `nohup` does SIGHUP,
/// stays ignored.
pub(crate) fn watch() -> io::Result<()> {
    if WAKER.load(SeqCst) >= 0 {
        return Ok(());
    }
    let (mut sleeper, waker) = UnixStream::pair()?;
    waker.set_nonblocking(true)?;
    thread::Builder::new().spawn(move || {
        let mut message = [0];
        while sleeper.read_exact(&mut message).is_ok() {
            match (*program(), message) {
                (None, _) => super::stop_if_signalled(),
                (Some(_), [FROM_TERMINAL]) => {}
                // SAFETY: this takes no pointer.
                (Some(id), [signal]) => _ = unsafe { libc::kill(id, signal.into()) },
            }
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

/// Runs `command` to its end, and passes signals on to it meanwhile. Also says whether any came.
pub(crate) fn supervise(command: &mut Command) -> io::Result<(ExitStatus, bool)> {
    watch()?;
    // SAFETY: this takes no pointer. While SIGCHLD is ignored, exit statuses are thrown away.
    unsafe { libc::signal(libc::SIGCHLD, libc::SIG_DFL) };
    let mut child = {
        let mut program = program();
        super::stop_if_signalled();
        let child = command.spawn()?;
        *program = Some(child.id() as i32);
        child
    };
    let status = child.wait();
    let mut program = program();
    *program = None;
    Ok((status?, RECEIVED.swap(0, SeqCst) != 0))
}

fn program() -> MutexGuard<'static, Option<i32>> {
    PROGRAM.lock().unwrap_or_else(PoisonError::into_inner)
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

extern "C" fn note(signal: c_int, details: *mut libc::siginfo_t, _: *mut c_void) {
    let errno = Errno::last_raw();
    RECEIVED.store(signal, SeqCst);
    // SAFETY: under `SA_SIGINFO` the kernel passes a valid pointer.
    let details = unsafe { &*details };
    // Ctrl-C and Ctrl-\ go to the whole process group, and a second one often means "quit at once".
    let is_key = matches!(signal, libc::SIGINT | libc::SIGQUIT) && is_from_kernel(details);
    let message = [if is_key { FROM_TERMINAL } else { signal as u8 }];
    // SAFETY: `write` is async-signal-safe, and the socket is never closed.
    unsafe { libc::write(WAKER.load(SeqCst), message.as_ptr().cast(), 1) };
    Errno::set_raw(errno);
}

fn is_from_kernel(details: &libc::siginfo_t) -> bool {
    #[cfg(target_os = "linux")]
    return details.si_code == libc::SI_KERNEL;
    // SAFETY: the field is there for every signal that a key can send.
    #[cfg(not(target_os = "linux"))]
    return unsafe { details.si_pid() } == 0;
}

pub(super) fn received() -> Option<c_int> {
    Some(RECEIVED.load(SeqCst)).filter(|&signal| signal != 0)
}

/// Ends the process by `signal` itself, since a shell stops a loop only for a child that did so.
pub(crate) fn die_of(signal: c_int) -> ! {
    // SAFETY: these calls take no pointers.
    unsafe {
        libc::signal(signal, libc::SIG_DFL);
        libc::raise(signal);
        // The first process of a container survives a signal that has no handler.
        libc::_exit(128 + signal)
    }
}
