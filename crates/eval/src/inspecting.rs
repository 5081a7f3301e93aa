//! The way in for an inspection.

use shword_pipeline::Context;
use shword_word::{Error, ErrorKind, Result, Settings, Span, Variables};

use crate::commands::Table;
use crate::findings::Inspection;
use crate::policy::Policy;
use crate::run::{Outside, Shelf, Stop, Walk};
use crate::sources::Sources;
use crate::state::{Knowledge, Others};
use crate::value::Text;
use crate::word::Trials;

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
    let request =
        Request { variables, unsupplied, settings, sources: &Sources::default(), wrappers: &[] };
    request.inspect(text, context)
}

/// All that `shword-inspect` can ask for.
#[doc(hidden)]
#[expect(missing_debug_implementations, reason = "variables have no debug form")]
pub struct Request<'a> {
    pub variables: &'a dyn Variables,
    pub unsupplied: Unsupplied,
    pub settings: &'a Settings,
    pub sources: &'a Sources<'a>,
    pub wrappers: &'a [Vec<Vec<u8>>],
}

impl Request<'_> {
    #[doc(hidden)]
    pub fn inspect(&self, text: &[u8], context: Option<Context>) -> Result<Inspection> {
        let mut written = Vec::new();
        loop {
            let inspection =
                self.walk(text, context, &mut written).map_err(|it| it.or_at(0..text.len()))?;
            if let Some(inspection) = inspection {
                return Ok(inspection);
            }
        }
    }

    /// One walk over `text`, which is taken to write to the files in `written`. `None` if it turns
    /// out to write to one more that it has sourced, as `. ./f & echo ls >f` may do in time.
    fn walk(
        &self,
        text: &[u8],
        context: Option<Context>,
        written: &mut Vec<Text>,
    ) -> Result<Option<Inspection>> {
        let Self { variables, settings, sources, wrappers, .. } = *self;
        let others = match self.unsupplied {
            Unsupplied::Unknown => Others::Unknown,
            Unsupplied::Unset => Others::UnsetButForBash,
        };
        let (shelf, mut knowledge) = (Shelf::new(), Knowledge::new(variables, others, settings));
        if settings.directory.is_some() && context.is_none() {
            knowledge.correct_pwd();
        }
        let outside = Outside { commands: &Table, sources, wrappers, runner: None };
        let mut walk =
            Walk::new(text, &shelf, Policy::List, outside, knowledge, Trials::new(None, settings));
        let is_again = !written.is_empty();
        walk.texts.written = std::mem::take(written);
        match context {
            Some(context) => walk.inspect_words(context).map_err(Stop::into_error)?,
            None => refuse_nul(text).and_then(|()| walk.run_script())?,
        }
        if !walk.texts.sourced.iter().any(|path| walk.texts.may_write(path)) {
            return Ok(Some(walk.recorder.finish()));
        }
        *written = walk.texts.written;
        // The third walk takes every file for written, and so is the last.
        written.extend(is_again.then(|| {
            Text::hole(crate::value::Hole::new(crate::reason::Reason::Code, Span::default()))
        }));
        Ok(None)
    }
}

/// Bash drops a NUL from a file and ends an argument at one, so `r␀m` is `rm` or `r`.
fn refuse_nul(script: &[u8]) -> Result<()> {
    let Some(at) = memchr::memchr(0, script) else { return Ok(()) };
    let error = Error::new(ErrorKind::Encoding, "the script has a NUL byte");
    Err(error.with_help("take it out, or save the script in UTF-8").at(at..at + 1))
}
