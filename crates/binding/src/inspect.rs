//! `inspect`, whose report is that of `shword inspect --json`.

use std::io;
use std::path::Path;

use shword::inspect::json::Report;
use shword::inspect::{Inspector, Invocation, Sources, Unsupplied};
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

/// How to inspect a text.
#[derive(Debug)]
pub struct Inspect<'a> {
    /// What the text is.
    pub context: &'a str,
    /// Whether a variable that is not supplied is unset, and not unknown.
    pub assume_unset: bool,
    /// The caller's own wrappers, such as `uv run`.
    pub wrappers: Vec<Vec<u8>>,
    /// The files that a `source` is followed into, or trusted with.
    pub sources: Sources<'a>,
}

impl Inspect<'_> {
    /// The report on `text`, with its spans in `unit`.
    pub fn report(&self, text: &[u8], unit: Unit, expander: &Expander<'_>) -> Result<Tape> {
        let inspector = Inspector::new(expander.current_variables())
            .settings(expander.current_settings().clone())
            .sources(self.sources.clone())
            .unsupplied(if self.assume_unset { Unsupplied::Unset } else { Unsupplied::Unknown });
        let inspector = self.wrappers.iter().fold(inspector, Inspector::wrapper);
        let context = choose("context", self.context, CONTEXTS)?;
        let inspection = match context {
            Some(context) => inspector.inspect_as(context, text)?,
            None => inspector.inspect_script(text)?,
        };
        let report = if context.is_some() { Report::of_words } else { Report::of_script };
        let (mut tape, mut files) = (Tape::of(&report(&inspection, text)), Vec::new());
        add_files(&inspection.invocations, &mut files);
        tape.count_spans_in(unit, text, &files);
        Ok(tape)
    }
}

/// Adds the name and the contents of each sourced file that one of `invocations` stands in.
fn add_files<'a>(invocations: &'a [Invocation], files: &mut Vec<(&'a [u8], &'a [u8])>) {
    for invocation in invocations {
        let is_new = |path: &[u8]| files.iter().all(|(known, _)| *known != path);
        if let Some(file) = invocation.file.as_ref().filter(|file| is_new(&file.path)) {
            files.push((&file.path, &file.text));
        }
        add_files(invocation.runs.as_deref().unwrap_or_default(), files);
    }
}

/// What `--follow-source` and `--trust-source` ask for. With no `reader`, no file is followed.
pub fn sources(
    reader: Option<impl Fn(&Path) -> io::Result<Vec<u8>> + Send + Sync + 'static>,
    trusted: &[Vec<u8>],
) -> Result<Sources<'static>> {
    let sources = reader.into_iter().fold(Sources::default(), Sources::follow);
    Ok(trusted.iter().try_fold(sources, Sources::trust)?)
}
