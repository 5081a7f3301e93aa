//! `{1..9..2}` and `{a..z}`.

use crate::braces::Size;

/// Bash leaves a longer sequence as text.
const MOST_TERMS_IN_BASH: u64 = i32::MAX as u64 - 2;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Sequence {
    pub(crate) first: i64,
    /// The last term, which may stop short of the end that is written.
    pub(crate) last: i64,
    /// Not zero, and leads from `first` to `last`.
    pub(crate) step: i64,
    format: Format,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Format {
    Letter,
    /// Padded with zeros to `width`, of which a minus sign is part.
    Number {
        width: usize,
    },
}

impl Sequence {
    /// Reads what is between the braces.
    pub(crate) fn parse(inside: &[u8]) -> Option<Self> {
        let mut parts = std::str::from_utf8(inside).ok()?.splitn(3, "..");
        let from = parts.next()?;
        let to = parts.next()?;
        let step = parts.next().map_or(Some(1), |step| step.parse::<i64>().ok())?;
        let (first, end, format) = match (from.as_bytes(), to.as_bytes()) {
            (&[from], &[to]) if from.is_ascii_alphabetic() && to.is_ascii_alphabetic() => {
                (from.into(), to.into(), Format::Letter)
            }
            _ => {
                let is_padded = has_leading_zero(from) || has_leading_zero(to);
                let width = if is_padded { from.len().max(to.len()) } else { 0 };
                (from.parse::<i64>().ok()?, to.parse::<i64>().ok()?, Format::Number { width })
            }
        };
        // The step's sign does not matter: `{1..5..-2}` is `1 3 5`.
        let stride = step.unsigned_abs().max(1);
        let step =
            if first < end { i64::try_from(stride).ok()? } else { (stride as i64).wrapping_neg() };
        let strides = first.abs_diff(end) / stride;
        if is_too_wide(first, end) && strides < MOST_TERMS_IN_BASH {
            return None;
        }
        let last = first.wrapping_add(step.wrapping_mul(strides as i64));
        Some(Self { first, last, step, format })
    }

    pub(crate) fn size(&self) -> Size {
        let words = self.terms_between(i64::MIN.into(), i64::MAX.into());
        let Format::Number { width } = self.format else { return Size { words, bytes: words } };
        let terms_of_length = |low: i128, high: i128, length: usize| {
            self.terms_between(low, high).saturating_mul(length.max(width) as u64)
        };
        let largest = i128::from(self.first.unsigned_abs().max(self.last.unsigned_abs()));
        let mut bytes = terms_of_length(0, 0, 1);
        let mut low = 1;
        let mut digits = 1;
        while low <= largest {
            let high = low * 10 - 1;
            bytes = bytes.saturating_add(terms_of_length(low, high, digits));
            bytes = bytes.saturating_add(terms_of_length(-high, -low, digits + 1));
            (low, digits) = (high + 1, digits + 1);
        }
        Size { words, bytes }
    }

    /// How many terms lie in `low..=high`.
    fn terms_between(&self, low: i128, high: i128) -> u64 {
        let smallest = i128::from(self.first.min(self.last));
        let largest = i128::from(self.first.max(self.last));
        let terms_up_to = |bound: i128| match bound.min(largest) - smallest {
            ..0 => 0,
            distance => distance / i128::from(self.step).abs() + 1,
        };
        u64::try_from(terms_up_to(high) - terms_up_to(low - 1)).unwrap_or(u64::MAX)
    }

    pub(crate) fn is_alphanumeric(&self) -> bool {
        self.format != Format::Letter || self.terms_between(b'['.into(), b'`'.into()) == 0
    }

    /// Appends `term` to `word`.
    pub(crate) fn write(&self, term: i64, word: &mut Vec<u8>) {
        let Format::Number { width } = self.format else { return word.push(term as u8) };
        let mut buffer = itoa::Buffer::new();
        let digits = buffer.format(term.unsigned_abs()).as_bytes();
        let digits_start = word.len() + width.saturating_sub(digits.len());
        if term < 0 {
            word.push(b'-');
        }
        if word.len() < digits_start {
            word.resize(digits_start, b'0');
        }
        word.extend_from_slice(digits);
    }

    /// The last byte of the term after `term`, if that is the only byte in which they differ.
    #[inline]
    pub(crate) fn next_last_byte(&self, term: i64, last_byte: u8) -> Option<u8> {
        let next = term + self.step;
        if self.format == Format::Letter {
            return Some(next as u8);
        }
        let change = match (term < 0, next < 0) {
            (false, false) => self.step,
            (true, true) => self.step.wrapping_neg(),
            _ => return None,
        };
        u8::try_from(change.checked_add(last_byte.into())?).ok().filter(u8::is_ascii_digit)
    }
}

fn has_leading_zero(number: &str) -> bool {
    matches!(number.as_bytes(), [b'0', _, ..] | [b'-', b'0', _, ..])
}

/// Whether the ends are about 2⁶³ or more apart. Bash cannot subtract them, and leaves the braces
/// as text even if a large step would give only three terms.
fn is_too_wide(first: i64, end: i64) -> bool {
    let distance = i128::from(end) - i128::from(first);
    (first > 0 && distance < i128::from(i64::MIN + 3))
        || (first < 0 && distance > i128::from(i64::MAX - 2))
}
