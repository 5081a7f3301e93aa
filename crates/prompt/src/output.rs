//! The decoded prompt, in which the prompt's own text stays live and inserted text does not.

/// What the end of the output would do to the next byte, once it is expanded.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Tail {
    #[default]
    Plain,
    Backslash,
    Dollar,
}

#[derive(Default)]
pub(crate) struct Output {
    bytes: Vec<u8>,
    tail: Tail,
}

impl Output {
    /// Appends a byte that keeps its meaning.
    pub(crate) fn push(&mut self, byte: u8) {
        self.tail = match (self.tail, byte) {
            (Tail::Backslash, _) | (Tail::Dollar, b'$') => Tail::Plain,
            (_, b'\\') => Tail::Backslash,
            (_, b'$') => Tail::Dollar,
            _ => Tail::Plain,
        };
        self.bytes.push(byte);
    }

    pub(crate) fn extend(&mut self, text: &[u8]) {
        text.iter().for_each(|&byte| self.push(byte));
    }

    /// Appends text so that it expands to itself.
    pub(crate) fn insert(&mut self, text: &[u8]) {
        for &byte in text {
            let is_special = matches!(byte, b'$' | b'`' | b'"' | b'\\');
            match (self.tail, byte) {
                // It would cancel the backslash that is about to protect `byte`.
                (Tail::Backslash, _) if is_special => self.push(b'\\'),
                (Tail::Dollar, b'(' | b'{' | b'[') => {
                    self.bytes.insert(self.bytes.len() - 1, b'\\');
                }
                _ => {}
            }
            if is_special {
                self.push(b'\\');
            }
            self.push(byte);
        }
    }

    pub(crate) fn into_bytes(self) -> Vec<u8> {
        self.bytes
    }
}
