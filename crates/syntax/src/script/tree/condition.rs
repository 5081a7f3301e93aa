//! The inside of `[[ … ]]`.

use crate::RawWord;

/// An expression of `[[ … ]]`. Parentheses leave no node.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Condition<'a> {
    /// `-f word`. A word alone is `-n word`.
    Unary(UnaryTest, RawWord<'a>),
    /// `left == right`.
    Binary(RawWord<'a>, BinaryTest, RawWord<'a>),
    /// `! …`
    Not(Box<Condition<'a>>),
    /// Two or more with `&&` between them.
    All(Vec<Condition<'a>>),
    /// Two or more with `||` between them.
    Any(Vec<Condition<'a>>),
}

/// A test of one operand, in `[[ … ]]` and in the builtin `test`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum UnaryTest {
    /// `-z`
    Empty,
    /// `-n`
    NotEmpty,
    /// `-v`: the variable is set.
    Variable,
    /// `-R`: the variable is a nameref.
    Nameref,
    /// `-o`: the option is on.
    Option,
    /// A test of a file or a descriptor, by its letter: `f` for `-f`.
    File(u8),
}

impl UnaryTest {
    /// The test that is written as `text`.
    pub fn from_text(text: &[u8]) -> Option<Self> {
        let &[b'-', letter] = text else { return None };
        Some(match letter {
            b'z' => Self::Empty,
            b'n' => Self::NotEmpty,
            b'v' => Self::Variable,
            b'R' => Self::Nameref,
            b'o' => Self::Option,
            _ if b"abcdefghkprstuwxGLNOS".contains(&letter) => Self::File(letter),
            _ => return None,
        })
    }

    /// The letter after the `-`.
    pub const fn letter(self) -> u8 {
        match self {
            Self::Empty => b'z',
            Self::NotEmpty => b'n',
            Self::Variable => b'v',
            Self::Nameref => b'R',
            Self::Option => b'o',
            Self::File(letter) => letter,
        }
    }
}

macro_rules! binary_tests {
    ($($variant:ident = $text:literal,)*) => {
        /// A test of two operands, in `[[ … ]]` and in the builtin `test`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum BinaryTest {
            $(#[doc = concat!("`", $text, "`")] $variant,)*
        }

        impl BinaryTest {
            /// The test that is written as `text`. A `=` is the same as `==`.
            pub fn from_text(text: &[u8]) -> Option<Self> {
                match std::str::from_utf8(text).ok()? {
                    "=" => Some(Self::Matches),
                    $($text => Some(Self::$variant),)*
                    _ => None,
                }
            }

            /// The operator as it is written.
            pub const fn text(self) -> &'static str {
                match self {
                    $(Self::$variant => $text,)*
                }
            }
        }
    };
}

binary_tests! {
    Matches = "==",
    Differs = "!=",
    MatchesRegex = "=~",
    SortsBefore = "<",
    SortsAfter = ">",
    Equal = "-eq",
    NotEqual = "-ne",
    Less = "-lt",
    AtMost = "-le",
    Greater = "-gt",
    AtLeast = "-ge",
    Newer = "-nt",
    Older = "-ot",
    SameFile = "-ef",
}

impl BinaryTest {
    /// Whether it compares numbers. In `[[ … ]]`, both operands are then evaluated as arithmetic.
    pub const fn is_numeric(self) -> bool {
        use BinaryTest::{AtLeast, AtMost, Equal, Greater, Less, NotEqual};
        matches!(self, Equal | NotEqual | Less | AtMost | Greater | AtLeast)
    }
}
