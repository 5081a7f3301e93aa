//! A piece of a pattern's literal text, in the form in which it is compared.

pub(crate) const LONGEST_KEY: usize = size_of::<u128>();
/// How many bytes of a key the index looks at to tell whether there may be one.
pub(crate) const HINT: usize = 3;

/// Where in a match a key stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    Start,
    End,
    AfterSlash,
    Anywhere,
}

impl Place {
    pub(crate) fn shortest_key(self) -> usize {
        if self == Self::Anywhere { HINT } else { 1 }
    }
}

/// A piece of text as a number, whose lowest byte is the first. A key for the end of a match is
/// read backwards.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Key {
    pub(crate) bytes: u128,
    pub(crate) length: usize,
}

impl Key {
    /// The first bytes of `text`, or for [`Place::End`] the last.
    pub(crate) fn new(text: &[u8], place: Place) -> Self {
        let length = text.len().min(LONGEST_KEY);
        let push = |bytes: u128, &byte: &u8| bytes << 8 | u128::from(byte);
        let bytes = match place {
            Place::End => text[text.len() - length..].iter().fold(0, push),
            _ => text[..length].iter().rfold(0, push),
        };
        Self { bytes, length }
    }
}
