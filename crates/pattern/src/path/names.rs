//! The names of a path that is being matched.
//!
//! They stay one slice of the path, with one slash between each two, and are cut off it one at a time.

use smallvec::SmallVec;

use crate::Hidden;
use crate::convert::from_windows;
use crate::literal::search::{SHORT, find, places, places_at_ends, rfind};

/// The work of cutting off one name and trying it, beside what its pattern charges.
pub(super) const WORK_PER_NAME: usize = 20;

/// A path without what does not count: `./a//b/` has the names `a/b`, and is a directory.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TidyPath<'s> {
    pub(crate) names: &'s [u8],
    pub(crate) is_absolute: bool,
    pub(crate) is_directory: bool,
}

impl<'s> TidyPath<'s> {
    /// `None` for the empty path, which no glob finds. `buffer` holds the names if they must change.
    #[inline(always)]
    pub(crate) fn new(
        path: &'s [u8],
        backslash_separators: bool,
        buffer: &'s mut Vec<u8>,
    ) -> Option<Self> {
        let mut path = path;
        if (backslash_separators && path.contains(&b'\\')) || has_doubled_slash(path) {
            *buffer = with_single_slashes(path, backslash_separators);
            path = buffer;
        }
        let (is_absolute, is_directory) = (*path.first()? == b'/', path.ends_with(b"/"));
        while let [b'.', b'/', rest @ ..] = path {
            path = rest;
        }
        let path = path.strip_suffix(b"/").unwrap_or(path);
        Some(Self { names: path.strip_prefix(b"/").unwrap_or(path), is_absolute, is_directory })
    }

    /// The folder that the path is in, unless it has only one name and is relative.
    #[inline]
    pub(crate) fn parent(self) -> Option<Self> {
        let (names, last) = cut_last(self.names);
        let exists = !names.is_empty() || (self.is_absolute && !last.is_empty());
        exists.then_some(Self { names, is_directory: true, ..self })
    }
}

#[inline]
fn has_doubled_slash(path: &[u8]) -> bool {
    if path.len() > SHORT {
        return find(path, b"//").is_some();
    }
    let slashes = places(path, b'/');
    slashes & slashes >> 1 != 0
}

#[cold]
fn with_single_slashes(path: &[u8], backslash_separators: bool) -> Vec<u8> {
    let mut path = if backslash_separators { from_windows(path).into() } else { path.to_vec() };
    path.dedup_by(|a, b| (*a, *b) == (b'/', b'/'));
    path
}

/// Whether the first and the last eight bytes of `path` are sure to be those of its [`TidyPath`].
#[inline]
pub(super) fn has_tidy_ends(path: &[u8]) -> bool {
    let slashes = places_at_ends(path, b'/').unwrap_or(u16::MAX);
    slashes & (slashes >> 1 | 1 | 1 << 15) == 0 && !path.starts_with(b"./")
}

/// The first name, and the others. Where the names have run out, it is empty.
#[inline]
pub(super) fn cut_first(names: &[u8]) -> (&[u8], &[u8]) {
    find(names, b"/").map_or((names, b""), |at| (&names[..at], &names[at + 1..]))
}

/// All names but the last, and the last.
#[inline]
pub(super) fn cut_last(names: &[u8]) -> (&[u8], &[u8]) {
    rfind(names, b"/").map_or((b"", names), |at| (&names[..at], &names[at + 1..]))
}

/// Whether any of `names` begins with a dot.
#[inline]
pub(crate) fn has_leading_dot(names: &[u8]) -> bool {
    names.starts_with(b".") || find(names, b"/.").is_some()
}

/// The ways in which a path may go on after a part of a pattern has matched: each is what is left of
/// its names. They are all different, and the longest comes first.
pub(super) type Rests<'s> = SmallVec<[&'s [u8]; 4]>;

/// What may be left of `rests` after a `**`, once each, and each with its [`cut_first`]. The `**` stops
/// at a hidden name, so of `a/.b/c` it leaves `a/.b/c` or `.b/c`.
#[inline]
pub(super) fn after_globstar<'s>(
    mut rests: &[&'s [u8]],
    hidden: Hidden,
) -> impl Iterator<Item = (&'s [u8], (&'s [u8], &'s [u8]))> {
    let (mut going_on, mut shortest) = (None, usize::MAX);
    std::iter::from_fn(move || {
        while going_on.is_none_or(|rest: &[u8]| rest.len() >= shortest) {
            going_on = Some(rests.first()?);
            rests = &rests[1..];
        }
        let rest = going_on?;
        let (name, after) = cut_first(rest);
        (going_on, shortest) = ((!hidden.covers(name)).then_some(after), rest.len());
        Some((rest, (name, after)))
    })
}
