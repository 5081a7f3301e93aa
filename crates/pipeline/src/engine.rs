use std::fmt;

use shword_pattern::Pattern;
use shword_procsubst::Processes;
use shword_word::{Fields, Host, Result, Scope, ShellOption, Variables};

use crate::step::Observer;
use crate::walk::Walk;
use crate::{Context, Expander, Expansion, Match, Step};

/// One expansion in progress, from [`Expander::engine`]. The texts that it is given share a
/// budget, and each sees what the ones before it assigned.
///
/// ```
/// use shword_pipeline::{Context, Expander};
///
/// let expander = Expander::new();
/// let mut engine = expander.engine();
/// engine.expand_as(Context::Words, "${n:=6}")?;
/// assert_eq!(engine.expand_as(Context::Words, "$((n * 7))")?, ["42"]);
/// # Ok::<(), shword_word::Error>(())
/// ```
pub struct Engine<'e> {
    pub(crate) expander: &'e Expander<'e>,
    pub(crate) scope: Scope<'e>,
    pub(crate) processes: Processes,
    /// The latest `~name` and its home, since `~name/{1..9999}` asks for it again and again.
    pub(crate) last_account: Option<(Vec<u8>, Option<Vec<u8>>)>,
}

impl<'e> Engine<'e> {
    #[inline]
    pub(crate) fn new(expander: &'e Expander<'e>, variables: &'e dyn Variables) -> Self {
        let scope = Scope::with_settings(variables, &expander.settings);
        Self { expander, scope, processes: Processes::default(), last_account: None }
    }

    /// Expands `text` as it would be in `context`.
    pub fn expand_as(&mut self, context: Context, text: impl AsRef<[u8]>) -> Result<Fields> {
        self.walk(text.as_ref(), None).text(context)
    }

    /// Like [`expand_as`](Self::expand_as), and shows `observer` each step, up to any error.
    pub fn observe(
        &mut self,
        context: Context,
        text: impl AsRef<[u8]>,
        mut observer: impl FnMut(Step<'_>),
    ) -> Result<Fields> {
        self.walk(text.as_ref(), Some(&mut observer)).text(context)
    }

    /// The variables, the budget and the warnings.
    pub fn scope(&mut self) -> &mut Scope<'e> {
        &mut self.scope
    }

    /// The substitution stages, for words that you have parsed from `source` yourself.
    pub fn host<'a>(&'a mut self, source: &'a [u8]) -> impl Host<'e> + use<'a, 'e> {
        self.walk(source, None)
    }

    /// Ends the expansion, with `fields` as its result.
    #[inline]
    pub fn finish(self, fields: Fields) -> Expansion {
        Expansion::new(fields, self.scope, self.processes)
    }

    #[inline]
    pub(crate) fn walk<'a>(
        &'a mut self,
        source: &'a [u8],
        observer: Option<&'a mut Observer<'a>>,
    ) -> Walk<'a, 'e> {
        Walk { engine: self, source, observer, depth: 0 }
    }

    pub(crate) fn expand_once(
        mut self,
        context: Context,
        text: &[u8],
        observer: Option<&mut Observer<'_>>,
    ) -> Result<Expansion> {
        let fields = self.walk(text, observer.map(|observer| observer as _)).text(context)?;
        Ok(self.finish(fields))
    }

    pub(crate) fn matches(mut self, text: &[u8], subject: &[u8]) -> Result<Match> {
        let fields = self.expand_as(Context::Pattern, text)?;
        let settings = &self.expander.settings;
        let options = shword_param::pattern_options(settings)
            .ignore_case(settings.options.has(ShellOption::NoCaseMatch));
        let pattern = fields.get(0).map_or(&[][..], |field| field.as_bytes());
        let work = self.scope.budget().work_counter();
        let is_match = Pattern::with_options(pattern, &options)
            .and_then(|pattern| pattern.metered(work).is_match(subject))
            .map_err(|error| {
                shword_param::pattern_error(&error, &settings.limits).at(0..text.len())
            })?;
        Ok(Match { is_match, expansion: self.finish(fields) })
    }
}

impl fmt::Debug for Engine<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Engine").field("scope", &self.scope).finish_non_exhaustive()
    }
}
