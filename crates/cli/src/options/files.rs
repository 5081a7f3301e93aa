//! `--vars FILE`.

use std::path::PathBuf;

use clap::Args;
use shword::{Expander, VariableMap, varfile};

use crate::diagnostic::Diagnostic;
use crate::failure::Failure;

/// The files of assignments to read.
#[derive(Debug, Args)]
pub(crate) struct FileOptions {
    /// Set the variables that a file such as .env assigns; can be repeated
    #[arg(long = "vars", value_name = "FILE")]
    files: Vec<PathBuf>,
}

impl FileOptions {
    pub(crate) fn is_empty(&self) -> bool {
        self.files.is_empty()
    }

    /// What the files assign. Each sees the variables of `expander` and of the files before it.
    pub(crate) fn read(&self, expander: &Expander<'_>) -> Result<VariableMap, Failure> {
        let mut all = VariableMap::new();
        for path in &self.files {
            let read =
                varfile::from_path(path, &expander.clone().layer(&all)).map_err(|error| {
                    Failure::new(Diagnostic::in_file(path, error.place(), error.cause()))
                })?;
            all.extend(read.iter().map(|(name, variable)| (name, variable.clone())));
        }
        Ok(all)
    }
}
