use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::sync::Arc;

/// What counts as one character.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Encoding {
    /// Each byte, as in the C locale.
    Bytes,
    /// Each UTF-8 sequence, and each byte that is part of none.
    #[default]
    Utf8,
}

impl Encoding {
    /// The length of the first character of `text`; 0 if it is empty.
    #[inline]
    pub fn char_len(self, text: &[u8]) -> usize {
        match text.first() {
            None => 0,
            Some(0..0x80) => 1,
            Some(_) => self.first_char(text).map_or(1, char::len_utf8),
        }
    }

    /// The first character of `text`, unless it is a byte with no meaning in this encoding.
    pub fn first_char(self, text: &[u8]) -> Option<char> {
        bstr::decode_utf8(text).0.filter(|c| self == Self::Utf8 || c.is_ascii())
    }

    /// The characters of `text`, each as its bytes.
    pub fn chars(self, mut text: &[u8]) -> impl Iterator<Item = &[u8]> {
        std::iter::from_fn(move || {
            let first;
            (first, text) = text.split_at(self.char_len(text));
            (!first.is_empty()).then_some(first)
        })
    }

    /// The number of characters in `text`.
    pub fn count(self, text: &[u8]) -> usize {
        if self == Self::Bytes || text.is_ascii() {
            return text.len();
        }
        text.utf8_chunks().map(|chunk| chunk.valid().chars().count() + chunk.invalid().len()).sum()
    }
}

/// The sorting, classes and cases of a language, such as the C library has for `en_US.UTF-8`.
pub trait LocaleRules: Send + Sync {
    /// The order of two names.
    fn compare(&self, a: &[u8], b: &[u8]) -> Ordering;
    /// Whether `c` is in the class that `[[:class:]]` names.
    fn is_in_class(&self, class: &str, c: char) -> bool;
    /// The lower-case form of `c`, or `c`.
    fn to_lower(&self, c: char) -> char;
    /// The upper-case form of `c`, or `c`.
    fn to_upper(&self, c: char) -> char;
}

/// What a character is, and how names sort. The default is `C.UTF-8`.
#[derive(Clone)]
pub struct Locale {
    name: Cow<'static, str>,
    encoding: Encoding,
    rules: Option<Arc<dyn LocaleRules>>,
}

impl Locale {
    /// The C locale: characters are bytes, and names sort by them.
    pub const C: Self = Self { name: Cow::Borrowed("C"), encoding: Encoding::Bytes, rules: None };

    /// `C.UTF-8`: characters are UTF-8, and names sort by code point.
    pub const C_UTF8: Self =
        Self { name: Cow::Borrowed("C.UTF-8"), encoding: Encoding::Utf8, rules: None };

    /// A locale with rules of its own. Commands get `name` as their locale.
    pub fn new(name: impl Into<String>, encoding: Encoding, rules: Arc<dyn LocaleRules>) -> Self {
        Self { name: Cow::Owned(name.into()), encoding, rules: Some(rules) }
    }

    /// The name by which the system knows the locale.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What counts as one character.
    pub fn encoding(&self) -> Encoding {
        self.encoding
    }

    /// The locale's own rules; none for `C` and `C.UTF-8`.
    pub fn rules(&self) -> Option<&Arc<dyn LocaleRules>> {
        self.rules.as_ref()
    }

    /// The order of two names.
    pub fn compare(&self, a: &[u8], b: &[u8]) -> Ordering {
        self.rules.as_ref().map_or_else(|| a.cmp(b), |rules| rules.compare(a, b))
    }

    /// The lower-case form of `c`. A character never becomes several.
    pub fn to_lower(&self, c: char) -> char {
        match &self.rules {
            Some(rules) => rules.to_lower(c),
            None => c.to_lowercase().next().unwrap_or(c),
        }
    }

    /// The upper-case form of `c`. A character never becomes several, so `ß` stays.
    pub fn to_upper(&self, c: char) -> char {
        if let Some(rules) = &self.rules {
            return rules.to_upper(c);
        }
        let mut upper = c.to_uppercase();
        if upper.len() == 1 {
            return upper.next().unwrap_or(c);
        }
        // Rust spells out a Greek iota subscript (`ᾳ` gives `ΑΙ`). The C library keeps it: `ᾼ`.
        let distance = match c {
            'ᾀ'..='ᾇ' | 'ᾐ'..='ᾗ' | 'ᾠ'..='ᾧ' => 8,
            'ᾳ' | 'ῃ' | 'ῳ' => 9,
            _ => 0,
        };
        char::from_u32(u32::from(c) + distance).unwrap_or(c)
    }

    /// Whether a terminal shows `c` as itself.
    pub fn is_printable(&self, c: char) -> bool {
        match &self.rules {
            Some(rules) => rules.is_in_class("print", c),
            None => !c.is_control() && !matches!(c, '\u{2028}' | '\u{2029}'),
        }
    }
}

impl Default for Locale {
    fn default() -> Self {
        Self::C_UTF8
    }
}

impl fmt::Debug for Locale {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Locale").field(&self.name).finish()
    }
}
