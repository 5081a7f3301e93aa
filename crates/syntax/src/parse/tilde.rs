//! Which `~` may name a directory, and where its name ends.

use shword_word::ast::SegmentKind;
use shword_word::{Result, ShellOption, is_name_byte, is_name_start};

use super::{Found, Region, WordParser};
use crate::bytes::ByteSet;

/// The places in a word at which a `~` expands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Tildes {
    AtStart,
    /// At the start and after each `:`, also in the operands inside.
    InAssignment,
    /// In the word of `${x=word}`: only at the start, so `${u=a:~}` keeps its `~`. The operands
    /// inside it count as in an assignment.
    InAssignedOperand,
    /// In a word such as `x=…`: at the given offset, which follows its first `=`, and after each `:`.
    AfterName(usize),
}

/// A quote before the first `/` keeps the `~` as text: `~"/x"` is `~/x`.
const NAME_STOPS: ByteSet = ByteSet::new(b"/\\'\"");

impl<'a> WordParser<'a, '_> {
    /// The rule for a whole word, which depends on whether it looks like an assignment.
    #[inline]
    pub(super) fn tildes_of_word(&mut self) -> Result<Tildes> {
        let text = self.text;
        let mut at = text.iter().take_while(|&&byte| is_name_byte(byte)).count();
        if at == 0 || !is_name_start(text[0]) || self.settings.options.has(ShellOption::Posix) {
            return Ok(Tildes::AtStart);
        }
        if self.byte(at) == Some(b'[') {
            at = self.scan(|scanner| scanner.subscript_end(at + 1))?.map_or(at, |end| end + 1);
        }
        Ok(match text[at..] {
            [b'=', ..] | [b'+', b'=', ..] => {
                Tildes::AfterName(text.iter().take_while(|&&byte| byte != b'=').count() + 1)
            }
            _ => Tildes::AtStart,
        })
    }

    /// The tilde segment at `at`, in the word that begins at `start`.
    pub(super) fn tilde(&self, start: usize, at: usize, region: Region) -> Option<Found<'a>> {
        let Region::Bare(tildes) = region else { return None };
        let after_colon = self.text[start..at].ends_with(b":") && !self.is_escaped(start, at - 1);
        let expands = match tildes {
            Tildes::AtStart | Tildes::InAssignedOperand => at == start,
            Tildes::InAssignment => at == start || after_colon,
            Tildes::AfterName(value) => {
                at == value || after_colon || self.continues_tilde(value, at)
            }
        };
        if !expands {
            return None;
        }
        let stops = if tildes == Tildes::AtStart {
            &NAME_STOPS
        } else {
            &const { ByteSet::new(b":/\\'\"") }
        };
        let stop = stops.find(self.text, at);
        if matches!(self.byte(stop), Some(b'\\' | b'\'' | b'"')) {
            return None;
        }
        let name_ends = |&end: &usize| {
            self.text[end] == b':'
                || matches!(tildes, Tildes::AtStart | Tildes::AfterName(_))
                    && self.text[end..stop].starts_with(b"=~")
        };
        let end = (at + 1..stop).find(name_ends).unwrap_or(stop);
        let name = self.slice(at + 1..end);
        // No account has such a name, and what it holds still has to be expanded.
        let is_plain = !name.iter().any(|byte| b"$`<>".contains(byte));
        is_plain.then_some((SegmentKind::Tilde(name), end))
    }

    /// Whether the `~` at `at` is the second of `~=~`, in the value that begins at `value`. Bash
    /// expands both: with `HOME=/h`, `a=~=~` is `a=/h=/h`.
    fn continues_tilde(&self, value: usize, at: usize) -> bool {
        let Some([before @ .., b'=']) = self.text.get(value..at) else { return false };
        let mut name = before.iter().rev().take_while(|&&byte| byte != b'=' && byte != b':');
        let is_plain = name.clone().all(|byte| !b"/\\'\"$`".contains(byte));
        let first = at - 1 - name.by_ref().count();
        let begins_part = first == value || self.text[first - 1] == b':';
        is_plain && self.text[first] == b'~' && (begins_part || self.text[first - 2] == b'~')
    }

    fn is_escaped(&self, start: usize, at: usize) -> bool {
        self.text[start..at].iter().rev().take_while(|&&byte| byte == b'\\').count() % 2 == 1
    }

    /// The end of the text that bash takes along, unexpanded, with the segment that ends at `end`:
    /// in `~:$x/y`, all up to the `/` belongs to the tilde.
    #[inline]
    pub(super) fn verbatim_after_tilde(
        &self,
        kind: &SegmentKind<'_>,
        end: usize,
        region: Region,
    ) -> usize {
        match kind {
            SegmentKind::Tilde(name)
                if name.is_empty() && region == Region::Bare(Tildes::AtStart) =>
            {
                NAME_STOPS.find(self.text, end)
            }
            _ => end,
        }
    }
}
