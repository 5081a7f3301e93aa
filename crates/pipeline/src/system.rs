//! What an expansion may use of the system: commands, accounts, directories, host name and clock.

use std::sync::Arc;

#[cfg(feature = "commands")]
use shword_cmdsubst::Runner;
#[cfg(feature = "glob")]
use shword_glob::{FileSystem, RealFileSystem};
#[cfg(feature = "commands")]
use shword_procsubst::Transport;
#[cfg(feature = "prompt")]
use shword_prompt::{Machine, SystemMachine};
use shword_tilde::{HomeDirectories, SystemHomes};

/// With no runner, commands are denied. Each other `None` stands for the real system.
#[derive(Clone, Default)]
pub(crate) struct System {
    #[cfg(feature = "commands")]
    pub(crate) runner: Option<Arc<dyn Runner>>,
    #[cfg(feature = "commands")]
    pub(crate) transport: Transport,
    pub(crate) homes: Option<Arc<dyn HomeDirectories>>,
    #[cfg(feature = "glob")]
    pub(crate) files: Option<Arc<dyn FileSystem>>,
    #[cfg(feature = "prompt")]
    pub(crate) machine: Option<Arc<dyn Machine>>,
    #[cfg(feature = "glob")]
    pub(crate) glob_threads: usize,
}

impl System {
    #[cfg(feature = "commands")]
    pub(crate) fn runner(&self) -> Option<&dyn Runner> {
        self.runner.as_deref()
    }

    pub(crate) fn homes(&self) -> &dyn HomeDirectories {
        self.homes.as_deref().unwrap_or(&SystemHomes)
    }

    #[cfg(feature = "glob")]
    pub(crate) fn files(&self) -> &dyn FileSystem {
        self.files.as_deref().unwrap_or(&RealFileSystem)
    }

    #[cfg(feature = "prompt")]
    pub(crate) fn machine(&self) -> &dyn Machine {
        self.machine.as_deref().unwrap_or(&SystemMachine)
    }
}

impl crate::Expander<'_> {
    /// What runs commands and reads files. `None` if the text may do neither.
    #[cfg(feature = "commands")]
    pub fn current_runner(&self) -> Option<&dyn Runner> {
        self.system.runner()
    }
}
