//! Ranges of numbers such as `{1..2000000000}`, matched by arithmetic.

use crate::literals::Literals;
use crate::tier::Tier;
use crate::work::Work;
use crate::{Error, Hidden, Options};

/// The length of the longest `i64`, with its sign.
const LONGEST_NUMBER: usize = 20;
const WORK_PER_NUMBER: usize = 60;

/// The words of `{first..last..step}`, in no order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Numbers {
    lowest: i64,
    /// At least one.
    stride: u64,
    /// How many strides lead to the highest.
    strides: u64,
    /// Shorter numbers are padded with zeros to this many bytes, of which a minus sign is one.
    width: usize,
}

impl Numbers {
    /// The numbers from `first` towards `end`. The sign of `step` does not matter, as in bash.
    pub(super) fn new(first: i64, end: i64, step: i64, width: usize) -> Self {
        let stride = step.unsigned_abs().max(1);
        let strides = first.abs_diff(end) / stride;
        let lowest =
            if first < end { first } else { first.wrapping_sub_unsigned(strides * stride) };
        Self { lowest, stride, strides, width }
    }

    pub(super) fn count(self) -> u64 {
        self.strides.saturating_add(1)
    }

    pub(super) fn values(self) -> impl Iterator<Item = i64> {
        (0..=self.strides).map(move |index| self.lowest.wrapping_add_unsigned(index * self.stride))
    }

    pub(super) fn words(self) -> impl Iterator<Item = Vec<u8>> {
        self.values().map(move |value| {
            let sign = if value < 0 { "-" } else { "" };
            let digits = value.unsigned_abs().to_string();
            let zeros = "0".repeat(self.width.saturating_sub(sign.len() + digits.len()));
            format!("{sign}{zeros}{digits}").into_bytes()
        })
    }

    fn contains(self, word: &[u8]) -> bool {
        let value = std::str::from_utf8(word).ok().and_then(|word| word.parse::<i64>().ok());
        let Some(value) = value.filter(|&value| value >= self.lowest) else { return false };
        let digits = value.unsigned_abs().checked_ilog10().unwrap_or(0) as usize + 1;
        let distance = value.abs_diff(self.lowest);
        word.len() == self.width.max(digits + usize::from(value < 0))
            && (value < 0 || word[0].is_ascii_digit())
            && distance % self.stride == 0
            && distance / self.stride <= self.strides
    }
}

/// The pattern for a name, cut at the ranges in it.
#[derive(Debug)]
pub(super) struct Numbered {
    parts: Vec<Part>,
    last: Tier,
}

/// A range, with the pattern before it.
#[derive(Debug)]
struct Part {
    before: Tier,
    /// How many bytes of the number `before` also matches: none or one.
    overlap: usize,
    numbers: Numbers,
}

impl Numbered {
    /// `numbers` are the ranges, each with its offset in `text`.
    pub(super) fn new(
        text: &[u8],
        numbers: &[(usize, Numbers)],
        options: &Options,
    ) -> Result<Self, Error> {
        let mut parts = Vec::new();
        let mut start = 0;
        for &(offset, range) in numbers {
            // In bash `*@(a|)1` matches `x1`, though `*@(a|)` does not match `x`. So a pattern with
            // a group must know that something follows it.
            let before = &text[start..offset];
            let follower: &[u8] = if before.contains(&b'(') { b"[-0123456789]" } else { b"" };
            let before = Tier::new(&[before, follower].concat(), options)?;
            parts.push(Part { before, overlap: usize::from(!follower.is_empty()), numbers: range });
            start = offset;
        }
        Ok(Self { parts, last: Tier::new(&text[start..], options)? })
    }

    pub(super) fn is_match(
        &self,
        name: &[u8],
        hidden: Hidden,
        work: &mut Work,
    ) -> Result<bool, Error> {
        // Whether `pattern` matches from any of `starts` up to `end`.
        let reaches = |pattern: &Tier, starts: &[usize], end: usize, work: &mut Work| {
            for &start in starts {
                work.spend_on_scan(end - start)?;
                let hidden = if start == 0 { hidden } else { Hidden::Nothing };
                if pattern.is_match(&name[start..end], hidden, work)? {
                    return Ok(true);
                }
            }
            Ok(false)
        };
        let mut starts = vec![0];
        for Part { before, overlap, numbers } in &self.parts {
            let mut ends = Vec::new();
            work.spend(name.len())?;
            for at in (0..name.len()).filter(|&at| matches!(name[at], b'-' | b'0'..=b'9')) {
                if reaches(
                    before,
                    &starts[..starts.partition_point(|&start| start <= at)],
                    at + overlap,
                    work,
                )? {
                    let lengths = numbers.width.max(1)..=numbers.width.max(LONGEST_NUMBER);
                    work.spend(LONGEST_NUMBER * WORK_PER_NUMBER + numbers.width)?;
                    let is_word =
                        |&end: &usize| name.get(at..end).is_some_and(|it| numbers.contains(it));
                    ends.extend(lengths.map(|length| at + length).filter(is_word));
                }
            }
            ends.sort_unstable();
            ends.dedup();
            starts = ends;
        }
        reaches(&self.last, &starts, name.len(), work)
    }

    pub(super) fn describe(&self, literals: &mut Literals) {
        for Part { before, .. } in &self.parts {
            before.describe(literals);
            literals.gap();
        }
        self.last.describe(literals);
    }
}
