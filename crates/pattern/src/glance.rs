//! Rules out most subjects by their first and last eight bytes, with one branch.

use crate::literals::{Literals, Place};

/// The bits that all matches have in common at their two ends.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Glance {
    start: Bits,
    /// Read backwards, so that in both the lowest byte is the outermost.
    end: Bits,
}

#[derive(Clone, Copy, Debug, Default)]
struct Bits {
    /// Which bits are known.
    mask: u64,
    value: u64,
}

impl Glance {
    /// For a plain pattern that minds case, which `describe` tells of.
    pub(crate) fn at_text(describe: impl FnOnce(&mut Literals)) -> Self {
        Self::skipping(0, describe)
    }

    /// For the routes of a path pattern that minds case.
    pub(crate) fn at_path<R>(routes: &[R], describe: impl Fn(&R, &mut Literals)) -> Self {
        // A route is described with a slash at each end, which a path does not have.
        let each =
            routes.iter().map(|route| Self::skipping(1, |literals| describe(route, literals)));
        let all = each.reduce(|a, b| Self { start: a.start.or(b.start), end: a.end.or(b.end) });
        let Self { mut start, end } = all.unwrap_or_default();
        if start.may_hide(0, b'.') {
            start = Bits::default();
        }
        Self { start: start.up_to_hidden_slash(), end: end.up_to_hidden_slash() }
    }

    fn skipping(skipped: usize, describe: impl FnOnce(&mut Literals)) -> Self {
        let mut literals = Literals::default();
        let choices = literals.of(describe);
        let bits_at = |wanted: Place| {
            let keys = choices.iter().filter(|(place, _)| *place == wanted).flat_map(|it| &it.1);
            let each = keys.map(|key| {
                let known_bits = 8 * (key.length - skipped).min(8) as u32;
                let mask = u64::MAX.checked_shr(64 - known_bits).unwrap_or(0);
                Bits { mask, value: (key.bytes >> (8 * skipped)) as u64 }
            });
            each.reduce(Bits::or).unwrap_or_default()
        };
        Self { start: bits_at(Place::Start), end: bits_at(Place::End) }
    }

    #[inline]
    pub(crate) fn rules_out_text(&self, text: &[u8]) -> bool {
        ends(text)
            .is_some_and(|(start, end)| self.start.wrong_in(start) | self.end.wrong_in(end) != 0)
    }

    /// A path can have a leading `./` and slashes to spare, so a difference at one proves nothing.
    #[inline]
    pub(crate) fn rules_out_path(&self, path: &[u8]) -> bool {
        let Some((start, end)) = ends(path) else { return false };
        let differs = |bits: Bits, word: u64| {
            let wrong = bits.wrong_in(word);
            (wrong != 0) & ((word >> (wrong.trailing_zeros() & 56)) as u8 != b'/')
        };
        (differs(self.start, start) & (start as u8 != b'.')) | differs(self.end, end)
    }
}

#[inline]
fn ends(text: &[u8]) -> Option<(u64, u64)> {
    Some((u64::from_le_bytes(*text.first_chunk()?), u64::from_be_bytes(*text.last_chunk()?)))
}

impl Bits {
    #[inline]
    fn wrong_in(self, word: u64) -> u64 {
        (word ^ self.value) & self.mask
    }

    /// What two alternatives have in common.
    fn or(self, other: Self) -> Self {
        Self { mask: self.mask & other.mask & !(self.value ^ other.value), value: self.value }
    }

    /// Whether `byte` passes at `index`, though other bytes are wanted there too.
    fn may_hide(self, index: u32, byte: u8) -> bool {
        let mask = (self.mask >> (8 * index)) as u8;
        mask != u8::MAX && (byte ^ (self.value >> (8 * index)) as u8) & mask == 0
    }

    /// Forgets all from the first byte on where a spare slash would go unnoticed.
    fn up_to_hidden_slash(self) -> Self {
        match (0..8).find(|&index| self.may_hide(index, b'/')) {
            Some(index) => Self { mask: self.mask & ((1 << (8 * index)) - 1), ..self },
            None => self,
        }
    }
}
