//! From text to what has to be done for each of its words, before any variable is read.

use shword_brace::Braces;
use shword_syntax::{Grammar, Parser, RawWord};
use shword_word::ast::{Text, Word};
use shword_word::{Budget, Limit, Result, Settings, ShellOption, Span};
use smallvec::SmallVec;

use crate::compose::{Bound, Phase, Slot};
use crate::context::Outcome;
use crate::{Context, Expander, Stage};

/// One word of the text.
#[derive(Clone, Debug)]
pub(crate) enum PlannedWord<'a> {
    /// It expands to itself.
    Plain(Text<'a>, Span),
    Parsed(Word<'a>),
    /// Its braces expand, and each result is parsed in its turn.
    Braced(Box<(RawWord<'a>, Braces<'static>)>),
    Rewritten(Box<Rewritten>),
}

pub(crate) type Plan<'a> = SmallVec<[PlannedWord<'a>; 6]>;

/// What the caller's stages made of a word.
#[derive(Clone, Debug)]
pub(crate) struct Rewritten {
    pub(crate) span: Span,
    /// Each word, and the grammar for it: a result of braces is never an assignment.
    pub(crate) words: Vec<(Vec<u8>, Grammar)>,
    /// What each stage did, for an observer.
    pub(crate) changes: Vec<WordChange>,
}

#[derive(Clone, Debug)]
pub(crate) struct WordChange {
    pub(crate) stage: &'static str,
    pub(crate) before: Vec<u8>,
    pub(crate) after: Vec<Vec<u8>>,
}

impl PlannedWord<'_> {
    pub(crate) fn span(&self) -> Span {
        match self {
            Self::Plain(_, span) => *span,
            Self::Parsed(word) => word.span,
            Self::Braced(braced) => braced.0.span(),
            Self::Rewritten(rewritten) => rewritten.span,
        }
    }

    pub(crate) fn into_owned(self) -> PlannedWord<'static> {
        match self {
            Self::Plain(text, span) => PlannedWord::Plain(text.into_owned().into(), span),
            Self::Parsed(word) => PlannedWord::Parsed(word.into_owned()),
            Self::Braced(braced) => {
                PlannedWord::Braced(Box::new((braced.0.into_owned(), braced.1)))
            }
            Self::Rewritten(rewritten) => PlannedWord::Rewritten(rewritten),
        }
    }
}

/// Adds the words of `text` to `plan`. All are read before any is expanded, so that nothing runs
/// if one of them is malformed.
#[inline]
pub(crate) fn plan_text<'a>(
    expander: &Expander<'_>,
    context: Context,
    text: &'a [u8],
    budget: &mut Budget,
    plan: &mut Plan<'a>,
) -> Result<()> {
    let settings = &expander.settings;
    if context.rules().outcome != Outcome::Fields {
        let word = Parser::new(settings, budget).read_all(text, context.grammar())?;
        plan.push(plan_word(expander, context, &word, budget)?);
        return Ok(());
    }
    let mut start = 0;
    while let Some(word) = Parser::new(settings, budget).next_word(text, start)? {
        let size = size_of::<PlannedWord<'_>>();
        budget.spend(Limit::Bytes, size).map_err(|error| error.at(word.span()))?;
        plan.push(plan_word(expander, context, &word, budget)?);
        start = word.span().end;
    }
    Ok(())
}

#[inline]
pub(crate) fn plan_word<'a>(
    expander: &Expander<'_>,
    context: Context,
    word: &RawWord<'a>,
    budget: &mut Budget,
) -> Result<PlannedWord<'a>> {
    let span = word.span();
    if !expander.pipeline.is_bash() {
        let rewritten = rewrite(expander, context, word, budget).map_err(|error| error.at(span))?;
        if let Some(rewritten) = rewritten {
            return Ok(PlannedWord::Rewritten(Box::new(rewritten)));
        }
    }
    if context.rules().outcome == Outcome::Fields {
        let braces = lazy_braces(expander, word.text(), budget).map_err(|error| error.at(span))?;
        if let Some(braces) = braces.map(Braces::into_owned) {
            return Ok(PlannedWord::Braced(Box::new((word.clone(), braces))));
        }
        if let Some(text) = word.as_written().filter(|text| shword_syntax::token::is_plain(text)) {
            return Ok(PlannedWord::Plain(text.into(), span));
        }
    }
    let parsed = Parser::new(&expander.settings, budget).parse(word, context.grammar());
    parsed.map(PlannedWord::Parsed).map_err(|error| error.or_at(span))
}

/// The stages on words that run at once, and whether the built-in braces follow them. Those make
/// one word at a time when nothing is wrapped around them or comes after them.
#[inline]
fn word_stages<'e>(expander: &'e Expander<'_>) -> (&'e [Slot], bool) {
    match expander.pipeline.phase(Phase::Words) {
        [before @ .., last] if last.as_built_in() == Some(Stage::Brace) => (before, true),
        all => (all, false),
    }
}

/// What the stages on words make of `word`, if one of them changes it.
fn rewrite(
    expander: &Expander<'_>,
    context: Context,
    word: &RawWord<'_>,
    budget: &mut Budget,
) -> Result<Option<Rewritten>> {
    let (stages, _) = word_stages(expander);
    let mut stages = stages.iter().filter(|slot| slot.runs_in(context)).peekable();
    if stages.peek().is_none() {
        return Ok(None);
    }
    let mut words = vec![(word.text().to_vec(), context.grammar())];
    let mut changes = Vec::new();
    for slot in stages {
        let is_braces = slot.innermost().as_built_in() == Some(Stage::Brace);
        let made_grammar = if is_braces { Grammar::BraceResult } else { context.grammar() };
        for (before, grammar) in std::mem::take(&mut words) {
            let Some(after) = Bound::new(slot, expander).rewrite_within(&before, budget)? else {
                words.push((before, grammar));
                continue;
            };
            words.extend(after.iter().map(|word| (word.clone(), made_grammar)));
            changes.push(WordChange { stage: slot.name, before, after });
        }
    }
    Ok((!changes.is_empty()).then(|| Rewritten { span: word.span(), words, changes }))
}

/// The braces of `word`, if it has some and they are to make one word at a time.
#[inline]
pub(crate) fn lazy_braces<'a>(
    expander: &Expander<'_>,
    word: &'a [u8],
    budget: &mut Budget,
) -> Result<Option<Braces<'a>>> {
    let (_, are_last) = word_stages(expander);
    if are_last { parse_braces(&expander.settings, word, budget) } else { Ok(None) }
}

/// All words of the braces in `word` at once, for a stage that wraps or follows them.
pub(crate) fn expand_braces(
    settings: &Settings,
    word: &[u8],
    budget: &mut Budget,
) -> Result<Option<Vec<Vec<u8>>>> {
    parse_braces(settings, word, budget)?.map(|braces| braces.to_words(budget)).transpose()
}

#[inline]
fn parse_braces<'a>(
    settings: &Settings,
    word: &'a [u8],
    budget: &mut Budget,
) -> Result<Option<Braces<'a>>> {
    let is_on = settings.options.has(ShellOption::BraceExpand);
    if is_on { Braces::parse(word, budget) } else { Ok(None) }
}
