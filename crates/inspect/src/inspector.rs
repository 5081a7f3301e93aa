use std::fmt;
use std::sync::Arc;

use shword_eval::report;
use shword_pipeline::Context;
use shword_word::{Result, Settings, Variables};

use crate::{Inspection, Unsupplied};

/// Says what expanding a text would do. It runs no command, reads no directory or file, and looks
/// up no account.
#[derive(Clone)]
#[must_use]
pub struct Inspector<'v> {
    variables: Arc<dyn Variables + 'v>,
    settings: Settings,
    unsupplied: Unsupplied,
}

impl<'v> Inspector<'v> {
    /// An inspector that knows `variables`, each of which must be the same at every read.
    pub fn new(variables: impl Variables + 'v) -> Self {
        let (settings, unsupplied) = (Settings::new(), Unsupplied::default());
        Self { variables: Arc::new(variables), settings, unsupplied }
    }

    /// Replaces all settings: options, limits, locale and arguments.
    pub fn settings(mut self, settings: Settings) -> Self {
        self.settings = settings;
        self
    }

    /// Sets what is assumed of all other variables.
    pub fn unsupplied(mut self, unsupplied: Unsupplied) -> Self {
        self.unsupplied = unsupplied;
        self
    }

    /// Inspects `text` as the arguments of a command.
    ///
    /// # Errors
    ///
    /// As for [`inspect_as`](Self::inspect_as).
    pub fn inspect(&self, text: impl AsRef<[u8]>) -> Result<Inspection> {
        self.inspect_as(Context::Words, text)
    }

    /// Inspects `text` as it would be expanded in `context`.
    ///
    /// # Errors
    ///
    /// Text that cannot be read as words is an error, and so is passing a limit in any branch:
    /// there is no partial answer.
    pub fn inspect_as(&self, context: Context, text: impl AsRef<[u8]>) -> Result<Inspection> {
        let Self { variables, settings, unsupplied } = self;
        report::inspect(text.as_ref(), Some(context), &**variables, *unsupplied, settings)
    }

    /// Inspects `text` as a script. Each program that bash would start for it is among the
    /// [`invocations`](Inspection::invocations), by its name or as one that is not known.
    ///
    /// What a program does with its arguments is yours to judge: `sudo`, `xargs`, `env` and
    /// `sh -c` all run other commands.
    ///
    /// # Errors
    ///
    /// Bad syntax, or passing a limit in any branch: there is no partial answer.
    pub fn inspect_script(&self, text: impl AsRef<[u8]>) -> Result<Inspection> {
        let Self { variables, settings, unsupplied } = self;
        report::inspect(text.as_ref(), None, &**variables, *unsupplied, settings)
    }
}

impl fmt::Debug for Inspector<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Inspector")
            .field("settings", &self.settings)
            .field("unsupplied", &self.unsupplied)
            .finish_non_exhaustive()
    }
}
