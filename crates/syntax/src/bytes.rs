/// A set of bytes, for skipping to the next one that matters.
pub(crate) struct ByteSet([bool; 256]);

impl ByteSet {
    pub(crate) const fn new(members: &[u8]) -> Self {
        let mut table = [false; 256];
        let mut index = 0;
        while index < members.len() {
            table[members[index] as usize] = true;
            index += 1;
        }
        Self(table)
    }

    /// The offset of the first member from `start` on, or else the length of `text`.
    #[inline]
    pub(crate) fn find(&self, text: &[u8], start: usize) -> usize {
        let rest = text.get(start..).unwrap_or_default();
        rest.iter().position(|&byte| self.0[usize::from(byte)]).map_or(text.len(), |n| start + n)
    }
}

/// Whether a backslash before `byte` is removed inside double quotes.
pub(crate) fn is_escapable_in_double_quotes(byte: u8) -> bool {
    matches!(byte, b'$' | b'`' | b'"' | b'\\' | b'\n')
}
