//! Comparing and finding literal text, without the cost of a call where the text is short.

use std::ops::ControlFlow;

use memchr::memmem;

/// Below this length of subject, a vectorised search costs more to set up than it saves.
const SHORT: usize = 96;
const WORD: usize = size_of::<u64>();

#[inline]
pub(crate) fn starts_with(subject: &[u8], head: &[u8]) -> bool {
    subject.get(..head.len()).is_some_and(|start| equal(start, head))
}

#[inline]
pub(crate) fn ends_with(subject: &[u8], tail: &[u8]) -> bool {
    subject.len().checked_sub(tail.len()).is_some_and(|start| equal(&subject[start..], tail))
}

#[inline]
pub(crate) fn find(subject: &[u8], needle: &[u8]) -> Option<usize> {
    match needle {
        [] => Some(0),
        [byte] => memchr::memchr(*byte, subject),
        _ => for_each(subject, needle, ControlFlow::Break).break_value(),
    }
}

#[inline]
pub(crate) fn rfind(subject: &[u8], needle: &[u8]) -> Option<usize> {
    match needle {
        [] => Some(subject.len()),
        [byte] => memchr::memrchr(*byte, subject),
        _ => memmem::rfind(subject, needle),
    }
}

/// The offset of the first `byte`, for one that is expected within a few words.
#[inline]
pub(crate) fn position(text: &[u8], byte: u8) -> Option<usize> {
    let Some(last) = text.len().checked_sub(WORD) else {
        return text.iter().position(|&other| other == byte);
    };
    let mut at = 0;
    loop {
        let found = zero_bytes(differences(&text[at..], byte));
        if found != 0 {
            return Some(at + found.trailing_zeros() as usize / 8);
        }
        if at == last {
            return None;
        }
        at = last.min(at + WORD);
    }
}

/// The offset of the last `byte`, for one that is expected within a few words of the end.
#[inline]
pub(crate) fn last_position(text: &[u8], byte: u8) -> Option<usize> {
    let Some(mut at) = text.len().checked_sub(WORD) else {
        return text.iter().rposition(|&other| other == byte);
    };
    loop {
        let found = zero_bytes(differences(&text[at..], byte));
        if found != 0 {
            return Some(at + found.ilog2() as usize / 8);
        }
        if at == 0 {
            return None;
        }
        at = at.saturating_sub(WORD);
    }
}

/// Whether the two bytes of `pair` stand side by side in `text`.
#[inline]
pub(crate) fn has_pair(text: &[u8], pair: [u8; 2]) -> bool {
    let Some(last) = text.len().checked_sub(WORD + 1) else {
        return text.windows(2).any(|window| window == pair);
    };
    let found_at = |at: usize| {
        zero_bytes(differences(&text[at..], pair[0]) | differences(&text[at + 1..], pair[1]))
    };
    (0..last).step_by(WORD).fold(found_at(last), |found, at| found | found_at(at)) != 0
}

/// Visits the offsets of `needle`, which is not empty, leaving out those that overlap.
#[inline]
pub(crate) fn for_each<B>(
    subject: &[u8],
    needle: &[u8],
    mut visit: impl FnMut(usize) -> ControlFlow<B>,
) -> ControlFlow<B> {
    if subject.len() >= SHORT {
        return for_each_in_long(subject, needle, visit);
    }
    let starts = (subject.len() + 1).saturating_sub(needle.len());
    let mut free_from = 0;
    let mut try_at = |at: usize| {
        if at < free_from || !starts_with(&subject[at..], needle) {
            return ControlFlow::Continue(());
        }
        free_from = at + needle.len();
        visit(at)
    };
    if starts < WORD {
        return (0..starts).try_for_each(try_at);
    }
    // Eight starts at a time, by the needle's first and last bytes. The last eight may overlap.
    let last = needle.len() - 1;
    for index in 0..starts.div_ceil(WORD) {
        let at = (index * WORD).min(starts - WORD);
        let mut candidates = zero_bytes(
            differences(&subject[at..], needle[0])
                | differences(&subject[at + last..], needle[last]),
        );
        while candidates != 0 {
            try_at(at + candidates.trailing_zeros() as usize / 8)?;
            candidates &= candidates - 1;
        }
    }
    ControlFlow::Continue(())
}

/// Kept out of line, since a searcher takes much stack.
#[inline(never)]
fn for_each_in_long<B>(
    subject: &[u8],
    needle: &[u8],
    visit: impl FnMut(usize) -> ControlFlow<B>,
) -> ControlFlow<B> {
    match needle {
        [byte] => memchr::memchr_iter(*byte, subject).try_for_each(visit),
        _ => {
            // One byte is found faster than a pair, and no match starts before it.
            let skipped = memchr::memchr(needle[0], subject).unwrap_or(subject.len());
            memmem::find_iter(&subject[skipped..], needle)
                .map(|at| skipped + at)
                .try_for_each(visit)
        }
    }
}

/// The first eight bytes of `text`, with a zero for each that is `byte`.
#[inline]
fn differences(text: &[u8], byte: u8) -> u64 {
    let word = text.first_chunk().map_or(0, |&chunk| u64::from_le_bytes(chunk));
    word ^ u64::from_le_bytes([byte; WORD])
}

/// The top bit of each byte of `word` that is zero.
#[inline]
fn zero_bytes(word: u64) -> u64 {
    const LOW_BITS: u64 = u64::from_le_bytes([0x7f; WORD]);
    !(((word & LOW_BITS) + LOW_BITS) | word | LOW_BITS)
}

/// Compares strings of the same length; short ones by their two ends, which may overlap.
#[inline]
fn equal(a: &[u8], b: &[u8]) -> bool {
    fn by_ends<const N: usize>(a: &[u8], b: &[u8]) -> bool {
        (a.first_chunk::<N>() == b.first_chunk()) & (a.last_chunk::<N>() == b.last_chunk())
    }
    match b.len() {
        0 => true,
        1 => a[0] == b[0],
        2..4 => by_ends::<2>(a, b),
        4..=8 => by_ends::<4>(a, b),
        _ => a == b,
    }
}
