use std::fmt::{self, Write};

/// A property that `declare` gives a variable. Being an array is a matter of its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Attribute {
    /// `-i`: what is assigned is evaluated as arithmetic.
    Integer,
    /// `-n`: the value names another variable, which stands in for this one.
    Nameref,
    /// `-r`: assigning is an error.
    ReadOnly,
    /// `-x`: programs get it in their environment.
    Exported,
    /// `-l`: what is assigned is put in lower case.
    Lowercase,
    /// `-u`: what is assigned is put in upper case.
    Uppercase,
}

impl Attribute {
    /// Every attribute, in the order in which bash prints them.
    pub const ALL: &[Self] = &[
        Self::Integer,
        Self::Nameref,
        Self::ReadOnly,
        Self::Exported,
        Self::Lowercase,
        Self::Uppercase,
    ];

    /// The attribute's letter for `declare`.
    pub const fn letter(self) -> char {
        b"inrxlu"[self as usize] as char
    }

    /// The attribute with this [letter](Self::letter).
    pub fn from_letter(letter: char) -> Option<Self> {
        Self::ALL.iter().copied().find(|attribute| attribute.letter() == letter)
    }
}

/// A set of [`Attribute`]s. It prints as their letters.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Attributes(u8);

impl Attributes {
    /// Whether the set holds `attribute`.
    #[inline]
    pub const fn has(self, attribute: Attribute) -> bool {
        self.0 & (1 << attribute as u8) != 0
    }

    /// Whether the set holds nothing.
    pub const fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// This set with `attribute`.
    #[must_use]
    pub const fn with(self, attribute: Attribute) -> Self {
        Self(self.0 | (1 << attribute as u8))
    }

    /// This set without `attribute`.
    #[must_use]
    pub const fn without(self, attribute: Attribute) -> Self {
        Self(self.0 & !(1 << attribute as u8))
    }
}

impl fmt::Display for Attributes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut held = Attribute::ALL.iter().filter(|&&attribute| self.has(attribute));
        held.try_for_each(|attribute| f.write_char(attribute.letter()))
    }
}

impl fmt::Debug for Attributes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Attributes({self})")
    }
}
