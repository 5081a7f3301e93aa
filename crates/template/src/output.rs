//! The result on its way to the writer.

use std::io::{self, Write};

use shword_syntax::ScriptCursor;
use shword_word::{Error, ErrorKind, Result};

use crate::encoding::ByteOrder;
use crate::input::CHUNK;
use crate::{Quote, quote};

pub(crate) struct Output<'w> {
    writer: &'w mut dyn Write,
    unwritten: Vec<u8>,
    /// The byte order, if the template is in UTF-16.
    utf16: Option<ByteOrder>,
    quote: Quote,
    /// Under [`Quote::Shell`], the place in the script after `followed` bytes of `unwritten`.
    cursor: ScriptCursor,
    followed: usize,
}

impl<'w> Output<'w> {
    pub(crate) fn new(writer: &'w mut dyn Write, utf16: Option<ByteOrder>, quote: Quote) -> Self {
        Self {
            writer,
            unwritten: Vec::new(),
            utf16,
            quote,
            cursor: ScriptCursor::new(),
            followed: 0,
        }
    }

    pub(crate) fn unwritten(&self) -> &[u8] {
        &self.unwritten
    }

    #[inline]
    pub(crate) fn is_due(&self) -> bool {
        self.unwritten.len() >= 2 * CHUNK
    }

    /// Appends text that needs no quoting.
    #[inline]
    pub(crate) fn push(&mut self, text: &[u8]) {
        self.unwritten.extend_from_slice(text);
    }

    /// Appends text that came from a variable or a command.
    pub(crate) fn push_value(&mut self, value: &[u8]) -> Result<()> {
        if self.utf16.is_some() {
            as_text(value, "UTF-16")?;
        }
        match self.quote {
            Quote::None => self.push(value),
            Quote::Json => quote::json(as_text(value, "JSON")?, &mut self.unwritten),
            Quote::Xml => quote::xml(as_text(value, "XML")?, &mut self.unwritten)?,
            Quote::Shell => {
                self.cursor.advance(&self.unwritten[self.followed..]);
                self.cursor.insert(value, &mut self.unwritten)?;
                self.followed = self.unwritten.len();
            }
        }
        Ok(())
    }

    pub(crate) fn flush(&mut self) -> io::Result<()> {
        match self.utf16 {
            None => self.writer.write_all(&self.unwritten)?,
            Some(order) => self.writer.write_all(&order.encode(&self.unwritten)?)?,
        }
        self.discard();
        self.writer.flush()
    }

    pub(crate) fn discard(&mut self) {
        if self.quote == Quote::Shell {
            self.cursor.advance(&self.unwritten[self.followed..]);
        }
        self.followed = 0;
        self.unwritten.clear();
    }
}

fn as_text<'v>(value: &'v [u8], format: &str) -> Result<&'v str> {
    std::str::from_utf8(value).map_err(|_| {
        Error::new(
            ErrorKind::Encoding,
            format!("this value is not UTF-8, so {format} cannot hold it"),
        )
        .with_help("convert the value to UTF-8; to slice it by characters, set LANG=C.UTF-8")
    })
}
