//! A window that slides over the template, and knows its line and column.

use std::cell::Cell;
use std::io::{self, Read};
use std::ops::Range;

use memchr::{memchr_iter, memchr2, memrchr};
use shword_word::{Error, Place};

use crate::Diagnostic;

/// How much is read or written at a time.
pub(crate) const CHUNK: usize = 64 << 10;
/// How much of a line is shown on each side of an error.
const MARGIN: usize = 160;
pub(crate) const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

pub(crate) struct Input<'r> {
    reader: &'r mut dyn Read,
    buffer: Vec<u8>,
    /// The part of the buffer that is read and not yet consumed.
    start: usize,
    end: usize,
    /// How many bytes of the template came before the buffer.
    dropped: u64,
    is_ended: bool,
    /// A position at or before `start`. Lines are counted only when they are asked for or dropped.
    counted: Cell<Position>,
    /// The earliest position that can be gone back to.
    kept: Position,
}

#[derive(Clone, Copy)]
struct Position {
    index: usize,
    line: u64,
    column: u64,
}

impl Position {
    fn moved_to(self, index: usize, buffer: &[u8]) -> Self {
        let passed = &buffer[self.index..index];
        let (column, last_line) = match memrchr(b'\n', passed) {
            Some(newline) => (1, &passed[newline + 1..]),
            None => (self.column, passed),
        };
        let characters = last_line.iter().filter(|&&byte| !is_continuation(byte)).count();
        let lines = memchr_iter(b'\n', passed).count();
        Self { index, line: self.line + lines as u64, column: column + characters as u64 }
    }
}

pub(crate) fn is_continuation(byte: u8) -> bool {
    byte & 0xc0 == 0x80
}

impl<'r> Input<'r> {
    pub(crate) fn new(reader: &'r mut dyn Read) -> Self {
        let kept = Position { index: 0, line: 1, column: 1 };
        let (buffer, counted) = (Vec::new(), Cell::new(kept));
        Self { reader, buffer, start: 0, end: 0, dropped: 0, is_ended: false, counted, kept }
    }

    #[inline]
    pub(crate) fn pending(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    /// Whether nothing comes after what is pending.
    pub(crate) fn is_ended(&self) -> bool {
        self.is_ended
    }

    /// How many bytes are consumed.
    #[inline]
    pub(crate) fn offset(&self) -> u64 {
        self.dropped + self.start as u64
    }

    #[inline]
    pub(crate) fn consume(&mut self, len: usize) {
        self.start += len;
    }

    /// Makes the text from `offset` on pending again, to point at it. It must have been kept.
    pub(crate) fn rewind(&mut self, offset: u64) {
        self.start = (offset - self.dropped) as usize;
        self.counted.set(self.kept);
    }

    /// Reads until `len` bytes are pending, or to the end. The text from the offset `keep` on stays.
    pub(crate) fn fill(&mut self, len: usize, keep: Option<u64>) -> io::Result<()> {
        while self.end - self.start < len && !self.is_ended {
            if self.buffer.len() - self.end < CHUNK / 2 {
                self.make_room(keep.map_or(self.start, |offset| (offset - self.dropped) as usize));
            }
            match self.reader.read(&mut self.buffer[self.end..]) {
                Ok(0) => self.is_ended = true,
                Ok(read) => self.end += read,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }

    fn make_room(&mut self, keep: usize) {
        self.kept = self.counted_from(self.kept, keep);
        let gone = keep.saturating_sub(MARGIN);
        if gone > 0 {
            self.buffer.copy_within(gone..self.end, 0);
        }
        let counted = self.counted.get_mut();
        *counted = if counted.index < keep { self.kept } else { *counted };
        for index in [&mut self.start, &mut self.end, &mut self.kept.index, &mut counted.index] {
            *index -= gone;
        }
        self.dropped += gone as u64;
        if self.buffer.len() < self.end + CHUNK {
            self.buffer.resize(self.end + CHUNK, 0);
        }
    }

    /// The length of the byte-order mark that is in the buffer and consumed.
    fn mark_len(&self) -> usize {
        let has_mark = self.dropped == 0 && self.buffer[..self.start].starts_with(BYTE_ORDER_MARK);
        if has_mark { BYTE_ORDER_MARK.len() } else { 0 }
    }

    fn counted_from(&self, mut known: Position, index: usize) -> Position {
        known.index = known.index.max(self.mark_len());
        known.moved_to(index, &self.buffer)
    }

    fn count_consumed(&self) -> Position {
        self.counted.set(self.counted_from(self.counted.get(), self.start));
        self.counted.get()
    }

    /// The place of the byte at `offset` in the pending text.
    pub(crate) fn line_and_column(&self, offset: usize) -> (u64, u64) {
        let at = self.end.min(self.start + offset);
        let Position { line, column, .. } = self.count_consumed().moved_to(at, &self.buffer);
        (line, column)
    }

    /// Gives a place to `cause`, whose span is in the pending text.
    pub(crate) fn locate(&self, cause: Error) -> Diagnostic {
        let span = cause.span().unwrap_or_default();
        let (line, column) = self.line_and_column(span.start);
        let at = self.end.min(self.start + span.start);
        let shown = self.excerpt_around(at);
        let cause =
            cause.at(at - shown.start..shown.end.min(at + span.range().len()) - shown.start);
        Diagnostic { cause, place: Place::new(line, column, self.buffer[shown].to_vec()) }
    }

    /// The whole characters of the line that are within [`MARGIN`] of `at`.
    fn excerpt_around(&self, at: usize) -> Range<usize> {
        let text = &self.buffer[..self.end];
        let mut first = at.saturating_sub(MARGIN).max(self.mark_len());
        first += memrchr(b'\n', &text[first..at]).map_or(0, |newline| newline + 1);
        first += text[first..at].iter().take_while(|&&byte| is_continuation(byte)).count();
        let mut last = self.end.min(at + MARGIN);
        last = memchr2(b'\r', b'\n', &text[at..last]).map_or(last, |len| at + len);
        while last > at && text.get(last).is_some_and(|&byte| is_continuation(byte)) {
            last -= 1;
        }
        first..last
    }
}
