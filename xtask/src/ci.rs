use std::process::{Command, ExitCode};

pub(crate) fn run() -> crate::Result {
    let status = Command::new(shword_cases::repository().join(".ci/run")).status()?;
    Ok(ExitCode::from(u8::from(!status.success())))
}
