//! Reading within the limits of time and size.

use std::io::{self, Read};
use std::os::fd::AsFd;
use std::time::{Duration, Instant};

use nix::errno::Errno;
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use shword_word::{Budget, Error, Limit, Limits, Result};

use super::cannot;

/// When the `command-ms` limit of one command runs out.
#[derive(Clone, Copy, Debug)]
pub(super) struct Deadline {
    end: Option<Instant>,
    limits: Limits,
}

impl Deadline {
    pub(super) fn starting_now(limits: Limits) -> Self {
        let end = match limits.get(Limit::CommandMillis) {
            u64::MAX => None,
            millis => Instant::now().checked_add(Duration::from_millis(millis)),
        };
        Self { end, limits }
    }

    /// The time that is left, if there is a limit.
    pub(super) fn left(&self) -> Option<Duration> {
        self.end.map(|end| end.saturating_duration_since(Instant::now()))
    }

    pub(super) fn exceeded(&self) -> Error {
        self.limits.exceeded(Limit::CommandMillis)
    }

    fn wait_for_input(&self, source: impl AsFd) -> Result<()> {
        loop {
            let timeout = match self.left() {
                None => PollTimeout::NONE,
                Some(Duration::ZERO) => return Err(self.exceeded()),
                Some(left) => (left.as_millis() + 1).try_into().unwrap_or(PollTimeout::MAX),
            };
            match poll(&mut [PollFd::new(source.as_fd(), PollFlags::POLLIN)], timeout) {
                Ok(0) | Err(Errno::EINTR) => {}
                Ok(_) => return Ok(()),
                Err(cause) => return Err(cannot("wait for output", cause)),
            }
        }
    }
}

/// All that `source` gives. Its size is checked against `budget`, and not yet charged to it.
pub(super) fn to_end(
    mut source: impl Read + AsFd,
    deadline: Deadline,
    budget: &Budget,
) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut chunk = vec![0; 64 << 10];
    loop {
        deadline.wait_for_input(&source)?;
        match source.read(&mut chunk) {
            Ok(0) => return Ok(bytes),
            Ok(count) if (bytes.len() + count) as u64 > budget.left(Limit::Bytes) => {
                return Err(budget.limits().exceeded(Limit::Bytes));
            }
            Ok(count) => bytes.extend_from_slice(&chunk[..count]),
            Err(cause) => match cause.kind() {
                io::ErrorKind::Interrupted | io::ErrorKind::WouldBlock => {}
                io::ErrorKind::IsADirectory => return Ok(bytes),
                _ => return Err(cannot("read", cause)),
            },
        }
    }
}
