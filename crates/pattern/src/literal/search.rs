//! Comparing and finding literal text.
//!
//! Names and paths are a few dozen bytes long. There a loop costs more in mispredicted branches than
//! in work, and `memchr` more in setting up, so short text is compared all at once: see [`places`].

use std::ops::ControlFlow;

use memchr::memmem;

/// The longest text that has a bit for each byte in a `u64`.
pub(crate) const SHORT: usize = 64;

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
        [byte] if subject.len() <= SHORT => each_bit(places(subject, *byte)).next(),
        [byte] => memchr::memchr(*byte, subject),
        _ => for_each(subject, needle, ControlFlow::Break).break_value(),
    }
}

#[inline]
pub(crate) fn rfind(subject: &[u8], needle: &[u8]) -> Option<usize> {
    match needle {
        [] => Some(subject.len()),
        [byte] if subject.len() <= SHORT => {
            places(subject, *byte).checked_ilog2().map(|at| at as usize)
        }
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
    if subject.len() > SHORT {
        return for_each_in_long(subject, needle, visit);
    }
    // The offsets at which the needle's first and last bytes both fit.
    let last = needle.len() - 1;
    let candidates =
        places(subject, needle[0]) & places(subject, needle[last]) >> last.min(SHORT - 1);
    let mut free_from = 0;
    for at in each_bit(candidates) {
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

/// Bit `n` is set if `text[n]` is `byte`. `text` has at most [`SHORT`] bytes.
#[inline]
pub(crate) fn places(text: &[u8], byte: u8) -> u64 {
    // The blocks may overlap, which spares a branch on the exact length.
    if let Some(last) = text.len().checked_sub(16) {
        let block = |at: usize| {
            let at = at.min(last);
            text[at..].first_chunk().map_or(0, |&block| u64::from(in_block(block, byte)) << at)
        };
        return block(0) | block(16) | block(32) | if text.len() > 48 { block(48) } else { 0 };
    }
    match places_at_ends(text, byte).map(u64::from) {
        Some(found) => found & 0xff | found >> 8 << (text.len() - 8),
        None => text.iter().rfold(0, |bits, &it| bits << 1 | u64::from(it == byte)),
    }
}

/// [`places`], in the first eight bytes of `text` and then its last eight, if it has that many.
#[inline]
pub(crate) fn places_at_ends(text: &[u8], byte: u8) -> Option<u16> {
    let [start, end] = [text.first_chunk()?, text.last_chunk()?].map(|it| u64::from_le_bytes(*it));
    Some(in_block((u128::from(start) | u128::from(end) << 64).to_le_bytes(), byte))
}

/// The places of the bits that are set, in rising order.
#[inline]
pub(crate) fn each_bit(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
        bits &= bits - 1;
        Some(lowest)
    })
}

/// Bit `n` is set if `block[n]` is `byte`. With the portable one below, path patterns and sets take
/// about half as long again.
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[expect(unsafe_code, reason = "Rust 1.85 has no safe way to compare sixteen bytes at once")]
#[inline]
pub(crate) fn in_block(block: [u8; 16], byte: u8) -> u16 {
    use std::arch::x86_64::{_mm_cmpeq_epi8, _mm_loadu_si128, _mm_movemask_epi8, _mm_set1_epi8};

    // SAFETY: the target has SSE2, and the load reads the sixteen bytes of `block`.
    unsafe {
        let block = _mm_loadu_si128(block.as_ptr().cast());
        _mm_movemask_epi8(_mm_cmpeq_epi8(block, _mm_set1_epi8(byte as i8))) as u16
    }
}

#[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
pub(crate) use in_block_portably as in_block;

/// Bit `n` is set if `block[n]` is `byte`.
#[cfg(any(test, not(all(target_arch = "x86_64", target_feature = "sse2"))))]
#[inline]
pub(crate) fn in_block_portably(block: [u8; 16], byte: u8) -> u16 {
    const LOW_BITS: u64 = u64::from_le_bytes([0x7f; 8]);
    let in_word = |word: u64| {
        let differences = word ^ u64::from_le_bytes([byte; 8]);
        let top_bits = !(((differences & LOW_BITS) + LOW_BITS) | differences | LOW_BITS);
        // The multiplication gathers the eight bits in the highest byte.
        ((top_bits >> 7).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u16
    };
    let block = u128::from_le_bytes(block);
    in_word(block as u64) | in_word((block >> 64) as u64) << 8
}

#[test]
fn every_place_is_found_at_every_length() {
    let text = Vec::from_iter((0..SHORT).map(|n| [b'/', b'.', 0xaf, 0, b'/'][n * 7 % 11 % 5]));
    for (length, byte) in (0..=SHORT).flat_map(|length| [b'/', 0, 0xaf].map(|it| (length, it))) {
        let bits = text[..length].iter().rfold(0, |bits, &it| bits << 1 | u64::from(it == byte));
        assert_eq!(places(&text[..length], byte), bits);
        if let Some(&block) = text[length..].first_chunk() {
            assert_eq!(in_block_portably(block, byte), in_block(block, byte));
        }
    }
}
