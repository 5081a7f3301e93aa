//! From the steps of the pipeline to an explanation of bounded size.

use std::collections::BTreeSet;
use std::ops::Range;

use bstr::ByteSlice;
use shword_pipeline::{Context, Expansion, Step};
use shword_word::{Origin, Result, Span, TaggedText};

use crate::listing::MOST_TEXTS;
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
        }
    }

    pub(crate) fn record(&mut self, step: Step<'_>) {
        match step {
            Step::Word { span, .. } => {
                self.end_derived();
                let word = self.begin(span, self.source.get(span.range()).unwrap_or_default());
                self.words.push(word, MOST_WORDS);
            }
            Step::Braces { count, .. } => {
                self.end_derived();
                self.change(Change::Braces { count, words: Listing::new() });
            }
            Step::Derived { text, .. } => self.begin_derived(text),
            Step::Substitution { stage, name, written, result, depth, .. } => {
                let written = Excerpt::new(written);
                let result = Excerpt::of_tagged(result);
                self.change(Change::Substitution { stage, name, written, result, depth });
            }
            Step::Substituted { text, .. } => self.substituted(text),
            Step::Split { text, fields, .. } => self.split(text, fields),
            Step::Glob { span, pattern, matches, is_kept, .. } => {
                let matches = Listing::of(matches.len(), |at| Excerpt::new(matches[at]));
                let pattern = Excerpt::new(pattern);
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
        let span = result.as_ref().err().and_then(|error| error.span());
        let cause = span.and_then(|span| self.source.get(span.range())).map(Excerpt::new);
        Explanation { words: self.words, result, cause }
    }

    fn begin(&mut self, span: Span, text: &[u8]) -> Word {
        let quotes_are_text = matches!(self.context, Context::HereDoc | Context::Value);
        self.has_quotes = !quotes_are_text && text.find_byteset("'\"\\").is_some();
        let changes = Listing::new();
        let derived = Listing::new();
        let globs = Listing::new();
        Word { span, text: Excerpt::new(text), changes, derived, globs }
    }

    fn begin_derived(&mut self, text: &[u8]) {
        self.end_derived();
        let Some(word) = self.words.items.last_mut() else { return };
        if let Some(Change::Braces { words, .. }) = word.changes.items.last_mut() {
            words.push(Excerpt::new(text), MOST_TEXTS);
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
        let words = &mut self.words.items;
        if let Ok(index) = words.binary_search_by_key(&span, |word| word.span) {
            words[index].globs.push(change, MOST_GLOBS);
        }
    }

    /// Records the word as it is now, unless that is on show already.
    fn substituted(&mut self, text: &TaggedText) {
        let mut quoted = Listing::new();
        for run in text.runs().filter(|run| self.has_quotes && run.1 == Origin::Quoted) {
            quoted.push(Excerpt::of_runs([run].into_iter(), run.0.len()), MOST_TEXTS);
        }
        let Some(word) = self.current() else { return };
        let shown = match word.changes.items.last() {
            Some(Change::Substitution { result, .. }) => result,
            _ => &word.text,
        };
        let is_shown = text.as_bytes().strip_prefix(shown.text.as_bytes()).map(<[u8]>::len)
            == Some(shown.omitted);
        if quoted.total() > 0 || !is_shown {
            self.change(Change::Substituted { text: Excerpt::of_tagged(text), quoted });
        }
    }

    fn split(&mut self, text: &TaggedText, ranges: &[Range<usize>]) {
        if matches!(ranges, [whole] if whole.len() == text.as_bytes().len()) {
            return;
        }
        let fields = Listing::of(ranges.len(), |at| {
            Excerpt::of_runs(text.runs_in(ranges[at].clone()), ranges[at].len())
        });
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
