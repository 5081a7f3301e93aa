//! What an inspection finds. `shword-inspect` is the way to ask for one.

mod inspection;
mod invocation;
mod outcome;
mod recorder;

use shword_pipeline::{Context, Expander};
use shword_word::{Error, ErrorKind, Result, Settings, Variables};
use typed_arena::Arena;

pub use inspection::{
    Command, CommandKind, Glob, Hazard, HazardKind, Inspection, Mention, Usage, Word,
};
pub use invocation::{Access, Argument, Assignment, Callee, Invocation, Redirection};
pub use outcome::{Outcome, Reason};
pub(crate) use recorder::Recorder;

use crate::knowledge::{Knowledge, Others};
use crate::run::{Mode, Shell};

/// What is assumed of the variables that an inspection is not given, and of the positional
/// parameters if it is given none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Unsupplied {
    /// They may be unset or hold anything, but are not namerefs or integers. `IFS` is the default.
    #[default]
    Unknown,
    /// They are unset, except those that bash sets itself.
    Unset,
}

/// Inspects `text` as it would be expanded in `context`, or with no context as a script.
///
/// # Errors
///
/// The text is malformed, or passes a limit in any branch. There is no partial answer.
pub fn inspect(
    text: &[u8],
    context: Option<Context>,
    variables: &dyn Variables,
    unsupplied: Unsupplied,
    settings: &Settings,
) -> Result<Inspection> {
    let others = match unsupplied {
        Unsupplied::Unknown => Others::Unknown,
        Unsupplied::Unset => Others::UnsetButForBash,
    };
    let texts = Arena::new();
    let knowledge = Knowledge::new(variables, settings, others);
    let expander = Expander::new().settings(settings.clone());
    let mode = if context.is_some() { Mode::InspectWords } else { Mode::InspectScript };
    let mut shell = Shell::new(text, &texts, mode, expander, knowledge);
    match context {
        Some(context) => shell.inspect_words(context),
        None => refuse_nul(text).and_then(|()| shell.run_script()),
    }
    .map_err(|error| error.or_at(0..text.len()))?;
    Ok(shell.recorder.finish())
}

/// Bash drops a NUL from a file and ends an argument at one, so `r␀m` is `rm` or `r`.
fn refuse_nul(script: &[u8]) -> Result<()> {
    let Some(at) = memchr::memchr(0, script) else { return Ok(()) };
    let error = Error::new(ErrorKind::Encoding, "the script has a NUL byte");
    Err(error.with_help("take it out, or save the script in UTF-8").at(at..at + 1))
}
