//! The state that the process inherits, some of which Rust's runtime changes before `main`.

#![allow(unsafe_code, reason = "this runs before the standard library is set up")]

use std::ffi::c_int;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::{mem, ptr};

// Rust loads its unwinder from libgcc_s, which takes a twentieth of a short call. With GCC's static
// copy, the C library is the only one to load.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[link(name = "gcc_eh", kind = "static", modifiers = "-bundle")]
unsafe extern "C" {}

static WAS_SIGPIPE_IGNORED: AtomicBool = AtomicBool::new(false);

#[used]
#[cfg_attr(target_vendor = "apple", unsafe(link_section = "__DATA,__mod_init_func"))]
#[cfg_attr(not(target_vendor = "apple"), unsafe(link_section = ".init_array"))]
static BEFORE_MAIN: extern "C" fn() = before_main;

extern "C" fn before_main() {
    keep_closed_streams_unusable();
    WAS_SIGPIPE_IGNORED.store(is_ignored(libc::SIGPIPE), Relaxed);
}

/// Rust opens `/dev/null` on a closed standard stream, so `shword template -o out <&-` would read
/// an empty template. Opened the wrong way round, it still holds the number, but each use fails.
/// A program that shword starts finds the stream closed.
fn keep_closed_streams_unusable() {
    for (descriptor, access) in [(0, libc::O_WRONLY), (1, libc::O_RDONLY), (2, libc::O_RDONLY)] {
        // SAFETY: the path is a C string. `open` takes the lowest free number, which is this one.
        unsafe {
            if libc::fcntl(descriptor, libc::F_GETFD) == -1 {
                libc::open(c"/dev/null".as_ptr(), access | libc::O_CLOEXEC);
            }
        }
    }
}

/// Whether the process ignores `signal` now.
pub(crate) fn is_ignored(signal: c_int) -> bool {
    // SAFETY: all zeros is a valid `sigaction`, and a null action changes nothing.
    unsafe {
        let mut current: libc::sigaction = mem::zeroed();
        libc::sigaction(signal, ptr::null(), &mut current) == 0
            && current.sa_sigaction == libc::SIG_IGN
    }
}

/// The ignored signals that a program has to be given back. Rust ignores SIGPIPE in shword and
/// resets it in children, and waiting for a child needs SIGCHLD reset.
pub(crate) fn ignored_by_caller() -> Vec<c_int> {
    let pipe = WAS_SIGPIPE_IGNORED.load(Relaxed).then_some(libc::SIGPIPE);
    let child = is_ignored(libc::SIGCHLD).then_some(libc::SIGCHLD);
    pipe.into_iter().chain(child).collect()
}
