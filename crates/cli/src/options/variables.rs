//! The variables that the command line gives.

use std::ffi::OsString;
use std::path::{Component, Path, PathBuf};
use std::sync::OnceLock;
use std::{env, fs, io};

use bstr::ByteSlice;
use clap::Args;
use clap::builder::{OsStringValueParser, TypedValueParser};
use shword::{
    Attribute, Environment, Expander, Layered, ShellVariables, Value, Variable, VariableMap,
    Variables, is_name,
};

use super::FileOptions;
use crate::diagnostic::Diagnostic;
use crate::failure::Failure;

/// What lies under the variables of the command line, unless there is `-i`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Base {
    /// The environment as it is.
    Environment,
    /// What a bash has that starts in that environment, with `RANDOM`, `UID` and the like.
    Shell,
}

/// `-v`, `-i` and the files of variables.
#[derive(Debug, Args)]
pub(crate) struct VariableOptions {
    /// Set a variable; the value is taken as it is
    #[arg(short = 'v', long = "var", value_name = "NAME=VALUE")]
    #[arg(value_parser = OsStringValueParser::new().try_map(assignment))]
    assignments: Vec<(String, Vec<u8>)>,

    #[command(flatten)]
    pub(crate) files: FileOptions,

    /// What the files assign. They are read once, since one may be a pipe or run commands.
    #[arg(skip)]
    from_files: OnceLock<VariableMap>,

    /// Take no variables from the environment
    #[arg(short, long)]
    pub(crate) ignore_environment: bool,
}

impl VariableOptions {
    /// The variables that go on top of the environment: `PWD`, then those of the files, then those
    /// of `-v`. The files are read with the settings of `bare`, and see `-v` too.
    pub(crate) fn given(
        &self,
        bare: &Expander<'static>,
        base: Base,
    ) -> Result<VariableMap, Failure> {
        let mut given = self.without_files(bare.current_settings().directory.as_deref())?;
        if self.files.is_empty() {
            return Ok(given);
        }
        let from_files = match self.from_files.get() {
            Some(from_files) => from_files,
            None => {
                let shell = self.over_environment(bare.clone(), given.clone(), base);
                // A `.env` file may use `PWD` for a password, so only an inherited one wins over it.
                let outside =
                    self.over_environment(bare.clone(), self.of_flags(), Base::Environment);
                let read = self.files.read_over(&shell, &outside)?;
                self.from_files.get_or_init(|| read)
            }
        };
        for (name, variable) in from_files.iter_inserted() {
            let mut variable = variable.clone();
            if let Some(value) = self.assigned(name) {
                let is_exported = variable.attributes.has(Attribute::Exported);
                variable = Variable::from(value.to_vec());
                variable = if is_exported { variable.with(Attribute::Exported) } else { variable };
            }
            given.insert(name, variable);
        }
        Ok(given)
    }

    /// What the files assigned when [`given`](Self::given) read them. None if there are no files.
    pub(crate) fn of_files(&self) -> Option<&VariableMap> {
        self.from_files.get()
    }

    /// `bare` with `given` on top of the environment, in the locale that they name.
    pub(crate) fn over_environment(
        &self,
        bare: Expander<'static>,
        mut given: VariableMap,
        base: Base,
    ) -> Expander<'static> {
        let known =
            if self.files.all_others_unknown().is_some() { given.names() } else { Vec::new() };
        let expander = match base {
            _ if self.ignore_environment => bare.variables(given),
            Base::Environment => bare.variables(Layered(given, Environment)),
            Base::Shell => {
                let shell = shell_variables(&mut given);
                bare.variables(Layered(given, Layered(shell, Environment)))
            }
        };
        self.files.hiding_others(following_variables(expander, base), known)
    }

    /// Puts the environment's own `IFS` and `PWD` in place of those that a shell starts with.
    pub(crate) fn without_shell_defaults(&self, expander: Expander<'static>) -> Expander<'static> {
        let is_given = |name: &str| {
            self.assigned(name).is_some()
                || self.from_files.get().is_some_and(|read| read.get(name).is_some())
        };
        let inherited =
            ["IFS", "PWD"].into_iter().filter(|name| !is_given(name)).map(
                |name| match env::var_os(name).filter(|_| !self.ignore_environment) {
                    Some(text) => (name, Variable::from(text.into_encoded_bytes())),
                    None => (name, Variable::new(Value::Unset)),
                },
            );
        expander.layer(VariableMap::from_iter(inherited))
    }

    /// The value that `-v` gives `name`.
    fn assigned(&self, name: &str) -> Option<&[u8]> {
        self.assignments.iter().rfind(|(it, _)| it == name).map(|(_, value)| value.as_slice())
    }

    /// `PWD`, and the variables of `-v`.
    fn without_files(&self, directory: Option<&Path>) -> Result<VariableMap, Failure> {
        let mut given = self.of_flags();
        match (working_directory(directory), directory) {
            (Ok(pwd), _) if given.get("PWD").is_none() => {
                let pwd = Variable::from(pwd.into_os_string().into_encoded_bytes());
                given.insert("PWD", pwd.with(Attribute::Exported));
            }
            (Err(cause), Some(directory)) => {
                let message = format!("cannot use the directory {}: {cause}", directory.display());
                return Err(Failure::usage(Diagnostic::error(message)));
            }
            // If the current directory was removed, most text does not mind.
            _ => {}
        }
        Ok(given)
    }

    /// The variables of `-v`.
    fn of_flags(&self) -> VariableMap {
        let mut given = VariableMap::new();
        for (name, value) in &self.assignments {
            let mut variable = Variable::from(value.as_slice());
            // As in bash, assigning leaves an inherited variable exported.
            if !self.ignore_environment && Environment.get(name).is_some() {
                variable = variable.with(Attribute::Exported);
            }
            given.insert(name, variable);
        }
        given
    }
}

/// `expander` for the next text, after one that has `assigned` variables.
pub(crate) fn with_assigned(
    expander: Expander<'static>,
    assigned: &VariableMap,
) -> Expander<'static> {
    following_variables(expander.layer(assigned.clone()), Base::Shell)
}

/// `expander` with the locale that its variables name, and in a shell with the options too.
fn following_variables(expander: Expander<'static>, base: Base) -> Expander<'static> {
    let mut settings = expander.current_settings().clone();
    settings.locale = shword::locale::from_variables(expander.current_variables());
    if base == Base::Shell {
        settings.follow(expander.current_variables());
    }
    expander.settings(settings)
}

/// As in bash, a number that is `given` to `RANDOM` is a seed, `SECONDS` goes on counting, and
/// assigning to the clock, `SRANDOM` or `BASHPID` does nothing.
fn shell_variables(given: &mut VariableMap) -> ShellVariables {
    for name in ["BASHPID", "EPOCHREALTIME", "EPOCHSECONDS", "SRANDOM"] {
        given.remove(name);
    }
    let mut take_number = |name| {
        let number = given.get(name)?.value.into_text()?.to_str().ok()?.parse().ok()?;
        given.remove(name).map(|_| number)
    };
    let shell = take_number("RANDOM").into_iter().fold(ShellVariables::new(), ShellVariables::seed);
    take_number("SECONDS").into_iter().fold(shell, ShellVariables::seconds)
}

fn assignment(argument: OsString) -> Result<(String, Vec<u8>), &'static str> {
    match argument.as_encoded_bytes().split_once_str("=") {
        Some((name, value)) if is_name(name) => Ok((name.to_str_lossy().into(), value.to_vec())),
        Some(_) => Err("a name has letters, digits and `_`, and does not begin with a digit"),
        None => Err("write it as NAME=VALUE"),
    }
}

/// The value for `PWD`. Like bash, it keeps the inherited spelling if that is the right place.
fn working_directory(directory: Option<&Path>) -> io::Result<PathBuf> {
    let real = directory.map_or_else(env::current_dir, absolute_directory)?;
    let is_right = |pwd: &PathBuf| {
        *pwd != real && pwd.is_absolute() && fs::canonicalize(pwd).is_ok_and(|it| it == real)
    };
    Ok(env::var_os("PWD").map(PathBuf::from).filter(is_right).unwrap_or(real))
}

fn absolute_directory(directory: &Path) -> io::Result<PathBuf> {
    if !fs::metadata(directory)?.is_dir() {
        return Err(io::ErrorKind::NotADirectory.into());
    }
    // Links cannot be resolved below a folder that cannot be searched. Like `cd`, go by the text.
    fs::canonicalize(directory).or_else(|_| by_its_text(directory))
}

/// `directory` as an absolute path with no `.` or `..`, whatever is on the disk.
pub(crate) fn by_its_text(directory: &Path) -> io::Result<PathBuf> {
    let mut path = if directory.is_absolute() { PathBuf::new() } else { working_directory(None)? };
    for part in directory.components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir => _ = path.pop(),
            part => path.push(part),
        }
    }
    Ok(path)
}
