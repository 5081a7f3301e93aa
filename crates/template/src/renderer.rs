use std::io::{self, Read, Write};
use std::sync::Arc;

use shword_pattern::{Options, Pattern};
use shword_pipeline::{Expander, Stage};
use shword_word::ast::{Access, Name, Parameter};
use shword_word::{Value, Variable, VariableMap};

use crate::fill::Filler;
use crate::filter::{Filter, SharedFilter};
use crate::held::Held;
use crate::list::Lister;
use crate::{Comments, Diagnostic, Error, Listing, Quote, pass};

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
    /// Those of a config value or a Compose file: `$NAME`, `${…}`, and `$$` for one `$`. Quotes in
    /// a default are text, and its braces pair up. A malformed reference is an error.
    Value,
    /// The same, but `$NAME` is text.
    BracedValue,
}

impl Forms {
    pub(crate) fn is_value(self) -> bool {
        matches!(self, Self::Value | Self::BracedValue)
    }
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
    pub(crate) quote: Quote,
    pub(crate) comments: Comments,
    only: Vec<Pattern<'static>>,
}

impl Rules {
    pub(crate) fn selects(&self, name: &[u8]) -> bool {
        self.only.is_empty() || self.only.iter().any(|pattern| pattern.is_match(name))
    }

    /// Whether a `${` that no name follows directly is an error. In `${ TAG }`, `meant` is `TAG`.
    pub(crate) fn refuses_nameless(&self, meant: &[u8]) -> bool {
        let is_ours = if meant.is_empty() { self.only.is_empty() } else { self.selects(meant) };
        self.forms.is_value() && self.unset == Unset::Refuse && is_ours
    }

    pub(crate) fn expands(&self, parameter: &Parameter<'_>) -> bool {
        let is_braces_only = matches!(self.forms, Forms::Braced | Forms::BracedValue);
        match &parameter.reference.name {
            _ if is_braces_only && parameter.access == Access::Bare => false,
            Name::Variable(name) => self.selects(name.as_bytes()),
            _ => self.is_here_doc(),
        }
    }

    pub(crate) fn is_here_doc(&self) -> bool {
        self.forms == Forms::HereDoc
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
    ///
    /// # Errors
    ///
    /// The pattern is too large or too deep to compile.
    pub fn only(mut self, pattern: impl AsRef<[u8]>) -> Result<Self, shword_pattern::Error> {
        let pattern = Pattern::with_options(pattern.as_ref(), &Options::default().extglob(true))?;
        self.rules.only.push(pattern.into_owned());
        Ok(self)
    }

    /// Like [`only`](Self::only), but `text` may also be a list such as `$A ${B}`, as for `envsubst`.
    #[doc(hidden)]
    pub fn select(self, text: &[u8]) -> Result<Self, String> {
        if !text.contains(&b'$') {
            return self.only(text).map_err(|cause| cause.to_string());
        }
        if text.contains(&b'*') {
            return Err("a pattern has no $, and a list has no *".to_owned());
        }
        let listed = Renderer::new(Expander::new()).list(text).map_err(|it| it.to_string())?;
        // No name matches the empty pattern, so an empty list selects nothing.
        let mut names = listed.mentions.iter().map(|mention| mention.name.as_str()).chain([""]);
        names.try_fold(self, Self::only).map_err(|cause| cause.to_string())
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

    /// Sets how the text of variables is quoted.
    pub fn quote(mut self, quote: Quote) -> Self {
        self.rules.quote = quote;
        self
    }

    /// Sets what becomes of lines that begin with `#`.
    pub fn comments(mut self, comments: Comments) -> Self {
        self.rules.comments = comments;
        self
    }

    /// Copies `template` to `output` with its references expanded, and returns the first 100
    /// warnings. Neither stream needs a buffer. A template in UTF-16 comes out in UTF-16.
    ///
    /// # Errors
    ///
    /// A stream fails, the template is in UTF-32, or a reference cannot be expanded or quoted.
    /// The output may then be incomplete.
    pub fn render(
        &self,
        mut template: impl Read,
        mut output: impl Write,
    ) -> Result<Vec<Diagnostic>, Error> {
        let filter = Arc::new(Filter::new(self.rules.clone()));
        let expander = self.expander_with(SharedFilter(Arc::clone(&filter)));
        let mut filler =
            Filler { engine: expander.engine(), filter: &filter, held: Held::default() };
        pass::run(&self.rules, expander.current_settings(), &mut filler, &mut template, &mut output)
    }

    /// Like [`render`](Self::render), in memory and without the warnings.
    ///
    /// # Errors
    ///
    /// As for [`render`](Self::render).
    pub fn render_bytes(&self, template: impl AsRef<[u8]>) -> Result<Vec<u8>, Error> {
        let mut output = Vec::new();
        self.render(template.as_ref(), &mut output)?;
        Ok(output)
    }

    /// The variables that rendering `template` could read. Nothing is expanded, and the text of a
    /// command is not looked into.
    ///
    /// # Errors
    ///
    /// The stream fails, the template is in UTF-32, or it has a reference that rendering would
    /// refuse as malformed.
    pub fn list(&self, mut template: impl Read) -> Result<Listing, Error> {
        let mut lister = Lister::new(&self.rules);
        let settings = self.expander.current_settings();
        let warnings =
            pass::run(&self.rules, settings, &mut lister, &mut template, &mut io::sink())?;
        Ok(Listing { mentions: lister.mentions, warnings })
    }

    fn expander_with(&self, filter: SharedFilter) -> Expander<'v> {
        let mut expander = self.expander.clone().without(Stage::Param).substitution(filter);
        if !self.rules.is_here_doc() {
            expander = expander.without(Stage::Arith).without(Stage::CmdSubst);
            expander = expander.without(Stage::ProcSubst);
            // Outside a shell, `IFS` is a name like any other and has no default.
            if expander.current_variables().get("IFS").is_none() {
                let unset = [("IFS", Variable::new(Value::Unset))];
                expander = expander.layer(VariableMap::from_iter(unset));
            }
        }
        match self.rules.unset {
            Unset::Expand => expander,
            // To list every unset variable, rendering has to go on past the first.
            Unset::Keep | Unset::Refuse => expander.unset(shword_pipeline::Unset::Keep),
        }
    }
}
