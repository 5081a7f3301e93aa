//! The options of a call. Each is taken out by whoever uses it, and one that is left is a mistake.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use shword::glob::{FileSystem, MemoryFileSystem};
use shword::varfile;
use shword::{Error, ErrorKind, Expander, Limits, ShellOption, Value, Variable, VariableMap};
use shword_binding::{Failure, Problem, Result, with_limit, with_pwd};

use crate::boundary::ask;
use crate::given::Given;
use crate::host::{Environment, System, text_of};

pub(crate) struct Options(Vec<(Vec<u8>, Given)>);

/// Where a call finds its files.
pub(crate) struct Place {
    /// `None` stands for those of the process.
    pub(crate) files: Option<MemoryFileSystem>,
    /// The option `cwd`, as an absolute path.
    pub(crate) directory: Option<PathBuf>,
}

impl Options {
    pub(crate) fn new(given: Given) -> Result<Self> {
        given.if_any().map_or(Ok(Vec::new()), |it| it.members("the options")).map(Self)
    }

    /// The option `name`, as `read` takes it.
    pub(crate) fn take<T>(
        &mut self,
        name: &str,
        read: impl FnOnce(Given, &str) -> Result<T>,
    ) -> Result<Option<T>> {
        self.remove(name).map(|given| read(given, name)).transpose()
    }

    /// The option `name`. Of one that stays in JavaScript, this tells whether it is there.
    pub(crate) fn remove(&mut self, name: &str) -> Option<Given> {
        let index = self.0.iter().position(|(key, _)| key == name.as_bytes())?;
        self.0.remove(index).1.if_any()
    }

    pub(crate) fn flag(&mut self, name: &str) -> Result<bool> {
        Ok(self.take(name, Given::flag)?.unwrap_or(false))
    }

    pub(crate) fn choice(&mut self, name: &str, default: &str) -> Result<String> {
        Ok(self.take(name, Given::string)?.unwrap_or_else(|| default.to_owned()))
    }

    pub(crate) fn texts(&mut self, name: &str) -> Result<Option<Vec<Vec<u8>>>> {
        self.take(name, |given, what| given.list(what, Given::text))
    }

    /// Fails if an option has not been taken.
    pub(crate) fn finish(&self) -> Result<()> {
        let Some((name, _)) = self.0.first() else { return Ok(()) };
        let name = String::from_utf8_lossy(name);
        Err(Failure::Usage(format!("this function has no option {name:?}")))
    }

    /// Takes `limits`, which change `limits`.
    pub(crate) fn limits(&mut self, limits: Limits) -> Result<Limits> {
        let mut changes = self.take("limits", Given::members)?.into_iter().flatten();
        changes.try_fold(limits, |limits, (name, amount)| {
            with_limit(limits, &String::from_utf8_lossy(&name), amount.amount("a limit")?)
        })
    }

    /// Takes `cwd` and `files`. Without `files`, a call that is trusted has the process's.
    pub(crate) fn place(&mut self, is_untrusted: bool) -> Result<Place> {
        let directory = self.take("cwd", |given, what| {
            let directory = given.path(what)?;
            let absolute = System::absolute(&directory).map_err(|it| unusable(&directory, &it))?;
            Given::Text(absolute).path(what)
        })?;
        let names = self.take("files", |given, what| given.list(what, Given::path))?;
        let names = names.or((is_untrusted || !System::is_node()).then(Vec::new));
        let root = directory.as_deref().unwrap_or(Path::new("/"));
        let in_memory = |names: Vec<PathBuf>| {
            MemoryFileSystem::from_iter(names.iter().map(|it| root.join(it))).with_directory(root)
        };
        Ok(Place { files: names.map(in_memory), directory })
    }

    /// The expander that the shared options describe, which are all that may be left. `process`
    /// stands for the environment if there is no `env`.
    pub(crate) fn expander(mut self, process: Environment) -> Result<Expander<'static>> {
        let is_untrusted = self.flag("untrusted")?;
        let mut expander =
            if is_untrusted { Expander::untrusted() } else { Expander::new().homes(System) };
        if self.remove("env").is_some() {
            expander = expander.variables(Environment::Given);
        } else if !is_untrusted {
            expander = expander.variables(process);
            if process == Environment::Shell {
                expander.settings_mut().follow(&Environment::Process);
                expander.settings_mut().shell_pid =
                    ask("shellVariable", b"BASHPID").amount("").ok().map(|it| it as u32);
            }
        }
        let place = self.place(is_untrusted)?;
        // Only a shell globs. To an inspection, `cwd` is only a name.
        if process == Environment::Shell {
            place.check()?;
        }
        expander = match place.files {
            Some(files) => expander.file_system(files),
            None => expander.file_system(System),
        };
        if let Some(directory) = &place.directory {
            expander = with_pwd(expander.directory(directory), text_of(directory).0.to_vec());
        }
        if let Some(variables) = self.take("variables", variables)? {
            expander = expander.layer(variables);
        }
        if let Some(args) = self.take("args", |given, what| given.list(what, Given::value))? {
            expander = expander.args(args);
        }
        self.remove("onWarning");
        expander.settings_mut().limits = self.limits(expander.current_settings().limits)?;
        for &option in if self.0.is_empty() { &[] } else { ShellOption::ALL } {
            // In camel case, which changes only `patsub_replacement`.
            expander = match self.take(&option.name().replace("_r", "R"), Given::flag)? {
                Some(true) => expander.enable(option),
                Some(false) => expander.disable(option),
                None => expander,
            };
        }
        let vars = self.take("vars", Given::text)?;
        self.finish()?;
        if let Some(text) = vars {
            let variables = varfile::from_bytes(text, &expander);
            let in_vars = |it: varfile::Error| {
                Problem::in_file(it.cause(), Some(Path::new("vars")), it.place())
            };
            expander = expander.layer(variables.map_err(in_vars)?);
        }
        Ok(expander)
    }
}

impl Place {
    /// Fails if `cwd` is missing, which would look like a directory in which no glob matches.
    pub(crate) fn check(&self) -> Result<()> {
        let (None, Some(directory)) = (&self.files, &self.directory) else { return Ok(()) };
        match System.try_is_directory(directory) {
            Ok(true) => Ok(()),
            Ok(false) => Err(unusable(directory, &"there is no such directory").into()),
            Err(cause) => Err(unusable(directory, &cause).into()),
        }
    }
}

fn unusable(directory: &Path, cause: &dyn Display) -> Error {
    Error::new(ErrorKind::Io, format!("cannot work in {}: {cause}", directory.display()))
        .with_help("check the option `cwd`")
}

fn variables(given: Given, what: &str) -> Result<VariableMap> {
    let variable = |(name, given): (Vec<u8>, Given)| {
        let name = String::from_utf8_lossy(&name).into_owned();
        let variable = variable(given, &name)?;
        Ok((name, variable))
    };
    given.members(what)?.into_iter().map(variable).collect()
}

/// A list is an indexed array, and an object an associative one.
fn variable(given: Given, what: &str) -> Result<Variable<'static>> {
    Ok(match given {
        Given::Null => Variable::new(Value::Unset),
        Given::List(_) => Variable::indexed(given.list(what, Given::value)?),
        Given::Map(_) => {
            let entry = |(key, given): (Vec<u8>, Given)| Ok((key, given.value(what)?));
            let entries = given.members(what)?.into_iter().map(entry);
            Variable::associative(entries.collect::<Result<Vec<_>>>()?)
        }
        _ => given.value(what)?.into(),
    })
}
