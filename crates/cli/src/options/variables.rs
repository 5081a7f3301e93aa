//! The variables that the command line gives.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

use bstr::ByteSlice;
use clap::Args;
use clap::builder::{OsStringValueParser, TypedValueParser};
use shword::{Attribute, Environment, Variable, VariableMap, Variables, is_name};

use crate::diagnostic::Diagnostic;
use crate::failure::Failure;

/// `-v` and `-i`.
#[derive(Debug, Args)]
pub(crate) struct VariableOptions {
    /// Set a variable; the value is taken as it is
    #[arg(short = 'v', long = "var", value_name = "NAME=VALUE")]
    #[arg(value_parser = OsStringValueParser::new().try_map(assignment))]
    assignments: Vec<(String, Vec<u8>)>,

    /// Take no variables from the environment
    #[arg(short, long)]
    pub(super) ignore_environment: bool,
}

impl VariableOptions {
    /// The variables that go on top of the environment: `PWD`, and those of `-v`.
    pub(super) fn given(&self, directory: Option<&Path>) -> Result<VariableMap, Failure> {
        let mut given = VariableMap::new();
        match (working_directory(directory), directory) {
            (Ok(pwd), _) => {
                let pwd = Variable::from(pwd.into_os_string().into_encoded_bytes());
                given.insert("PWD", pwd.with(Attribute::Exported));
            }
            (Err(cause), Some(directory)) => {
                let message = format!("cannot use the directory {}: {cause}", directory.display());
                return Err(Failure::usage(Diagnostic::error(message)));
            }
            // The current directory was removed, which most text does not mind.
            (Err(_), None) => {}
        }
        for (name, value) in &self.assignments {
            let mut variable = Variable::from(value.as_slice());
            // As in bash, assigning leaves an inherited variable exported.
            if !self.ignore_environment && Environment.get(name).is_some() {
                variable = variable.with(Attribute::Exported);
            }
            given.insert(name, variable);
        }
        Ok(given)
    }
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
    let real = directory.map_or_else(env::current_dir, fs::canonicalize)?;
    if directory.is_some() && !real.is_dir() {
        return Err(io::ErrorKind::NotADirectory.into());
    }
    let is_right = |pwd: &PathBuf| {
        *pwd != real && pwd.is_absolute() && fs::canonicalize(pwd).is_ok_and(|it| it == real)
    };
    Ok(env::var_os("PWD").map(PathBuf::from).filter(is_right).unwrap_or(real))
}
