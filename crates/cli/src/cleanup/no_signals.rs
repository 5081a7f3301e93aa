//! Off Unix no signal is caught.

use std::convert::Infallible;
use std::io;

pub(crate) fn watch() -> io::Result<()> {
    Ok(())
}

pub(super) fn received() -> Option<Infallible> {
    None
}

pub(super) fn die_of(signal: Infallible) -> ! {
    match signal {}
}
