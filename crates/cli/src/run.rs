//! `shword run`.

use std::ffi::OsString;
use std::io;
use std::process::{Command, ExitCode, ExitStatus};

use clap::Args;

use crate::diagnostic::{self, Diagnostic};
use crate::failure::{Failure, Outcome};
use crate::options::ExpandOptions;

const EXAMPLES: &str = "\
Examples:
  shword run -v dir=src 'wc -l $dir/*.{c,h}'
  shword run --allow-commands 'diff <(sort a) <(sort b)'

The first field names a program, which no shell reads again. Its exit status is passed on.";

/// Expand text, and run the fields as a command
#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// A program and its arguments, as shell text
    text: OsString,

    #[command(flatten)]
    options: ExpandOptions,
}

impl Arguments {
    pub(crate) fn run(&self) -> Outcome {
        self.options.limits.with_enough_stack(|| self.expand_and_run())
    }

    fn expand_and_run(&self) -> Outcome {
        let text = self.text.as_encoded_bytes();
        let in_text = |error| Failure::in_text(&error, text);
        let expander = self.options.expander()?.glob_threads(self.options.glob_threads(text));
        let expansion = expander.expand_as(self.options.context.into(), text).map_err(in_text)?;
        diagnostic::print_warnings(expansion.warnings(), text);
        if expansion.is_empty() {
            // As in bash, no command is no error.
            return Ok(ExitCode::from(expansion.exit_status().unwrap_or(0) as u8));
        }
        let mut program = expansion.to_command().map_err(in_text)?;
        self.options.export_to(&mut program, expansion.assigned())?;
        let status = program.status().map_err(|cause| cannot_run(&program, &cause))?;
        expansion.finish().map_err(in_text)?;
        Ok(exit_code(status))
    }
}

fn cannot_run(program: &Command, cause: &io::Error) -> Failure {
    let diagnostic = Diagnostic::error(format!("cannot run {:?}: {cause}", program.get_program()));
    if cause.kind() != io::ErrorKind::NotFound {
        return Failure::new(diagnostic).with_status(126);
    }
    let help = "the first field must be a program in `PATH`, or the path of one";
    Failure::new(diagnostic.with_help(help)).with_status(127)
}

/// What `$?` would be.
fn exit_code(status: ExitStatus) -> ExitCode {
    #[cfg(unix)]
    if let Some(signal) = std::os::unix::process::ExitStatusExt::signal(&status) {
        return ExitCode::from(128 | signal as u8);
    }
    status.code().and_then(|code| u8::try_from(code).ok()).map_or(ExitCode::FAILURE, ExitCode::from)
}
