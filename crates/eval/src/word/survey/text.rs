//! Text that is still to be parsed: words, what their braces make, and values.

use shword_syntax::{Grammar, Parser, RawWord};
use shword_word::ast::{Condition, Operator, SegmentKind, Word};
use shword_word::{Error, ErrorKind, Limit, Options, Result, ShellOption, Span};

use super::{Survey, Zone};
use crate::findings::HazardKind;
use crate::source::Anchor;
use crate::word::braces_of;

const WORK_PER_TEXT: usize = 100;
const WORK_PER_BYTE: usize = 8;

impl Survey<'_> {
    /// Walks `word`, which is in the text at `anchor`. With no `grammar` it is an argument.
    pub(crate) fn raw_word(
        &mut self,
        word: &RawWord<'_>,
        grammar: Option<Grammar>,
        anchor: Anchor,
    ) -> Result<()> {
        let to_source = |span| anchor.place(word.source_span(span));
        let has_braces = grammar.is_none()
            && self.zone != Zone::Command
            && self.settings.options.has(ShellOption::BraceExpand);
        let at_word = |error: Error| error.at(anchor.place(word.span()));
        let braces =
            has_braces.then(|| braces_of(word, self.budget)).transpose().map_err(at_word)?;
        let Some(braces) = braces.flatten() else {
            return self.text(word.text(), grammar.unwrap_or(Grammar::Word), &to_source);
        };
        // Braces can put a name or a `$(` together, so each word that they make is parsed.
        let mut cursor = braces.cursor();
        while let Some(made) = cursor.next_word().map(<[u8]>::to_vec) {
            self.text(&made, Grammar::BraceResult, &|span| to_source(cursor.source_span(span)))?;
        }
        Ok(())
    }

    /// Walks `text`, which has been read already or is a value.
    pub(crate) fn text(
        &mut self,
        text: &[u8],
        grammar: Grammar,
        to_source: &dyn Fn(Span) -> Span,
    ) -> Result<()> {
        let walk = if grammar == Grammar::Arithmetic { Self::arithmetic } else { Self::word };
        self.parsed(text, grammar, to_source, walk)
    }

    /// Finds `text`, which stands at the end of what is written at `span`, or near it.
    pub(super) fn anchor(&mut self, text: &[u8], span: Span) -> Result<Anchor> {
        self.budget.spend(Limit::Work, span.range().len() + text.len())?;
        Ok(if self.is_hidden {
            Anchor::Within(span)
        } else {
            Anchor::find(text, self.source, span)
        })
    }

    /// Parses `text` and has `walk` go over its tree.
    pub(super) fn parsed(
        &mut self,
        text: &[u8],
        grammar: Grammar,
        to_source: &dyn Fn(Span) -> Span,
        walk: fn(&mut Self, &Word<'_>) -> Result<()>,
    ) -> Result<()> {
        self.budget.spend(Limit::Work, WORK_PER_TEXT + text.len() * WORK_PER_BYTE)?;
        let before = self.budget.left(Limit::Bytes);
        let word = Parser::new(self.settings, self.budget).parse_derived(text, grammar, to_source);
        let tree_size = before.saturating_sub(self.budget.left(Limit::Bytes));
        match word {
            Ok(word) => walk(self, &word)?,
            Err(error) => self.malformed(error, to_source(Span::new(0, text.len())))?,
        }
        self.budget.refund(Limit::Bytes, usize::try_from(tree_size).unwrap_or_default());
        Ok(())
    }

    /// Bad syntax is a finding. A limit ends the inspection.
    pub(super) fn malformed(&mut self, error: Error, span: Span) -> Result<()> {
        match error.kind() {
            ErrorKind::Syntax => self.hazard(HazardKind::Malformed, span),
            _ => Err(error.at(span)),
        }
    }
}

/// Whether a wildcard is written outside quotes in `word`, or in a default inside it.
pub(crate) fn has_written_wildcards(word: &Word<'_>, options: Options) -> bool {
    let mut pattern = Vec::new();
    written_pattern(word, &mut pattern);
    shword_glob::has_wildcards(&pattern, options)
}

/// Appends the text that `word` has outside quotes, with a letter for each of its other parts.
fn written_pattern(word: &Word<'_>, pattern: &mut Vec<u8>) {
    for segment in &word.segments {
        match &segment.kind {
            SegmentKind::Literal(text) => pattern.extend_from_slice(text),
            SegmentKind::Parameter(parameter) => match parameter.operator.as_deref() {
                Some(Operator::Test { condition, word, .. })
                    if *condition != Condition::Require =>
                {
                    written_pattern(word, pattern);
                }
                Some(Operator::Replace { replacement, .. }) => {
                    written_pattern(replacement, pattern)
                }
                _ => pattern.push(b'x'),
            },
            _ => pattern.push(b'x'),
        }
    }
}
