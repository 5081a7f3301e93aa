use std::path::PathBuf;

use crate::{Limits, Locale, Naming, Options, ShellOption, Variables};

/// What stays the same from one expansion to the next, apart from the variables.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// The shell options that are on.
    pub options: Options,
    /// What one expansion may use up.
    pub limits: Limits,
    /// What a character is, and how names sort.
    pub locale: Locale,
    /// `$1`, `$2` and so on.
    pub args: Vec<Vec<u8>>,
    /// `$0`, which is `shword` if not given.
    pub arg0: Option<Vec<u8>>,
    /// `$$`, which is this process's id if not given.
    pub shell_pid: Option<u32>,
    /// `$!`, which is unset if not given.
    pub background_pid: Option<u32>,
    /// `$?`, until a command substitution sets it.
    pub last_status: i32,
    /// `$-`, which follows the options if not given.
    pub flags: Option<String>,
    /// The directory for globs, files and commands; the process's own if not given.
    pub directory: Option<PathBuf>,
    /// The directory stack below `$PWD`, top first.
    pub directory_stack: Vec<Vec<u8>>,
    /// Which names are variables, if not all and only those of bash.
    #[doc(hidden)]
    pub naming: Option<Naming>,
}

impl Default for Settings {
    fn default() -> Self {
        Self::new()
    }
}

impl Settings {
    /// The settings that bash starts a script with, in the `C.UTF-8` locale.
    pub const fn new() -> Self {
        Self {
            options: Options::new(),
            limits: Limits::UNCHOSEN,
            locale: Locale::C_UTF8,
            args: Vec::new(),
            arg0: None,
            shell_pid: None,
            background_pid: None,
            last_status: 0,
            flags: None,
            directory: None,
            directory_stack: Vec::new(),
            naming: None,
        }
    }

    /// Takes on `new`, but for what it would loosen without being asked to.
    #[doc(hidden)]
    pub fn replace(&mut self, new: Self) {
        let limits = new.limits.replacing(&self.limits);
        // A `$$` of 0 hides the id of the process.
        let shell_pid = new.shell_pid.or(self.shell_pid.filter(|&pid| pid == 0));
        let naming = new.naming.or(self.naming.take());
        *self = Self { limits, shell_pid, naming, ..new };
    }

    /// Follows the variables that change bash's settings. `POSIXLY_CORRECT` turns on `posix`,
    /// `BASH_ARGV0` is `$0`, and an inherited `SHELLOPTS` or `BASHOPTS` turns on what it lists.
    pub fn follow(&mut self, variables: &dyn Variables) {
        let text = |name| variables.get(name)?.value.into_text();
        if text("POSIXLY_CORRECT").is_some() {
            self.options = self.options.with(ShellOption::Posix);
        }
        if let Some(name) = text("BASH_ARGV0") {
            self.arg0 = Some(name.into_owned());
        }
        for variable in ["SHELLOPTS", "BASHOPTS"] {
            let Some(list) = text(variable).filter(|_| variables.inherits(variable)) else {
                continue;
            };
            let list = String::from_utf8_lossy(&list);
            let listed = list.split(':').filter_map(ShellOption::from_name);
            self.options = listed.fold(self.options, Options::with);
        }
    }

    /// The value of `$0`.
    pub fn shell_name(&self) -> &[u8] {
        self.arg0.as_deref().unwrap_or(b"shword")
    }
}
