//! Running cargo, and other programs that must succeed.

use std::env;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use shword_cases::repository;

/// The cargo that runs this chore, in the repository.
pub(crate) fn cargo() -> Command {
    let mut command = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()));
    command.current_dir(repository()).env("CARGO_TARGET_DIR", target_directory());
    command
}

/// Where [`cargo`] builds.
pub(crate) fn target_directory() -> PathBuf {
    repository().join(env::var_os("CARGO_TARGET_DIR").unwrap_or("target".into()))
}

pub(crate) fn run_to_success(command: &mut Command) -> crate::Result<()> {
    match command.status() {
        Ok(status) if status.success() => Ok(()),
        Ok(status) => Err(format!("{command:?} ended with {status}").into()),
        Err(cause) => Err(format!("cannot run {command:?}: {cause}").into()),
    }
}

/// What `command` prints, if it succeeds.
pub(crate) fn output_of(command: &mut Command) -> crate::Result<String> {
    let output = command.stderr(Stdio::inherit()).output()?;
    if !output.status.success() {
        return Err(format!("{command:?} ended with {}", output.status).into());
    }
    Ok(String::from_utf8(output.stdout)?)
}
