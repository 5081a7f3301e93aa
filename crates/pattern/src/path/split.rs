//! Cutting a pattern at its slashes.

use smallvec::SmallVec;

use crate::Options;
use crate::syntax::Operator;

/// Cuts `pattern` at its slashes, as a glob does. A slash inside a closed extglob group does not
/// count, and one inside brackets does.
///
/// ```
/// let parts = shword_pattern::split_path(b"src/@(a/b|c)/", &Default::default());
/// assert_eq!(parts.collect::<Vec<_>>(), [&b"src"[..], b"@(a/b|c)", b""]);
/// ```
pub fn split_path<'p>(
    pattern: &'p [u8],
    options: &Options,
) -> impl ExactSizeIterator<Item = &'p [u8]> + use<'p> {
    let mut ends = if options.extglob && pattern.contains(&b'(') {
        slashes_outside_groups(pattern)
    } else {
        (0..pattern.len()).filter(|&offset| pattern[offset] == b'/').collect()
    };
    ends.push(pattern.len());
    let mut start = 0;
    ends.into_iter().map(move |end| &pattern[std::mem::replace(&mut start, end + 1)..end])
}

fn slashes_outside_groups(pattern: &[u8]) -> SmallVec<[usize; 8]> {
    let mut slashes = SmallVec::new();
    // The open parentheses: for each that begins a group, the number of slashes before it.
    let mut open: Vec<Option<usize>> = Vec::new();
    // Inside brackets in a group, the offset from which a `]` closes them.
    let mut brackets: Option<usize> = None;
    let mut is_escaped = false;
    let follows_operator = |at: usize| at > 0 && Operator::from_byte(pattern[at - 1]).is_some();
    for (offset, &byte) in pattern.iter().enumerate() {
        match (byte, brackets) {
            (b'/', _) => slashes.push(offset),
            _ if is_escaped => {}
            (b']', Some(earliest_end)) if offset >= earliest_end => brackets = None,
            (b'[', None) if !open.is_empty() => {
                let is_negated = matches!(pattern.get(offset + 1), Some(b'!' | b'^'));
                brackets = Some(offset + 2 + usize::from(is_negated));
            }
            (b'(', None) if follows_operator(offset) => open.push(Some(slashes.len())),
            (b'(', None) if !open.is_empty() => open.push(None),
            (b')', None) => {
                if let Some(Some(before)) = open.pop() {
                    slashes.truncate(before);
                }
            }
            _ => {}
        }
        is_escaped = byte == b'\\' && !is_escaped;
    }
    slashes
}
