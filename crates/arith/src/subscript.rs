//! Where a subscript ends.

use smallvec::{SmallVec, smallvec};

/// The length of the `[…]` that `text` starts with, or `None` if nothing closes it.
///
/// Brackets nest, and those in quotes, after a backslash or in a substitution do not count.
pub(crate) fn length(text: &[u8]) -> Option<usize> {
    let mut closers: SmallVec<[u8; 16]> = smallvec![b']'];
    let mut rest = text.get(1..)?;
    while let Some(&closer) = closers.last() {
        let (&byte, after) = rest.split_first()?;
        rest = after;
        match (byte, closer) {
            _ if byte == closer => drop(closers.pop()),
            (_, b'\'') => {}
            (b'\\', _) => rest = rest.get(1..)?,
            (_, b'`') => {}
            (b'`', _) => closers.push(byte),
            (b'$', _) if matches!(rest, [b'(' | b'{', ..]) => {
                closers.push(if rest[0] == b'(' { b')' } else { b'}' });
                rest = &rest[1..];
            }
            (_, b'"') => {}
            (b'\'' | b'"', _) => closers.push(byte),
            (b'[', b']') | (b'(', b')') => closers.push(closer),
            _ => {}
        }
    }
    Some(text.len() - rest.len())
}
