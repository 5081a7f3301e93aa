//! A running shell, which never outlives its owner.

use std::io::{self, Read};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::process::{Child, Command, ExitStatus};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};
use std::{mem, ptr};

use nix::fcntl::{FcntlArg, OFlag, fcntl};
use nix::libc;
use nix::sys::signal::{Signal, kill, killpg};
use nix::unistd::{AccessFlags, Pid, access};
use shword_word::Result;

use super::cannot;
use super::read::Deadline;
use crate::halt::timed_groups;
use crate::{Job, PipeReader};

/// The value of `$?` after SIGKILL.
const KILLED: i32 = 128 + Signal::SIGKILL as i32;

/// Whether a child's exit status may be lost. The kernel drops it if SIGCHLD is ignored, and a
/// program's own handler may collect it first.
#[allow(unsafe_code, reason = "nix cannot ask for a signal's action without changing it")]
pub(super) fn may_be_reaped_by_others() -> bool {
    // SAFETY: all zeros is a valid `sigaction`, and a null action changes nothing.
    let action = unsafe {
        let mut action: libc::sigaction = mem::zeroed();
        libc::sigaction(libc::SIGCHLD, ptr::null(), &mut action);
        action
    };
    action.sa_sigaction != libc::SIG_DFL || action.sa_flags & libc::SA_NOCLDWAIT != 0
}

/// A child that is ended and reaped on drop. Under a deadline it leads a process group.
#[derive(Debug)]
pub(super) struct Process {
    child: Child,
    deadline: Deadline,
    /// Where the shell writes the exit status, if it [may be lost](may_be_reaped_by_others).
    status_pipe: Option<PipeReader>,
    /// The value for `$?`, once the child has ended.
    status: Option<i32>,
}

impl Process {
    pub(super) fn start(
        shell: &mut Command,
        deadline: Deadline,
        status_pipe: Option<PipeReader>,
    ) -> io::Result<Self> {
        if let Some(pipe) = &status_pipe {
            fcntl(pipe, FcntlArg::F_SETFL(OFlag::O_NONBLOCK))?;
            check_that_it_can_start(shell)?;
        }
        let child = if deadline.left().is_some() {
            // The lock is taken first, so that `halt` cannot miss a command that is just starting.
            let mut groups = timed_groups();
            let child = shell.process_group(0).spawn()?;
            groups.push(child.id() as i32);
            child
        } else {
            shell.spawn()?
        };
        Ok(Self { child, deadline, status_pipe, status: None })
    }

    pub(super) fn deadline(&self) -> Deadline {
        self.deadline
    }

    /// Waits until the deadline for the value of `$?`.
    pub(super) fn exit_status(&mut self) -> Result<i32> {
        self.wait(self.deadline.left())?.ok_or_else(|| self.deadline.exceeded())
    }

    fn pid(&self) -> Pid {
        Pid::from_raw(self.child.id() as i32)
    }

    /// The value for `$?`, or `None` if the child still runs after `patience`.
    fn wait(&mut self, patience: Option<Duration>) -> Result<Option<i32>> {
        if self.status.is_some() {
            return Ok(self.status);
        }
        let waited = match patience {
            None => self.child.wait().map(Some),
            Some(patience) => self.poll_for(patience),
        };
        if matches!(waited, Ok(None)) {
            return Ok(None);
        }
        // After a failure the child is gone as well, and its id may be someone else's.
        self.status = Some(KILLED);
        match (waited, self.status_pipe.take().map(read_status)) {
            (_, Some(Some(reported))) => self.status = Some(reported),
            (Ok(status), _) => self.status = status.map(shell_status),
            // A shell that wrote nothing was killed.
            (Err(_), Some(None)) => {}
            (Err(cause), None) => return Err(cannot("wait for the command", cause)),
        }
        Ok(self.status)
    }

    fn poll_for(&mut self, patience: Duration) -> io::Result<Option<ExitStatus>> {
        let start = Instant::now();
        loop {
            let status = self.child.try_wait()?;
            let waited = start.elapsed();
            if status.is_some() || waited >= patience {
                return Ok(status);
            }
            thread::sleep((waited / 4).clamp(Duration::from_micros(50), Duration::from_millis(10)));
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let is_timed = self.deadline.left().is_some();
        if self.status.is_none() {
            // If others reap our children, an ended one's id is free for any new process.
            if self.child.try_wait().is_ok_and(|status| status.is_none()) {
                kill_tree(self.pid());
            }
            if is_timed {
                let _ = killpg(self.pid(), Signal::SIGKILL);
            }
            let _ = self.child.wait();
        }
        if is_timed {
            timed_groups().retain(|&group| group != self.pid().as_raw());
        }
    }
}

/// `Command::spawn` panics if the program fails to start and it cannot then reap the child.
fn check_that_it_can_start(shell: &Command) -> io::Result<()> {
    let program = Path::new(shell.get_program());
    if program.is_absolute() {
        access(program, AccessFlags::X_OK)?;
    }
    if let Some(directory) = shell.get_current_dir() {
        access(&directory.join("."), AccessFlags::X_OK)?;
    }
    Ok(())
}

fn read_status(mut pipe: PipeReader) -> Option<i32> {
    let mut line = [0; 8];
    let length = pipe.read(&mut line).ok()?;
    std::str::from_utf8(&line[..length]).ok()?.trim_end().parse().ok()
}

fn shell_status(status: ExitStatus) -> i32 {
    status.code().unwrap_or_else(|| 128 + status.signal().unwrap_or(0))
}

/// Kills `root`, and its descendants where `/proc` lists them.
fn kill_tree(root: Pid) {
    let mut unvisited = vec![root];
    let mut stopped = Vec::new();
    while let Some(pid) = unvisited.pop() {
        // A stopped process starts no more children, and reaps none whose id we have read.
        if kill(pid, Signal::SIGSTOP).is_ok() {
            let list = std::fs::read_to_string(format!("/proc/{pid}/task/{pid}/children"));
            let children = list.iter().flat_map(|list| list.split_whitespace());
            unvisited.extend(children.filter_map(|id| id.parse().ok()).map(Pid::from_raw));
            stopped.push(pid);
        }
    }
    for pid in stopped {
        let _ = kill(pid, Signal::SIGKILL);
    }
}

/// The command of a process substitution. Nobody waits for it, so a thread enforces its deadline.
#[derive(Debug)]
pub(super) struct Background {
    process: Process,
    /// Dropping the sender stops the thread, which returns whether it had sent SIGKILL.
    watchdog: Option<(Sender<()>, JoinHandle<bool>)>,
}

impl Background {
    pub(super) fn new(process: Process) -> Result<Self> {
        let Some(left) = process.deadline.left() else {
            return Ok(Self { process, watchdog: None });
        };
        let (sender, receiver) = mpsc::channel();
        let group = process.pid();
        let watch = move || {
            receiver.recv_timeout(left) == Err(RecvTimeoutError::Timeout)
                && killpg(group, Signal::SIGKILL).is_ok()
        };
        let thread = thread::Builder::new().spawn(watch);
        let thread = thread.map_err(|cause| cannot("start a thread", cause))?;
        Ok(Self { process, watchdog: Some((sender, thread)) })
    }

    /// Whether the watchdog struck before it was called off.
    fn call_off_watchdog(&mut self) -> bool {
        self.watchdog.take().is_some_and(|(sender, thread)| {
            drop(sender);
            thread.join().unwrap_or(false)
        })
    }
}

impl Job for Background {
    fn wait(&mut self, patience: Option<Duration>) -> Result<()> {
        match self.process.wait(patience)? {
            // The watchdog also strikes a command that has ended and is not yet reaped, such as a
            // producer whose reader has gone. That one has another status.
            Some(status) if self.call_off_watchdog() && status == KILLED => {
                Err(self.process.deadline.exceeded())
            }
            _ => Ok(()),
        }
    }
}

impl Drop for Background {
    fn drop(&mut self) {
        self.call_off_watchdog();
    }
}
