//! The numbers of `RANDOM` and `SRANDOM`.

use std::hash::{BuildHasher, RandomState};

use super::process;

/// The largest value of `RANDOM`.
pub(super) const LARGEST: u32 = 0x7fff;

/// Bits that cannot be foreseen. The standard library keys each hasher from the system's source of
/// randomness. The children of a `fork` share those keys, so the process's id goes in too.
pub(super) fn bits() -> u64 {
    RandomState::new().hash_one((process::id(), process::now()))
}

/// What `RANDOM` gives after it is assigned: Park and Miller's generator, folded to 15 bits.
#[derive(Debug)]
pub(super) struct Sequence {
    state: u32,
    last: u32,
}

impl Sequence {
    pub(super) fn new(seed: i64) -> Self {
        Self { state: seed as u32, last: 0 }
    }

    /// Bash never gives the same number twice in a row.
    pub(super) fn next(&mut self) -> u32 {
        loop {
            // A state of 0 would stay 0.
            let state = if self.state == 0 { 123_459_876 } else { self.state };
            self.state = (u64::from(state) * 16_807 % 0x7fff_ffff) as u32;
            let number = ((self.state >> 16) ^ self.state) & LARGEST;
            if number != std::mem::replace(&mut self.last, number) {
                return number;
            }
        }
    }
}
