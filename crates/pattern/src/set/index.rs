//! Finds the few rules that a subject may match, by the literal text in them.
//!
//! Each rule is filed under one piece of its text, of up to sixteen bytes, which stands at the
//! start of a match, at its end, or anywhere in it. A small table says which lengths of key begin
//! with given three bytes, so that most places in a subject need no lookup at all.

use std::ops::ControlFlow;

use foldhash::HashMap;

use super::literals::Choice;

pub(super) const LONGEST_KEY: usize = size_of::<u128>();
/// How many bytes of a key select its entry in [`Keys::lengths`].
const HINT: usize = 3;

/// Where in a match a key stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Place {
    Start,
    End,
    Anywhere,
}

impl Place {
    pub(super) fn shortest_key(self) -> usize {
        if self == Self::Anywhere { HINT } else { 1 }
    }
}

/// A piece of text as a number, whose lowest byte is the first. A key for the end of a match is
/// read backwards.
#[derive(Clone, Copy, Debug)]
pub(super) struct Key {
    bytes: u128,
    length: usize,
}

impl Key {
    /// The first bytes of `text`, or for [`Place::End`] the last.
    pub(super) fn new(text: &[u8], place: Place) -> Self {
        let length = text.len().min(LONGEST_KEY);
        let push = |bytes: u128, &byte: &u8| bytes << 8 | u128::from(byte);
        let bytes = match place {
            Place::End => text[text.len() - length..].iter().fold(0, push),
            _ => text[..length].iter().rfold(0, push),
        };
        Self { bytes, length }
    }
}

/// A subject with [`LONGEST_KEY`] zeros on each side, so that a key can be read anywhere in it.
#[derive(Clone, Copy)]
pub(super) struct Padded<'s>(pub(super) &'s [u8]);

/// A bit for each length of key, the lowest for one byte.
type Lengths = u16;

/// The entries under one key.
#[derive(Clone, Copy, Debug)]
struct Bucket {
    /// Its first link in [`Index::links`].
    first: u32,
    size: u32,
}

#[derive(Clone, Copy, Debug)]
struct Link {
    entry: u32,
    next: u32,
}

/// The keys for one [`Place`].
#[derive(Clone, Debug, Default)]
struct Keys {
    buckets: HashMap<u128, Bucket>,
    /// By the hash of a key's first three bytes. Its size is a power of two.
    lengths: Vec<Lengths>,
    /// The lengths of the keys that are too short for that.
    short_lengths: Lengths,
}

#[derive(Clone, Debug)]
pub(super) struct Index {
    keys: [Keys; 3],
    links: Vec<Link>,
    /// The entries with no text to file them under.
    unfiled: Vec<u32>,
    /// The size for a table of lengths.
    table_size: usize,
}

impl Index {
    /// An index with room for about `entries`.
    pub(super) fn new(entries: usize) -> Self {
        let table_size = entries.saturating_mul(64).clamp(1 << 9, 1 << 16).next_power_of_two();
        let links = Vec::with_capacity(entries);
        Self { keys: Default::default(), links, unfiled: Vec::new(), table_size }
    }

    /// Files `entry` under the one of `choices` that should have it tried least often.
    pub(super) fn insert(&mut self, entry: u32, choices: &[(Place, Choice)]) {
        let best = match choices {
            [only] => Some(only),
            _ => choices.iter().min_by_key(|(place, keys)| self.cost(*place, keys)),
        };
        let Some((place, choice)) = best else { return self.unfiled.push(entry) };
        let keys = &mut self.keys[*place as usize];
        if keys.lengths.is_empty() {
            keys.lengths = vec![0; self.table_size];
        }
        for key in choice {
            let slot = keys.slot(key.bytes as u32);
            let lengths =
                if key.length < HINT { &mut keys.short_lengths } else { &mut keys.lengths[slot] };
            *lengths |= 1 << (key.length - 1);
            let bucket = keys.buckets.entry(key.bytes).or_insert(Bucket { first: 0, size: 0 });
            self.links.push(Link { entry, next: bucket.first });
            *bucket = Bucket { first: self.links.len() as u32 - 1, size: bucket.size + 1 };
        }
    }

    /// A short key is found in more subjects, and a crowded one has more entries tried each time.
    fn cost(&self, place: Place, choice: &Choice) -> u64 {
        let cost_of = |key: &Key| {
            let bucket = self.keys[place as usize].buckets.get(&key.bytes);
            let crowd = 1 + bucket.map_or(0, |bucket| u64::from(bucket.size));
            crowd * ((16 << 8_usize.saturating_sub(key.length)) + (LONGEST_KEY - key.length) as u64)
        };
        choice.iter().map(cost_of).sum::<u64>() * if place == Place::Anywhere { 2 } else { 1 }
    }

    /// Visits every entry that may match `subject`. One may come more than once, but not more
    /// often than it has keys.
    #[inline]
    pub(super) fn candidates<B>(
        &self,
        Padded(subject): Padded,
        mut visit: impl FnMut(u32) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let [start, end, anywhere] = &self.keys;
        let length = subject.len() - 2 * LONGEST_KEY;
        let window = |at: usize| subject[at..].first_chunk().copied().unwrap_or_default();
        let mut visit_bucket = |bucket: Bucket| {
            let mut link = bucket.first;
            (0..bucket.size).try_for_each(|_| {
                let Link { entry, next } = self.links[link as usize];
                link = next;
                visit(entry)
            })
        };
        end.look_up(u128::from_be_bytes(window(length)), &mut visit_bucket)?;
        start.look_up(u128::from_le_bytes(window(LONGEST_KEY)), &mut visit_bucket)?;
        if !anywhere.buckets.is_empty() {
            // A key that a long subject repeats must not have its entries tried each time.
            let mut seen = smallvec::SmallVec::<[u32; 8]>::new();
            let hints = subject[LONGEST_KEY..].windows(4).take((length + 1).saturating_sub(HINT));
            for (at, hint) in hints.enumerate() {
                let hint = hint.first_chunk().map_or(0, |&bytes| u32::from_le_bytes(bytes));
                if anywhere.lengths[anywhere.slot(hint)] == 0 {
                    continue;
                }
                anywhere.look_up(u128::from_le_bytes(window(LONGEST_KEY + at)), |bucket| {
                    let Err(place) = seen.binary_search(&bucket.first) else {
                        return ControlFlow::Continue(());
                    };
                    seen.insert(place, bucket.first);
                    visit_bucket(bucket)
                })?;
            }
        }
        self.unfiled.iter().copied().try_for_each(visit)
    }
}

impl Keys {
    /// The index into `lengths` for the three low bytes of `bytes`.
    #[inline]
    fn slot(&self, bytes: u32) -> usize {
        ((bytes << 8).wrapping_mul(0x9e37_79b1) >> 16) as usize & self.lengths.len().wrapping_sub(1)
    }

    /// Visits the buckets of the keys that `window` starts with.
    #[inline]
    fn look_up<B>(
        &self,
        window: u128,
        mut visit: impl FnMut(Bucket) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let hinted = self.lengths.get(self.slot(window as u32)).copied().unwrap_or(0);
        let mut lengths = self.short_lengths | hinted;
        while lengths != 0 {
            let unused_bytes = LONGEST_KEY as u32 - 1 - lengths.trailing_zeros();
            lengths &= lengths - 1;
            if let Some(&bucket) = self.buckets.get(&(window & u128::MAX >> (8 * unused_bytes))) {
                visit(bucket)?;
            }
        }
        ControlFlow::Continue(())
    }
}
