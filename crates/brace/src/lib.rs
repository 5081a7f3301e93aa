#![doc = include_str!("../README.md")]

mod braces;
mod cursor;
mod field;
mod marks;
mod parse;
mod sequence;

use shword_word::{Budget, Result};

pub use braces::Braces;
pub use cursor::Cursor;
pub use field::expand_field;

use cursor::Progress;

/// The words that the braces in `text` stand for, or `text` alone if it has none.
///
/// Words are made on demand, so their number has no limit. The only errors are those of the
/// default `depth` and `work` limits.
pub fn expand(text: &str) -> Result<Words<'_>> {
    let text = text.as_bytes();
    let braces = Braces::parse(text, &mut Budget::default())?;
    Ok(Words { braces: braces.unwrap_or_else(|| Braces::plain(text)), progress: Progress::new() })
}

/// Whether the `text` after a `{` has what a list or a sequence needs: a comma, or two dots. It is
/// a quick first look, which counts quoted ones too, and dots that a line continuation parts.
#[inline]
pub fn may_expand(text: &[u8]) -> bool {
    text.contains(&b',') || text.windows(2).any(|pair| matches!(pair, b".." | b".\\"))
}

/// The iterator of [`expand`].
#[derive(Clone, Debug)]
pub struct Words<'a> {
    braces: Braces<'a>,
    progress: Progress,
}

impl Iterator for Words<'_> {
    type Item = String;

    fn next(&mut self) -> Option<String> {
        // Nothing is lost: the text is cut only at ASCII characters.
        self.progress.next_word(&self.braces).map(|word| String::from_utf8_lossy(word).into_owned())
    }
}

impl std::iter::FusedIterator for Words<'_> {}
