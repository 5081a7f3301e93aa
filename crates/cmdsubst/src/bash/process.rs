//! A running shell, which never outlives its owner.

use std::io;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, ExitStatus};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use nix::sys::signal::{Signal, kill, killpg};
use nix::unistd::Pid;
use shword_word::Result;

use super::cannot;
use super::read::Deadline;
use crate::Job;
use crate::halt::timed_groups;

/// A child that is ended and reaped on drop. Under a deadline it leads a process group.
#[derive(Debug)]
pub(super) struct Process {
    child: Child,
    deadline: Deadline,
    is_reaped: bool,
}

impl Process {
    pub(super) fn start(shell: &mut Command, deadline: Deadline) -> io::Result<Self> {
        if deadline.left().is_none() {
            return Ok(Self { child: shell.spawn()?, deadline, is_reaped: false });
        }
        // The lock is taken first, so that `halt` cannot miss a command that is just starting.
        let mut groups = timed_groups();
        let child = shell.process_group(0).spawn()?;
        groups.push(child.id() as i32);
        Ok(Self { child, deadline, is_reaped: false })
    }

    pub(super) fn deadline(&self) -> Deadline {
        self.deadline
    }

    /// Waits until the deadline for the value of `$?`.
    pub(super) fn exit_status(&mut self) -> Result<i32> {
        let status = self.wait(self.deadline.left())?.ok_or_else(|| self.deadline.exceeded())?;
        Ok(status.code().unwrap_or_else(|| 128 + status.signal().unwrap_or(0)))
    }

    fn pid(&self) -> Pid {
        Pid::from_raw(self.child.id() as i32)
    }

    fn wait(&mut self, patience: Option<Duration>) -> Result<Option<ExitStatus>> {
        let waited = match patience {
            None => self.child.wait().map(Some),
            Some(patience) => self.poll_for(patience),
        };
        // After a failure the child is gone as well, and its id may be someone else's.
        self.is_reaped = !matches!(waited, Ok(None));
        waited.map_err(|cause| cannot("wait for the command", cause))
    }

    fn poll_for(&mut self, patience: Duration) -> io::Result<Option<ExitStatus>> {
        let start = Instant::now();
        loop {
            let (status, waited) = (self.child.try_wait()?, start.elapsed());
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
        if !self.is_reaped {
            kill_tree(self.pid());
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

/// Kills `root`, and its descendants where `/proc` lists them.
fn kill_tree(root: Pid) {
    let (mut unvisited, mut stopped) = (vec![root], Vec::new());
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

/// The command of a process substitution. Nobody waits for it, so a thread minds its deadline.
#[derive(Debug)]
pub(super) struct Background {
    process: Process,
    /// Hanging up on the thread calls it off. It returns whether it had ended the command.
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
            Some(status)
                if self.call_off_watchdog() && status.signal() == Some(Signal::SIGKILL as i32) =>
            {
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
