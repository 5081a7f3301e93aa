//! The ways in which a subcommand ends badly, and their exit statuses.

use std::io;
use std::process::ExitCode;

use crate::diagnostic::Diagnostic;
use crate::{json, output};

const WRONG_CALL: u8 = 2;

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
        Self::new(diagnostic).with_status(WRONG_CALL)
    }

    /// The expansion of `text` failed.
    pub(crate) fn in_text(error: &shword::Error, text: &[u8]) -> Self {
        Self::new(Diagnostic::in_text(error, text))
    }

    /// Standard input could not be read.
    pub(crate) fn reading(cause: io::Error) -> Self {
        Self::new(Diagnostic::error(format!("cannot read standard input: {cause}")))
    }

    pub(crate) fn with_status(self, status: u8) -> Self {
        Self { status, ..self }
    }

    /// Answers `--json` with this failure, unless the call is wrong or has had its answer.
    pub(crate) fn answer_in_json(&self) {
        let needs_answer = self.status != WRONG_CALL && !output::is_begun();
        if let Some(diagnostic) = self.diagnostic.as_ref().filter(|_| needs_answer) {
            // If this write fails too, the first failure is still the one to report.
            let _ = output::stdout()
                .and_then(|mut out| json::write_message(&diagnostic.to_json(), &mut out));
        }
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
