use std::io::{Read, Write};
use std::sync::Arc;

use shword_pattern::{Options, Pattern};
use shword_pipeline::{Expander, Stage};
use shword_word::{ShellOption, Value, Variable, VariableMap};

use crate::filter::{Filter, SharedFilter};
use crate::run::Run;
use crate::{Diagnostic, Error};

/// What counts as a reference.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Forms {
    /// `$NAME` and `${…}`. Nothing else is special, and no command runs.
    #[default]
    Variables,
    /// Only `${…}`.
    Braced,
    /// All that is special in bash's here-documents: also backslashes, `$1`, `$((…))` and, if the
    /// expander allows them, commands. A malformed reference is an error.
    HereDoc,
}

/// What becomes of a reference to an unset variable that has no default.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unset {
    /// It expands as in bash: to nothing.
    #[default]
    Expand,
    /// It stays as it is written.
    Keep,
    /// Rendering fails with [`Error::Unset`], which lists them all.
    Refuse,
}

/// What a renderer replaces.
#[derive(Clone, Debug, Default)]
pub(crate) struct Rules {
    pub(crate) forms: Forms,
    pub(crate) unset: Unset,
    only: Vec<Pattern<'static>>,
}

impl Rules {
    pub(crate) fn selects(&self, name: &[u8]) -> bool {
        self.only.is_empty() || self.only.iter().any(|pattern| pattern.is_match(name))
    }
}

/// Fills in templates. Build it once, and use it from any thread.
#[derive(Clone, Debug)]
#[must_use]
pub struct Renderer<'v> {
    expander: Expander<'v>,
    rules: Rules,
}

impl<'v> Renderer<'v> {
    /// A renderer with the variables, options and limits of `expander`.
    ///
    /// What a reference gave is used again, so a variable that is computed on each read may repeat.
    pub fn new(expander: Expander<'v>) -> Self {
        Self { expander, rules: Rules::default() }
    }

    /// Expands only the variables whose names match `pattern`, or that of another call.
    pub fn only(mut self, pattern: impl AsRef<[u8]>) -> Result<Self, shword_pattern::Error> {
        let pattern = Pattern::with_options(pattern.as_ref(), &Options::default().extglob(true))?;
        self.rules.only.push(pattern.into_owned());
        Ok(self)
    }

    /// Sets what counts as a reference.
    pub fn forms(mut self, forms: Forms) -> Self {
        self.rules.forms = forms;
        self
    }

    /// Sets what becomes of unset variables.
    pub fn unset(mut self, unset: Unset) -> Self {
        self.rules.unset = unset;
        self
    }

    /// Copies `template` to `output` with its references expanded, and returns the first 100
    /// warnings. Neither stream needs a buffer. After an error, the output may be incomplete.
    pub fn render(
        &self,
        mut template: impl Read,
        mut output: impl Write,
    ) -> Result<Vec<Diagnostic>, Error> {
        let filter = Arc::new(Filter::new(self.rules.clone()));
        // The filter expands the parameters that it selects. The others then stay as written.
        let mut expander = self.expander.clone().without(Stage::Param);
        expander = expander.substitution(SharedFilter(Arc::clone(&filter)));
        if self.rules.forms != Forms::HereDoc {
            expander = expander.without(Stage::Arith).without(Stage::CmdSubst);
            expander = expander.without(Stage::ProcSubst);
            // Outside a shell, `IFS` is a name like any other and has no default.
            if expander.current_variables().get("IFS").is_none() {
                let unset = [("IFS", Variable::new(Value::Unset))];
                expander = expander.layer(VariableMap::from_iter(unset));
            }
        }
        if self.rules.unset != Unset::Expand {
            expander = expander.enable(ShellOption::NoUnset);
        }
        Run::new(expander.engine(), &filter, &mut template, &mut output).finish()
    }

    /// Like [`render`](Self::render), in memory and without the warnings.
    pub fn render_bytes(&self, template: impl AsRef<[u8]>) -> Result<Vec<u8>, Error> {
        let mut output = Vec::new();
        self.render(template.as_ref(), &mut output)?;
        Ok(output)
    }
}
