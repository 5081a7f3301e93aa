//! `inspect`, whose report is that of `shword inspect --json`.

use shword::inspect::json::Report;
use shword::inspect::{Inspector, Unsupplied};
use shword::{Context, Expander};

use crate::{Result, Tape, Unit, choose};

/// `None` is a whole script.
const CONTEXTS: &[(&str, Option<Context>)] = &[
    ("script", None),
    ("words", Some(Context::Words)),
    ("assignment", Some(Context::Assignment)),
    ("heredoc", Some(Context::HereDoc)),
    ("value", Some(Context::Value)),
];

/// How to inspect a text. Each field is the flag of `shword inspect` with its name.
#[derive(Debug)]
pub struct Inspect<'a> {
    /// What the text is.
    pub context: &'a str,
    /// Whether a variable that is not supplied is unset, and not unknown.
    pub assume_unset: bool,
}

impl Inspect<'_> {
    /// The report on `text`, with its spans in `unit`.
    pub fn report(&self, text: &[u8], unit: Unit, expander: &Expander<'_>) -> Result<Tape> {
        let inspector = Inspector::new(expander.current_variables())
            .settings(expander.current_settings().clone())
            .unsupplied(if self.assume_unset { Unsupplied::Unset } else { Unsupplied::Unknown });
        let mut tape = match choose("context", self.context, CONTEXTS)? {
            Some(context) => {
                Tape::of(&Report::of_words(&inspector.inspect_as(context, text)?, text))
            }
            None => Tape::of(&Report::of_script(&inspector.inspect_script(text)?, text)),
        };
        tape.count_spans_in(unit, text, &[]);
        Ok(tape)
    }
}
