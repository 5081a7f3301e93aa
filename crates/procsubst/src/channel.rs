//! Our end of a command's pipe, and the path that leads to it.

use std::io;
use std::os::fd::{AsRawFd, FromRawFd, OwnedFd, RawFd};
use std::os::unix::process::CommandExt;
use std::process::Command;
use std::sync::Arc;

use nix::fcntl::{FcntlArg, FdFlag, fcntl};
use shword_cmdsubst::Pipe;
use shword_word::Scope;
use shword_word::ast::Direction;

use crate::Transport;
use crate::fifo::Fifo;

/// As in bash, the first path is `/dev/fd/63`. A script may reuse the low numbers: `exec 3>log`.
const FIRST_DESCRIPTOR: RawFd = 63;

#[derive(Debug)]
pub(crate) enum Channel {
    Descriptor(Arc<OwnedFd>),
    Fifo(Fifo),
    Closed,
}

impl Channel {
    /// A new channel, its path, and the end that the command gets.
    pub(crate) fn open(
        direction: Direction,
        transport: Transport,
        scope: &Scope<'_>,
    ) -> io::Result<(Self, Vec<u8>, Pipe)> {
        let (theirs, ours) = Pipe::open(direction)?;
        match transport {
            Transport::DevFd => {
                let ours = move_up(ours);
                let path = format!("/dev/fd/{}", ours.as_raw_fd());
                Ok((Self::Descriptor(Arc::new(ours)), path.into_bytes(), theirs))
            }
            Transport::Fifo => {
                let fifo = Fifo::new(ours.into(), direction, scope)?;
                let path = fifo.path().as_os_str().as_encoded_bytes().to_vec();
                Ok((Self::Fifo(fifo), path, theirs))
            }
        }
    }

    /// Keeps the descriptor open in this child alone. Any other child closes it on `exec`.
    #[allow(unsafe_code)]
    pub(crate) fn pass_to(&self, command: &mut Command) {
        let Self::Descriptor(descriptor) = self else { return };
        // A `Command` that outlives us must neither hold the pipe open nor pass on whatever has
        // taken its number.
        let descriptor = Arc::downgrade(descriptor);
        let keep_open = move || match descriptor.upgrade() {
            Some(open) => Ok(fcntl(&*open, FcntlArg::F_SETFD(FdFlag::empty())).map(drop)?),
            None => Ok(()),
        };
        // SAFETY: between `fork` and `exec` the closure uses only atomics and `fcntl`, which is
        // async-signal-safe. It frees nothing, because its reference is never the last.
        unsafe { command.pre_exec(keep_open) };
    }

    /// Makes the path stop working. Data that is on its way to the command still arrives.
    pub(crate) fn close(&mut self) {
        match self {
            Self::Fifo(fifo) => fifo.unlink(),
            _ => *self = Self::Closed,
        }
    }
}

/// The same pipe under a high number, if the process may have one.
#[allow(unsafe_code)]
fn move_up(descriptor: OwnedFd) -> OwnedFd {
    match fcntl(&descriptor, FcntlArg::F_DUPFD_CLOEXEC(FIRST_DESCRIPTOR)) {
        // SAFETY: `fcntl` has just made this descriptor, and nothing else owns it.
        Ok(copy) => unsafe { OwnedFd::from_raw_fd(copy) },
        Err(_) => descriptor,
    }
}
