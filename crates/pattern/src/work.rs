//! The work budget. One unit is about a nanosecond in a release build.

use crate::Error;

/// The units that are left.
#[derive(Debug)]
pub(crate) struct Work<'a>(pub(crate) &'a mut u64);

impl Work<'_> {
    #[inline]
    pub(crate) fn spend(&mut self, units: usize) -> Result<(), Error> {
        let left = self.0.checked_sub(units as u64);
        *self.0 = left.unwrap_or(0);
        left.map(drop).ok_or(Error::OUT_OF_WORK)
    }

    /// Pays for a vectorised pass over `bytes` bytes.
    #[inline]
    pub(crate) fn spend_on_scan(&mut self, bytes: usize) -> Result<(), Error> {
        self.spend(4 + bytes / 8)
    }
}
