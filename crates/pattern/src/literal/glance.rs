//! Turns most subjects down in a few nanoseconds, by the literal text that they lack.
//!
//! A match of `src/*test*.rs` begins with `src/`, ends with `.rs`, and has `test` in it. The two
//! ends are compared as two numbers, and only a subject that passes is searched for the rest.

use std::cmp::Reverse;

use super::{Outline, search};

/// More searches than this take longer than an automaton does.
const MOST_SEARCHES: usize = 3;

/// The default turns nothing down. It is the one to use where case is ignored.
#[derive(Clone, Debug, Default)]
pub(crate) struct Glance {
    start: KnownBits,
    /// Read backwards, so that in both the lowest byte is the outermost.
    end: KnownBits,
    /// Unless there are none, every match has one of these.
    inside: Box<[Box<[u8]>]>,
}

impl Glance {
    /// For a plain pattern.
    pub(crate) fn at_text(outline: &Outline) -> Self {
        Self::new(outline, |text| text)
    }

    /// For the names of a path. They lack the slash that an outline has at each end.
    pub(crate) fn at_names(outline: &Outline) -> Self {
        Self::new(outline, |text| {
            let text = text.strip_prefix(b"/").unwrap_or(text);
            text.strip_suffix(b"/").unwrap_or(text)
        })
    }

    fn new(outline: &Outline, trim: fn(&[u8]) -> &[u8]) -> Self {
        let searches = outline.middle().iter().flat_map(|stretch| {
            let all = Vec::from_iter(stretch.iter().map(|it| trim(it)));
            // Of `Test` and `test`, it is enough to look for `est`.
            let (first, last) = (all[0], all[0].len().saturating_sub(1));
            let shared = |at: fn(&[u8], usize) -> Option<&u8>| {
                (0..=last)
                    .take_while(|&n| {
                        all.iter().all(|it| at(it, n).is_some() && at(it, n) == at(first, n))
                    })
                    .count()
            };
            let start = &first[..shared(|text, n| text.get(n))];
            let end = &first[first.len() - shared(|text, n| text.iter().nth_back(n))..];
            [vec![start], vec![end], all]
        });
        // Nearly every subject has any one byte, so a search for it would be in vain.
        let shortest = |texts: &Vec<&[u8]>| texts.iter().map(|text| text.len()).min().unwrap_or(0);
        let useful = searches.filter(|texts| texts.len() <= MOST_SEARCHES && shortest(texts) > 1);
        let best = useful
            .max_by_key(|texts| (shortest(texts).min(3), Reverse(texts.len()), shortest(texts)));
        Self {
            start: KnownBits::shared_by(outline.start().iter().map(|it| trim(it).iter())),
            end: KnownBits::shared_by(outline.end().iter().map(|it| trim(it).iter().rev())),
            inside: best.into_iter().flatten().map(Box::from).collect(),
        }
    }

    /// Whether `subject` is sure not to match.
    #[inline(always)]
    pub(crate) fn rules_out(&self, subject: &[u8]) -> bool {
        self.rules_out_ends(subject) || (!self.inside.is_empty() && self.misses_inside(subject))
    }

    /// Whether its first and last eight bytes show that already.
    #[inline]
    pub(crate) fn rules_out_ends(&self, subject: &[u8]) -> bool {
        subject.first_chunk().zip(subject.last_chunk()).is_some_and(|(&start, &end)| {
            self.start.wrong_in(u64::from_le_bytes(start))
                | self.end.wrong_in(u64::from_be_bytes(end))
                != 0
        })
    }

    fn misses_inside(&self, subject: &[u8]) -> bool {
        self.inside.iter().all(|text| search::find(subject, text).is_none())
    }
}

/// What is known of eight bytes. Of `.c` or `.h`, that is the dot and the bits that `c` and `h` share.
#[derive(Clone, Copy, Debug, Default)]
struct KnownBits {
    mask: u64,
    value: u64,
}

impl KnownBits {
    fn shared_by<'t>(spellings: impl Iterator<Item: Iterator<Item = &'t u8>>) -> Self {
        let each = spellings.map(|bytes| {
            (0..8).zip(bytes).fold(Self::default(), |Self { mask, value }, (index, &byte)| Self {
                mask: mask | 0xff << (8 * index),
                value: value | u64::from(byte) << (8 * index),
            })
        });
        each.reduce(|a, b| Self { mask: a.mask & b.mask & !(a.value ^ b.value), ..a })
            .unwrap_or_default()
    }

    #[inline]
    fn wrong_in(self, bytes: u64) -> u64 {
        (bytes ^ self.value) & self.mask
    }
}
