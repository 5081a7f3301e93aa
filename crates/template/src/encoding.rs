//! Recognises the encodings whose references a scan for bytes would miss.

use shword_word::is_name_start;

/// How many bytes it takes to tell.
pub(crate) const SHORTEST_SAMPLE: usize = 4;
const LONGEST_SAMPLE: usize = 4096;

/// The name of the encoding of `start`, if that is UTF-16 or UTF-32.
pub(crate) fn wide_encoding(start: &[u8]) -> Option<&'static str> {
    match start {
        [0xff, 0xfe, 0, 0, ..] | [1..=0x7f, 0, 0, 0, 1..=0x7f, 0, 0, 0, ..] => Some("UTF-32LE"),
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=0x7f, 0, 0, 0, 1..=0x7f, ..] => Some("UTF-32BE"),
        [0xff, 0xfe, ..] => Some("UTF-16LE"),
        [0xfe, 0xff, ..] => Some("UTF-16BE"),
        _ if is_utf16(start, u16::from_le_bytes) => Some("UTF-16LE"),
        _ if is_utf16(start, u16::from_be_bytes) => Some("UTF-16BE"),
        _ => None,
    }
}

/// Whether `start`, read two bytes at a time, is mostly ASCII or has a reference.
fn is_utf16(start: &[u8], unit: fn([u8; 2]) -> u16) -> bool {
    let pairs = start[..start.len().min(LONGEST_SAMPLE)].chunks_exact(2);
    let ascii = |pair: &[u8]| {
        u8::try_from(unit([pair[0], pair[1]])).ok().filter(|byte| (1..0x80).contains(byte))
    };
    let text: Vec<_> = pairs.map(ascii).collect();
    let is_reference = |pair: &[Option<u8>]| {
        pair[0] == Some(b'$') && pair[1].is_some_and(|next| next == b'{' || is_name_start(next))
    };
    text.len() >= 2 && text.iter().flatten().count() * 4 > text.len() * 3
        || text.windows(2).any(is_reference)
}
