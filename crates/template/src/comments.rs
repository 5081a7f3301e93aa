//! Tells whether the current line of a template is a comment.

use memchr::memrchr2;

use crate::input::BYTE_ORDER_MARK;

/// What becomes of the references on a line whose first character after blanks is `#`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Comments {
    /// They expand like any other.
    #[default]
    Expand,
    /// The line is copied as it is.
    Skip,
}

/// What is known of the current line.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Line {
    /// It has had only blanks so far.
    Blank,
    Comment,
    Other,
}

impl Line {
    /// What is known once `text` has been copied.
    pub(crate) fn after_text(self, text: &[u8]) -> Self {
        let start = match (memrchr2(b'\n', b'\r', text), self) {
            (Some(line_end), _) => &text[line_end + 1..],
            (None, Self::Blank) => text.strip_prefix(BYTE_ORDER_MARK).unwrap_or(text),
            (None, known) => return known,
        };
        match start.iter().find(|byte| !matches!(byte, b' ' | b'\t')) {
            None => Self::Blank,
            Some(b'#') => Self::Comment,
            Some(_) => Self::Other,
        }
    }

    /// In a here-document, a backslash and a newline count as a reference, and end the line.
    #[inline]
    pub(crate) fn after_reference(reference: &[u8]) -> Self {
        if reference.last() == Some(&b'\n') { Self::Blank } else { Self::Other }
    }
}
