//! The names of an ordinary path, all found at once.

use crate::lanes;

/// Some consecutive names of a path that is short, has no doubled slash and no name that begins
/// with a dot. Nearly every path is like that, and none of its names needs special care.
#[derive(Clone, Copy)]
pub(super) struct TidyNames<'s> {
    path: &'s [u8],
    /// A bit for the offset at which each of the names starts.
    starts: u64,
    /// The offset at which the last of them ends, plus one for a slash.
    limit: usize,
}

impl<'s> TidyNames<'s> {
    /// `path` has no slash at either end.
    #[inline]
    pub(super) fn new(path: &'s [u8]) -> Option<Self> {
        let slashes = lanes::places(path, b'/')?;
        let starts = slashes << 1 | 1;
        let is_tidy = starts & (slashes | lanes::places(path, b'.')?) == 0;
        is_tidy.then_some(Self { path, starts, limit: path.len() + 1 })
    }

    #[inline]
    pub(super) fn is_empty(self) -> bool {
        self.starts == 0
    }
}

impl<'s> Iterator for TidyNames<'s> {
    type Item = &'s [u8];

    #[inline]
    fn next(&mut self) -> Option<&'s [u8]> {
        let start = (self.starts != 0).then(|| self.starts.trailing_zeros() as usize)?;
        self.starts &= self.starts - 1;
        let limit =
            if self.starts == 0 { self.limit } else { self.starts.trailing_zeros() as usize };
        self.path.get(start..limit - 1)
    }
}

impl DoubleEndedIterator for TidyNames<'_> {
    #[inline]
    fn next_back(&mut self) -> Option<Self::Item> {
        let start = self.starts.checked_ilog2()? as usize;
        self.starts ^= 1 << start;
        self.path.get(start..std::mem::replace(&mut self.limit, start) - 1)
    }
}
