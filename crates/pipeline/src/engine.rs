use std::fmt;

use shword_syntax::RawWord;
use shword_tilde::Tildes;
use shword_word::ast::Word;
use shword_word::{
    Error, Fields, Host, Mode, Purpose, Quoting, Result, Scope, Settings, TaggedText, VariableMap,
    Variables,
};

use crate::optional::Processes;
use crate::step::Observer;
use crate::unset::Kept;
use crate::walk::Walk;
use crate::{Context, Expander, Expansion, Match, Step};

/// One expansion in progress, from [`Expander::engine`]. The texts that it is given share a
/// budget, and each sees what the ones before it assigned.
///
/// Each method that expands fails as [`Expander::expand_as`] does. Those that take a `source`
/// expand words that were read from it, as by the parser of scripts, and their errors point into it.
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
    pub(crate) tildes: Tildes,
    pub(crate) kept: Kept,
}

/// An [`Engine`] that has let go of its expander, so that the settings can change between two
/// words, as `set` and `shopt` change them in a script.
///
/// ```
/// use shword_pipeline::{Context, Expander};
///
/// let mut expander = Expander::new();
/// let mut engine = expander.engine();
/// engine.expand_as(Context::Words, "${greeting:=hello}")?;
///
/// let paused = engine.pause();
/// expander.settings_mut().args = vec![b"world".to_vec()];
/// let mut engine = expander.resume(paused);
/// assert_eq!(engine.expand_as(Context::Words, "$greeting $1")?, ["hello", "world"]);
/// # Ok::<(), shword_word::Error>(())
/// ```
#[derive(Debug)]
pub struct Paused {
    scope: Scope<'static>,
    processes: Processes,
    kept: Kept,
}

/// Expanding text.
impl<'e> Engine<'e> {
    #[inline]
    pub(crate) fn new(expander: &'e Expander<'e>, variables: &'e dyn Variables) -> Self {
        Self {
            expander,
            scope: Scope::with_settings(variables, &expander.settings),
            processes: Processes::default(),
            tildes: Tildes::default(),
            kept: Kept::default(),
        }
    }

    /// Expands `text` as it would be in `context`.
    pub fn expand_as(&mut self, context: Context, text: impl AsRef<[u8]>) -> Result<Fields> {
        self.walk(context, text.as_ref(), None).text()
    }

    /// Like [`expand_as`](Self::expand_as), and shows `observer` each step, up to any error.
    pub fn observe(
        &mut self,
        context: Context,
        text: impl AsRef<[u8]>,
        mut observer: impl FnMut(Step<'_>),
    ) -> Result<Fields> {
        self.walk(context, text.as_ref(), Some(&mut observer)).text()
    }

    /// The variables, the budget and the warnings.
    pub fn scope(&mut self) -> &mut Scope<'e> {
        &mut self.scope
    }

    /// The substitution stages, for words that you have parsed from `source` yourself.
    pub fn host<'a>(&'a mut self, source: &'a [u8]) -> impl Host<'e> + use<'a, 'e> {
        self.walk(Context::Words, source, None)
    }

    /// The names that `field` matches as a glob, or else `field` itself.
    #[doc(hidden)]
    pub fn glob(&mut self, field: TaggedText) -> Result<Vec<TaggedText>> {
        crate::fields::glob_field(self.expander, field, &mut self.scope)
    }

    /// The references that [`Unset::Keep`](crate::Unset::Keep) has kept since the last call, each
    /// as the error that it would have been. At most 10,000 are listed.
    pub fn take_unset(&mut self) -> Vec<Error> {
        std::mem::take(&mut self.kept.causes)
    }

    /// Lets go of the expander and its variables. [`Expander::resume`] goes on from here, with
    /// the same assignments, warnings and budget.
    #[inline]
    pub fn pause(self) -> Paused {
        static NO_VARIABLES: VariableMap = VariableMap::new();
        static DEFAULTS: Settings = Settings::new();
        let scope = self.scope.rebind(&NO_VARIABLES, &DEFAULTS);
        Paused { scope, processes: self.processes, kept: self.kept }
    }

    #[inline]
    pub(crate) fn resume(
        paused: Paused,
        expander: &'e Expander<'e>,
        variables: &'e dyn Variables,
    ) -> Self {
        let Paused { scope, processes, kept } = paused;
        let scope = scope.rebind(variables, &expander.settings);
        Self { expander, scope, processes, tildes: Tildes::default(), kept }
    }

    /// Ends the expansion, with `fields` as its result.
    #[inline]
    pub fn finish(self, fields: Fields) -> Expansion {
        Expansion::new(fields, self.scope, self.processes)
    }

    #[inline]
    pub(crate) fn walk<'a>(
        &'a mut self,
        context: Context,
        source: &'a [u8],
        observer: Option<&'a mut Observer<'a>>,
    ) -> Walk<'a, 'e> {
        Walk { engine: self, context, source, observer, depth: 0 }
    }

    pub(crate) fn expand_once(
        mut self,
        context: Context,
        text: &[u8],
        observer: Option<&mut Observer<'_>>,
    ) -> Result<Expansion> {
        let observer = observer.map(|observer| observer as _);
        let fields = self.walk(context, text, observer).text()?;
        Ok(self.finish(fields))
    }

    pub(crate) fn matches(mut self, text: &[u8], subject: &[u8]) -> Result<Match> {
        let fields = self.expand_as(Context::Pattern, text)?;
        let pattern = fields.get(0).map_or(&[][..], |field| field.as_bytes());
        let options = shword_param::pattern_options(&self.expander.settings);
        let is_match = self.is_match(pattern, options, subject).map_err(|e| e.at(0..text.len()))?;
        Ok(Match { is_match, expansion: self.finish(fields) })
    }

    fn is_match(
        &mut self,
        pattern: &[u8],
        options: shword_pattern::Options,
        subject: &[u8],
    ) -> Result<bool> {
        let settings = &self.expander.settings;
        shword_param::is_match(pattern, options, subject, settings, self.scope.budget())
    }
}

/// Expanding words that are already read.
impl Engine<'_> {
    /// Expands `words` as the arguments of one command.
    pub fn expand_words<'w, 's: 'w>(
        &mut self,
        source: &[u8],
        words: impl IntoIterator<Item = &'w RawWord<'s>>,
    ) -> Result<Fields> {
        self.walk(Context::Words, source, None).read_words(words)
    }

    /// Expands `word` as it would be in `context`.
    pub fn expand_word(
        &mut self,
        context: Context,
        source: &[u8],
        word: &RawWord<'_>,
    ) -> Result<Fields> {
        self.walk(context, source, None).read_words([word])
    }

    /// Like [`expand_word`](Self::expand_word), and shows `observer` each step, up to any error.
    pub fn observe_word(
        &mut self,
        context: Context,
        source: &[u8],
        word: &RawWord<'_>,
        mut observer: impl FnMut(Step<'_>),
    ) -> Result<Fields> {
        self.walk(context, source, Some(&mut observer)).read_words([word])
    }

    /// Expands `word` to one string, as bash does the subject of `case` and the operands of
    /// `[[ ]]`. The runs of [`Origin::Quoted`](shword_word::Origin::Quoted) are the parts that a
    /// pattern or a regular expression must take literally.
    pub fn substitute_word(&mut self, source: &[u8], word: &RawWord<'_>) -> Result<TaggedText> {
        let context = Context::Pattern;
        let mut walk = self.walk(context, source, None);
        let word = walk.parser().parse(word, context.grammar())?;
        walk.substituted(&word, context.rules().mode)
    }

    /// Substitutes the segments of `word`, and neither splits nor globs the result.
    ///
    /// In a here-document or a value, the runs of [`Origin::Literal`](shword_word::Origin::Literal)
    /// are the text's own, defaults included. All others came from a variable or a command.
    pub fn expand_parsed(
        &mut self,
        context: Context,
        source: &[u8],
        word: &Word<'_>,
    ) -> Result<TaggedText> {
        let mode = match context.rules().mode {
            Mode { quoting: Quoting::HereDoc, .. } => {
                Mode::new(Quoting::HereDoc, Purpose::Template)
            }
            mode => mode,
        };
        self.walk(context, source, None).substituted(word, mode)
    }

    /// Whether `subject` matches `pattern`, as in a clause of `case`.
    pub fn matches_case(
        &mut self,
        source: &[u8],
        pattern: &RawWord<'_>,
        subject: &[u8],
    ) -> Result<bool> {
        let text = self.expand_word(Context::Pattern, source, pattern)?.into_bytes();
        let options = shword_param::pattern_options(&self.expander.settings);
        self.is_match(&text, options, subject).map_err(|error| error.at(pattern.span()))
    }

    /// Whether `subject` matches `pattern`, as in `[[ subject == pattern ]]`, where `extglob` is
    /// always on.
    pub fn matches_conditional(
        &mut self,
        source: &[u8],
        pattern: &RawWord<'_>,
        subject: &[u8],
    ) -> Result<bool> {
        let text = shword_param::pattern_text(self.substitute_word(source, pattern)?.runs());
        let options = shword_param::pattern_options(&self.expander.settings).extglob(true);
        self.is_match(&text, options, subject).map_err(|error| error.at(pattern.span()))
    }
}

impl fmt::Debug for Engine<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Engine").field("scope", &self.scope).finish_non_exhaustive()
    }
}
