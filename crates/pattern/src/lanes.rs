//! Finds a byte in a short text all at once, as a number with a bit for each place.
//!
//! Paths are about thirty bytes long. A loop over them costs more in mispredicted branches than in
//! work, and `memchr` is built for longer texts.

/// How many bytes are compared at a time.
pub(crate) const LANES: usize = 16;

/// Bit `n` is set if `text[n]` is `byte`. `None` unless `text` has from 8 to 64 bytes.
#[inline]
pub(crate) fn places(text: &[u8], byte: u8) -> Option<u64> {
    let length = text.len();
    if let Some(last) = length.checked_sub(LANES) {
        // The blocks may overlap, which spares a branch on the exact length.
        let block = |at: usize| {
            let at = at.min(last);
            text[at..].first_chunk().map_or(0, |&block| u64::from(in_block(block, byte)) << at)
        };
        let first_three = block(0) | block(LANES) | block(2 * LANES);
        return match length {
            ..=48 => Some(first_three),
            49..=64 => Some(first_three | block(3 * LANES)),
            _ => None,
        };
    }
    let start = u128::from(u64::from_le_bytes(*text.first_chunk()?));
    let end = u128::from(u64::from_le_bytes(*text.last_chunk()?));
    let found = u64::from(in_block((start | end << 64).to_le_bytes(), byte));
    Some(found & 0xff | found >> 8 << (length - 8))
}

/// Bit `n` is set if `block[n]` is `byte`.
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[expect(unsafe_code, reason = "Rust 1.85 has no safe way to compare sixteen bytes at once")]
#[inline]
pub(crate) fn in_block(block: [u8; LANES], byte: u8) -> u16 {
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
pub(crate) fn in_block_portably(block: [u8; LANES], byte: u8) -> u16 {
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_place_is_found_at_every_length() {
        let text: Vec<u8> =
            (0..70_u8).map(|n| [b'/', b'.', 0xaf, 0, b'/'][usize::from(n) * 7 % 11 % 5]).collect();
        for (length, byte) in
            (0..text.len()).flat_map(|length| [b'/', 0, 0xaf].map(|it| (length, it)))
        {
            let expected =
                |text: &[u8]| text.iter().rfold(0, |bits, &it| bits << 1 | u64::from(it == byte));
            let wanted = (8..=64).contains(&length).then(|| expected(&text[..length]));
            assert_eq!(places(&text[..length], byte), wanted, "{length}");
            if let Some(&block) = text[length..].first_chunk() {
                assert_eq!(u64::from(in_block_portably(block, byte)), expected(&block));
            }
        }
    }
}
