//! Collects what there is to say about a template, in bounded memory.

use std::collections::HashSet;

use crate::input::Input;
use crate::{Diagnostic, Error};

const MOST_WARNINGS: usize = 100;
/// After this many references to unset variables, only new variables are listed.
const MOST_REPEATS: usize = 1_000;
const MOST_UNSET: usize = 10_000;

#[derive(Default)]
pub(crate) struct Report {
    warnings: Vec<Diagnostic>,
    unset: Vec<Diagnostic>,
    unset_messages: HashSet<String>,
    omitted: u64,
}

impl Report {
    /// Whether another warning would be kept.
    pub(crate) fn has_room(&self) -> bool {
        self.warnings.len() < MOST_WARNINGS
    }

    pub(crate) fn warn(&mut self, cause: shword_word::Error, input: &Input<'_>) {
        if self.has_room() {
            self.warnings.push(input.locate(cause));
        }
    }

    pub(crate) fn refuse(&mut self, cause: shword_word::Error, input: &Input<'_>) {
        let is_new = !self.unset_messages.contains(cause.message());
        if self.unset.len() >= if is_new { MOST_UNSET } else { MOST_REPEATS } {
            self.omitted += 1;
            return;
        }
        self.unset_messages.insert(cause.message().to_owned());
        self.unset.push(input.locate(cause));
    }

    pub(crate) fn has_refused(&self) -> bool {
        !self.unset.is_empty()
    }

    pub(crate) fn into_result(self) -> Result<Vec<Diagnostic>, Error> {
        if self.has_refused() {
            return Err(Error::Unset { references: self.unset, omitted: self.omitted });
        }
        Ok(self.warnings)
    }
}
