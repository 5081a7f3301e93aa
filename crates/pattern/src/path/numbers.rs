//! Ranges of numbers such as `{1..2000000000}`, matched by arithmetic.

use crate::work::{Result, Work};

/// The length of the longest `i64`, with its sign.
const LONGEST_NUMBER: usize = 20;
const WORK_PER_NUMBER: usize = 60;

/// The words of `{first..last..step}`, in no order.
#[derive(Clone, Copy, Debug)]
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

    /// What is left of `text` after each of the words that it starts with.
    pub(super) fn after_each<'t>(
        self,
        text: &'t [u8],
        work: &mut Work,
    ) -> Result<impl Iterator<Item = &'t [u8]> + use<'t>> {
        work.spend(LONGEST_NUMBER * WORK_PER_NUMBER + self.width)?;
        let digits = 1 + text[1..]
            .iter()
            .take(self.width.max(LONGEST_NUMBER))
            .take_while(|byte| byte.is_ascii_digit())
            .count();
        let lengths =
            (self.width.max(1)..=digits).filter(move |&length| self.contains(&text[..length]));
        Ok(lengths.map(|length| &text[length..]))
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
