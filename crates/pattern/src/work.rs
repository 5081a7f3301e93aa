//! The work budget. One unit is about a nanosecond in a release build.

/// The one way in which a search fails. It takes no room, so a result fits in a register.
#[derive(Clone, Copy, Debug)]
pub(crate) struct OutOfWork;

pub(crate) type Result<T, E = OutOfWork> = std::result::Result<T, E>;

/// The units that are left.
#[derive(Debug)]
pub(crate) struct Work<'a>(pub(crate) &'a mut u64);

impl Work<'_> {
    #[inline]
    pub(crate) fn spend(&mut self, units: usize) -> Result<()> {
        let left = self.0.checked_sub(units as u64);
        *self.0 = left.unwrap_or(0);
        left.map(drop).ok_or(OutOfWork)
    }

    /// Pays for a vectorised pass over `bytes` bytes.
    #[inline]
    pub(crate) fn spend_on_scan(&mut self, bytes: usize) -> Result<()> {
        self.spend(4 + bytes / 8)
    }
}

/// Runs `search` on a budget that would last for centuries.
#[inline]
pub(crate) fn unlimited<T: Default, E>(search: impl FnOnce(&mut Work) -> Result<T, E>) -> T {
    search(&mut Work(&mut { u64::MAX })).unwrap_or_default()
}
