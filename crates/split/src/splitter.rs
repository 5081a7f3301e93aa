//! The state machine that finds the fields.

use std::ops::Range;

use shword_word::{Origin, TaggedText};

use crate::ifs::{Class, Ifs};

#[derive(Clone, Copy)]
enum State {
    /// A delimiter here ends an empty field.
    Between,
    /// Inside the field that begins at this offset.
    InField(usize),
    /// White space has ended a field, and a delimiter here belongs to the same gap.
    AfterWhiteSpace,
}

pub(crate) struct Splitter<'i, F> {
    ifs: &'i Ifs,
    visit: F,
    state: State,
}

impl<'i, E, F: FnMut(Range<usize>) -> Result<(), E>> Splitter<'i, F> {
    #[inline]
    pub(crate) fn new(ifs: &'i Ifs, visit: F) -> Self {
        Self { ifs, visit, state: State::Between }
    }

    #[inline]
    pub(crate) fn run(mut self, text: &TaggedText) -> Result<(), E> {
        let mut offset = 0;
        for (bytes, origin) in text.runs() {
            match origin {
                Origin::Literal | Origin::Quoted => self.open_field(offset),
                Origin::Expanded => self.split_run(bytes, offset)?,
                Origin::Break => self.close_field(offset, State::Between)?,
            }
            offset += bytes.len();
        }
        self.close_field(offset, State::Between)
    }

    #[inline]
    fn split_run(&mut self, run: &[u8], offset: usize) -> Result<(), E> {
        let mut at = 0;
        for special in self.ifs.specials(run) {
            if special > at {
                self.open_field(offset + at);
            } else if special < at {
                // A later byte of a wide character.
                continue;
            }
            let (class, len) = self.ifs.classify(&run[special..]);
            match class {
                Class::WhiteSpace => self.close_field(offset + special, State::AfterWhiteSpace)?,
                Class::Delimiter => self.delimit(offset + special)?,
                Class::Text | Class::Wide => self.open_field(offset + special),
            }
            at = special + len;
        }
        if at < run.len() {
            self.open_field(offset + at);
        }
        Ok(())
    }

    #[inline]
    fn open_field(&mut self, start: usize) {
        if !matches!(self.state, State::InField(_)) {
            self.state = State::InField(start);
        }
    }

    #[inline]
    fn close_field(&mut self, end: usize, next: State) -> Result<(), E> {
        let State::InField(start) = self.state else { return Ok(()) };
        self.state = next;
        (self.visit)(start..end)
    }

    #[inline]
    fn delimit(&mut self, at: usize) -> Result<(), E> {
        match std::mem::replace(&mut self.state, State::Between) {
            State::Between => (self.visit)(at..at),
            State::InField(start) => (self.visit)(start..at),
            State::AfterWhiteSpace => Ok(()),
        }
    }
}
