//! Patterns for a file system with Windows paths.

use std::borrow::Cow;

/// How the names of a result are separated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Separator {
    #[default]
    Slash,
    /// The pattern had backslashes for separators, so its results get them too.
    Backslash,
}

impl Separator {
    pub(crate) fn apply(self, path: &mut [u8]) {
        if self == Self::Backslash {
            path.iter_mut().filter(|byte| **byte == b'/').for_each(|byte| *byte = b'\\');
        }
    }
}

/// `pattern` with a slash for each quoted backslash, as no name can have a backslash in it.
pub(crate) fn with_forward_slashes(pattern: &[u8]) -> (Vec<u8>, Separator) {
    let mut text = Vec::with_capacity(pattern.len());
    let mut separator = Separator::Slash;
    let mut bytes = pattern.iter().copied();
    while let Some(byte) = bytes.next() {
        match (byte == b'\\').then(|| bytes.next()).flatten() {
            Some(b'\\') => {
                text.push(b'/');
                separator = Separator::Backslash;
            }
            // The colon of a drive needs no quoting, and is easier to find without.
            Some(b':') if text.len() == 1 => text.push(b':'),
            quoted => text.extend([byte].into_iter().chain(quoted)),
        }
    }
    match text[..] {
        // The `?` of `\\?\C:\long\path` is no wildcard.
        [b'/', b'/', b'?', b'/', ..] => text.insert(2, b'\\'),
        // `C:*.txt` is in the working directory of that drive.
        [drive, b':', next, ..] if drive.is_ascii_alphabetic() && next != b'/' => {
            text.splice(2..2, *b"./");
        }
        _ => {}
    }
    (text, separator)
}

/// A pattern from a Rust program or a variable, in which on Windows a backslash is a separator and quotes nothing.
pub(crate) fn from_native(pattern: &[u8]) -> Cow<'_, [u8]> {
    if cfg!(windows) {
        bstr::ByteSlice::replace(pattern, br"\", br"\\").into()
    } else {
        pattern.into()
    }
}
