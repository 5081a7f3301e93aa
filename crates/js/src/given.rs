//! A value from JavaScript, and the rule for its strings.
//!
//! shword works on bytes. A string is its UTF-8, except that the lone surrogates U+DC80 to U+DCFF
//! stand for the bytes 0x80 to 0xFF where those are not UTF-8, as in Python. A string that no bytes
//! would give is refused, so nothing changes on the way there and back, and spans stay exact.

use std::path::PathBuf;

use shword::{Encoding, Error, ErrorKind, Field};
use shword_binding::{Failure, Result};

const FIRST_LOW_SURROGATE: u16 = 0xdc00;

/// A value from JavaScript.
#[derive(Default)]
pub(crate) enum Given {
    #[default]
    Undefined,
    Null,
    Flag(bool),
    /// As JavaScript writes it.
    Number(Vec<u8>),
    /// A string or a `Uint8Array`.
    Text(Vec<u8>),
    /// A string with a lone surrogate that stands for no byte, and the bytes before that.
    Broken(Vec<u8>),
    List(Vec<Given>),
    Map(Vec<(Given, Given)>),
    /// Any other value, such as a function.
    Other,
}

impl Given {
    /// Reads one value from the start of `units`.
    pub(crate) fn read(units: &mut &[u16]) -> Self {
        let (tag, len) = (units[0], usize::from(units[1]) | usize::from(units[2]) << 16);
        let (contents, rest) = units[3..].split_at(if (3..=5).contains(&tag) { len } else { 0 });
        *units = rest;
        match tag {
            0 => Self::Undefined,
            1 => Self::Null,
            2 => Self::Flag(len != 0),
            3 => Self::Number(narrowed(contents)),
            4 => to_bytes(contents).map_or_else(Self::Broken, Self::Text),
            5 => Self::Text(narrowed(contents)),
            6 => Self::List((0..len).map(|_| Self::read(units)).collect()),
            7 => Self::Map((0..len).map(|_| (Self::read(units), Self::read(units))).collect()),
            _ => Self::Other,
        }
    }

    /// The first `N` items of a list that `ts/` has made.
    pub(crate) fn parts<const N: usize>(self) -> [Self; N] {
        let mut items = if let Self::List(items) = self { items } else { Vec::new() }.into_iter();
        std::array::from_fn(|_| items.next().unwrap_or_default())
    }

    /// `None` for `undefined` and `null`, which leave an option as it is.
    pub(crate) fn if_any(self) -> Option<Self> {
        (!matches!(self, Self::Undefined | Self::Null)).then_some(self)
    }

    /// The bytes of a string. As in the methods below, `what` names it for an error.
    pub(crate) fn text(self, what: &str) -> Result<Vec<u8>> {
        match self {
            Self::Text(bytes) => Ok(bytes),
            Self::Broken(_) => Err(lone_surrogate(what).into()),
            other => Err(other.is_not("a string", what)),
        }
    }

    /// The text that a call is about, which is left in `kept` for the span of any error.
    pub(crate) fn subject(self, kept: &mut Vec<u8>) -> Result<&[u8]> {
        if let Self::Broken(before) = self {
            *kept = [&before[..], b"?"].concat();
            return Err(lone_surrogate("the text").at(before.len()..kept.len()).into());
        }
        *kept = self.text("the text")?;
        Ok(kept)
    }

    pub(crate) fn string(self, what: &str) -> Result<String> {
        Ok(String::from_utf8(self.text(what)?).map_err(|_| lone_surrogate(what))?)
    }

    pub(crate) fn path(self, what: &str) -> Result<PathBuf> {
        Ok(Field::new(&self.value(what)?).to_path_buf())
    }

    /// A string or a number that a shell could hold.
    pub(crate) fn value(self, what: &str) -> Result<Vec<u8>> {
        match if let Self::Number(digits) = self { digits } else { self.text(what)? } {
            bytes if bytes.contains(&0) => Err(Failure::Usage(format!("{what} must hold no NUL"))),
            bytes => Ok(bytes),
        }
    }

    pub(crate) fn flag(self, what: &str) -> Result<bool> {
        if let Self::Flag(flag) = self { Ok(flag) } else { Err(self.is_not("a boolean", what)) }
    }

    /// A whole number from 0 up, or `Infinity`.
    pub(crate) fn amount(self, what: &str) -> Result<u64> {
        let amount = match &self {
            Self::Number(digits) if digits == b"Infinity" => Some(u64::MAX),
            Self::Number(digits) => String::from_utf8_lossy(digits).parse().ok(),
            _ => None,
        };
        amount.ok_or_else(|| Failure::Usage(format!("{what} must be a whole number from 0 up")))
    }

    /// The items of a list, each as `read` takes it.
    pub(crate) fn list<T>(self, what: &str, read: fn(Self, &str) -> Result<T>) -> Result<Vec<T>> {
        let Self::List(items) = self else { return Err(self.is_not("a list", what)) };
        let what = format!("each item of {what}");
        items.into_iter().map(|item| read(item, &what)).collect()
    }

    /// The members of an object, without those that are `undefined`.
    pub(crate) fn members(self, what: &str) -> Result<Vec<(Vec<u8>, Self)>> {
        let Self::Map(members) = self else { return Err(self.is_not("an object", what)) };
        let members = members.into_iter().filter(|(_, value)| !matches!(value, Self::Undefined));
        members.map(|(key, value)| Ok((key.value(what)?, value))).collect()
    }

    fn is_not(&self, wanted: &str, what: &str) -> Failure {
        let found = match self {
            Self::Undefined => "undefined",
            Self::Null => "null",
            Self::Flag(_) => "a boolean",
            Self::Number(_) => "a number",
            Self::Text(_) | Self::Broken(_) => "a string",
            Self::List(_) => "a list",
            Self::Map(_) => "an object",
            Self::Other => "a value of another kind",
        };
        Failure::Usage(format!("{what} must be {wanted}, not {found}"))
    }
}

fn lone_surrogate(what: &str) -> Error {
    Error::new(ErrorKind::Encoding, format!("{what} has a lone surrogate"))
        .with_help("it may have been cut in the middle of a character; `toWellFormed()` mends it")
}

fn narrowed(units: &[u16]) -> Vec<u8> {
    units.iter().map(|&unit| unit as u8).collect()
}

/// The bytes that a string stands for, or else those before its first bad surrogate.
fn to_bytes(units: &[u16]) -> std::result::Result<Vec<u8>, Vec<u8>> {
    if units.iter().all(|&unit| unit < 0x80) {
        return Ok(narrowed(units));
    }
    let (mut bytes, mut escapes) = (Vec::with_capacity(units.len()), Vec::new());
    for character in char::decode_utf16(units.iter().copied()) {
        match character.map_err(|lone| lone.unpaired_surrogate()) {
            Ok(character) => bytes.extend(character.encode_utf8(&mut [0; 4]).as_bytes()),
            Err(lone @ 0xdc80..=0xdcff) => {
                escapes.push(bytes.len());
                bytes.push(lone as u8);
            }
            Err(_) => return Err(bytes),
        }
    }
    // "\udcc3\udca9" would come back as "é".
    match escapes.into_iter().find(|&at| Encoding::Utf8.char_len(&bytes[at..]) > 1) {
        Some(at) => Err(bytes[..at].to_vec()),
        None => Ok(bytes),
    }
}

/// The string that stands for `bytes`.
pub(crate) fn units(bytes: &[u8]) -> impl Iterator<Item = u16> {
    bytes.utf8_chunks().flat_map(|chunk| {
        let escapes = chunk.invalid().iter().map(|&byte| FIRST_LOW_SURROGATE + u16::from(byte));
        chunk.valid().encode_utf16().chain(escapes)
    })
}
