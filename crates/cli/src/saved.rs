//! Tells how text was saved, where an editor hides that and a reader of bytes does not.

/// A way of saving text, other than plain UTF-8 with Unix line ends.
#[derive(Clone, Copy)]
pub(crate) enum SavedWith {
    /// The byte-order mark of UTF-16.
    Utf16Mark,
    /// A NUL in its first two bytes, as UTF-16 and UTF-32 have without a mark.
    EarlyNul,
    /// The byte-order mark of UTF-8.
    Utf8Mark,
    /// CRLF line ends.
    CrLf,
    /// Line ends that are only a CR.
    Cr,
}

impl SavedWith {
    /// What the first line of `text` shows, or `None` if it is plain.
    pub(crate) fn of(text: &[u8]) -> Option<Self> {
        let first_line = text.split_inclusive(|&byte| byte == b'\n').next()?;
        match text {
            [0xff, 0xfe, ..] | [0xfe, 0xff, ..] => Some(Self::Utf16Mark),
            [0, ..] | [_, 0, ..] => Some(Self::EarlyNul),
            [0xef, 0xbb, 0xbf, ..] => Some(Self::Utf8Mark),
            _ if first_line.ends_with(b"\r\n") => Some(Self::CrLf),
            _ if first_line.contains(&b'\r') && !first_line.ends_with(b"\n") => Some(Self::Cr),
            _ => None,
        }
    }
}
