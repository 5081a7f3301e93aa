//! The way in for those who want a script's variables.

use std::borrow::Cow;
use std::path::Path;
use std::sync::Arc;

use shword_pipeline::Expander;
use shword_word::{Error, ErrorKind, Result, Span, Value, VariableMap};

use crate::advice::SUPPLY_IT;
use crate::commands::Table;
use crate::policy::Policy;
use crate::run::{Outside, Shelf, Walk};
use crate::sources::Sources;
use crate::state::{Extent, Knowledge, Others};
use crate::word::Trials;

/// Turns the bytes of a file that the script sources into text.
pub type Decoder = fn(&[u8]) -> Result<Cow<'_, [u8]>>;

/// Finds the variables that a script leaves behind, as if bash had sourced it.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Evaluator<'e> {
    expander: &'e Expander<'e>,
    policy: Policy,
    decoder: Option<Decoder>,
    path: Option<&'e Path>,
    sources: Option<&'e Sources<'e>>,
}

/// What a script leaves behind.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Evaluation {
    /// What it assigns, declares or unsets, in its order. After a
    /// [partial](Evaluator::partial) run, some may hold [`Value::Unknown`].
    pub variables: VariableMap,
    /// Why all other variables are unknown too, if they are. That takes something like
    /// `eval "$(program)"`, which may assign any of them.
    pub all_others_unknown: Option<Error>,
    /// The commands that a partial run passed over. The first 100 are kept.
    pub warnings: Vec<Error>,
}

impl<'e> Evaluator<'e> {
    /// An evaluator that takes the options, the limits and the first variables from `expander`.
    /// If that allows commands, `$(…)`, `source` and tests of files work too.
    pub fn new(expander: &'e Expander<'e>) -> Self {
        Self { expander, policy: Policy::Fail, decoder: None, path: None, sources: None }
    }

    /// Passes over a command that needs a program, where it would have failed. What depends on
    /// that command becomes unknown.
    pub fn partial(self) -> Self {
        Self { policy: Policy::Warn, ..self }
    }

    /// Sets how sourced files are decoded. By default their bytes are taken as they are.
    pub fn decoder(self, decoder: Decoder) -> Self {
        Self { decoder: Some(decoder), ..self }
    }

    /// Sets the path by which the script is sourced, which it finds in `BASH_SOURCE`.
    pub fn path(self, path: &'e Path) -> Self {
        Self { path: Some(path), ..self }
    }

    /// Sets which files a `source` is followed into or trusted with, even if no command is allowed.
    pub fn sources(self, sources: &'e Sources<'e>) -> Self {
        Self { sources: Some(sources), ..self }
    }

    /// Runs `script`. The limits hold for all of it.
    ///
    /// # Errors
    ///
    /// Bad syntax, a command that needs a program, a failed expansion, or a limit. The span is in
    /// `script`, as are those of the warnings and of the unknown values.
    pub fn run(&self, script: impl AsRef<[u8]>) -> Result<Evaluation> {
        let (shelf, settings) = (Shelf::new(), self.expander.current_settings());
        let mut sources = self.sources.cloned().unwrap_or_default();
        sources.decoder = self.decoder;
        let outside = Outside { commands: &Table, sources: &sources, wrappers: &[], runner: None };
        let knowledge = Knowledge::new(self.expander.current_variables(), Others::Unset, settings);
        let trials = Trials::new(Some(self.expander), settings);
        let mut walk = Walk::new(script.as_ref(), &shelf, self.policy, outside, knowledge, trials);
        walk.texts.path = self.path.map(|path| Arc::from(path.as_os_str().as_encoded_bytes()));
        walk.run_script()?;

        let loss = walk.knowledge.state.loss().filter(|(extent, _)| *extent > Extent::Numbers);
        let variables = walk.knowledge.into_results(|name, span| {
            let error = unknown(&format!("${name}"), span);
            self.policy.allow(|| error.clone()).map(|()| Value::Unknown(error))
        })?;
        let all_others_unknown = loss.map(|(_, span)| unknown("a variable", span));
        Ok(Evaluation { variables, all_others_unknown, warnings: walk.warnings.all })
    }
}

fn unknown(what: &str, span: Span) -> Error {
    Error::new(ErrorKind::Unknown, format!("the value of {what} is not known"))
        .with_help(SUPPLY_IT)
        .at(span)
}
