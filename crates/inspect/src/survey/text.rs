//! Text that is still to be parsed: words, what their braces make, and the insides of commands.

use shword_brace::Braces;
use shword_syntax::{Grammar, Parser, RawWord, SpanMap};
use shword_word::ast::{Condition, Operator, SegmentKind, Word};
use shword_word::{Error, ErrorKind, Limit, Result, ShellOption, Span};

use super::{Survey, Zone};
use crate::{CommandKind, HazardKind};

const WORK_PER_TEXT: usize = 100;
const WORK_PER_BYTE: usize = 8;

/// Where some text is in the source.
#[derive(Clone, Copy)]
pub(super) enum Anchor {
    /// It is written as it is, from this offset on.
    At(usize),
    /// It was made from what is written here.
    Within(Span),
}

impl Anchor {
    pub(super) fn place(self, part: Span) -> Span {
        match self {
            Self::At(offset) => Span::new(offset + part.start, offset + part.end),
            Self::Within(span) => span,
        }
    }
}

impl Survey<'_> {
    /// Walks an argument of a command, or with a `grammar` a word that gives one field.
    pub(crate) fn word_of_text(
        &mut self,
        word: &RawWord<'_>,
        grammar: Option<Grammar>,
    ) -> Result<()> {
        match grammar {
            Some(it) => self.parsed(word.text(), it, &|span| word.source_span(span), Self::word),
            None => self.argument(word, Anchor::At(0)),
        }
    }

    /// Finds `text`, which stands at the end of what is written at `span`, or near it.
    pub(super) fn anchor(&mut self, text: &[u8], span: Span) -> Result<Anchor> {
        let written = self.source.get(span.range()).unwrap_or_default();
        self.budget.spend(Limit::Work, written.len() + text.len())?;
        let found = memchr::memmem::rfind(written, text).filter(|_| !self.is_hidden);
        Ok(found.map_or(Anchor::Within(span), |offset| Anchor::At(span.start + offset)))
    }

    /// Parses `text` and has `walk` go over its tree.
    pub(super) fn parsed(
        &mut self,
        text: &[u8],
        grammar: Grammar,
        to_source: SpanMap<'_>,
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
    fn malformed(&mut self, error: Error, span: Span) -> Result<()> {
        match error.kind() {
            ErrorKind::Syntax => self.hazard(HazardKind::Malformed, span),
            _ => Err(error.at(span)),
        }
    }

    /// Braces can put a name or a `$(` together, so each word that they make is parsed.
    fn argument(&mut self, word: &RawWord<'_>, anchor: Anchor) -> Result<()> {
        let (text, to_source) = (word.text(), |span| anchor.place(word.source_span(span)));
        let at_word = |error: Error| error.at(anchor.place(word.span()));
        let braces = match self.settings.options.has(ShellOption::BraceExpand) {
            true if self.zone != Zone::Command => Braces::parse(text, self.budget),
            _ => Ok(None),
        };
        let Some(braces) = braces.map_err(at_word)? else {
            return self.parsed(text, Grammar::Word, &to_source, Self::field);
        };
        braces.check(self.budget).map_err(at_word)?;
        self.budget.spend(Limit::Fields, usize::try_from(braces.count()).unwrap_or(usize::MAX))?;
        if braces.generates_only_alphanumerics() && !text.iter().any(|it| b"$`~*?[(".contains(it)) {
            return Ok(());
        }
        let mut cursor = braces.cursor();
        while let Some(made) = cursor.next_word().map(<[u8]>::to_vec) {
            let to_source = |span| to_source(cursor.source_span(span));
            self.parsed(&made, Grammar::BraceResult, &to_source, Self::field)?;
        }
        Ok(())
    }

    /// Walks a word whose fields may be globs.
    fn field(&mut self, word: &Word<'_>) -> Result<()> {
        if self.zone == Zone::Shell && !self.settings.options.has(ShellOption::NoGlob) {
            let mut pattern = Vec::new();
            written_pattern(word, &mut pattern);
            self.found.has_wildcards |= shword_glob::has_wildcards(&pattern, self.settings.options);
        }
        self.word(word)
    }

    pub(super) fn command(&mut self, kind: CommandKind, text: &[u8], span: Span) -> Result<()> {
        if !self.list(kind, text, span)? {
            return Ok(());
        }
        let (anchor, outer) = (self.anchor(text, span)?, self.zone);
        self.zone = match (kind, outer) {
            (CommandKind::File, Zone::Shell | Zone::FileName) => Zone::FileName,
            _ => Zone::Command,
        };
        let walked = self.words(text, anchor);
        self.zone = outer;
        walked
    }

    /// Walks the words of `text`, and steps over whatever is not a word.
    fn words(&mut self, text: &[u8], anchor: Anchor) -> Result<()> {
        let mut start = 0;
        loop {
            match Parser::new(self.settings, self.budget).next_word(text, start) {
                Ok(None) => return Ok(()),
                Ok(Some(word)) => {
                    self.argument(&word, anchor)?;
                    start = word.span().end;
                }
                Err(error) => {
                    let at = error.span().map_or(start, |span| span.start.max(start));
                    self.malformed(error, anchor.place(Span::new(0, text.len())))?;
                    // Anything but an operator was scanned to the end before it failed.
                    let is_operator = text.get(at).is_some_and(|it| b";&|()<>".contains(it));
                    let scanned = if is_operator { at - start } else { text.len() - start };
                    self.budget.spend(Limit::Work, WORK_PER_TEXT + scanned)?;
                    start = text.len().min(at + 1);
                }
            }
        }
    }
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
