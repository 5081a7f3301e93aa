use shword_word::ast::{Case, Condition, End, Extent, Missing, Occurrence, Reach};

/// An operator of `${…}` without its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
// So that it shares no bytes with the other fields of a `Token`, which then stays in registers.
#[repr(align(4))]
pub enum Sign {
    /// `-`, `=`, `?` or `+`, with or without a colon.
    Test(Condition, Missing),
    /// The `:` before an offset.
    Slice,
    /// `#`, `##`, `%` or `%%`.
    Trim(End, Extent),
    /// `/` or `//`.
    Replace(Occurrence),
    /// `^`, `,` or `~`, single or doubled.
    Case(Case, Reach),
    /// `@`.
    Transform,
}

impl Sign {
    /// The sign that `text` starts with, and its length.
    #[inline(always)]
    pub(crate) fn read(text: &[u8]) -> Option<(Self, usize)> {
        let first = *text.first()?;
        let second = text.get(1).copied();
        if first == b':' {
            return match second.and_then(condition) {
                Some(condition) => Some((Self::Test(condition, Missing::UnsetOrEmpty), 2)),
                None => (second != Some(b'}')).then_some((Self::Slice, 1)),
            };
        }
        let is_doubled = second == Some(first);
        let extent = if is_doubled { Extent::Longest } else { Extent::Shortest };
        let reach = if is_doubled { Reach::All } else { Reach::First };
        let sign = match first {
            b'#' => Self::Trim(End::Prefix, extent),
            b'%' => Self::Trim(End::Suffix, extent),
            b'/' => Self::Replace(if is_doubled { Occurrence::Every } else { Occurrence::First }),
            b'^' => Self::Case(Case::Upper, reach),
            b',' => Self::Case(Case::Lower, reach),
            b'~' => Self::Case(Case::Toggle, reach),
            b'@' => return Some((Self::Transform, 1)),
            _ => return Some((Self::Test(condition(first)?, Missing::Unset), 1)),
        };
        Some((sign, 1 + usize::from(is_doubled)))
    }
}

#[inline(always)]
fn condition(byte: u8) -> Option<Condition> {
    match byte {
        b'-' => Some(Condition::Default),
        b'=' => Some(Condition::Assign),
        b'?' => Some(Condition::Require),
        b'+' => Some(Condition::Alternative),
        _ => None,
    }
}
