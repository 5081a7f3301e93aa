//! The ways by which an expansion reaches beyond its variables.

use std::sync::Arc;

use shword_cmdsubst::Runner;
use shword_glob::{FileSystem, RealFileSystem};
use shword_procsubst::Transport;
use shword_prompt::{Machine, SystemMachine};
use shword_tilde::{HomeDirectories, SystemHomes};

/// With no runner, commands are denied. Each other `None` stands for the real system.
#[derive(Clone, Default)]
pub(crate) struct System {
    pub(crate) runner: Option<Arc<dyn Runner>>,
    pub(crate) transport: Transport,
    pub(crate) homes: Option<Arc<dyn HomeDirectories>>,
    pub(crate) files: Option<Arc<dyn FileSystem>>,
    pub(crate) machine: Option<Arc<dyn Machine>>,
    pub(crate) glob_threads: usize,
}

impl System {
    pub(crate) fn runner(&self) -> Option<&dyn Runner> {
        self.runner.as_deref()
    }

    pub(crate) fn homes(&self) -> &dyn HomeDirectories {
        self.homes.as_deref().unwrap_or(&SystemHomes)
    }

    pub(crate) fn files(&self) -> &dyn FileSystem {
        self.files.as_deref().unwrap_or(&RealFileSystem)
    }

    pub(crate) fn machine(&self) -> &dyn Machine {
        self.machine.as_deref().unwrap_or(&SystemMachine)
    }
}

impl crate::Expander<'_> {
    /// What runs commands and reads files. `None` if the text may do neither.
    pub fn current_runner(&self) -> Option<&dyn Runner> {
        self.system.runner()
    }
}
