use std::fmt;
use std::sync::Arc;

use shword_eval::report::Request;
use shword_pipeline::Context;
use shword_word::{Result, Settings, Variables};

use crate::{Inspection, Sources, Unsupplied};

/// Says what expanding a text would do. It runs no command, reads no directory, looks up no
/// account, and reads a file only through the reader of its [`sources`](Self::sources).
#[derive(Clone)]
#[must_use]
pub struct Inspector<'v> {
    variables: Arc<dyn Variables + 'v>,
    settings: Settings,
    unsupplied: Unsupplied,
    sources: Sources<'v>,
    wrappers: Vec<Vec<Vec<u8>>>,
}

impl<'v> Inspector<'v> {
    /// An inspector that knows `variables`, each of which must be the same at every read.
    pub fn new(variables: impl Variables + 'v) -> Self {
        let (unsupplied, sources, wrappers) = Default::default();
        Self {
            variables: Arc::new(variables),
            settings: Settings::new(),
            unsupplied,
            sources,
            wrappers,
        }
    }

    /// Replaces all settings: options, limits, locale and arguments. A script starts in their
    /// directory, which need not exist, or else in the one that `PWD` names.
    pub fn settings(mut self, settings: Settings) -> Self {
        self.settings = settings;
        self
    }

    /// Sets what is assumed of all other variables.
    pub fn unsupplied(mut self, unsupplied: Unsupplied) -> Self {
        self.unsupplied = unsupplied;
        self
    }

    /// Sets which files a `source` is followed into, and which are taken on trust.
    pub fn sources(self, sources: Sources<'v>) -> Self {
        Self { sources, ..self }
    }

    /// Adds a wrapper of your own, such as `uv run`. The words after these are a command, which is
    /// listed in [`runs`](crate::Invocation::runs), unless they begin with an option.
    pub fn wrapper(mut self, prefix: impl AsRef<[u8]>) -> Self {
        let words = prefix.as_ref().split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
        self.wrappers
            .extend(Some(Vec::from_iter(words.map(<[u8]>::to_vec))).filter(|it| !it.is_empty()));
        self
    }

    fn request(&self) -> Request<'_> {
        let Self { variables, settings, unsupplied, sources, wrappers } = self;
        Request { variables: &**variables, unsupplied: *unsupplied, settings, sources, wrappers }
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
        self.request().inspect(text.as_ref(), Some(context))
    }

    /// Inspects `text` as a script. Each program that bash would start for it is among the
    /// [`invocations`](Inspection::invocations), by its name or as one that is not known.
    ///
    /// What a wrapper such as `sudo`, `xargs` or `sh -c` starts is in its
    /// [`runs`](crate::Invocation::runs). What any other program does is yours to judge.
    ///
    /// # Errors
    ///
    /// Bad syntax, or passing a limit in any branch: there is no partial answer.
    pub fn inspect_script(&self, text: impl AsRef<[u8]>) -> Result<Inspection> {
        self.request().inspect(text.as_ref(), None)
    }
}

impl fmt::Debug for Inspector<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Inspector")
            .field("settings", &self.settings)
            .field("unsupplied", &self.unsupplied)
            .field("sources", &self.sources)
            .finish_non_exhaustive()
    }
}
