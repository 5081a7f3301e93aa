//! The decoded prompt, which is expanded next. The prompt's own `$x` has to expand then, but a
//! directory named `$(cmd)` that `\w` inserts must stay text.

/// Whether the output ends in a `\` or `$` that would change the meaning of the next byte.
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
    /// Appends a byte of the prompt itself, without quoting it.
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
                // In `\\\w`, the prompt's backslash would cancel the one that protects `byte`.
                (Tail::Backslash, _) if is_special => self.push(b'\\'),
                // In `$\W`, a directory named `(cmd)` would complete a substitution.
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
