//! A named FIFO in front of a command's pipe.
//!
//! Opening a FIFO waits for the other side, and a reader that comes after the writer has left
//! waits for ever. So a thread does the opening, and copies between the FIFO and the pipe.

use std::fs::File;
use std::io::{self, Read, Write};
use std::os::fd::AsFd;
use std::os::unix::fs::OpenOptionsExt;
use std::os::unix::net::UnixStream;
use std::path::{Path, PathBuf};
use std::thread::{self, JoinHandle};

use nix::errno::Errno;
use nix::fcntl::{FcntlArg, OFlag, fcntl};
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use nix::sys::stat::Mode;
use nix::unistd::{mkdtemp, mkfifo};
use shword_word::ast::Direction;
use shword_word::{Field, Scope};

use crate::halt;

#[derive(Debug)]
pub(crate) struct Fifo {
    path: PathBuf,
    relay: Option<Relay>,
    is_linked: bool,
}

/// The thread that copies.
#[derive(Debug)]
struct Relay {
    /// The thread writes a byte here once it has opened the FIFO, and stops when this is closed.
    control: UnixStream,
    thread: JoinHandle<io::Result<()>>,
}

impl Fifo {
    /// A FIFO that stands for `pipe`, in a new directory that only this user can enter.
    pub(crate) fn new(pipe: File, direction: Direction, scope: &Scope<'_>) -> io::Result<Self> {
        let preferred = temporary_directory(scope);
        let mut fifos = halt::fifos();
        let path = private_directory(preferred)?.join("fifo");
        fifos.push(path.clone());
        let made = mkfifo(&path, Mode::S_IRUSR | Mode::S_IWUSR);
        drop(fifos);
        let mut fifo = Self { path: path.clone(), relay: None, is_linked: true };
        made?;
        let (control, mut stop) = UnixStream::pair()?;
        let thread = thread::Builder::new().spawn(move || {
            let is_source = direction == Direction::Write;
            let named = File::options().read(is_source).write(!is_source).open(path);
            stop.write_all(&[0])?;
            if is_source { copy(named?, pipe, &stop) } else { copy(pipe, named?, &stop) }
        })?;
        fifo.relay = Some(Relay { control, thread });
        Ok(fifo)
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// Removes the FIFO. If nobody has opened it, the command finds its pipe closed.
    pub(crate) fn unlink(&mut self) {
        if !std::mem::take(&mut self.is_linked) {
            return;
        }
        // If someone else removed the FIFO, nothing can wake a thread that waits to open it. Such
        // a thread is let go, since joining it would hang.
        self.relay.take_if(|relay| !relay.get_past_open(&self.path));
        let mut fifos = halt::fifos();
        fifos.retain(|path| *path != self.path);
        halt::remove(&self.path);
    }
}

impl Relay {
    /// Wakes the thread if it still waits in `open`, and returns whether it is past that now.
    fn get_past_open(&mut self, path: &Path) -> bool {
        let mut watched = [PollFd::new(self.control.as_fd(), PollFlags::POLLIN)];
        poll(&mut watched, PollTimeout::ZERO) == Ok(1)
            || open_both_sides(path).is_ok_and(|_sides| self.control.read_exact(&mut [0]).is_ok())
    }
}

impl Drop for Fifo {
    fn drop(&mut self) {
        self.unlink();
        if let Some(Relay { control, thread }) = self.relay.take() {
            drop(control);
            let _ = thread.join();
        }
    }
}

/// What `TMPDIR` names. An empty one counts as unset, and not as the current directory.
fn temporary_directory(scope: &Scope<'_>) -> Option<PathBuf> {
    let named = match scope.text("TMPDIR") {
        Some(text) => Field::new(&text).to_path_buf(),
        None => std::env::temp_dir(),
    };
    let base = scope.settings().directory.as_deref().unwrap_or(Path::new(""));
    (!named.as_os_str().is_empty()).then(|| base.join(named))
}

/// A new directory in `preferred`, or, as in bash, in `/tmp` if that cannot be written.
fn private_directory(preferred: Option<PathBuf>) -> io::Result<PathBuf> {
    let make_in = |parent: &Path| Ok(mkdtemp(&std::path::absolute(parent.join("shword-XXXXXX"))?)?);
    match preferred.map(|parent| make_in(&parent)) {
        Some(Ok(directory)) => Ok(directory),
        _ => make_in(Path::new("/tmp")),
    }
}

fn open_both_sides(path: &Path) -> io::Result<[File; 2]> {
    let flags = OFlag::O_NONBLOCK.bits();
    let reader = File::options().read(true).custom_flags(flags).open(path)?;
    Ok([reader, File::options().write(true).custom_flags(flags).open(path)?])
}

/// Copies until `source` ends, `sink` is closed, or `stop` is.
fn copy(mut source: File, mut sink: File, stop: &UnixStream) -> io::Result<()> {
    fcntl(&sink, FcntlArg::F_SETFL(OFlag::O_NONBLOCK))?;
    let mut buffer = vec![0; 64 << 10];
    loop {
        let count = when_ready(&mut source, PollFlags::POLLIN, stop, |it| it.read(&mut buffer))?;
        if count == 0 {
            return Ok(());
        }
        let mut rest = &buffer[..count];
        while !rest.is_empty() {
            rest = &rest[when_ready(&mut sink, PollFlags::POLLOUT, stop, |it| it.write(rest))?..];
        }
    }
}

fn when_ready(
    file: &mut File,
    event: PollFlags,
    stop: &UnixStream,
    mut transfer: impl FnMut(&mut File) -> io::Result<usize>,
) -> io::Result<usize> {
    use io::ErrorKind::{BrokenPipe, Interrupted, WouldBlock};
    loop {
        let mut watched =
            [PollFd::new(file.as_fd(), event), PollFd::new(stop.as_fd(), PollFlags::POLLIN)];
        match poll(&mut watched, PollTimeout::NONE) {
            Err(Errno::EINTR) => continue,
            polled => polled?,
        };
        if watched[1].any() != Some(false) {
            return Err(BrokenPipe.into());
        }
        match transfer(file) {
            Err(cause) if matches!(cause.kind(), Interrupted | WouldBlock) => {}
            done => return done,
        }
    }
}
