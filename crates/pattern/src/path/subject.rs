//! A path that is being matched.

use std::borrow::Cow;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Subject<'s> {
    /// The path without any `./` at its start, and without slashes at either end.
    pub(crate) names: &'s [u8],
    pub(crate) is_absolute: bool,
    /// Whether it ends in a slash.
    pub(crate) is_directory: bool,
}

impl<'s> Subject<'s> {
    /// `None` for the empty path, which no glob finds.
    #[inline]
    pub(crate) fn new(path: &'s [u8]) -> Option<Self> {
        let is_absolute = *path.first()? == b'/';
        let is_directory = *path.last()? == b'/';
        let is_bare = !is_directory && !matches!(path[0], b'/' | b'.');
        Some(Self { names: if is_bare { path } else { trimmed(path) }, is_absolute, is_directory })
    }

    pub(super) fn each_name(self) -> impl Iterator<Item = &'s [u8]> {
        self.names.split(|&byte| byte == b'/').filter(|name| !name.is_empty())
    }

    /// `path` with only slashes for separators.
    #[inline]
    pub(crate) fn text(path: &'s [u8], backslash_separators: bool) -> Cow<'s, [u8]> {
        if backslash_separators { with_forward_slashes(path) } else { Cow::Borrowed(path) }
    }
}

fn trimmed(mut path: &[u8]) -> &[u8] {
    while let Some(rest) = path.strip_prefix(b"./") {
        path = trim_start(rest);
    }
    trim_end(trim_start(path))
}

fn with_forward_slashes(path: &[u8]) -> Cow<'_, [u8]> {
    if !path.contains(&b'\\') {
        return Cow::Borrowed(path);
    }
    path.iter().map(|&byte| if byte == b'\\' { b'/' } else { byte }).collect()
}

fn trim_start(mut text: &[u8]) -> &[u8] {
    while let [b'/', rest @ ..] = text {
        text = rest;
    }
    text
}

fn trim_end(mut text: &[u8]) -> &[u8] {
    while let [rest @ .., b'/'] = text {
        text = rest;
    }
    text
}
