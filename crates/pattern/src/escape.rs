//! Making text literal.

/// Returns a pattern that matches just `text`. See [`escape_into`].
///
/// ```
/// assert_eq!(shword_pattern::escape("a[1]*"), br"a\[1\]\*");
/// ```
pub fn escape(text: impl AsRef<[u8]>) -> Vec<u8> {
    let mut out = Vec::new();
    escape_into(text.as_ref(), &mut out);
    out
}

/// Appends `text` to the pattern in `out` so that it is literal wherever it stands, inside
/// brackets and groups too, as quoted text is in bash.
pub fn escape_into(text: &[u8], out: &mut Vec<u8>) {
    out.reserve(text.len());
    for &byte in text {
        if is_special_somewhere(byte) {
            out.push(b'\\');
        }
        out.push(byte);
    }
}

fn is_special_somewhere(byte: u8) -> bool {
    matches!(byte, b'\\' | b'*' | b'?' | b'[' | b']')
        || matches!(byte, b'+' | b'@' | b'!' | b'(' | b'|' | b')')
        || matches!(byte, b'^' | b'-' | b':' | b'=' | b'.')
}
