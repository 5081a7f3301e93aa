//! Starting the program off Unix, where the system searches `PATH` and no process can be replaced.

use std::ffi::OsString;
use std::io;
use std::path::Path;
use std::process;

use shword::{Expansion, Scope};

use super::environment::Environment;
use super::{cannot_run, not_found};
use crate::failure::{Failure, Outcome};

pub(super) fn run(
    expansion: Expansion,
    further: &[&OsString],
    environment: &Environment,
    _: &mut Scope<'_>,
    text: &[u8],
) -> Outcome {
    let mut command = expansion.to_command().map_err(|error| Failure::in_text(&error, text))?;
    command.args(further);
    let name = command.get_program().to_owned();
    match command.env_clear().envs(environment.entries().iter().cloned()).status() {
        // An `ExitCode` has only eight bits.
        Ok(status) => process::exit(status.code().unwrap_or(1)),
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => Err(not_found(&name)),
        Err(cause) => Err(cannot_run(&name, Path::new(&name), &cause)),
    }
}
