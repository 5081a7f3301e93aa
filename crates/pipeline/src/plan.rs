//! From text to what has to be done for each of its words, before any variable is read.

use shword_brace::Braces;
use shword_syntax::{Grammar, Parser, RawWord};
use shword_word::ast::{Text, Word};
use shword_word::{Budget, Limit, Result, ShellOption, Span};
use smallvec::SmallVec;

use crate::{Expander, Stage};

/// One word of the text.
#[derive(Clone, Debug)]
pub(crate) enum Piece<'a> {
    /// It expands to itself.
    Plain(Text<'a>, Span),
    Parsed(Word<'a>),
    /// Its braces expand, and each result is parsed in its turn.
    Braced(Box<(RawWord<'a>, Braces<'static>)>),
    /// What the caller's stages made of it.
    Rewritten(Span, Vec<Vec<u8>>),
}

pub(crate) type Plan<'a> = SmallVec<[Piece<'a>; 6]>;

impl Piece<'_> {
    pub(crate) fn span(&self) -> Span {
        match self {
            Self::Plain(_, span) | Self::Rewritten(span, _) => *span,
            Self::Parsed(word) => word.span,
            Self::Braced(braced) => braced.0.span(),
        }
    }

    pub(crate) fn into_owned(self) -> Piece<'static> {
        match self {
            Self::Plain(text, span) => Piece::Plain(text.into_owned().into(), span),
            Self::Parsed(word) => Piece::Parsed(word.into_owned()),
            Self::Braced(braced) => Piece::Braced(Box::new((braced.0.into_owned(), braced.1))),
            Self::Rewritten(span, words) => Piece::Rewritten(span, words),
        }
    }
}

/// Whether no stage after braces has anything to do in `word`.
#[inline]
pub(crate) fn is_plain(word: &[u8]) -> bool {
    let is_special = |byte: &u8| {
        matches!(byte, b'$' | b'`' | b'\'' | b'"' | b'\\' | b'~' | b'*' | b'?' | b'[' | b'(')
    };
    !word.iter().any(is_special)
}

/// Adds the words of `text` to `plan`. All are read before any is expanded, so that nothing runs
/// if one of them is malformed.
#[inline]
pub(crate) fn plan_words<'a>(
    expander: &Expander<'_>,
    text: &'a [u8],
    budget: &mut Budget,
    plan: &mut Plan<'a>,
) -> Result<()> {
    let mut start = 0;
    while let Some(word) = Parser::new(&expander.settings, budget).next_word(text, start)? {
        let size = size_of::<Piece<'_>>();
        budget.spend(Limit::Bytes, size).map_err(|error| error.at(word.span()))?;
        plan.push(plan_word(expander, &word, budget)?);
        start = word.span().end;
    }
    Ok(())
}

#[inline]
pub(crate) fn plan_word<'a>(
    expander: &Expander<'_>,
    word: &RawWord<'a>,
    budget: &mut Budget,
) -> Result<Piece<'a>> {
    piece(expander, word, budget).map_err(|error| error.or_at(word.span()))
}

#[inline]
fn piece<'a>(
    expander: &Expander<'_>,
    word: &RawWord<'a>,
    budget: &mut Budget,
) -> Result<Piece<'a>> {
    if let Some(words) = rewrite(expander, word.text())? {
        return Ok(Piece::Rewritten(word.span(), words));
    }
    let braces = braces(expander, word.text(), budget).map_err(|error| error.at(word.span()))?;
    if let Some(braces) = braces.map(Braces::into_owned) {
        return Ok(Piece::Braced(Box::new((word.clone(), braces))));
    }
    if let Some(text) = word.as_written().filter(|text| is_plain(text)) {
        return Ok(Piece::Plain(text.into(), word.span()));
    }
    Parser::new(&expander.settings, budget).parse(word, Grammar::Word).map(Piece::Parsed)
}

/// What the caller's stages make of `word`, if one of them changes it.
#[inline]
fn rewrite(expander: &Expander<'_>, word: &[u8]) -> Result<Option<Vec<Vec<u8>>>> {
    let mut rewritten: Option<Vec<Vec<u8>>> = None;
    for stage in &expander.stages.on_words {
        let Some(words) = &mut rewritten else {
            rewritten = stage.rewrite(word)?;
            continue;
        };
        for word in std::mem::take(words) {
            words.extend(stage.rewrite(&word)?.unwrap_or_else(|| vec![word]));
        }
    }
    Ok(rewritten)
}

#[inline]
pub(crate) fn braces<'a>(
    expander: &Expander<'_>,
    word: &'a [u8],
    budget: &mut Budget,
) -> Result<Option<Braces<'a>>> {
    let is_on = expander.stages.has(Stage::Brace)
        && expander.settings.options.has(ShellOption::BraceExpand);
    if is_on { Braces::parse(word, budget) } else { Ok(None) }
}
