//! A path that is being matched, and cutting names off it.

use std::borrow::Cow;

use crate::{Hidden, literal};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Subject<'s> {
    /// The path without any `./` at its start, and without slashes at either end.
    pub(crate) names: &'s [u8],
    pub(super) is_absolute: bool,
    /// Whether it ends in a slash.
    pub(super) is_directory: bool,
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

    /// Like [`new`](Self::new), for a path in which a backslash may separate names.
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

pub(super) fn with_forward_slashes(path: &[u8]) -> Cow<'_, [u8]> {
    if !path.contains(&b'\\') {
        return Cow::Borrowed(path);
    }
    path.iter().map(|&byte| if byte == b'\\' { b'/' } else { byte }).collect()
}

#[inline]
pub(super) fn trim_start(mut text: &[u8]) -> &[u8] {
    while let [b'/', rest @ ..] = text {
        text = rest;
    }
    text
}

#[inline]
pub(super) fn trim_end(mut text: &[u8]) -> &[u8] {
    while let [rest @ .., b'/'] = text {
        text = rest;
    }
    text
}

/// The first of `names`, and the others.
#[inline]
pub(super) fn split_first(names: &[u8]) -> (&[u8], &[u8]) {
    match literal::position(names, b'/') {
        Some(slash) => (&names[..slash], trim_start(&names[slash + 1..])),
        None => (names, &[]),
    }
}

/// The last of `names`, and the others.
#[inline]
pub(super) fn split_last(names: &[u8]) -> (&[u8], &[u8]) {
    match literal::last_position(names, b'/') {
        Some(slash) => (&names[slash + 1..], trim_end(&names[..slash])),
        None => (names, &[]),
    }
}

/// The length of the longest end of `names` that a `**` can cross.
#[inline]
pub(super) fn crossable_length(names: &[u8], hidden: Hidden) -> usize {
    if !names.starts_with(b".") && !literal::has_pair(names, *b"/.") {
        return names.len();
    }
    let mut rest = names;
    let mut length = names.len();
    while !rest.is_empty() {
        let name;
        (name, rest) = split_first(rest);
        if hidden.covers(name) {
            length = rest.len();
        }
    }
    length
}
