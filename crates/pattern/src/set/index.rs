//! Finds the few rules that a subject may match, by the literal text in them.
//!
//! Each rule is filed under one piece of its text, of up to sixteen bytes, which stands at the
//! start of a match, at its end, after a slash, or anywhere. A small table says which lengths of key
//! begin with given three bytes, so that most places in a subject need no lookup at all.

use std::ops::ControlFlow;

use foldhash::HashMap;
use smallvec::SmallVec;

use crate::lanes;
use crate::literals::{Choice, HINT, Key, LONGEST_KEY, Place};

/// A subject with [`LONGEST_KEY`] zeros on each side, so that a key can be read anywhere in it.
#[derive(Clone, Copy)]
pub(super) struct Padded<'s>(pub(super) &'s [u8]);

/// A bit for each length of key, the lowest for one byte.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(align(4))]
struct Lengths {
    /// Of the keys that end in a slash, as a whole name does. Only one of those lengths can fit.
    to_slash: u16,
    others: u16,
}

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
    keys: [Keys; 4],
    links: Vec<Link>,
    /// The entries with no text to file them under.
    unfiled: Vec<u32>,
    /// The size for a table of lengths.
    table_size: usize,
}

impl Index {
    /// An index with room for about `entries`.
    pub(super) fn new(entries: usize) -> Self {
        let table_size = entries.saturating_mul(64).clamp(1 << 9, 1 << 15).next_power_of_two();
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
            keys.lengths = vec![Lengths::default(); self.table_size];
        }
        for key in choice {
            let slot = keys.slot(key.bytes as u32);
            let lengths =
                if key.length < HINT { &mut keys.short_lengths } else { &mut keys.lengths[slot] };
            let ends_in_slash = (key.bytes >> (8 * (key.length - 1))) as u8 == b'/';
            *if ends_in_slash { &mut lengths.to_slash } else { &mut lengths.others } |=
                1 << (key.length - 1);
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
        // One key that can be anywhere makes every subject slower to search.
        let weight = match place {
            Place::Start | Place::End => 1,
            Place::AfterSlash => 2,
            Place::Anywhere => 4,
        };
        choice.iter().map(cost_of).sum::<u64>() * weight
    }

    /// Whether [`candidates_at_ends`](Self::candidates_at_ends) finds all there are.
    #[inline]
    pub(super) fn needs_only_ends(&self) -> bool {
        let [.., after_slash, anywhere] = &self.keys;
        after_slash.buckets.is_empty() && anywhere.buckets.is_empty()
    }

    /// Visits the entries that are filed under no text, or under one at an end of the subject.
    /// `start` and `end` are its outermost bytes, as they are in a [`Key`].
    #[inline]
    pub(super) fn candidates_at_ends<B>(
        &self,
        start: u128,
        end: u128,
        visit: &mut impl FnMut(u32) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        self.keys[Place::End as usize].look_up(end, |bucket| self.each_entry(bucket, visit))?;
        self.keys[Place::Start as usize].look_up(start, |bucket| self.each_entry(bucket, visit))?;
        self.unfiled.iter().copied().try_for_each(visit)
    }

    /// Visits every entry that may match `subject`, but not more often than it has keys.
    pub(super) fn candidates<B>(
        &self,
        Padded(subject): Padded,
        visit: &mut impl FnMut(u32) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let [.., after_slash, anywhere] = &self.keys;
        let end = subject.len() - LONGEST_KEY;
        let block = |at: usize| subject[at..].first_chunk().copied().unwrap_or_default();
        let window = |at: usize| u128::from_le_bytes(block(at));
        self.candidates_at_ends(
            window(LONGEST_KEY),
            u128::from_be_bytes(block(end - LONGEST_KEY)),
            visit,
        )?;
        // A key that a long subject repeats must not have its entries tried each time.
        let mut seen = SmallVec::<[u32; 8]>::new();
        let mut visit_once = |bucket: Bucket| {
            let Err(place) = seen.binary_search(&bucket.first) else {
                return ControlFlow::Continue(());
            };
            seen.insert(place, bucket.first);
            self.each_entry(bucket, visit)
        };
        let mut start = LONGEST_KEY;
        while start < end && !after_slash.buckets.is_empty() {
            let stretch = &subject[start..end.clamp(start + LONGEST_KEY, start + 64)];
            let mut slashes = lanes::places(stretch, b'/').unwrap_or(0);
            while slashes != 0 {
                let at = start + slashes.trailing_zeros() as usize + 1;
                slashes &= slashes - 1;
                after_slash.look_up(window(at), &mut visit_once)?;
            }
            start += stretch.len();
        }
        if !anywhere.buckets.is_empty() {
            for (at, hint) in (LONGEST_KEY..).zip(subject[LONGEST_KEY..=end].windows(4)) {
                let hint = hint.first_chunk().map_or(0, |&bytes| u32::from_le_bytes(bytes));
                if anywhere.lengths[anywhere.slot(hint)] != Lengths::default() {
                    anywhere.look_up(window(at), &mut visit_once)?;
                }
            }
        }
        ControlFlow::Continue(())
    }

    #[inline(never)]
    fn each_entry<B>(
        &self,
        bucket: Bucket,
        visit: &mut impl FnMut(u32) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let mut link = bucket.first;
        (0..bucket.size).try_for_each(|_| {
            let Link { entry, next } = self.links[link as usize];
            link = next;
            visit(entry)
        })
    }
}

impl Keys {
    /// The index into `lengths` for the three low bytes of `bytes`.
    #[inline]
    fn slot(&self, bytes: u32) -> usize {
        ((bytes << 8).wrapping_mul(0x9e37_79b1) >> 16) as usize & self.lengths.len().wrapping_sub(1)
    }

    /// Visits the buckets of the keys that `window` starts with.
    #[inline(always)]
    fn look_up<B>(
        &self,
        window: u128,
        mut visit: impl FnMut(Bucket) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let Some(hinted) = self.lengths.get(self.slot(window as u32)) else {
            return ControlFlow::Continue(());
        };
        let short = self.short_lengths;
        let slashes = lanes::in_block(window.to_le_bytes(), b'/');
        let mut lengths =
            hinted.others | short.others | (hinted.to_slash | short.to_slash) & slashes;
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
