//! Ties results to the text. The pipeline keeps neither tie, since only an explanation needs them.

use std::ops::Range;

use bstr::ByteSlice;
use shword_pipeline::{Context, Expansion};
use shword_word::ast::SegmentKind;
use shword_word::{Origin, Span, TaggedText};

use crate::excerpt::MOST_BYTES;
use crate::{Excerpt, Listing, Word};

/// How many of its fields a word keeps.
const MOST_FIELDS: usize = 32;
/// A longer word is not searched for a segment, since braces may ask a million times.
const LONGEST_SEARCH: usize = 1_000;

/// Where the bytes of one substituted word are written.
///
/// A word is the results of its segments, end to end. With `x=123`, `a$x` gives `[(1, 0..1),
/// (4, 1..3)]`: the bytes before 1 are written at 0..1, and those before 4 at 1..3.
#[derive(Default)]
pub(crate) struct Places {
    word: Span,
    ends: Vec<(usize, Span)>,
}

impl Places {
    pub(crate) fn of_word(word: Span) -> Self {
        Self { word, ends: Vec::new() }
    }

    /// Where in `source` a segment is `written`. Its own `span` is right unless it was parsed from
    /// a value or a result of braces. Then its text may tell, and otherwise the word stands for it.
    pub(crate) fn find(&self, source: &[u8], span: Span, written: &[u8]) -> Span {
        if source.get(span.range()).is_some_and(|there| std::ptr::eq(there, written)) {
            return span;
        }
        let word = source.get(self.word.range()).filter(|word| word.len() <= LONGEST_SEARCH);
        match word.map(|word| (word.find(written), word.rfind(written))) {
            Some((Some(first), Some(last))) if first == last => {
                let start = self.word.start + first;
                (start..start + written.len()).into()
            }
            _ => self.word,
        }
    }

    /// Notes a segment of the word itself, and not of an operand.
    pub(crate) fn add(&mut self, kind: &SegmentKind<'_>, result: &TaggedText, span: Span) {
        // What is between double quotes has been added already.
        if !matches!(kind, SegmentKind::DoubleQuoted(_)) && !result.as_bytes().is_empty() {
            self.ends.push((self.len() + result.as_bytes().len(), span));
        }
    }

    /// The start of `text`, which is the substituted word.
    pub(crate) fn whole(&self, text: &TaggedText) -> Excerpt {
        self.placed(Excerpt::of_tagged(text), text, 0)
    }

    /// The start of the field that lies at `range` in `text`.
    pub(crate) fn part(&self, text: &TaggedText, range: Range<usize>) -> Excerpt {
        self.placed(Excerpt::of_runs(text.runs_in(range.clone()), range.len()), text, range.start)
    }

    fn len(&self) -> usize {
        self.ends.last().map_or(0, |(end, _)| *end)
    }

    fn placed(&self, excerpt: Excerpt, text: &TaggedText, start: usize) -> Excerpt {
        let later = &self.ends[self.ends.partition_point(|(end, _)| *end <= start)..];
        // The lengths do not add up where a list was joined anew after its segment was done.
        if later.is_empty() || self.len() != text.as_bytes().len() {
            return excerpt.at(self.word);
        }
        let places = later.iter().take(MOST_BYTES).map(|&(end, span)| (end - start, span));
        Excerpt { places: places.collect(), ..excerpt }
    }
}

/// Which fields of the result each word has made.
#[derive(Default)]
pub(crate) struct Shares {
    /// One for each word that is kept.
    words: Vec<Share>,
    /// The fields of all words, kept or not.
    total: usize,
}

struct Share {
    count: usize,
    /// Its fields as they were before globs.
    unglobbed: Listing<Excerpt>,
}

impl Shares {
    /// Begins the word that is kept at `index`, in place of any that was there.
    pub(crate) fn begin_word(&mut self, index: usize) {
        self.words.truncate(index);
        self.words.push(Share { count: 0, unglobbed: Listing::new() });
    }

    /// Gives `count` more fields to the word that was begun last.
    pub(crate) fn add_fields(&mut self, count: usize, field: impl Fn(usize) -> Excerpt) {
        self.total += count;
        if let Some(share) = self.words.last_mut() {
            share.count += count;
            for field in Listing::of_at_most(MOST_FIELDS, count, field).items {
                share.unglobbed.push(field, MOST_FIELDS);
            }
        }
    }

    /// Notes that a glob has put `count` fields in the place of one of the word at `index`.
    pub(crate) fn replace_field(&mut self, index: Option<usize>, count: usize) {
        let share = index.and_then(|index| self.words.get_mut(index));
        for number in share.map(|share| &mut share.count).into_iter().chain([&mut self.total]) {
            *number = (*number + count).saturating_sub(1);
        }
    }

    /// Fills in the `fields` of `words`.
    pub(crate) fn hand_out(&self, result: &Expansion, context: Context, words: &mut [Word]) {
        if self.total != result.len() {
            return;
        }
        let mut start = 0;
        for (index, (word, share)) in words.iter_mut().zip(&self.words).enumerate() {
            // Words may be left out before the last.
            if index + 1 == self.words.len() {
                start = self.total.saturating_sub(share.count);
            }
            word.fields = Listing::of_at_most(MOST_FIELDS, share.count, |at| {
                let field = result.get(start + at).map_or(&[][..], |field| field.as_bytes());
                // The field of a pattern has backslashes where its pieces have quotes.
                let is_it = |it: &&Excerpt| context == Context::Pattern || it.stands_for(field);
                let unglobbed = &share.unglobbed.items;
                let known = unglobbed.get(at).into_iter().chain(unglobbed.iter().rev()).find(is_it);
                let anew =
                    || Excerpt::of_runs([(field, Origin::Expanded)].into_iter(), field.len());
                known.cloned().unwrap_or_else(|| anew().at(word.span))
            });
            start += share.count;
        }
    }
}
