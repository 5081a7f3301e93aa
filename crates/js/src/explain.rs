//! An explanation in the form of `ts/explanation.ts`. Every step has the same keys, and every text
//! has its pieces, so that a page can draw them without knowing the stages.

use serde::Serialize;
use shword::explain::{self, Change, Excerpt, Explanation};
use shword::inspect::json::Text;
use shword::{Origin, Span};
use shword_binding::{Each, Tape, Unit, Values};

use crate::calls::Details;

/// `explanation`, which is that of `text`. `error` describes its error, if it has one.
pub(crate) fn to_tape(explanation: &Explanation, error: Option<Details<'_>>, text: &[u8]) -> Tape {
    #[derive(Serialize)]
    struct Explained<'a, F> {
        words: Listing<Word<'a>>,
        fields: Option<F>,
        assigned: Values<'a>,
        error: Option<Details<'a>>,
    }
    let expansion = explanation.result.as_ref().ok();
    let assigned = expansion.iter().flat_map(|it| it.assigned().iter_inserted());
    let mut tape = Tape::of(&Explained {
        words: listing(&explanation.words, word),
        fields: expansion.map(|it| Each(it.iter().map(|field| Text(field.as_bytes())))),
        assigned: Values(assigned.map(|(name, it)| (name, it.as_borrowed().value)).collect()),
        error,
    });
    tape.count_spans_in(Unit::Utf16, text, &[]);
    tape
}

#[derive(Serialize)]
struct Listing<T> {
    items: Vec<T>,
    omitted: usize,
}

#[derive(Serialize)]
struct Word<'a> {
    text: Marked<'a>,
    span: [usize; 2],
    steps: Listing<Step<'a>>,
    derived: Listing<Word<'a>>,
    globs: Listing<Step<'a>>,
    fields: Listing<Marked<'a>>,
}

#[derive(Serialize)]
struct Step<'a> {
    stage: &'static str,
    why: &'static str,
    depth: usize,
    before: Option<Marked<'a>>,
    after: Listing<Marked<'a>>,
}

#[derive(Serialize)]
struct Marked<'a> {
    text: Text<'a>,
    pieces: Vec<Piece<'a>>,
    omitted: usize,
}

#[derive(Serialize)]
struct Piece<'a> {
    text: Text<'a>,
    origin: &'static str,
    span: Option<[usize; 2]>,
}

fn listing<'a, T, U>(listing: &'a explain::Listing<T>, item: fn(&'a T) -> U) -> Listing<U> {
    Listing { items: listing.items.iter().map(item).collect(), omitted: listing.omitted }
}

fn word(it: &explain::Word) -> Word<'_> {
    Word {
        text: marked(&it.text),
        span: pair(it.span),
        steps: listing(&it.changes, step),
        derived: listing(&it.derived, word),
        globs: listing(&it.globs, step),
        fields: listing(&it.fields, marked),
    }
}

fn step(change: &Change) -> Step<'_> {
    let one = |excerpt| Listing { items: vec![marked(excerpt)], omitted: 0 };
    let (before, after) = match change {
        Change::Substitution { written, result, .. } => (Some(written), one(result)),
        Change::Substituted { text, .. } => (None, one(text)),
        Change::Glob { pattern, matches, .. } => (Some(pattern), listing(matches, matched)),
        Change::Braces { words: all, .. } | Change::Split { fields: all, .. } => {
            (None, listing(all, marked))
        }
        _ => (None, Listing { items: Vec::new(), omitted: 0 }),
    };
    let depth = if let Change::Substitution { depth, .. } = change { *depth } else { 0 };
    Step { stage: change.name(), why: change.why(), depth, before: before.map(marked), after }
}

/// A name that a glob has found was not written, although the terminal shows it plainly.
fn matched(excerpt: &Excerpt) -> Marked<'_> {
    let mut name = marked(excerpt);
    name.pieces.iter_mut().for_each(|piece| piece.origin = "expanded");
    name
}

fn marked(excerpt: &Excerpt) -> Marked<'_> {
    let pieces = excerpt.pieces().into_iter().map(|piece| Piece {
        text: Text(piece.bytes),
        origin: match piece.origin {
            Origin::Literal => "written",
            Origin::Expanded => "expanded",
            Origin::Quoted => "quoted",
            Origin::Break => "break",
        },
        span: piece.span.map(pair),
    });
    let text = Text(excerpt.text.as_bytes());
    Marked { text, pieces: pieces.collect(), omitted: excerpt.omitted }
}

fn pair(span: Span) -> [usize; 2] {
    [span.start, span.end]
}
