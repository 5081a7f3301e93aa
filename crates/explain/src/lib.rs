#![doc = include_str!("../README.md")]

mod excerpt;
mod explanation;
mod glyph;
mod listing;
mod page;
mod record;
mod render;
mod trace;
mod why;

use shword_pipeline::{Context, Expander};

pub use excerpt::{Excerpt, Piece};
pub use explanation::{Change, Explanation, Word};
pub use listing::Listing;
pub use page::Style;

/// Expands `text` as it would be in `context`, and records the steps.
///
/// This is a real expansion: commands run if `expander` allows them.
pub fn explain(expander: &Expander<'_>, context: Context, text: impl AsRef<[u8]>) -> Explanation {
    let text = text.as_ref();
    let mut recorder = record::Recorder::new(context, text);
    let result = expander.observe(context, text, |step| recorder.record(step));
    recorder.finish(result)
}
