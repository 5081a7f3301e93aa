//! Prints the strings that pass the rules.

use std::io::{self, BufRead, BufReader, Write};

use shword::{Budget, Limit, Limits};

use super::rules::Rules;
use crate::diagnostic::Diagnostic;
use crate::failure::Failure;
use crate::saved::SavedWith;
use crate::{input, output};

pub(super) struct Filter<'p, W> {
    wanted: Rules<'p>,
    unwanted: Vec<Rules<'p>>,
    /// Pays for the output. Each string gets the whole `work` limit anew.
    budget: Budget,
    /// The byte after each string.
    end: u8,
    out: W,
    count: u64,
}

impl<'p, W: Write> Filter<'p, W> {
    pub(super) fn new(
        wanted: Rules<'p>,
        unwanted: Vec<Rules<'p>>,
        limits: Limits,
        end: u8,
        out: W,
    ) -> Self {
        Self { wanted, unwanted, budget: Budget::new(limits), end, out, count: 0 }
    }

    #[inline]
    pub(super) fn offer(&mut self, string: &[u8]) -> Result<(), Failure> {
        if self.admits(string).map_err(|error| refusal(&error))? {
            self.count += 1;
            output::write_record(&mut self.out, string, self.end)?;
        }
        Ok(())
    }

    #[inline]
    fn admits(&mut self, string: &[u8]) -> shword::Result<bool> {
        let limits = self.budget.limits();
        let mut work = limits.get(Limit::Work);
        let mut matches = |rules: &Rules<'_>| {
            rules.is_match(string, &mut work).map_err(|_| limits.exceeded(Limit::Work))
        };
        if !matches(&self.wanted)? {
            return Ok(false);
        }
        for rules in &self.unwanted {
            if matches(rules)? {
                return Ok(false);
            }
        }
        self.budget.spend(Limit::Fields, 1)?;
        self.budget.spend(Limit::Bytes, string.len())?;
        Ok(true)
    }

    /// Offers each line of standard input.
    pub(super) fn offer_lines(&mut self) -> Result<(), Failure> {
        let mut input =
            BufReader::with_capacity(64 << 10, input::stdin().map_err(Failure::reading)?);
        let mut line = Vec::new();
        let mut is_first = true;
        // Only the line that straddles two reads is copied. The others are matched where they lie.
        while input.read_until(self.end, &mut line).map_err(Failure::reading)? > 0 {
            if std::mem::take(&mut is_first) && self.end == b'\n' {
                warn_of_invisible_bytes(&line);
            }
            self.offer(line.strip_suffix(&[self.end]).unwrap_or(&line))?;
            line.clear();
            let mut start = 0;
            for end in memchr::memchr_iter(self.end, input.buffer()) {
                self.offer(&input.buffer()[start..end])?;
                start = end + 1;
            }
            input.consume(start);
            // The next read may wait, as it does behind `tail -f`.
            self.out.flush()?;
        }
        Ok(())
    }

    /// Returns how many strings have been printed.
    pub(super) fn finish(mut self) -> io::Result<u64> {
        self.out.flush()?;
        Ok(self.count)
    }
}

/// A line is matched as it is, so `*.c` misses `a.c` in a list that was saved on Windows.
fn warn_of_invisible_bytes(first_line: &[u8]) {
    let (message, help) = match SavedWith::of(first_line) {
        Some(SavedWith::Utf16Mark) => {
            ("the input is in UTF-16", "pipe it through: iconv -f UTF-16 -t UTF-8")
        }
        Some(SavedWith::Utf8Mark) => (
            "the input begins with a byte-order mark, which counts as part of its first line",
            "pipe it through: dos2unix",
        ),
        Some(SavedWith::CrLf) => (
            "the input has CRLF line ends, and the CR counts as part of each line",
            r"pipe it through: tr -d '\r'",
        ),
        // `find -print0` also has a NUL after its first byte, and a lone CR may be in a name.
        Some(SavedWith::EarlyNul | SavedWith::Cr) | None => return,
    };
    Diagnostic::error(message).with_help(help).into_warning().print();
}

#[cold]
fn refusal(error: &shword::Error) -> Failure {
    Failure::new(Diagnostic::error(error.message()).with_help(error.help().unwrap_or_default()))
}
