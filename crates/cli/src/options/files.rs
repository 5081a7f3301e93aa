//! `--vars FILE` and `--env-file FILE`.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use clap::{ArgMatches, Args, Command, FromArgMatches, ValueEnum};
use shword::varfile::{self, Sources, dotenv};
use shword::{Attribute, Error, Expander, FromFn, Limits, Value, Variable, VariableMap, Variables};

use crate::diagnostic::Diagnostic;
use crate::failure::Failure;
use crate::names;

/// The files of variables to read.
#[derive(Debug)]
pub(crate) struct FileOptions {
    /// In the order of the command line, whichever flag names them.
    files: Vec<(Format, PathBuf)>,
    env_reader: dotenv::Reader<'static>,
    is_partial: bool,
    follows_source: bool,
    /// The files that `source` is trusted with.
    trusted: Sources<'static>,
    /// Why no variable is known but those of the files, once a file has had `eval "$(program)"`.
    all_others_unknown: OnceLock<Error>,
}

#[derive(Clone, Copy, Debug)]
enum Format {
    Shell,
    Env,
    EnvIfExists,
}

/// The flags as clap derives them, which loses the order between `--vars` and `--env-file`.
#[derive(Args)]
struct FileFlags {
    /// Set the variables that a shell file such as a PKGBUILD assigns; can be repeated
    #[arg(long, value_name = "FILE")]
    vars: Vec<PathBuf>,

    /// Pass over the programs in --vars files; what depends on them is unknown
    #[arg(long)]
    partial: bool,

    /// Follow `source` into a regular file whose path is known
    #[arg(long)]
    follow_source: bool,

    /// Take a sourced file whose path matches to do nothing; can be repeated
    #[arg(long, value_name = "PATTERN")]
    trust_source: Vec<OsString>,

    /// Set and export the keys of a .env file; can be repeated
    #[arg(long, value_name = "FILE")]
    env_file: Vec<PathBuf>,

    /// The same, but pass over the file if it is missing
    #[arg(long, value_name = "FILE")]
    env_file_if_exists: Vec<PathBuf>,

    /// The rules by which --env-file is read
    #[arg(long, value_enum, value_name = "DIALECT", default_value_t = Dialect::Standard)]
    env_dialect: Dialect,

    /// Let --env-file win over the environment
    #[arg(long = "override")]
    overrides: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Dialect {
    /// References have bash's operators; $$ and an unset $name stay as written
    #[value(alias = "default")]
    Standard,
    /// As Docker Compose reads it
    Compose,
    /// No references expand
    Literal,
    /// As the Node.js packages dotenv and dotenv-expand read it
    Node,
}

impl FileOptions {
    pub(crate) fn is_empty(&self) -> bool {
        self.files.is_empty()
    }

    /// What the files assign, in their order. Each sees the variables of `expander` and of the
    /// files before it.
    pub(crate) fn read(&self, expander: &Expander<'_>) -> Result<VariableMap, Failure> {
        self.read_over(expander, expander)
    }

    /// The same, where shell files start from `shell`, and `.env` files have the variables of
    /// `outside` for their environment.
    pub(super) fn read_over(
        &self,
        shell: &Expander<'_>,
        outside: &Expander<'_>,
    ) -> Result<VariableMap, Failure> {
        let mut all = VariableMap::new();
        for (format, path) in &self.files {
            check_descriptor(path)?;
            let read = match format {
                Format::Shell => self.add_shell_file(&mut all, path, shell),
                Format::Env | Format::EnvIfExists => self.add_env_file(&mut all, path, outside),
            };
            match (read, format) {
                (Err(error), Format::EnvIfExists) if is_missing(path, &error) => {}
                (read, _) => read.map_err(|error| Failure::new(describe(path, &error)))?,
            }
        }
        Ok(all)
    }

    /// What `--follow-source` and `--trust-source` ask for, under these `limits`.
    pub(crate) fn sources(&self, limits: Limits) -> Sources<'static> {
        let trusted = self.trusted.clone();
        if self.follows_source { trusted.follow(varfile::regular_files(limits)) } else { trusted }
    }

    pub(crate) fn is_partial(&self) -> bool {
        self.is_partial
    }

    /// Why the variables outside the files are unknown, if a file has made them so.
    pub(crate) fn all_others_unknown(&self) -> Option<&Error> {
        self.all_others_unknown.get()
    }

    /// `expander`, with every variable unknown that a file may have assigned unseen, except `known`.
    pub(crate) fn hiding_others<'v>(
        &self,
        expander: Expander<'v>,
        known: Vec<String>,
    ) -> Expander<'v> {
        let Some(error) = self.all_others_unknown().cloned() else { return expander };
        // Every word reads these, so none could be expanded.
        let known = [known, ["IFS", "GLOBIGNORE", "GLOBSORT"].map(String::from).into()].concat();
        expander.layer(FromFn(move |name: &str| {
            (!known.iter().any(|it| it == name))
                .then(|| Variable::new(Value::Unknown(error.clone())))
        }))
    }

    fn add_shell_file(
        &self,
        all: &mut VariableMap,
        path: &Path,
        expander: &Expander<'_>,
    ) -> Result<(), varfile::Error> {
        let expander = self.hiding_others(expander.clone(), Vec::new()).layer(&*all);
        let sources = self.sources(expander.current_settings().limits);
        let mut read = VariableMap::new();
        if self.is_partial {
            let file = varfile::partial::from_path_with(path, &expander, &sources)?;
            file.warnings.iter().for_each(|warning| describe(path, warning).into_warning().print());
            if let Some(error) = file.all_others_unknown {
                let unknown = Variable::new(Value::Unknown(error.clone()));
                read.extend(all.names().into_iter().map(|name| (name, unknown.clone())));
                self.all_others_unknown.get_or_init(|| error);
            }
            read.extend(file.variables.iter_inserted().map(|(name, it)| (name, it.clone())));
        } else {
            read = varfile::from_path_with(path, &expander, &sources)?;
        }
        drop(expander);
        match all.is_empty() {
            true => *all = read,
            false => {
                all.extend(read.iter_inserted().map(|(name, variable)| (name, variable.clone())))
            }
        }
        Ok(())
    }

    fn add_env_file(
        &self,
        all: &mut VariableMap,
        path: &Path,
        expander: &Expander<'_>,
    ) -> Result<(), varfile::Error> {
        let file = self.env_reader.after(all).read_path(path, expander)?;
        file.warnings().iter().for_each(|warning| describe(path, warning).into_warning().print());
        let exported = |value| Variable::from(value).with(Attribute::Exported);
        all.extend(file.iter().map(|(key, value)| (key, exported(value))));
        Ok(())
    }
}

/// Opening `/dev/stdin` afresh succeeds even if it is closed or only writable, as under `nohup`,
/// and the file would then seem empty.
fn check_descriptor(path: &Path) -> Result<(), Failure> {
    let probe = |file: Option<File>| file.map_or(Ok(0), |mut file| file.read(&mut []));
    names::descriptor(path).and_then(probe).map(drop).map_err(|cause| {
        Failure::new(Diagnostic::error(format!("cannot read {}: {cause}", path.display())))
    })
}

/// A link that leads nowhere is there, and is broken.
fn is_missing(path: &Path, error: &varfile::Error) -> bool {
    error.io_kind() == Some(io::ErrorKind::NotFound) && !path.is_symlink()
}

fn describe(path: &Path, problem: &varfile::Error) -> Diagnostic {
    Diagnostic::in_file(path, problem.place(), problem.cause())
}

impl Args for FileOptions {
    fn augment_args(command: Command) -> Command {
        FileFlags::augment_args(command)
    }

    fn augment_args_for_update(command: Command) -> Command {
        FileFlags::augment_args_for_update(command)
    }
}

impl FromArgMatches for FileOptions {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let flags = FileFlags::from_arg_matches(matches)?;
        let placed = |id, format, paths: Vec<PathBuf>| {
            let places = matches.indices_of(id).into_iter().flatten();
            places.zip(paths.into_iter().map(move |path| (format, path)))
        };
        let mut files: Vec<_> = placed("vars", Format::Shell, flags.vars)
            .chain(placed("env_file", Format::Env, flags.env_file))
            .chain(placed("env_file_if_exists", Format::EnvIfExists, flags.env_file_if_exists))
            .collect();
        files.sort_by_key(|&(place, _)| place);

        let dialect = match flags.env_dialect {
            Dialect::Standard => dotenv::Dialect::Standard,
            Dialect::Compose => dotenv::Dialect::Compose,
            Dialect::Literal => dotenv::Dialect::Literal,
            Dialect::Node => dotenv::Dialect::Node,
        };
        let precedence = if flags.overrides {
            dotenv::Precedence::File
        } else {
            dotenv::Precedence::Environment
        };
        let trust = |sources: Sources<'static>, pattern: &OsString| {
            sources.trust(pattern.as_encoded_bytes())
        };
        let trusted =
            flags.trust_source.iter().try_fold(Sources::default(), trust).map_err(|error| {
                clap::Error::raw(
                    clap::error::ErrorKind::InvalidValue,
                    format!("--trust-source: {error}\n"),
                )
            })?;
        Ok(Self {
            trusted,
            follows_source: flags.follow_source,
            files: files.into_iter().map(|(_, file)| file).collect(),
            is_partial: flags.partial,
            all_others_unknown: OnceLock::new(),
            env_reader: dotenv::Reader::new().dialect(dialect).precedence(precedence),
        })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}
