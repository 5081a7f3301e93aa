//! What the parser passes through on its way to each of some offsets.
//!
//! The tree of a script stops at words, and keeps no comment. So to find what is around a value, the
//! scanner and the reader report each construct here as they leave it. For the `•` in
//! `a "$(b '•')"` they report single quotes, a word, commands, double quotes and a word.

use std::ops::Range;

use shword_word::{Error, ErrorKind, Result};

use super::{Pass, Scanner};
use crate::bytes::ByteSet;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Construct {
    Word,
    SingleQuotes,
    DoubleQuotes,
    /// `$'…'`.
    AnsiC,
    Comment,
    HereDoc {
        is_quoted: bool,
        is_indented: bool,
    },
    /// The `(…)` of an assignment.
    List,
    /// The inside of `$(…)`, where quoting begins afresh.
    Commands,
    /// Text that bash reads again, or by rules that depend on what is around it.
    Opaque,
    /// Arithmetic, or what may be: a subscript, an offset.
    Arithmetic,
    /// Text that bash may cut up in another way than the parser did.
    Unsure,
}

/// How far bash may read a script in another way than the parser.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Reach {
    /// To the end of the outermost command.
    Command,
    /// To the end of the script.
    Rest,
}

/// A construct, where its inside ends, and the indices of the points that it holds.
pub(crate) struct Passage {
    pub(crate) construct: Construct,
    pub(crate) end: usize,
    pub(crate) points: Range<usize>,
}

#[derive(Default)]
pub(crate) struct Outline {
    /// The offsets of interest, in order. One is inside a construct even at its very end.
    pub(crate) points: Vec<usize>,
    /// How many of them are not past the last construct.
    passed: usize,
    /// The constructs that hold a point. Of two that hold the same, the inner one comes first.
    pub(crate) passages: Vec<Passage>,
    /// Each byte of the last line of a here-document that holds a point.
    pub(crate) delimiter_bytes: Vec<u8>,
    /// Why the current command may not be what it seems.
    pub(crate) doubt: Option<(Reach, Error)>,
}

impl Outline {
    pub(crate) fn new(points: Vec<usize>) -> Self {
        Self { points, ..Self::default() }
    }

    /// The indices of the points in `inside`. They are near those of the last call.
    #[inline]
    fn points_in(&mut self, inside: &Range<usize>) -> Range<usize> {
        let Self { points, passed, .. } = self;
        while points.get(*passed).is_some_and(|&at| at <= inside.end) {
            *passed += 1;
        }
        while points[..*passed].last().is_some_and(|&at| at > inside.end) {
            *passed -= 1;
        }
        let mut first = *passed;
        while points[..first].last().is_some_and(|&at| at >= inside.start) {
            first -= 1;
        }
        first..*passed
    }

    fn report(&mut self, construct: Construct, inside: Range<usize>) {
        let points = self.points_in(&inside);
        if !points.is_empty() {
            self.passages.push(Passage { construct, end: inside.end, points });
        }
    }

    pub(crate) fn note_delimiter(&mut self, delimiter: &[u8]) {
        for byte in delimiter.iter().chain(b"\n") {
            if !self.delimiter_bytes.contains(byte) {
                self.delimiter_bytes.push(*byte);
            }
        }
    }

    pub(crate) fn doubt(&mut self, reach: Reach, cause: Error) {
        if self.doubt.as_ref().is_none_or(|(known, _)| *known < reach) {
            self.doubt = Some((reach, cause));
        }
    }
}

impl Scanner<'_> {
    #[inline]
    pub(crate) fn report(&mut self, construct: Construct, inside: Range<usize>) {
        if let Some(outline) = &mut self.outline {
            outline.report(construct, inside);
        }
    }

    /// Reports the construct from `start` to `end`, or to the end of the text if it is never closed.
    #[inline]
    pub(super) fn reported(
        &mut self,
        construct: Construct,
        start: usize,
        end: Result<usize>,
    ) -> Result<usize> {
        self.report(construct, start..*end.as_ref().unwrap_or(&self.text.len()));
        end
    }

    /// Whether an outline is wanted, and `inside` has one of its points.
    #[inline]
    pub(crate) fn has_point(&mut self, inside: &Range<usize>) -> bool {
        self.outline.as_mut().is_some_and(|outline| !outline.points_in(inside).is_empty())
    }

    /// Whether an outline is wanted, and the text at `place` has one of `needles`.
    #[inline]
    pub(crate) fn shows(&self, place: &Range<usize>, needles: &[&str]) -> bool {
        let has =
            |needle: &&str| memchr::memmem::find(&self.text[place.clone()], needle.as_bytes());
        self.outline.is_some() && needles.iter().any(|needle| has(needle).is_some())
    }

    /// The end of the whole words from `start` on that are letters and the like, with their blanks.
    /// Among arguments, an outline has no use for them.
    pub(crate) fn plain_words_end(&mut self, start: usize) -> Result<usize> {
        const STOPS: ByteSet = ByteSet::new(b"\0\n#;|&<>()\\'\"`$[");
        let stop = self.advance(&STOPS, start)?;
        Ok(start + self.text[start..stop].iter().rposition(|&byte| byte == b' ').unwrap_or(0))
    }

    /// Gives up on the rest of the script, because of the text at `place`.
    #[cold]
    pub(crate) fn lose_track(&mut self, place: Range<usize>, why: &'static str, fix: &'static str) {
        let cause = Error::new(ErrorKind::Unsupported, why).with_help(fix).at(place);
        self.outline.iter_mut().for_each(|it| it.doubt(Reach::Rest, cause.clone()));
    }

    /// When bash expands `"$$(a)"`, it looks for the closing quote as if a `$(` stood there.
    pub(super) fn check_doubled_dollar(&mut self, first: usize, second: usize) {
        if matches!(self.byte(self.following(second)), Some(b'(' | b'{')) {
            let cause = Error::new(ErrorKind::Unsupported, "bash reads this $$ in two ways");
            let cause = cause.with_help("write ${$} or \\$").at(first..second + 1);
            self.outline.iter_mut().for_each(|it| it.doubt(Reach::Command, cause.clone()));
        }
    }

    /// Reports the `inside` of a `${…}`. Only the word of `:-` and its kin is sure to be no arithmetic.
    pub(super) fn report_braces(&mut self, inside: Range<usize>) {
        let text = &self.text[inside.clone()];
        let name = shword_word::name_len(text);
        let operand = match text[name..] {
            [b':', b'-' | b'=' | b'?' | b'+', ..] => inside.start + name + 2,
            [b'-' | b'=' | b'?' | b'+', ..] if name > 0 => inside.start + name + 1,
            _ => return self.report(Construct::Arithmetic, inside),
        };
        self.report(Construct::Opaque, operand..inside.end);
    }

    /// Reports the expansions in the `body` of a here-document, which bash finds only when it runs.
    pub(crate) fn report_expansions(&mut self, body: Range<usize>) -> Result<()> {
        let text = &self.text[..body.end];
        let mut inner = Scanner::new(text, self.settings, self.budget, Pass::ReadHereDoc);
        inner.outline = self.outline.take();
        let scanned = inner.nested(body.start..body.start, |it| it.skip_expansions(&body));
        if inner.findings.as_ref().is_some_and(|it| it.error.is_some()) {
            inner.report(Construct::Unsure, body);
        }
        self.outline = inner.outline;
        // What is never closed has been reported up to the end.
        scanned.map(drop).or_else(crate::script::ignore_bad_syntax)
    }

    fn skip_expansions(&mut self, body: &Range<usize>) -> Result<usize> {
        const STOPS: ByteSet = ByteSet::new(b"\\`$");
        let mut at = self.advance(&STOPS, body.start)?;
        while at < body.end {
            let end = self.skip_in_here_doc(at);
            let expansion = at..*end.as_ref().unwrap_or(&body.end);
            // Bash joins lines and drops tabs first, which can move the end of a comment or a body.
            if self.shows(&expansion, &["\\\n", "\n\t"]) && self.shows(&expansion, &["#", "<<"]) {
                self.report(Construct::Unsure, body.clone());
            } else if self.text[at..].starts_with(b"${") {
                // Here bash does not find the `$(` in a pattern or an offset.
                self.report(Construct::Unsure, at + 2..expansion.end - usize::from(end.is_ok()));
            }
            at = self.advance(&STOPS, end?)?;
        }
        Ok(at)
    }
}
