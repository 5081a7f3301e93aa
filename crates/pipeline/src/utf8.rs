//! Turns bytes into strings. Nearly all are ASCII, and on a short text the standard library's full
//! check takes as long as expanding it.

#![allow(unsafe_code, reason = "ASCII needs no second check")]

use shword_word::{Field, Result};

/// `bytes` as a string, if they are UTF-8.
#[inline(always)]
pub(crate) fn as_str(bytes: &[u8]) -> Option<&str> {
    if is_ascii(bytes) {
        // SAFETY: ASCII is UTF-8.
        return Some(unsafe { std::str::from_utf8_unchecked(bytes) });
    }
    std::str::from_utf8(bytes).ok()
}

/// `field` as a string, or the error for one that is not UTF-8.
#[inline(always)]
pub(crate) fn into_string(field: Vec<u8>) -> Result<String> {
    if is_ascii(&field) {
        // SAFETY: ASCII is UTF-8.
        return Ok(unsafe { String::from_utf8_unchecked(field) });
    }
    String::from_utf8(field).or_else(|error| Field::new(error.as_bytes()).to_str().map(Into::into))
}

/// Like `[u8]::is_ascii`, which takes up to 31 bytes at the end one by one.
#[inline(always)]
fn is_ascii(bytes: &[u8]) -> bool {
    let Some(&last) = bytes.last_chunk() else { return bytes.is_ascii() };
    let words = bytes.chunks_exact(8).filter_map(|word| word.first_chunk().copied());
    let bits = words.fold(u64::from_ne_bytes(last), |bits, word| bits | u64::from_ne_bytes(word));
    bits & u64::from_ne_bytes([0x80; 8]) == 0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stray_byte_is_found_wherever_it_is() {
        for length in 0..70 {
            let text = "a".repeat(length);
            assert_eq!(as_str(text.as_bytes()), Some(&*text));
            for place in 0..length {
                let mut bytes = text.clone().into_bytes();
                bytes[place] = 0x80;
                assert_eq!(as_str(&bytes), None, "{place} of {length}");
                assert!(into_string(bytes).is_err(), "{place} of {length}");
            }
        }
    }
}
