//! The result on its way to the writer.

use std::io::{self, Write};

use shword_syntax::{Draft, Ending, Refusal};
use shword_word::{Limit, Limits, Result};

use crate::Quote;
use crate::encoding::ByteOrder;
use crate::input::CHUNK;
use crate::quote::{Format, as_text};

/// What a part of the result is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Piece {
    /// The template's own text, or any that needs no quoting.
    Text,
    /// Text that came from a variable or a command.
    Value,
}

pub(crate) struct Output<'w> {
    writer: &'w mut dyn Write,
    /// The byte order, if the template is in UTF-16.
    utf16: Option<ByteOrder>,
    /// All that is not written yet. It has values only if there is a format to quote them for.
    draft: Draft,
    format: Option<Format>,
    /// The part of the draft that is being written, with its values.
    filled: Vec<u8>,
    /// The size at which the draft is next written.
    due: usize,
    /// The size past which nothing may wait in the draft.
    most: u64,
}

impl<'w> Output<'w> {
    pub(crate) fn new(
        writer: &'w mut dyn Write,
        utf16: Option<ByteOrder>,
        quote: Quote,
        limits: &Limits,
    ) -> Self {
        // What waits may double before the next try, and is also held as it was read and as it is
        // written. A low limit is for results, and does not shrink this.
        let most = limits.get(Limit::Bytes).max(Limits::new().get(Limit::Bytes)) / 8;
        let (draft, format) = (Draft::default(), Format::new(quote));
        Self { writer, utf16, draft, format, filled: Vec::new(), due: 2 * CHUNK, most }
    }

    #[inline]
    pub(crate) fn is_due(&self) -> bool {
        self.draft.size() >= self.due
    }

    /// Appends text that needs no quoting.
    #[inline]
    pub(crate) fn push(&mut self, text: &[u8]) {
        self.draft.push(text);
    }

    /// Appends a part of what the reference at `source` in the template gives.
    #[inline]
    pub(crate) fn push_piece(&mut self, piece: Piece, text: &[u8], source: u64) {
        match piece {
            Piece::Text => self.draft.push(text),
            Piece::Value => self.draft.push_value(text, source),
        }
    }

    /// Checks that the encoding can hold `value`, and tells whether it needs quoting.
    pub(crate) fn piece_for(&self, value: &[u8]) -> Result<Piece> {
        if self.utf16.is_some() {
            as_text(value, "UTF-16")?;
        }
        Ok(if self.format.is_some() { Piece::Value } else { Piece::Text })
    }

    /// Where the first reference is whose value still waits.
    pub(crate) fn first_waiting(&self) -> Option<u64> {
        self.draft.first_source()
    }

    /// Writes all that need not wait for more text.
    pub(crate) fn flush(&mut self, mut ending: Ending) -> Result<io::Result<()>, Refusal> {
        let mut done = self.draft.text().len();
        self.filled.clear();
        if let Some(format) = &mut self.format {
            if ending == Ending::Open && self.draft.left_over_size() as u64 > self.most {
                ending = Ending::Forced;
            }
            if ending == Ending::Open && !self.draft.is_worth_a_try() {
                self.due = self.draft.size() + 2 * CHUNK;
                return Ok(Ok(()));
            }
            done = format.fill(&self.draft, ending, &mut self.filled)?;
        }
        let text = if self.format.is_some() { &self.filled } else { self.draft.text() };
        let written = match self.utf16 {
            None => self.writer.write_all(text),
            Some(order) => order.encode(text).and_then(|text| self.writer.write_all(&text)),
        };
        self.draft.drop_before(done);
        self.due = self.draft.size() + 2 * CHUNK;
        Ok(written.and_then(|()| self.writer.flush()))
    }

    /// Writes nothing more, since rendering has failed. A value that was waiting may have failed
    /// first: which error is given must not depend on when the last write was.
    pub(crate) fn give_up(&mut self) -> Result<(), Refusal> {
        let Some(mut format) = self.format.take() else { return Ok(()) };
        format.fill(&self.draft, Ending::Open, &mut self.filled).map(drop)
    }

    pub(crate) fn discard(&mut self) {
        self.draft.drop_before(self.draft.text().len());
    }
}
