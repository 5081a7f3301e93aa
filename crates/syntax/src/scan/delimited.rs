//! The ends of arithmetic, subscripts, pattern groups and the operands of `${…}`.

use std::ops::Range;

use shword_word::{ErrorKind, Result};

use super::{Construct, Enclosure, Pass, Scanner};
use crate::bytes::ByteSet;

impl Scanner<'_> {
    /// The `)` that balances `opener`, in a pattern group.
    pub(crate) fn group_end(&mut self, opener: Range<usize>) -> Result<usize> {
        const STOPS: ByteSet = ByteSet::new(b"()\\'\"`$");
        self.balanced_end(opener.clone(), opener.end, &STOPS, ")")
    }

    /// The same in arithmetic.
    pub(crate) fn paren_end(&mut self, opener: Range<usize>) -> Result<usize> {
        let end = self.group_end(opener.clone());
        self.reported(Construct::Arithmetic, opener.end, end)
    }

    /// The `;` or `)` that ends the expression at `start`, in the `for ((` at `opener`.
    pub(crate) fn for_expression_end(
        &mut self,
        opener: Range<usize>,
        start: usize,
    ) -> Result<usize> {
        const STOPS: ByteSet = ByteSet::new(b";()\\'\"`$");
        let end = self.balanced_end(opener, start, &STOPS, "))");
        self.reported(Construct::Arithmetic, start, end)
    }

    /// The `]` of `$[…]`.
    pub(crate) fn old_arithmetic_end(&mut self, start: usize) -> Result<usize> {
        const STOPS: ByteSet = ByteSet::new(b"[]\\'\"`$");
        let end = self.balanced_end(start - 2..start, start, &STOPS, "]");
        self.reported(Construct::Arithmetic, start, end)
    }

    fn balanced_end(
        &mut self,
        opener: Range<usize>,
        start: usize,
        stops: &ByteSet,
        closer: &str,
    ) -> Result<usize> {
        if self.pass == Pass::ReadHereDoc {
            return self.in_pass(Pass::ReadHereDocWord, |it| {
                it.balanced_end(opener, start, stops, closer)
            });
        }
        let end = self.nested(opener.clone(), |scanner| {
            let (mut at, mut open) = (start, 0_usize);
            loop {
                at = scanner.advance(stops, at)?;
                at = match scanner.byte(at) {
                    None => return Err(scanner.unclosed(opener, closer)),
                    Some(b')' | b']' | b';') if open == 0 => return Ok(at),
                    Some(bracket @ (b'(' | b'[' | b')' | b']')) => {
                        open = if matches!(bracket, b'(' | b'[') { open + 1 } else { open - 1 };
                        at + 1
                    }
                    Some(b'$') if scanner.byte(at + 1) == Some(b'(') => {
                        scanner.skip_dollar(at, Enclosure::Bare)?
                    }
                    // The `;` in `for ((; i < ${range%;*}; i++))` ends no expression.
                    Some(b'$') if scanner.byte(at + 1) == Some(b'{') && stops.has(b';') => {
                        scanner.skip_dollar(at, Enclosure::Bare)?
                    }
                    Some(b'$') => scanner.skip_dollar_quote(at, Enclosure::Bare)?.unwrap_or(at + 1),
                    Some(_) => scanner.skip_quote(at)?,
                };
            }
        });
        // Bash too only counts brackets here, and finds these when it comes to use the text.
        let inside = start..*end.as_ref().unwrap_or(&self.text.len());
        if self.has_point(&inside) && self.shows(&inside, &["${", "$[", "<(", ">(", "<<", "#"]) {
            self.report(Construct::Unsure, inside);
        }
        end
    }

    /// The `]` of a subscript, if it has one.
    pub(crate) fn subscript_end(&mut self, start: usize) -> Result<Option<usize>> {
        const STOPS: ByteSet = ByteSet::new(b"[]\\'\"`$");
        let mut open = 1_usize;
        self.find_outside_quotes(start, &STOPS, |bracket| {
            open = if bracket == b'[' { open + 1 } else { open - 1 };
            open == 0
        })
    }

    /// The `/` between the pattern and the replacement, if there is one.
    pub(crate) fn pattern_end(&mut self, start: usize) -> Result<Option<usize>> {
        const STOPS: ByteSet = ByteSet::new(b"/<>\\'\"`$");
        self.find_outside_quotes(start, &STOPS, |_| true)
    }

    /// The `:` between an offset and a length, if there is one: not that of a `? :`.
    pub(crate) fn offset_end(&mut self, start: usize) -> Result<Option<usize>> {
        const STOPS: ByteSet = ByteSet::new(b":?()\\'\"`$");
        let (mut parens, mut conditions) = (0_usize, 0_usize);
        self.find_outside_quotes(start, &STOPS, |byte| {
            match byte {
                b'(' => parens += 1,
                b')' => parens = parens.saturating_sub(1),
                _ if parens > 0 => {}
                b'?' => conditions += 1,
                _ if conditions > 0 => conditions -= 1,
                _ => return true,
            }
            false
        })
    }

    /// The first of `stops` that is in no quote or substitution, and that `is_wanted` accepts.
    fn find_outside_quotes(
        &mut self,
        start: usize,
        stops: &ByteSet,
        mut is_wanted: impl FnMut(u8) -> bool,
    ) -> Result<Option<usize>> {
        let mut at = start;
        loop {
            at = self.advance(stops, at)?;
            let next = match self.byte(at) {
                None => return Ok(None),
                Some(b'$') => self.skip_dollar(at, Enclosure::Bare),
                Some(b'\\' | b'\'' | b'"' | b'`') => self.skip_quote(at),
                Some(b'<' | b'>') => self.skip_process(at).map(|end| end.unwrap_or(at + 1)),
                Some(byte) if is_wanted(byte) => return Ok(Some(at)),
                Some(_) => Ok(at + 1),
            };
            match next {
                Err(error) if error.kind() == ErrorKind::Syntax => return Ok(None),
                next => at = next?,
            }
        }
    }
}
