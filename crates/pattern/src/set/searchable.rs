//! Copies a subject into the form in which the index looks for keys.

use super::index::{LONGEST_KEY, Padded};
use crate::{Options, literal};

/// A subject that fits in this, with its padding, is copied to the stack.
const ON_STACK: usize = 128;

/// Calls `search` with `subject`, folded if `options` ignore case.
#[inline]
pub(super) fn text<T>(subject: &[u8], options: &Options, search: impl FnOnce(Padded) -> T) -> T {
    padded(subject, 0, options, search)
}

/// Calls `search` with one slash before, between and after `names`.
#[inline]
pub(super) fn names<T>(names: &[u8], options: &Options, search: impl FnOnce(Padded) -> T) -> T {
    let mut single;
    let mut names = names;
    if literal::has_pair(names, *b"//") {
        single = names.to_vec();
        single.dedup_by(|a, b| (*a, *b) == (b'/', b'/'));
        names = &single;
    }
    padded(names, 1, options, search)
}

/// `slashes` is how many go on each side: none or one.
#[inline]
fn padded<T>(
    text: &[u8],
    slashes: usize,
    options: &Options,
    search: impl FnOnce(Padded) -> T,
) -> T {
    let folded;
    let mut text = text;
    if options.ignore_case {
        folded = fold(text, options);
        text = &folded;
    }
    let start = LONGEST_KEY + slashes;
    let size = text.len() + 2 * start;
    let mut on_stack = [0; ON_STACK];
    let mut on_heap = Vec::new();
    let buffer = on_stack.get_mut(..size).unwrap_or_else(|| {
        on_heap.resize(size, 0);
        &mut on_heap
    });
    buffer[start..][..text.len()].copy_from_slice(text);
    if slashes > 0 {
        buffer[start - 1] = b'/';
        buffer[start + text.len()] = b'/';
    }
    search(Padded(buffer))
}

/// Keys that ignore case are all ASCII, but the Kelvin sign and a few others fold into it.
fn fold(text: &[u8], options: &Options) -> Vec<u8> {
    if text.is_ascii() {
        return text.to_ascii_lowercase();
    }
    let mut folded = Vec::with_capacity(text.len());
    for chunk in text.utf8_chunks() {
        for c in chunk.valid().chars() {
            let lower = if c.is_ascii() { c.to_ascii_lowercase() } else { options.fold(c) };
            folded.push(u8::try_from(lower).unwrap_or(u8::MAX));
        }
        folded.extend_from_slice(chunk.invalid());
    }
    folded
}
