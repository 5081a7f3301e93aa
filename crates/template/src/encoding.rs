//! Templates in UTF-16, which are filled in as UTF-8 and written as UTF-16 again.

use std::io::{self, ErrorKind, Read};

use shword_word::is_name_start;

use crate::Error;

/// How many bytes it takes to tell the encoding.
const SHORTEST_SAMPLE: usize = 4;
const LONGEST_SAMPLE: usize = 4096;

#[derive(Clone, Copy)]
pub(crate) enum ByteOrder {
    Little,
    Big,
}

impl ByteOrder {
    fn unit(self, pair: &[u8]) -> u16 {
        match self {
            Self::Little => u16::from_le_bytes([pair[0], pair[1]]),
            Self::Big => u16::from_be_bytes([pair[0], pair[1]]),
        }
    }

    /// `text` in UTF-16. A [`Decoder`] never cuts a character in two, so `text` has whole ones.
    pub(crate) fn encode(self, text: &[u8]) -> io::Result<Vec<u8>> {
        let text = std::str::from_utf8(text).map_err(io::Error::other)?;
        let pair = |unit: u16| match self {
            Self::Little => unit.to_le_bytes(),
            Self::Big => unit.to_be_bytes(),
        };
        Ok(text.encode_utf16().flat_map(pair).collect())
    }
}

/// Reads a template in UTF-16 as UTF-8, and any other as it is.
pub(crate) struct Decoder<'r> {
    reader: &'r mut dyn Read,
    utf16: Option<ByteOrder>,
    /// What has been read and not yet passed on.
    ahead: Vec<u8>,
    /// How many bytes of UTF-16 have been passed on.
    decoded: u64,
}

impl<'r> Decoder<'r> {
    /// Reads the start of the template, to tell its encoding.
    pub(crate) fn new(reader: &'r mut dyn Read) -> Result<Self, Error> {
        let mut decoder = Self { reader, utf16: None, ahead: Vec::new(), decoded: 0 };
        while decoder.ahead.len() < SHORTEST_SAMPLE {
            if decoder.read_ahead(LONGEST_SAMPLE).map_err(Error::Read)? == 0 {
                break;
            }
        }
        decoder.utf16 = utf16_order(&decoder.ahead)?;
        Ok(decoder)
    }

    /// The byte order, if the template is in UTF-16.
    pub(crate) fn byte_order(&self) -> Option<ByteOrder> {
        self.utf16
    }

    fn read_ahead(&mut self, most: usize) -> io::Result<usize> {
        let known = self.ahead.len();
        self.ahead.resize(known + most, 0);
        let read = loop {
            match self.reader.read(&mut self.ahead[known..]) {
                Err(cause) if cause.kind() == ErrorKind::Interrupted => {}
                read => break read,
            }
        };
        self.ahead.truncate(known + *read.as_ref().unwrap_or(&0));
        read
    }

    /// Moves as many whole characters as fit into `buffer`, and gives their length there.
    fn decode(&mut self, order: ByteOrder, buffer: &mut [u8]) -> usize {
        let units = self.ahead.chunks_exact(2).map(|pair| order.unit(pair));
        let mut taken = 0;
        let mut len = 0;
        for character in char::decode_utf16(units).map_while(Result::ok) {
            let Some(room) = buffer.get_mut(len..len + character.len_utf8()) else { break };
            len += character.encode_utf8(room).len();
            taken += 2 * character.len_utf16();
        }
        self.ahead.drain(..taken);
        self.decoded += taken as u64;
        len
    }
}

/// `buffer` must have room for four bytes.
impl Read for Decoder<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        const LONGEST_CHARACTER: usize = 4;
        let Some(order) = self.utf16 else {
            let len = (&self.ahead[..]).read(buffer)?;
            self.ahead.drain(..len);
            return if len > 0 { Ok(len) } else { self.reader.read(buffer) };
        };
        loop {
            let len = self.decode(order, buffer);
            if len > 0 {
                return Ok(len);
            }
            if self.ahead.len() >= LONGEST_CHARACTER || self.read_ahead(buffer.len())? == 0 {
                return if self.ahead.is_empty() { Ok(0) } else { Err(damaged(self.decoded)) };
            }
        }
    }
}

fn damaged(offset: u64) -> io::Error {
    let message = format!("it begins as UTF-16, but is damaged at byte {offset}; save it again");
    io::Error::new(ErrorKind::InvalidData, message)
}

/// The byte order of `start`, if that is UTF-16. UTF-32 is an error.
fn utf16_order(start: &[u8]) -> Result<Option<ByteOrder>, Error> {
    match start {
        [0xff, 0xfe, 0, 0, ..] | [1..=0x7f, 0, 0, 0, 1..=0x7f, 0, 0, 0, ..] => {
            Err(Error::Encoding("UTF-32LE"))
        }
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=0x7f, 0, 0, 0, 1..=0x7f, ..] => {
            Err(Error::Encoding("UTF-32BE"))
        }
        [0xff, 0xfe, ..] => Ok(Some(ByteOrder::Little)),
        [0xfe, 0xff, ..] => Ok(Some(ByteOrder::Big)),
        _ => Ok([ByteOrder::Little, ByteOrder::Big].into_iter().find(|&it| is_utf16(start, it))),
    }
}

/// Whether `start`, read two bytes at a time, is mostly ASCII or has a reference.
fn is_utf16(start: &[u8], order: ByteOrder) -> bool {
    if memchr::memchr(0, start).is_none() {
        return false;
    }
    let pairs = start.chunks_exact(2);
    let ascii =
        |pair: &[u8]| u8::try_from(order.unit(pair)).ok().filter(|byte| (1..0x80).contains(byte));
    let text: Vec<_> = pairs.map(ascii).collect();
    let is_reference = |pair: &[Option<u8>]| {
        pair[0] == Some(b'$') && pair[1].is_some_and(|next| next == b'{' || is_name_start(next))
    };
    text.len() >= 2 && text.iter().flatten().count() * 4 > text.len() * 3
        || text.windows(2).any(is_reference)
}
