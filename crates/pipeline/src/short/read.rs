//! Cuts simple text into the parts of its fields.

use super::{LONGEST_TEXT, Protection, Sink};
use crate::Context;

/// For each byte, whether it ends a run of plain text.
struct Stops([bool; 256]);

impl Stops {
    const fn new(mut members: &[u8]) -> Self {
        let mut table = [false; 256];
        while let [member, rest @ ..] = members {
            (table[*member as usize], members) = (true, rest);
        }
        Self(table)
    }

    #[inline(always)]
    fn find(&self, text: &[u8]) -> usize {
        text.iter().position(|&byte| self.0[usize::from(byte)]).unwrap_or(text.len())
    }
}

static IN_WORDS: Stops = Stops::new(b"$`\\\"'~<> \t\n;|&()*?[{#");
static IN_ASSIGNMENT: Stops = Stops::new(b"$`\\\"'~<>");
static IN_DOUBLE_QUOTES: Stops = Stops::new(b"$`\\\"");
static IN_HERE_DOC: Stops = Stops::new(b"$`\\");
static IN_ARITHMETIC: Stops = Stops::new(b"$`\\\"'[()");

pub(super) struct Reader<'a> {
    /// What is not yet read.
    rest: &'a str,
    context: Context,
}

impl<'a> Reader<'a> {
    #[inline]
    pub(super) fn new(context: Context, text: &'a [u8]) -> Option<Self> {
        if text.len() > LONGEST_TEXT || matches!(context, Context::Pattern | Context::Value) {
            return None;
        }
        Some(Self { rest: std::str::from_utf8(text).ok()?, context })
    }

    /// Moves on to the next word, if there is one.
    #[inline]
    pub(super) fn has_word(&mut self) -> bool {
        self.skip(
            self.rest.bytes().take_while(|byte| matches!(byte, b' ' | b'\t' | b'\n')).count(),
        );
        !self.rest.is_empty()
    }

    /// Gives `sink` the parts of one field. `None` if that is not simple, or if `sink` says so.
    #[inline(always)]
    pub(super) fn field(&mut self, sink: &mut impl Sink) -> Option<()> {
        let (unquoted, outside) = match self.context {
            Context::Words => (&IN_WORDS, Protection::Exposed),
            Context::Assignment => (&IN_ASSIGNMENT, Protection::Protected),
            _ => (&IN_HERE_DOC, Protection::Protected),
        };
        if self.context != Context::HereDoc && matches!(self.rest.as_bytes(), [b'~', b'/', ..]) {
            self.skip(1);
            sink.home()?;
        }
        let mut is_quoted = false;
        loop {
            let (stops, protection) = match is_quoted {
                true => (&IN_DOUBLE_QUOTES, Protection::Protected),
                false => (unquoted, outside),
            };
            let plain = stops.find(self.rest.as_bytes());
            if plain > 0 {
                sink.text(self.skip(plain).as_bytes());
            }
            match self.rest.as_bytes() {
                [] | [b' ' | b'\t' | b'\n', ..] => return (!is_quoted).then_some(()),
                [b'$', b'(', b'(', ..] => sink.arithmetic(self.arithmetic()?, protection)?,
                [b'$', ..] => _ = self.skip(sink.parameter(self.rest, protection)?),
                [b'"', ..] => {
                    self.skip(1);
                    is_quoted = !is_quoted;
                }
                [b'\'', inside @ ..] => {
                    let length = inside.iter().position(|&byte| byte == b'\'')?;
                    sink.text(&inside[..length]);
                    self.skip(length + 2);
                }
                _ => return None,
            }
        }
    }

    /// Passes a `$((…))` in which nothing is expanded or quoted, and gives its inside.
    fn arithmetic(&mut self) -> Option<&'a str> {
        let (text, mut offset, mut open) = (self.rest.as_bytes(), 3, 0_usize);
        loop {
            offset += IN_ARITHMETIC.find(&text[offset..]);
            match text[offset..] {
                [b')', b')', ..] if open == 0 => return Some(&self.skip(offset + 2)[3..offset]),
                [b')', ..] => open = open.checked_sub(1)?,
                [b'(', ..] => open += 1,
                _ => return None,
            }
            offset += 1;
        }
    }

    /// Passes `length` bytes, and gives them.
    #[inline(always)]
    fn skip(&mut self, length: usize) -> &'a str {
        let (passed, rest) = self.rest.split_at(length);
        self.rest = rest;
        passed
    }
}
