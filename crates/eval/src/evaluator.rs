//! The way in for those who want a script's variables.

use std::borrow::Cow;

use shword_pipeline::Expander;
use shword_word::{Error, ErrorKind, Result, Span, Value, Variable, VariableMap};
use typed_arena::Arena;

use crate::knowledge::{Cause, Extent, Knowledge, Others};
use crate::run::{Mode, Shell};

/// Turns the bytes of a file that the script sources into text.
pub type Decoder = fn(&[u8]) -> Result<Cow<'_, [u8]>>;

/// Finds the variables that a script leaves behind, as if bash had sourced it.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Evaluator<'e> {
    expander: &'e Expander<'e>,
    mode: Mode,
    decoder: Decoder,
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
        Self { expander, mode: Mode::Strict, decoder: |bytes| Ok(Cow::Borrowed(bytes)) }
    }

    /// Passes over a command that needs a program, where it would have failed. What depends on
    /// that command becomes unknown.
    pub fn partial(self) -> Self {
        Self { mode: Mode::Partial, ..self }
    }

    /// Sets how sourced files are decoded. By default their bytes are taken as they are.
    pub fn decoder(self, decoder: Decoder) -> Self {
        Self { decoder, ..self }
    }

    /// Runs `script`. The limits hold for all of it.
    ///
    /// # Errors
    ///
    /// Bad syntax, a command that needs a program, a failed expansion, or a limit. The span is in
    /// `script`, as are those of the warnings and of the unknown values.
    pub fn run(&self, script: impl AsRef<[u8]>) -> Result<Evaluation> {
        let texts = Arena::new();
        let expander = self.expander.clone();
        let variables = self.expander.current_variables();
        let knowledge = Knowledge::new(variables, expander.current_settings(), Others::Unset);
        let mut shell = Shell::new(script.as_ref(), &texts, self.mode, expander, knowledge);
        shell.decoder = self.decoder;
        shell.run_script()?;

        let loss = shell.knowledge.shell().loss.filter(|loss| loss.extent > Extent::Numbers);
        let all_others_unknown = loss.map(|loss| unknown("a variable", loss.span));
        let mut variables = VariableMap::new();
        for (name, mut variable, cause) in shell.knowledge.into_results() {
            if let Some(Cause::At(span)) = cause {
                let error = unknown(&format!("${name}"), span);
                if self.mode == Mode::Strict {
                    return Err(error);
                }
                let attributes = variable.attributes;
                variable = Variable::new(Value::Unknown(error));
                variable.attributes = attributes;
            }
            variables.insert(name, variable);
        }
        Ok(Evaluation { variables, all_others_unknown, warnings: shell.warnings })
    }
}

fn unknown(what: &str, span: Span) -> Error {
    Error::new(ErrorKind::Unknown, format!("the value of {what} is not known"))
        .with_help("give it a value yourself, as with `-v NAME=VALUE`")
        .at(span)
}
