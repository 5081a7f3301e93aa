//! `split`, `quote` and `join` for any bytes.
//!
//! The library's take a `str`, and only ASCII means anything to them. So each byte goes through as
//! the character with its number.

use shword::{Error, Result};

/// The words of `line`.
pub fn split(line: &[u8]) -> Result<Vec<Vec<u8>>> {
    let wide = widen(line);
    let words = shword::split(&wide).map_err(|error| in_bytes(error, &wide))?;
    Ok(words.iter().map(|word| narrow(word)).collect())
}

/// `word` as shell text.
pub fn quote(word: &[u8]) -> Result<Vec<u8>> {
    let wide = widen(word);
    shword::quote(&wide).map(|text| narrow(&text)).map_err(|error| in_bytes(error, &wide))
}

/// `words` as a command line.
pub fn join(words: &[impl AsRef<[u8]>]) -> Result<Vec<u8>> {
    let line = shword::join(words.iter().map(|word| widen(word.as_ref())));
    line.map(|line| narrow(&line)).map_err(Error::without_span)
}

fn widen(bytes: &[u8]) -> String {
    bytes.iter().copied().map(char::from).collect()
}

fn narrow(text: &str) -> Vec<u8> {
    text.chars().map(|character| character as u8).collect()
}

/// `error`, whose span is in `wide`, with its span in the bytes that `wide` was made from.
fn in_bytes(error: Error, wide: &str) -> Error {
    let Some(span) = error.span() else { return error };
    let offset = |end| wide.char_indices().take_while(|&(at, _)| at < end).count();
    error.at(offset(span.start)..offset(span.end))
}
