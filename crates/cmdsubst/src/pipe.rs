//! Pipes. The standard library has them from Rust 1.87 on; older compilers get those of `os_pipe`.

#[cfg(unix)]
use std::{io, os::fd::OwnedFd};

#[cfg(unix)]
use shword_word::ast::Direction;

#[rustversion::since(1.87)]
use std::io as provider;

#[cfg(any(unix, windows))]
#[rustversion::before(1.87)]
use os_pipe as provider;

/// Where there are no pipes, the types still need a name.
#[cfg(not(any(unix, windows)))]
#[rustversion::before(1.87)]
mod provider {
    pub use std::fs::{File as PipeReader, File as PipeWriter};
}

/// `std::io::PipeReader`, or before Rust 1.87 that of `os_pipe`.
#[clippy::msrv = "1.87"]
pub type PipeReader = provider::PipeReader;

/// `std::io::PipeWriter`, or before Rust 1.87 that of `os_pipe`.
#[clippy::msrv = "1.87"]
pub type PipeWriter = provider::PipeWriter;

#[cfg(unix)]
#[clippy::msrv = "1.87"]
pub(crate) fn pipe() -> io::Result<(PipeReader, PipeWriter)> {
    provider::pipe()
}

/// The end of a pipe that the command of a process substitution gets.
#[derive(Debug)]
#[non_exhaustive]
pub enum Pipe {
    /// For `<(…)`: its standard output.
    Stdout(PipeWriter),
    /// For `>(…)`: its standard input.
    Stdin(PipeReader),
}

#[cfg(unix)]
impl Pipe {
    /// A new pipe: the command's end, and the caller's.
    ///
    /// # Errors
    ///
    /// If the process has no descriptors left.
    pub fn open(direction: Direction) -> io::Result<(Self, OwnedFd)> {
        let (reader, writer) = pipe()?;
        Ok(match direction {
            Direction::Read => (Self::Stdout(writer), reader.into()),
            Direction::Write => (Self::Stdin(reader), writer.into()),
        })
    }
}
