/// A set of bytes, for skipping to the next one that matters.
pub(crate) struct ByteSet([bool; 256]);

impl ByteSet {
    pub(crate) const fn new(members: &[u8]) -> Self {
        let mut table = [false; 256];
        let mut index = 0;
        while index < members.len() {
            table[members[index] as usize] = true;
            index += 1;
        }
        Self(table)
    }

    #[cfg(feature = "parser")]
    pub(crate) fn has(&self, byte: u8) -> bool {
        self.0[usize::from(byte)]
    }

    /// The offset of the first member from `start` on, or else the length of `text`.
    #[inline]
    pub(crate) fn find(&self, text: &[u8], start: usize) -> usize {
        let rest = text.get(start..).unwrap_or_default();
        rest.iter().position(|&byte| self.0[usize::from(byte)]).map_or(text.len(), |n| start + n)
    }
}

/// Whether a backslash before `byte` is removed inside double quotes.
pub(crate) fn is_escapable_in_double_quotes(byte: u8) -> bool {
    matches!(byte, b'$' | b'`' | b'"' | b'\\' | b'\n')
}

/// The offset of the first of `needles` in `text` from `start` on, or else its length.
///
/// It suits long runs better than a [`ByteSet`], since the compiler turns each block into a few
/// vector instructions, and short ones better than `memchr`, since it needs no call.
#[inline(always)]
pub(crate) fn find_any<const N: usize>(text: &[u8], mut start: usize, needles: [u8; N]) -> usize {
    const BLOCK: usize = 16;
    let is_needle = |byte: u8| needles.iter().fold(false, |found, &it| found | (byte == it));
    let Some(last_block) = text.len().checked_sub(BLOCK) else {
        while text.get(start).is_some_and(|&byte| !is_needle(byte)) {
            start += 1;
        }
        return start;
    };
    // Special bytes often come in a row, as in `"$x"`.
    if text.get(start).is_some_and(|&byte| is_needle(byte)) {
        return start;
    }
    let has_needle =
        |block: &[u8]| block.iter().fold(false, |found, &byte| found | is_needle(byte));
    while start < last_block && !has_needle(&text[start..start + BLOCK]) {
        start += BLOCK;
    }
    if start < text.len() {
        // The last block overlaps bytes that are passed already.
        let block = start.min(last_block);
        let mut hits = [0; BLOCK];
        for (hit, &byte) in hits.iter_mut().zip(&text[block..block + BLOCK]) {
            *hit = if is_needle(byte) { u8::MAX } else { 0 };
        }
        let hits = u128::from_le_bytes(hits) >> (8 * (start - block));
        if hits != 0 {
            return start + hits.trailing_zeros() as usize / 8;
        }
    }
    text.len()
}
