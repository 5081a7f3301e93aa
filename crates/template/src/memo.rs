//! The results of references that only read variables. Most templates repeat a few references.

use std::collections::HashMap;

use foldhash::fast::RandomState;

use crate::output::Piece;

/// The memory that the results may take.
const MOST_BYTES: usize = 1 << 20;
const BYTES_PER_ENTRY: usize = 100;

type Entry = (Piece, Box<[u8]>);

#[derive(Default)]
pub(crate) struct Memo {
    results: HashMap<Box<[u8]>, Entry, RandomState>,
    bytes: usize,
}

impl Memo {
    #[inline]
    pub(crate) fn get(&self, reference: &[u8]) -> Option<(Piece, &[u8])> {
        self.results.get(reference).map(|(piece, result)| (*piece, &**result))
    }

    pub(crate) fn insert(&mut self, reference: &[u8], piece: Piece, result: &[u8]) {
        let bytes = BYTES_PER_ENTRY + reference.len() + result.len();
        if self.bytes + bytes > MOST_BYTES {
            self.clear();
        }
        if bytes <= MOST_BYTES {
            self.bytes += bytes;
            self.results.insert(reference.into(), (piece, result.into()));
        }
    }

    pub(crate) fn clear(&mut self) {
        if self.bytes > 0 {
            *self = Self::default();
        }
    }
}
