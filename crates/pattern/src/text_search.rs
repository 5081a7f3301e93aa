//! Comparing and finding literal text, without the cost of a call where the text is short.

use std::ops::ControlFlow;

use memchr::memmem;

use crate::lanes;

/// Below this length of subject, `memmem` costs more to set up than it saves.
const SHORT: usize = 64;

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
        [byte] => match lanes::places(subject, *byte) {
            Some(places) => (places != 0).then(|| places.trailing_zeros() as usize),
            None => memchr::memchr(*byte, subject),
        },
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
    // The offsets at which the needle's first and last bytes both fit. A tiny subject tries all.
    let last = needle.len() - 1;
    let mut candidates =
        match lanes::places(subject, needle[0]).zip(lanes::places(subject, needle[last])) {
            Some((firsts, lasts)) => firsts & lasts >> last.min(SHORT - 1),
            None => (1 << subject.len().saturating_sub(last)) - 1,
        };
    let mut free_from = 0;
    while candidates != 0 {
        let at = candidates.trailing_zeros() as usize;
        candidates &= candidates - 1;
        if at >= free_from && starts_with(&subject[at..], needle) {
            free_from = at + needle.len();
            visit(at)?;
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
        9..=16 => by_ends::<8>(a, b),
        _ => a == b,
    }
}
