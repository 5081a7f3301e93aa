//! The commonest parts of a word.

/// Whether `word` has no quote, expansion, tilde or wildcard, and so stands for itself once its
/// braces have expanded.
#[inline]
pub fn is_plain(word: &[u8]) -> bool {
    const SPECIAL: crate::bytes::ByteSet = crate::bytes::ByteSet::new(b"$`'\"\\~*?[(");
    SPECIAL.find(word, 0) == word.len()
}
