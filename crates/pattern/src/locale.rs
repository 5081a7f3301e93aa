//! What the locale says about characters: their case, their classes and their order.
//!
//! Under [`Encoding::Bytes`], a byte travels as the `char` of the same number.

use std::cmp::Ordering;

use crate::{Encoding, Options};

/// A real locale. Without one, patterns behave as in `C.UTF-8`.
pub trait LocaleRules: Send + Sync {
    /// Orders two strings, as `strcoll` does.
    fn compare(&self, a: &[u8], b: &[u8]) -> Ordering;
    /// Whether `c` is in the class that `[:class:]` names. An unknown class is empty.
    fn is_in_class(&self, class: &str, c: char) -> bool;
    /// The lower-case form of `c`, or `c` itself.
    fn to_lower(&self, c: char) -> char;
}

/// What orders the characters of a range.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RangeOrder {
    /// Whatever [`Options::ascii_ranges`] says.
    Usual,
    /// The collation, because an end of the range is written `[.x.]`.
    Collated,
}

impl Options {
    /// The form of `c` in which characters are compared.
    #[inline]
    pub(crate) fn fold(&self, c: char) -> char {
        if self.ignore_case { self.lower_case(c) } else { c }
    }

    fn lower_case(&self, c: char) -> char {
        match (self.encoding, self.rules()) {
            (Encoding::Utf8, Some(rules)) => rules.to_lower(c),
            (Encoding::Utf8, None) if !c.is_ascii() => c.to_lowercase().next().unwrap_or(c),
            _ => c.to_ascii_lowercase(),
        }
    }

    pub(crate) fn is_in_class(&self, class: &str, c: char) -> bool {
        match (class, self.encoding, self.rules()) {
            ("ascii", ..) => c.is_ascii(),
            ("word", ..) => c == '_' || self.is_in_class("alnum", c),
            (_, Encoding::Bytes, _) if !c.is_ascii() => false,
            (_, _, Some(rules)) => rules.is_in_class(class, c),
            (_, _, None) => is_in_default_class(class, c),
        }
    }

    pub(crate) fn compare(&self, a: char, b: char, order: RangeOrder) -> Ordering {
        let by_number = order == RangeOrder::Usual && self.ascii_ranges && a.max(b) <= '\u{ff}';
        if by_number { a.cmp(&b) } else { self.collate(a, b).then(a.cmp(&b)) }
    }

    /// Whether `[=a=]` matches `b`.
    pub(crate) fn is_equivalent(&self, a: char, b: char) -> bool {
        self.collate(a, b).is_eq()
    }

    fn collate(&self, a: char, b: char) -> Ordering {
        let Some(rules) = self.rules() else { return a.cmp(&b) };
        rules.compare(self.encode(a, &mut [0; 4]), self.encode(b, &mut [0; 4]))
    }

    pub(crate) fn encode<'b>(&self, c: char, buffer: &'b mut [u8; 4]) -> &'b [u8] {
        match self.encoding {
            Encoding::Utf8 => c.encode_utf8(buffer).as_bytes(),
            Encoding::Bytes => {
                buffer[0] = c as u8;
                &buffer[..1]
            }
        }
    }
}

impl Encoding {
    /// The first character of valid `text`, and its width.
    #[inline]
    pub(crate) fn first(self, text: &[u8]) -> Option<(char, usize)> {
        let &byte = text.first()?;
        if byte.is_ascii() || self == Self::Bytes {
            return Some((byte.into(), 1));
        }
        let width = byte.leading_ones() as usize;
        let lead = u32::from(byte) & (0x7f >> width);
        let code =
            text.get(1..width)?.iter().fold(lead, |code, &b| code << 6 | u32::from(b & 0x3f));
        Some((char::from_u32(code)?, width))
    }

    /// The last character of valid `text`, and its width.
    #[inline]
    pub(crate) fn last(self, text: &[u8]) -> Option<(char, usize)> {
        let &byte = text.last()?;
        if byte.is_ascii() || self == Self::Bytes {
            return Some((byte.into(), 1));
        }
        self.first(&text[text.iter().rposition(|&byte| !is_continuation(byte))?..])
    }
}

/// Whether `byte` can only be a later byte of a UTF-8 character.
pub(crate) fn is_continuation(byte: u8) -> bool {
    byte & 0xc0 == 0x80
}

/// The classes of glibc's `C.UTF-8`, as nearly as the standard library can tell.
fn is_in_default_class(class: &str, c: char) -> bool {
    let is_control = || c.is_control() || matches!(c, '\u{2028}' | '\u{2029}');
    let is_space =
        || c.is_whitespace() && !matches!(c, '\u{85}' | '\u{a0}' | '\u{2007}' | '\u{202f}');
    let is_alnum = || c.is_alphabetic() || is_decimal_digit(c);
    match class {
        "alnum" => is_alnum(),
        "alpha" => is_alnum() && !c.is_ascii_digit(),
        "blank" => c == '\t' || (is_space() && !is_control()),
        "cntrl" => is_control(),
        "digit" => c.is_ascii_digit(),
        "graph" => !is_control() && !is_space(),
        "lower" => c.is_lowercase() || (c.to_uppercase().len() == 1 && c.to_uppercase().ne([c])),
        "print" => !is_control(),
        "punct" => !is_control() && !is_space() && !is_alnum(),
        "space" => is_space(),
        "upper" => c.is_uppercase() || c.to_lowercase().ne([c]),
        "xdigit" => c.is_ascii_hexdigit(),
        _ => false,
    }
}

/// A digit of any script. `char::is_numeric` alone also takes fractions, powers and circled numbers.
fn is_decimal_digit(c: char) -> bool {
    c.is_numeric() && !matches!(c, '\u{80}'..='\u{ff}' | '\u{2000}'..='\u{33ff}')
}

/// Whether `[:name:]` is a class in every locale. Each of those has a member in ASCII.
pub(crate) fn is_class(name: &str) -> bool {
    ['a', 'A', '0', ' ', '.', '\n'].into_iter().any(|c| Options::default().is_in_class(name, c))
}
