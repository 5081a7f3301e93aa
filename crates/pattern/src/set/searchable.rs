//! Brings a subject into the form in which the index looks for keys.

use std::ops::ControlFlow;

use super::index::{Index, Padded};
use crate::literals::LONGEST_KEY;
use crate::{Options, lanes};

/// A subject that fits in this, with its padding, is copied to the stack.
const ON_STACK: usize = 128;

/// Visits the entries of `index` that may match `subject`.
#[inline]
pub(super) fn candidates_for_text<B>(
    index: &Index,
    subject: &[u8],
    options: &Options,
    mut visit: impl FnMut(u32) -> ControlFlow<B>,
) -> ControlFlow<B> {
    match ends(subject).filter(|_| index.needs_only_ends() && !options.ignore_case) {
        Some((start, end)) => index.candidates_at_ends(start, end, &mut visit),
        None => padded(subject, 0, options, |text| index.candidates(text, &mut visit)),
    }
}

/// The same for a path, whose keys have one slash before, between and after its `names`.
#[inline]
pub(super) fn candidates_for_path<B>(
    index: &Index,
    names: &[u8],
    options: &Options,
    mut visit: impl FnMut(u32) -> ControlFlow<B>,
) -> ControlFlow<B> {
    let has_doubled_slash = match lanes::places(names, b'/') {
        Some(slashes) => slashes & slashes >> 1 != 0,
        None => names.windows(2).any(|pair| pair == b"//"),
    };
    if has_doubled_slash {
        let mut single = names.to_vec();
        single.dedup_by(|a, b| (*a, *b) == (b'/', b'/'));
        return padded(&single, 1, options, |text| index.candidates(text, &mut visit));
    }
    let after_slash = |window: u128| window << 8 | u128::from(b'/');
    match ends(names).filter(|_| index.needs_only_ends() && !options.ignore_case) {
        Some((start, end)) => {
            index.candidates_at_ends(after_slash(start), after_slash(end), &mut visit)
        }
        None => padded(names, 1, options, |text| index.candidates(text, &mut visit)),
    }
}

/// The outermost bytes of a text that is long enough to need no padding.
#[inline]
fn ends(text: &[u8]) -> Option<(u128, u128)> {
    Some((u128::from_le_bytes(*text.first_chunk()?), u128::from_be_bytes(*text.last_chunk()?)))
}

/// Calls `search` with `text`, folded if need be. `slashes` go on each side: none or one.
#[inline(never)]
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
