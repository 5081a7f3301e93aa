//! The third way to match: an index that finds the few rules that a subject may match.
//!
//! Each rule is filed under a *key*: up to sixteen bytes of its [`Outline`]. Both rules and subjects
//! count as having a slash at each end.
//!
//! | Rule | Key | Looked for |
//! |---|---|---|
//! | `docs/**` | `/docs/` | at the start |
//! | `**/*.rs` | `.rs/` | at the end |
//! | `**/build/**` | `build/` | after each slash |
//! | `**/*_test_*` | `_test_` | at each byte |
//!
//! At each of those places, sixteen bytes of the subject are read as one number. A small table says
//! which lengths of key begin with their first three, so most places need no lookup at all.

use std::ops::ControlFlow;

use foldhash::HashMap;
use smallvec::SmallVec;

use crate::literal::search::{SHORT, each_bit, in_block, places};
use crate::literal::{Outline, Stretch};

const LONGEST_KEY: usize = size_of::<u128>();
/// How many bytes tell whether there may be a key.
const HINT: usize = 3;

/// Where in a subject a key is looked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Site {
    Start,
    End,
    AfterSlash,
    Anywhere,
}

/// Text as a number, whose lowest byte is the first. A key for the end is read backwards.
#[derive(Clone, Copy)]
struct Key {
    bytes: u128,
    length: usize,
}

/// One way to file a rule: under a key for each spelling of `stretch`, less its first `skipped` bytes.
#[derive(Clone, Copy)]
struct Filing<'o> {
    site: Site,
    stretch: &'o Stretch,
    skipped: usize,
}

impl<'o> Filing<'o> {
    fn all_for(outline: &'o Outline) -> SmallVec<[Self; 8]> {
        let shortest = |stretch: &Stretch| stretch.iter().map(|text| text.len()).min().unwrap_or(0);
        let mut all = SmallVec::new();
        let mut offer = |site, stretch, skipped| {
            // A lone slash is at the ends of every subject, and a hint needs its three bytes.
            let least = if site == Site::Anywhere { HINT } else { 2 };
            if shortest(stretch) >= least {
                all.push(Self { site, stretch, skipped });
            }
        };
        offer(Site::Start, outline.start(), 0);
        offer(Site::End, outline.end(), 0);
        for stretch in outline.middle() {
            let follows_slash = stretch.iter().all(|text| text.starts_with(b"/"));
            offer(
                if follows_slash { Site::AfterSlash } else { Site::Anywhere },
                stretch,
                follows_slash.into(),
            );
        }
        // Rules with a long start or end in common differ somewhere between.
        for stretch in outline.middle().iter().chain([outline.start(), outline.end()]) {
            let last = shortest(stretch).saturating_sub(LONGEST_KEY);
            for skipped in (1..last + 1).rev().step_by(LONGEST_KEY / 2).take(8) {
                offer(Site::Anywhere, stretch, skipped);
            }
        }
        all
    }

    fn keys(self) -> impl Iterator<Item = Key> {
        self.stretch.iter().map(move |text| {
            let text = &text[self.skipped..];
            let length = text.len().min(LONGEST_KEY);
            let push = |bytes: u128, &byte: &u8| bytes << 8 | u128::from(byte);
            let bytes = match self.site {
                Site::End => text[text.len() - length..].iter().fold(0, push),
                _ => text[..length].iter().rfold(0, push),
            };
            Key { bytes, length }
        })
    }
}

#[derive(Clone, Debug)]
pub(super) struct Index {
    /// For each [`Site`].
    shelves: [Shelf; 4],
    /// The entries with no text to file them under.
    unfiled: Vec<u32>,
    /// The size for a shelf's table of lengths: a power of two.
    table_size: usize,
}

/// The keys for one [`Site`].
#[derive(Clone, Debug, Default)]
struct Shelf {
    entries: HashMap<u128, SmallVec<[u32; 2]>>,
    /// By the hash of a key's first three bytes.
    lengths: Vec<Lengths>,
    /// Of the keys that are too short for that.
    short_lengths: Lengths,
}

/// A bit for each length of key, the lowest for one byte.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(align(4))]
struct Lengths {
    /// Of the keys that end in a slash. Among `a1/`, `a12/` and `a123/`, only a length at which the
    /// subject has a slash too is worth looking up.
    to_slash: u16,
    others: u16,
}

impl Index {
    /// An index with room for about `entries`.
    pub(super) fn new(entries: usize) -> Self {
        let table_size = entries.saturating_mul(64).clamp(1 << 9, 1 << 15).next_power_of_two();
        Self { shelves: Default::default(), unfiled: Vec::new(), table_size }
    }

    /// Files `entry` where it should be tried least often.
    pub(super) fn insert(&mut self, entry: u32, outline: &Outline) {
        let best = match Filing::all_for(outline)[..] {
            [only] => Some(only),
            ref all => all.iter().copied().min_by_key(|&filing| self.cost(filing)),
        };
        let Some(best) = best else { return self.unfiled.push(entry) };
        let shelf = &mut self.shelves[best.site as usize];
        shelf.lengths.resize(self.table_size, Lengths::default());
        for key in best.keys() {
            let slot = shelf.slot(key.bytes as u32);
            let lengths =
                if key.length < HINT { &mut shelf.short_lengths } else { &mut shelf.lengths[slot] };
            let ends_in_slash = (key.bytes >> (8 * (key.length - 1))) as u8 == b'/';
            *if ends_in_slash { &mut lengths.to_slash } else { &mut lengths.others } |=
                1 << (key.length - 1);
            shelf.entries.entry(key.bytes).or_default().push(entry);
        }
    }

    /// A short key is found in more subjects, and a crowded one has more entries tried each time.
    fn cost(&self, filing: Filing) -> u64 {
        let cost_of = |key: Key| {
            let crowd =
                self.shelves[filing.site as usize].entries.get(&key.bytes).map_or(0, SmallVec::len);
            (1 + crowd as u64)
                * ((16 << 8_usize.saturating_sub(key.length)) + (LONGEST_KEY - key.length) as u64)
        };
        // One key that can be anywhere makes every subject slower to search.
        let weight = match filing.site {
            Site::Start | Site::End => 1,
            Site::AfterSlash => 2,
            Site::Anywhere => 4,
        };
        filing.keys().map(cost_of).sum::<u64>() * weight
    }

    /// Visits every entry that may match `subject`, but not more often than it has keys.
    #[inline]
    pub(super) fn candidates<B>(
        &self,
        subject: &[u8],
        mut visit: impl FnMut(u32) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let [start, end, after_slash, anywhere] = &self.shelves;
        let subject = Windows::new(subject);
        let mut visit_all = |entries: &[u32]| entries.iter().copied().try_for_each(&mut visit);
        end.look_up(subject.last.swap_bytes(), &mut visit_all)?;
        start.look_up(subject.at(0) << 8 | u128::from(b'/'), &mut visit_all)?;
        if !after_slash.entries.is_empty() || !anywhere.entries.is_empty() {
            self.candidates_inside(subject, &mut visit_all)?;
        }
        visit_all(&self.unfiled)
    }

    #[inline(never)]
    fn candidates_inside<B>(
        &self,
        subject: Windows,
        visit: &mut impl FnMut(&[u32]) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let [.., after_slash, anywhere] = &self.shelves;
        // A key that a long subject repeats must not have its entries tried each time.
        let mut seen = SmallVec::<[*const u32; 8]>::new();
        let mut visit_once = |entries: &[u32]| {
            let Err(place) = seen.binary_search(&entries.as_ptr()) else {
                return ControlFlow::Continue(());
            };
            seen.insert(place, entries.as_ptr());
            visit(entries)
        };
        after_slash.look_up(subject.at(0), &mut visit_once)?;
        let mut hint = 0;
        for (chunk, offset) in subject.text.chunks(SHORT).zip((0..).step_by(SHORT)) {
            for slash in each_bit(places(chunk, b'/')) {
                after_slash.look_up(subject.at(offset + slash + 1), &mut visit_once)?;
            }
            if anywhere.entries.is_empty() {
                continue;
            }
            // A bit for each byte that ends the hint of some key. The first is the highest.
            let hinted = chunk.iter().fold(0, |bits, &byte| {
                hint = hint >> 8 | u32::from(byte) << 16;
                bits * 2 + u64::from(anywhere.lengths[anywhere.slot(hint)] != Lengths::default())
            });
            for bit in each_bit(hinted) {
                let start = (offset + chunk.len() - bit).saturating_sub(HINT);
                anywhere.look_up(subject.at(start), &mut visit_once)?;
            }
        }
        // The hint of a key such as `.o/` ends with the last slash.
        anywhere.look_up(subject.last >> (8 * (LONGEST_KEY - HINT)), &mut visit_once)
    }
}

impl Shelf {
    /// The index into `lengths` for the three low bytes of `bytes`.
    #[inline]
    fn slot(&self, bytes: u32) -> usize {
        ((bytes << 8).wrapping_mul(0x9e37_79b1) >> 16) as usize & self.lengths.len().wrapping_sub(1)
    }

    /// Visits the entries under each key that `window` starts with.
    #[inline(always)]
    fn look_up<B>(
        &self,
        window: u128,
        visit: &mut impl FnMut(&[u32]) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let Some(hinted) = self.lengths.get(self.slot(window as u32)) else {
            return ControlFlow::Continue(());
        };
        let short = self.short_lengths;
        let slashes = in_block(window.to_le_bytes(), b'/');
        let lengths = hinted.others | short.others | (hinted.to_slash | short.to_slash) & slashes;
        for last in each_bit(lengths.into()) {
            if let Some(entries) =
                self.entries.get(&(window & u128::MAX >> (8 * (LONGEST_KEY - 1 - last))))
            {
                visit(entries)?;
            }
        }
        ControlFlow::Continue(())
    }
}

/// A subject with a slash at each end, of which any sixteen bytes can be read as a [`Key`] is.
#[derive(Clone, Copy)]
struct Windows<'s> {
    text: &'s [u8],
    /// The sixteen bytes that end with the last slash.
    last: u128,
}

impl<'s> Windows<'s> {
    #[inline]
    fn new(text: &'s [u8]) -> Self {
        let push = |window: u128, &byte: &u8| window >> 8 | u128::from(byte) << 120;
        let last = match text.last_chunk() {
            Some(&bytes) => u128::from_le_bytes(bytes),
            None => text.iter().fold(push(0, &b'/'), push),
        };
        Self { text, last: push(last, &b'/') }
    }

    /// The bytes from `offset` in the text on, and then zeros.
    #[inline]
    fn at(self, offset: usize) -> u128 {
        let rest = &self.text[offset..];
        match rest.first_chunk() {
            Some(&bytes) => u128::from_le_bytes(bytes),
            None => self.last >> (8 * (LONGEST_KEY - 1 - rest.len())),
        }
    }
}
