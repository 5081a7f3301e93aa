//! From the steps of the pipeline to an explanation of bounded size.

use std::collections::BTreeSet;
use std::mem;
use std::ops::Range;

use bstr::ByteSlice;
use shword_pipeline::{Context, Expansion, Step};
use shword_word::ast::Segment;
use shword_word::{Origin, Result, Span, TaggedText};

use crate::listing::MOST_TEXTS;
use crate::trace::{Places, Shares};
use crate::why::{self, Operand};
use crate::{Change, Excerpt, Explanation, Listing, Word};

const MOST_WORDS: usize = 100;
const MOST_CHANGES: usize = 24;
const MOST_DERIVED: usize = 4;
const MOST_GLOBS: usize = 6;

pub(crate) struct Recorder<'t> {
    context: Context,
    source: &'t [u8],
    /// The last is the one being expanded.
    words: Listing<Word>,
    /// The derived word being expanded. It joins its word only if it changes.
    derived: Option<Word>,
    /// Whether the word being expanded has quotes. What `~` gives is protected without any.
    has_quotes: bool,
    /// Whether all words are split, so that a step may be about any of them.
    is_all_split: bool,
    /// Where the bytes of the word being expanded are written.
    places: Places,
    /// Which fields each word has made.
    shares: Shares,
    /// The depth of the last segment, and its span in the text that it was parsed from.
    last_segment: (usize, Span),
    /// The place and the reason of the last segment, for the step that follows it.
    substitution: (Span, &'static str),
}

impl<'t> Recorder<'t> {
    pub(crate) fn new(context: Context, source: &'t [u8]) -> Self {
        Self {
            context,
            source,
            words: Listing::new(),
            derived: None,
            has_quotes: false,
            is_all_split: false,
            places: Places::default(),
            shares: Shares::default(),
            last_segment: Default::default(),
            substitution: Default::default(),
        }
    }

    pub(crate) fn record(&mut self, step: Step<'_>) {
        match step {
            Step::Word { span, .. } => {
                self.end_derived();
                let word = self.begin(span, self.source.get(span.range()).unwrap_or_default());
                self.words.push(word, MOST_WORDS);
                self.shares.begin_word(self.words.items.len() - 1);
            }
            Step::Braces { count, .. } => {
                self.end_derived();
                self.change(Change::Braces { count, words: Listing::new() });
            }
            Step::Derived { text, .. } => self.begin_derived(text),
            Step::Segment { segment, written, result, depth } => {
                self.segment(segment, written, result, depth);
            }
            Step::Substitution { stage, name, written, result, depth, .. } => {
                let (span, why) = self.substitution;
                let why = if name == stage.name() { why } else { why::CALLERS_STAGE };
                let written = Excerpt::new(written).at(span);
                let result = Excerpt::of_tagged(result).at(span);
                self.change(Change::Substitution {
                    stage,
                    name,
                    written,
                    result,
                    depth,
                    span,
                    why,
                });
            }
            Step::Substituted { text, .. } => self.substituted(text),
            Step::Split { text, fields, .. } => self.split(text, fields),
            Step::Glob { span, pattern, matches, is_kept, .. } => {
                self.shares
                    .replace_field(self.index_of(span), matches.len() + usize::from(is_kept));
                let matches = Listing::of(matches.len(), |at| Excerpt::new(matches[at]).at(span));
                let pattern = Excerpt::new(pattern).at(span);
                self.late_change(span, Change::Glob { pattern, matches, is_kept });
            }
            Step::AllSplit => self.is_all_split = true,
            Step::Rewritten { name, span, before, after, .. } => {
                let after = Listing::of(after.len(), |at| Excerpt::of_tagged(&after[at]));
                let change = Change::Rewritten { name, before: Excerpt::new(before), after };
                if self.is_all_split { self.late_change(span, change) } else { self.change(change) }
            }
            _ => {}
        }
    }

    pub(crate) fn finish(mut self, result: Result<Expansion>) -> Explanation {
        self.end_derived();
        if let Ok(expansion) = &result {
            self.shares.hand_out(expansion, self.context, &mut self.words.items);
        }
        let span = result.as_ref().err().and_then(|error| error.span());
        let cause = span.and_then(|span| self.source.get(span.range())).map(Excerpt::new);
        Explanation { words: self.words, result, cause }
    }

    fn begin(&mut self, span: Span, text: &[u8]) -> Word {
        let quotes_are_text = matches!(self.context, Context::HereDoc | Context::Value);
        self.has_quotes = !quotes_are_text && text.find_byteset("'\"\\").is_some();
        self.places = Places::of_word(span);
        let (changes, derived) = (Listing::new(), Listing::new());
        let (globs, fields) = (Listing::new(), Listing::new());
        Word { span, text: Excerpt::new(text).at(span), changes, derived, globs, fields }
    }

    fn segment(
        &mut self,
        segment: &Segment<'_>,
        written: &[u8],
        result: &TaggedText,
        depth: usize,
    ) {
        let span = self.places.find(self.source, segment.span, written);
        if depth == 0 {
            self.places.add(&segment.kind, result, span);
        }
        let (last_depth, last_span) = mem::replace(&mut self.last_segment, (depth, segment.span));
        let operand = Operand((last_depth == depth + 1).then_some(last_span));
        self.substitution = (span, why::substitution(&segment.kind, result, operand));
    }

    fn begin_derived(&mut self, text: &[u8]) {
        self.end_derived();
        let Some(word) = self.words.items.last_mut() else { return };
        if let Some(Change::Braces { words, .. }) = word.changes.items.last_mut() {
            words.push(Excerpt::new(text).at(word.span), MOST_TEXTS);
        }
        let span = word.span;
        self.derived = Some(self.begin(span, text));
    }

    fn end_derived(&mut self) {
        let derived = self.derived.take().filter(|it| it.changes.total() > 0);
        if let (Some(derived), Some(word)) = (derived, self.words.items.last_mut()) {
            word.derived.push(derived, MOST_DERIVED);
        }
    }

    fn current(&mut self) -> Option<&mut Word> {
        self.derived.as_mut().or(self.words.items.last_mut())
    }

    fn change(&mut self, change: Change) {
        if let Some(word) = self.current() {
            word.changes.push(change, MOST_CHANGES);
        }
    }

    /// Records what happened to the word at `span` after all words were split.
    fn late_change(&mut self, span: Span, change: Change) {
        if let Some(index) = self.index_of(span) {
            self.words.items[index].globs.push(change, MOST_GLOBS);
        }
    }

    /// Which word is at `span`, unless that one is left out.
    fn index_of(&self, span: Span) -> Option<usize> {
        self.words.items.binary_search_by_key(&span, |word| word.span).ok()
    }

    /// Records the word as it is now, unless that is on show already.
    fn substituted(&mut self, text: &TaggedText) {
        let mut quoted = Listing::new();
        for run in text.runs().filter(|run| self.has_quotes && run.1 == Origin::Quoted) {
            quoted.push(Excerpt::of_runs([run].into_iter(), run.0.len()), MOST_TEXTS);
        }
        let whole = self.places.whole(text);
        if self.context != Context::Words {
            self.shares.add_fields(1, |_| whole.clone());
        }
        let Some(word) = self.current() else { return };
        let shown = match word.changes.items.last() {
            Some(Change::Substitution { result, .. }) => result,
            _ => &word.text,
        };
        if quoted.total() > 0 || !shown.stands_for(text.as_bytes()) {
            self.change(Change::Substituted { text: whole, quoted });
        }
    }

    fn split(&mut self, text: &TaggedText, ranges: &[Range<usize>]) {
        let field = |at: usize| self.places.part(text, ranges[at].clone());
        self.shares.add_fields(ranges.len(), field);
        if matches!(ranges, [whole] if whole.len() == text.as_bytes().len()) {
            return;
        }
        let fields = Listing::of(ranges.len(), field);
        self.change(Change::Split { separators: separators(text, ranges), fields });
    }
}

/// The different characters that lie between the `fields` of `text`, in the order of their bytes.
fn separators(text: &TaggedText, fields: &[Range<usize>]) -> Listing<Excerpt> {
    let starts = [0].into_iter().chain(fields.iter().map(|field| field.end));
    let ends = fields.iter().map(|field| field.start).chain([text.as_bytes().len()]);
    let gaps = starts.zip(ends).filter(|(start, end)| start < end);
    let runs = gaps.flat_map(|(start, end)| text.runs_in(start..end));
    let mut characters = BTreeSet::new();
    for (bytes, _) in runs.filter(|run| run.1 != Origin::Break) {
        characters.extend(bytes.char_indices().map(|(start, end, _)| &bytes[start..end]));
    }
    let characters = Vec::from_iter(characters);
    Listing::of(characters.len(), |at| Excerpt::new(characters[at]))
}
