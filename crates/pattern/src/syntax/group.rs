//! Finding where a group's alternatives end.
//!
//! Bash does this before it reads them, with a rougher idea of brackets, so in `@([)` the open
//! bracket hides the parenthesis.

use smallvec::SmallVec;

/// The offsets in `text`, which follows a group's `(`, of each `|` of that group and of its `)`.
/// `None` if it has no `)`.
pub(super) fn alternative_ends(text: &[u8]) -> Option<SmallVec<[usize; 8]>> {
    let mut ends = SmallVec::new();
    let mut depth = 0_usize;
    let mut at = 0;
    loop {
        match *text.get(at)? {
            b'\\' => at += 1,
            b'[' => at = bracket_end(text, at)?,
            b'(' => depth += 1,
            b')' if depth > 0 => depth -= 1,
            b'|' if depth == 0 => ends.push(at),
            b')' => {
                ends.push(at);
                return Some(ends);
            }
            _ => {}
        }
        at += 1;
    }
}

/// The offset of the `]` for the `[` at `open`.
pub(crate) fn bracket_end(text: &[u8], open: usize) -> Option<usize> {
    let first = open + 1 + usize::from(matches!(text.get(open + 1), Some(b'!' | b'^')));
    let mut inner_mark = None;
    let mut at = first;
    loop {
        match text.get(at..)? {
            [b'\\', ..] => at += 1,
            [b'[', mark @ (b':' | b'.' | b'='), ..] => inner_mark = Some(*mark),
            [b']', ..] if inner_mark == Some(text[at - 1]) => inner_mark = None,
            [b']', ..] if at != first => return Some(at),
            _ => {}
        }
        at += 1;
    }
}
