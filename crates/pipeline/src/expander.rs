use std::ffi::OsStr;
use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

#[cfg(feature = "commands")]
use shword_cmdsubst::{BashRunner, Runner};
#[cfg(feature = "glob")]
use shword_glob::{FileSystem, MemoryFileSystem};
#[cfg(feature = "commands")]
use shword_procsubst::Transport;
#[cfg(feature = "prompt")]
use shword_prompt::{FixedMachine, Machine};
use shword_tilde::{HomeDirectories, HomeMap};
use shword_word::{
    Environment, Error, ErrorKind, Field, Layered, Limits, Result, Settings, ShellOption,
    ShellVariables, VariableMap, Variables,
};

use crate::short::Prepared;
use crate::system::System;
use crate::utf8::as_str;
use crate::{Context, Engine, Expansion, Match, Parsed, Paused, Pipeline, Step, Unset, short};

/// Expands text as bash would. Build it once, and use it from any thread.
///
/// Expanding never changes it: what the text assigns comes back in the [`Expansion`].
#[derive(Clone, Default)]
#[must_use]
pub struct Expander<'v> {
    variables: Option<Arc<dyn Variables + 'v>>,
    pub(crate) settings: Settings,
    pub(crate) unset: Unset,
    /// Whether the caller has chosen that rule.
    is_unset_chosen: bool,
    /// Whether `nounset` is on only because that rule needs it.
    is_nounset_implied: bool,
    pub(crate) pipeline: Pipeline,
    pub(crate) system: System,
}

/// Starting points.
impl Expander<'static> {
    /// An expander with no variables and bash's default options, in the `C.UTF-8` locale.
    /// It globs, and runs no command.
    pub fn new() -> Self {
        Self::default()
    }

    /// Like [`new`](Self::new), but as a bash that starts in the process's environment: with its
    /// variables, its locale, the options that it [turns on](Settings::follow), and the
    /// [`ShellVariables`], such as `RANDOM` and `UID`.
    pub fn from_env() -> Self {
        let mut expander = Self::new().variables(Layered(ShellVariables::new(), Environment));
        expander.settings.follow(&Environment);
        expander.settings.locale = shword_locale::from_variables(&Environment);
        expander
    }

    /// An expander for a stranger's text. It sees only the [`variables`](Self::variables) that it
    /// is given: no environment, account, directory, host name or clock. Its limits are
    /// [`Limits::tight`].
    pub fn untrusted() -> Self {
        let mut expander = Self::new().limits(Limits::tight()).homes(HomeMap::new());
        #[cfg(feature = "glob")]
        {
            expander = expander.file_system(MemoryFileSystem::default());
        }
        #[cfg(feature = "prompt")]
        {
            expander = expander.machine(FixedMachine::default());
        }
        expander.settings.shell_pid = Some(0);
        expander
    }
}

/// Variables and settings.
impl<'v> Expander<'v> {
    /// Takes the variables from `variables` alone.
    ///
    /// ```
    /// # use shword_pipeline::Expander;
    /// # use shword_word::{Environment, FromFn, TryFromFn};
    /// use std::collections::HashMap;
    ///
    /// let map = HashMap::from([("A", "1")]);
    /// let expanders = [
    ///     Expander::new().variables(&map),
    ///     Expander::new().variables([("A", "1")]),
    ///     Expander::new().variables(FromFn(|name: &str| (name == "A").then_some("1"))),
    ///     Expander::new().variables(TryFromFn(|_: &str| Ok::<_, std::io::Error>(Some("1")))),
    ///     Expander::new().variables(Environment).layer([("A", "1")]),
    /// ];
    /// assert!(expanders.iter().all(|expander| expander.value("$A").unwrap() == "1"));
    /// ```
    pub fn variables<'w>(self, variables: impl Variables + 'w) -> Expander<'w> {
        Expander {
            variables: Some(Arc::new(variables)),
            settings: self.settings,
            unset: self.unset,
            is_unset_chosen: self.is_unset_chosen,
            is_nounset_implied: self.is_nounset_implied,
            pipeline: self.pipeline,
            system: self.system,
        }
    }

    /// Puts `variables` on top of those that the expander has.
    pub fn layer(mut self, variables: impl Variables + 'v) -> Self {
        match self.variables.take() {
            Some(below) => self.variables(Layered(variables, below)),
            None => self.variables(variables),
        }
    }

    /// Expands only the variables whose names `filter` accepts. A reference to any other stays as
    /// it is written, default and all, for whichever program reads the text next.
    ///
    /// ```
    /// # use shword_pipeline::Expander;
    /// let expander = Expander::new().variables([("APP_DIR", "/srv")]);
    /// let ours = expander.only(|name| name.starts_with("APP_"));
    /// assert_eq!(ours.value("$APP_DIR$uri ${v:-1} ${a.b}")?, "/srv$uri ${v:-1} ${a.b}");
    /// # Ok::<(), shword_word::Error>(())
    /// ```
    pub fn only(mut self, filter: impl Fn(&str) -> bool + Send + Sync + 'static) -> Self {
        self.settings.naming.get_or_insert_default().filter = Some(Arc::new(filter));
        self
    }

    /// Lets a name in braces have dots and dashes inside it, in a [config value](Context::Value).
    /// `${my-key}` is then the variable `my-key`, so write a default as `${my:-key}`.
    ///
    /// ```
    /// # use shword_pipeline::Expander;
    /// let expander = Expander::new().variables([("env.HOST", "db")]).dotted_names();
    /// assert_eq!(expander.value("${env.HOST}:${db-port:-5432}")?, "db:5432");
    /// # Ok::<(), shword_word::Error>(())
    /// ```
    pub fn dotted_names(mut self) -> Self {
        self.settings.naming.get_or_insert_default().allows_dots = true;
        self
    }

    /// Replaces all settings: options, limits, locale, arguments and directory. A limit that
    /// `settings` has only because it is new does not loosen the expander's own, so
    /// [`untrusted`](Expander::untrusted) stays tight unless you set one.
    pub fn settings(mut self, settings: Settings) -> Self {
        self.settings.replace(settings);
        self.is_nounset_implied = false;
        self.imply_nounset()
    }

    /// The settings, to change them in place.
    pub fn settings_mut(&mut self) -> &mut Settings {
        &mut self.settings
    }

    /// Sets what becomes of a reference to an unset variable that has no default. Any rule but
    /// [`Unset::Expand`] also turns on `nounset`, so that arithmetic notices them too.
    pub fn unset(mut self, rule: Unset) -> Self {
        if self.is_nounset_implied {
            self = self.disable(ShellOption::NoUnset);
        }
        Self { unset: rule, is_unset_chosen: true, ..self }.imply_nounset()
    }

    fn imply_nounset(self) -> Self {
        if self.unset == Unset::Expand || self.settings.options.has(ShellOption::NoUnset) {
            return self;
        }
        Self { is_nounset_implied: true, ..self.enable(ShellOption::NoUnset) }
    }

    /// Turns `option` on.
    pub fn enable(mut self, option: ShellOption) -> Self {
        self.settings.options = self.settings.options.with(option);
        self.is_nounset_implied &= option != ShellOption::NoUnset;
        self
    }

    /// Turns `option` off.
    pub fn disable(mut self, option: ShellOption) -> Self {
        self.settings.options = self.settings.options.without(option);
        self.is_nounset_implied &= option != ShellOption::NoUnset;
        self
    }

    /// Sets what one expansion may use up.
    pub fn limits(mut self, limits: Limits) -> Self {
        self.settings.limits = limits;
        self
    }

    /// Sets `$1`, `$2` and so on.
    pub fn args(mut self, args: impl IntoIterator<Item = impl Into<Vec<u8>>>) -> Self {
        self.settings.args = args.into_iter().map(Into::into).collect();
        self
    }

    /// Sets the directory for globs, files and commands. The process's own stays as it is.
    pub fn directory(mut self, directory: impl Into<PathBuf>) -> Self {
        self.settings.directory = Some(directory.into());
        self
    }

    /// The settings in force.
    pub fn current_settings(&self) -> &Settings {
        &self.settings
    }

    /// The variables in force.
    #[inline]
    pub fn current_variables(&self) -> &dyn Variables {
        static NONE: VariableMap = VariableMap::new();
        self.variables.as_deref().unwrap_or(&NONE)
    }
}

/// What the text can reach.
impl Expander<'_> {
    /// Lets `$(…)`, backticks, `<(…)` and `>(…)` run in bash, and `$(<file)` read any file.
    #[cfg(feature = "commands")]
    pub fn allow_commands(self) -> Self {
        self.runner(BashRunner::new())
    }

    /// Allows commands and `$(<file)`, and hands them to `runner`.
    #[cfg(feature = "commands")]
    pub fn runner(mut self, runner: impl Runner + 'static) -> Self {
        self.system.runner = Some(Arc::new(runner));
        self
    }

    /// Sets the kind of path that process substitution gives.
    #[cfg(feature = "commands")]
    pub fn transport(mut self, transport: Transport) -> Self {
        self.system.transport = transport;
        self
    }

    /// Looks up `~user` in `homes` instead of the system's accounts.
    pub fn homes(mut self, homes: impl HomeDirectories + 'static) -> Self {
        self.system.homes = Some(Arc::new(homes));
        self
    }

    /// Globs in `files` instead of the real file system.
    #[cfg(feature = "glob")]
    pub fn file_system(mut self, files: impl FileSystem + 'static) -> Self {
        self.system.files = Some(Arc::new(files));
        self
    }

    /// Takes the user, host and time for `${x@P}` from `machine`.
    #[cfg(feature = "prompt")]
    pub fn machine(mut self, machine: impl Machine + 'static) -> Self {
        self.system.machine = Some(Arc::new(machine));
        self
    }

    /// Lets `**` walk a large tree on up to this many threads. By default none is started.
    #[cfg(feature = "glob")]
    pub fn glob_threads(mut self, threads: usize) -> Self {
        self.system.glob_threads = threads;
        self
    }
}

/// Expanding. Each method fails as [`expand_as`](Self::expand_as) does, and one that gives a
/// `String` also if the result is not UTF-8.
impl<'v> Expander<'v> {
    /// Expands `text` as the arguments of a command.
    #[inline]
    pub fn expand(&self, text: impl AsRef<[u8]>) -> Result<Expansion> {
        self.expand_as(Context::Words, text)
    }

    /// Expands `text` as it would be in `context`.
    ///
    /// # Errors
    ///
    /// The text is malformed, it asks for a command that is not allowed, a stage fails as bash's
    /// would (`${x:?}`, `$((1/0))`, `failglob`), or a limit is passed. The error's
    /// [`kind`](shword_word::Error::kind) tells which, and its span points into `text`.
    #[inline]
    pub fn expand_as(&self, context: Context, text: impl AsRef<[u8]>) -> Result<Expansion> {
        let text = text.as_ref();
        match short::fields(&Prepared::new(self), context, text) {
            Some(fields) => Ok(Expansion::of_fields(fields, &self.settings)),
            None => self.walk(context, text),
        }
    }

    /// Expands `text` to one string, as the right side of an assignment.
    #[inline]
    pub fn string(&self, text: impl AsRef<[u8]>) -> Result<String> {
        self.assignment_of(text.as_ref())
    }

    /// Expands `text` to one string, as a [config value](Context::Value). Unlike the function
    /// [`value`](crate::value), it refuses an unset variable only if [told to](Self::unset).
    #[inline]
    pub fn value(&self, text: impl AsRef<str>) -> Result<String> {
        self.value_of(text.as_ref())
    }

    /// Like [`value`](Self::value), for a path, which need not be UTF-8.
    pub fn value_path(&self, text: impl AsRef<OsStr>) -> Result<PathBuf> {
        self.expand_as(Context::Value, text.as_ref().as_encoded_bytes())?.into_path()
    }

    /// Like [`value`](Self::value), for `shword::de`: `None` if `text` stays as it is, and otherwise
    /// in `buffer`. A warning is an error, and so is an unset variable if no rule was chosen.
    #[doc(hidden)]
    #[inline]
    pub fn careful_value<'b>(
        &self,
        text: &str,
        buffer: &'b mut Vec<u8>,
    ) -> Result<Option<&'b str>> {
        if short::is_plain_value(&Prepared::new(self), text) {
            Ok(None)
        } else {
            self.careful_expansion(text, buffer)
        }
    }

    fn careful_expansion<'b>(
        &self,
        text: &str,
        buffer: &'b mut Vec<u8>,
    ) -> Result<Option<&'b str>> {
        let world = Prepared { refuses_unset: !self.is_unset_chosen, ..Prepared::new(self) };
        buffer.clear();
        if short::write_value(&world, text, buffer).is_none() {
            *buffer = self.careful_walk(text)?;
        }
        let value = as_str(buffer).map_or_else(|| Field::new(buffer).to_str(), Ok)?;
        Ok((value != text).then_some(value))
    }

    fn careful_walk(&self, text: &str) -> Result<Vec<u8>> {
        if !self.is_unset_chosen {
            return self.clone().unset(Unset::Refuse).careful_walk(text);
        }
        let value = self.walk(Context::Value, text.as_bytes())?;
        match value.warnings().first() {
            Some(warning) => Err(Error::new(ErrorKind::Syntax, warning.message().to_owned())),
            None => Ok(value.into_fields().into_bytes()),
        }
    }

    // These two are not generic, so the short path is compiled once for each, and not in the caller.
    fn assignment_of(&self, text: &[u8]) -> Result<String> {
        match short::assignment(&Prepared::new(self), text) {
            Some(string) => Ok(string),
            None => self.walk(Context::Assignment, text)?.into_string(),
        }
    }

    fn value_of(&self, text: &str) -> Result<String> {
        match short::value(&Prepared::new(self), text) {
            Some(string) => Ok(string),
            None => self.walk(Context::Value, text.as_bytes())?.into_string(),
        }
    }

    /// Expands `text` without the short path.
    #[inline(never)]
    pub(crate) fn walk(&self, context: Context, text: &[u8]) -> Result<Expansion> {
        self.engine().expand_once(context, text, None)
    }

    /// Expands `text` as a pattern of `case`, and tries it on `subject`.
    pub fn matches(&self, text: impl AsRef<[u8]>, subject: impl AsRef<[u8]>) -> Result<Match> {
        self.engine().matches(text.as_ref(), subject.as_ref())
    }

    /// Parses `text` once, to expand it many times. Only malformed text and limits fail here.
    pub fn parse(&self, context: Context, text: impl AsRef<[u8]>) -> Result<Parsed<'v>> {
        Parsed::new(self.clone(), context, text.as_ref())
    }

    /// Like [`expand_as`](Self::expand_as), and shows `observer` each step, up to any error.
    pub fn observe(
        &self,
        context: Context,
        text: impl AsRef<[u8]>,
        mut observer: impl FnMut(Step<'_>),
    ) -> Result<Expansion> {
        self.engine().expand_once(context, text.as_ref(), Some(&mut observer))
    }

    /// Begins an expansion that can take in several texts.
    #[inline]
    pub fn engine(&self) -> Engine<'_> {
        Engine::new(self, self.current_variables())
    }

    /// Goes on with an expansion that was [paused](Engine::pause), under this expander's settings.
    #[inline]
    pub fn resume(&self, paused: Paused) -> Engine<'_> {
        self.resume_with(paused, self.current_variables())
    }

    /// Like [`resume`](Self::resume), with `variables` in place of the expander's.
    #[inline]
    pub fn resume_with<'e>(&'e self, paused: Paused, variables: &'e dyn Variables) -> Engine<'e> {
        Engine::resume(paused, self, variables)
    }
}

impl fmt::Debug for Expander<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Expander");
        fields.field("settings", &self.settings).field("pipeline", &self.pipeline);
        #[cfg(feature = "commands")]
        fields.field("allows_commands", &self.system.runner.is_some());
        fields.finish_non_exhaustive()
    }
}
