//! The ways in which a subcommand ends badly, and their exit statuses.

use std::io;
use std::process::ExitCode;

use crate::diagnostic::Diagnostic;

/// How a subcommand ended.
pub(crate) type Outcome = Result<ExitCode, Failure>;

/// Something to say on standard error, and the status to exit with.
#[derive(Debug)]
pub(crate) struct Failure {
    /// None if the reader of standard output has gone, which is no fault.
    diagnostic: Option<Box<Diagnostic>>,
    status: u8,
}

impl Failure {
    /// The call was right, and the job could not be done.
    pub(crate) fn new(diagnostic: Diagnostic) -> Self {
        Self { diagnostic: Some(Box::new(diagnostic)), status: 1 }
    }

    /// The command line is wrong.
    pub(crate) fn usage(diagnostic: Diagnostic) -> Self {
        Self::new(diagnostic).with_status(2)
    }

    /// The expansion of `text` failed.
    pub(crate) fn in_text(error: &shword::Error, text: &[u8]) -> Self {
        let diagnostic = Diagnostic::error(error.message()).at(text, error.span());
        Self::new(diagnostic.with_help(error.help().unwrap_or_default()))
    }

    /// Standard input could not be read.
    pub(crate) fn reading(cause: io::Error) -> Self {
        Self::new(Diagnostic::error(format!("cannot read standard input: {cause}")))
    }

    pub(crate) fn with_status(self, status: u8) -> Self {
        Self { status, ..self }
    }

    pub(crate) fn report(self) -> ExitCode {
        self.diagnostic.map_or(ExitCode::SUCCESS, |diagnostic| {
            diagnostic.print();
            ExitCode::from(self.status)
        })
    }
}

/// A bare `?` on an I/O error is for writes to standard output.
impl From<io::Error> for Failure {
    fn from(cause: io::Error) -> Self {
        match cause.kind() {
            io::ErrorKind::BrokenPipe => Self { diagnostic: None, status: 0 },
            _ => Self::new(Diagnostic::error(format!("cannot write the output: {cause}"))),
        }
    }
}
