//! A named FIFO in front of a command's pipe.
//!
//! Opening a FIFO waits for the other side, and a reader that comes after the writer has left
//! waits for ever. So a thread does the opening, and copies between the FIFO and the pipe.

use std::fs::{self, File};
use std::io::{self, PipeReader, PipeWriter, Read, Write};
use std::os::fd::AsFd;
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::thread::{self, JoinHandle};

use nix::errno::Errno;
use nix::fcntl::{FcntlArg, OFlag, fcntl};
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use nix::sys::stat::Mode;
use nix::unistd::{mkdtemp, mkfifo};
use shword_word::ast::Direction;

#[derive(Debug)]
pub(crate) struct Fifo {
    directory: PathBuf,
    /// Set when the thread no longer waits in `open`.
    opened: Arc<OnceLock<()>>,
    /// Closing the pipe stops the thread.
    relay: Option<(PipeWriter, JoinHandle<io::Result<()>>)>,
    is_linked: bool,
}

impl Fifo {
    /// A FIFO that stands for `pipe`, in a new directory that only this user can enter.
    pub(crate) fn new(pipe: File, direction: Direction) -> io::Result<Self> {
        let template = std::path::absolute(std::env::temp_dir().join("shword-XXXXXX"))?;
        let directory = mkdtemp(&template)?;
        let mut fifo = Self { directory, opened: Arc::default(), relay: None, is_linked: true };
        let (path, opened) = (fifo.path(), Arc::clone(&fifo.opened));
        mkfifo(&path, Mode::S_IRUSR | Mode::S_IWUSR)?;
        let (stop, stopper) = io::pipe()?;
        let thread = thread::Builder::new().spawn(move || {
            let is_source = direction == Direction::Write;
            let named = File::options().read(is_source).write(!is_source).open(path);
            opened.get_or_init(|| ());
            if is_source { copy(named?, pipe, &stop) } else { copy(pipe, named?, &stop) }
        })?;
        fifo.relay = Some((stopper, thread));
        Ok(fifo)
    }

    pub(crate) fn path(&self) -> PathBuf {
        self.directory.join("fifo")
    }

    /// Removes the FIFO. If nobody has opened it, the command finds its pipe closed.
    pub(crate) fn unlink(&mut self) {
        if !std::mem::take(&mut self.is_linked) {
            return;
        }
        let path = self.path();
        if self.relay.is_some()
            && self.opened.get().is_none()
            && let Ok(_both_sides) = open_both_sides(&path)
        {
            self.opened.wait();
        }
        let _ = fs::remove_file(path);
        let _ = fs::remove_dir(&self.directory);
    }
}

impl Drop for Fifo {
    fn drop(&mut self) {
        self.unlink();
        // If someone else removed the FIFO, nothing can wake a thread that waits to open it.
        if let Some((stopper, thread)) = self.relay.take()
            && self.opened.get().is_some()
        {
            drop(stopper);
            let _ = thread.join();
        }
    }
}

fn open_both_sides(path: &Path) -> io::Result<[File; 2]> {
    let flags = OFlag::O_NONBLOCK.bits();
    let reader = File::options().read(true).custom_flags(flags).open(path)?;
    Ok([reader, File::options().write(true).custom_flags(flags).open(path)?])
}

/// Copies until `source` ends, `sink` is closed, or `stop` is.
fn copy(mut source: File, mut sink: File, stop: &PipeReader) -> io::Result<()> {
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
    stop: &PipeReader,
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
