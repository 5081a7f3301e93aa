//! From words to the patterns of `shword-pattern`.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::sync::Arc;

use shword_pattern::{ErrorKind, Pattern};
use shword_word::ast::{End, Occurrence, Segment, SegmentKind, Word};
use shword_word::{
    Budget, Encoding, Error, Host, Limit, Limits, LocaleRules, Mode, Options, Origin, Purpose,
    Quoting, Result, Scope, Settings, ShellOption, TaggedText,
};

use crate::condition::rejoin_lists;
use crate::output::Output;

/// The work of compiling one byte of a pattern.
const WORK_PER_BYTE: usize = 30;

/// Whether all of `subject` matches `pattern`, as in `case` and `[[ … ]]`, which heed `nocasematch`.
pub fn is_match(
    pattern: &[u8],
    options: shword_pattern::Options,
    subject: &[u8],
    settings: &Settings,
    budget: &mut Budget,
) -> Result<bool> {
    let options = options.ignore_case(settings.options.has(ShellOption::NoCaseMatch));
    Pattern::with_options(pattern, &options)
        .and_then(|pattern| pattern.metered(budget.work_counter()).is_match(subject))
        .map_err(|error| pattern_error(&error, &settings.limits))
}

/// How patterns are read under `settings`. Whether they ignore case is left to the caller.
#[inline]
pub fn pattern_options(settings: &Settings) -> shword_pattern::Options {
    let encoding = match settings.locale.encoding() {
        Encoding::Bytes => shword_pattern::Encoding::Bytes,
        _ => shword_pattern::Encoding::Utf8,
    };
    let options = shword_pattern::Options::default()
        .extglob(settings.options.has(ShellOption::ExtGlob))
        .ascii_ranges(settings.options.has(ShellOption::GlobAsciiRanges))
        .encoding(encoding)
        .max_depth(usize::try_from(settings.limits.get(Limit::Depth)).unwrap_or(usize::MAX));
    match settings.locale.rules() {
        Some(rules) => options.locale_rules(Arc::new(RulesForPatterns(Arc::clone(rules)))),
        None => options,
    }
}

struct RulesForPatterns(Arc<dyn LocaleRules>);

impl shword_pattern::LocaleRules for RulesForPatterns {
    fn compare(&self, a: &[u8], b: &[u8]) -> Ordering {
        self.0.compare(a, b)
    }

    fn is_in_class(&self, class: &str, c: char) -> bool {
        self.0.is_in_class(class, c)
    }

    fn to_lower(&self, c: char) -> char {
        self.0.to_lower(c)
    }
}

/// The pattern that the runs of a [`TaggedText`] spell: what is quoted matches only itself.
pub fn pattern_text<'t>(runs: impl IntoIterator<Item = (&'t [u8], Origin)>) -> Vec<u8> {
    let mut pattern = Vec::new();
    for (bytes, origin) in runs {
        match origin {
            Origin::Quoted => shword_pattern::escape_into(bytes, &mut pattern),
            _ => pattern.extend_from_slice(bytes),
        }
    }
    pattern
}

/// The pattern that `text` is in a clause of `case`. Of the items of a `"$@"` bash uses only the
/// first, unless `IFS` is empty.
pub fn case_pattern(text: &TaggedText, scope: &Scope<'_>) -> Vec<u8> {
    let joins_items = scope.ifs().is_empty();
    pattern_text(text.runs().take_while(|(_, origin)| joins_items || *origin != Origin::Break))
}

/// The error of the limit that a matcher passed: `depth` for nested groups, and otherwise `work`.
#[cold]
pub fn pattern_error(error: &shword_pattern::Error, limits: &Limits) -> Error {
    limits.exceeded(if error.kind() == ErrorKind::TooDeep { Limit::Depth } else { Limit::Work })
}

/// The operator that a pattern belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Trim,
    /// `${x/…}`, where a leading `#` or `%` is an anchor.
    ReplaceFirst,
    ReplaceEvery,
    Case,
}

impl From<Occurrence> for Role {
    fn from(occurrence: Occurrence) -> Self {
        if occurrence == Occurrence::First { Self::ReplaceFirst } else { Self::ReplaceEvery }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Compiled<'w> {
    pub(crate) pattern: Pattern<'w>,
    pub(crate) anchor: Option<End>,
    /// Whether the word gave nothing at all, not even empty quotes.
    pub(crate) is_blank: bool,
}

impl Compiled<'_> {
    /// Runs a search that `scope` pays for.
    #[inline]
    pub(crate) fn search<T>(
        &self,
        scope: &mut Scope<'_>,
        search: impl FnOnce(&mut shword_pattern::Metered<'_>) -> Result<T, shword_pattern::Error>,
    ) -> Result<T> {
        let found = search(&mut self.pattern.metered(scope.budget().work_counter()));
        found.map_err(|error| pattern_error(&error, &scope.settings().limits))
    }

    pub(crate) fn into_owned(self) -> Compiled<'static> {
        Compiled { pattern: self.pattern.into_owned(), ..self }
    }
}

/// A pattern in a word's cache, with the options and the locale that it was compiled for.
struct Cached {
    options: Options,
    locale: String,
    compiled: Compiled<'static>,
}

/// Expands and compiles `word`, or takes what an earlier call compiled.
#[inline]
pub(crate) fn compile<'w, 'v, H: Host<'v> + ?Sized>(
    word: &'w Word<'_>,
    role: Role,
    output: &mut Output<'_, H>,
) -> Result<Cow<'w, Compiled<'w>>> {
    let settings = output.scope().settings();
    let is_current = |cached: &&Cached| {
        cached.options == settings.options && cached.locale == settings.locale.name()
    };
    let cached = word.memo.get::<Cached>().filter(is_current);
    if let Some(cached) = cached.filter(|_| !output.host.changes_plain_text()) {
        return Ok(Cow::Borrowed(&cached.compiled));
    }
    let is_quoted = output.mode.is_quoted() || output.mode.purpose == Purpose::QuotedPattern;
    let purpose = if is_quoted { Purpose::QuotedPattern } else { Purpose::Single };
    let compiled = compile_afresh(word, role, purpose, output.host)?;
    if word.memo.is_reused() && word.is_constant() && !output.host.changes_plain_text() {
        let options = settings.options;
        let locale = settings.locale.name().to_owned();
        word.memo.keep(Cached { options, locale, compiled: compiled.clone().into_owned() });
    }
    Ok(Cow::Owned(compiled))
}

#[inline]
fn compile_afresh<'w, 'v>(
    word: &'w Word<'_>,
    role: Role,
    purpose: Purpose,
    host: &mut (impl Host<'v> + ?Sized),
) -> Result<Compiled<'w>> {
    match (word.as_literal(), word.segments.as_slice()) {
        _ if host.changes_plain_text() => {}
        (Some(text), _) => return from_text(text, text.first(), role, host.scope()),
        (_, [Segment { kind: SegmentKind::Quoted(text), .. }])
            if !text.is_empty() && !text.iter().any(|byte| b"\\*?[(".contains(byte)) =>
        {
            return from_text(text, Some(&b'\\'), role, host.scope());
        }
        _ => {}
    }
    let mut tagged = TaggedText::new();
    let shape = host.expand(word, Mode::new(Quoting::Unquoted, purpose), &mut tagged)?;
    from_tagged(&rejoin_lists(tagged, shape, purpose, host)?, role, host.scope())
}

pub(crate) fn from_tagged(
    tagged: &TaggedText,
    role: Role,
    scope: &mut Scope<'_>,
) -> Result<Compiled<'static>> {
    let first = match tagged.runs().find(|(bytes, _)| !bytes.is_empty()) {
        Some((bytes, Origin::Literal | Origin::Expanded)) => bytes.first(),
        _ => (!tagged.is_empty()).then_some(&b'\\'),
    };
    from_text(&pattern_text(tagged.runs()), first, role, scope).map(Compiled::into_owned)
}

/// `first` is the first byte of the operand: a backslash if that is quoted.
#[inline]
pub(crate) fn from_text<'w>(
    text: &'w [u8],
    first: Option<&u8>,
    role: Role,
    scope: &mut Scope<'_>,
) -> Result<Compiled<'w>> {
    let (anchor, text) = match (role, first) {
        (Role::ReplaceFirst, Some(b'#')) => (Some(End::Prefix), &text[1..]),
        (Role::ReplaceFirst, Some(b'%')) => (Some(End::Suffix), &text[1..]),
        _ => (None, text),
    };
    let options = pattern_options(scope.settings());
    let options = match role {
        Role::Trim => options,
        Role::Case => options.extglob(true),
        _ => options.ignore_case(scope.has(ShellOption::NoCaseMatch)),
    };
    scope.budget().spend(Limit::Work, text.len() * WORK_PER_BYTE)?;
    let pattern = Pattern::with_options(text, &options)
        .map_err(|error| pattern_error(&error, &scope.settings().limits))?;
    Ok(Compiled { pattern, anchor, is_blank: first.is_none() })
}
