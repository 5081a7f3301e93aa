//! The end of one expansion in the body of a here-document, for a reader that has only a part of it.

use shword_word::{Budget, Result, Settings, is_name_byte};

use super::{Enclosure, Pass, Scanner};

/// The offset just past what the `$`, backtick or backslash at `start` begins in a here-document:
/// `$name`, `${…}`, `$(…)`, `$((…))`, `$[…]`, a command in backticks, or an escaped byte.
///
/// A byte that begins none of these stands alone, and the result is `start + 1`.
///
/// ```
/// use shword_syntax::expansion_end;
/// use shword_word::{Budget, Settings};
///
/// let end = expansion_end(b"a $(echo ')') b", 2, &Settings::new(), &mut Budget::default())?;
/// assert_eq!(end, 13);
/// # Ok::<(), shword_word::Error>(())
/// ```
///
/// # Errors
///
/// A syntax error if the text ends before the expansion does, or a limit of `budget`.
pub fn expansion_end(
    text: &[u8],
    start: usize,
    settings: &Settings,
    budget: &mut Budget,
) -> Result<usize> {
    Scanner::new(text, settings, budget, Pass::ReadHereDoc).skip_in_here_doc(start)
}

impl Scanner<'_> {
    pub(super) fn skip_in_here_doc(&mut self, at: usize) -> Result<usize> {
        match self.text.get(at..).unwrap_or_default() {
            [] => Ok(self.text.len()),
            [b'$', ..] => self.skip_here_doc_dollar(at),
            [b'\\' | b'`', _, ..] => self.skip_quote(at),
            _ => Ok(at + 1),
        }
    }

    fn skip_here_doc_dollar(&mut self, at: usize) -> Result<usize> {
        let mut next = self.following(at);
        match self.byte(next) {
            Some(b'(' | b'{') => self.skip_dollar(at, Enclosure::Double),
            Some(b'[') => Ok(self.old_arithmetic_end(next + 1)? + 1),
            Some(b'0'..=b'9' | b'@' | b'*' | b'#' | b'?' | b'$' | b'!' | b'-') => Ok(next + 1),
            _ => {
                while self.byte(next).is_some_and(is_name_byte) {
                    next = self.following(next);
                }
                Ok(next)
            }
        }
    }
}
