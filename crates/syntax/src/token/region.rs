use crate::bytes::{ByteSet, find_any, is_escapable_in_double_quotes};

/// The kind of text that is being cut into tokens, which decides what is special in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Region {
    /// An argument whose end is not yet known: blanks, operators, braces and wildcards are special.
    Argument,
    /// Other text outside quotes, such as the right side of an assignment.
    Unquoted,
    /// The subscript of an associative array.
    Key,
    /// The inside of double quotes.
    DoubleQuoted,
    /// The body of a here-document.
    HereDoc,
    /// The word of `${x-word}` inside double quotes or a here-document.
    QuotedOperand,
    /// An operand whose end is not yet known. All is special that could depend on the quotes
    /// around its `${…}`.
    PlainOperand,
    /// The same, for the pattern of `${x/pattern/…}` or an offset: `/` and `:` are special too.
    PlainFirstOperand,
    /// Arithmetic with nothing to expand, which only loses its double quotes.
    PlainArithmetic,
    /// Other arithmetic.
    Arithmetic,
    /// A [`QuotedOperand`](Self::QuotedOperand) inside arithmetic, where `[` begins a subscript.
    ArithmeticOperand,
    /// The replacement of `${x/pattern/…}` inside arithmetic, where it does too.
    ArithmeticReplacement,
    /// A config value.
    Value,
    /// The word of `${x-word}` in a config value.
    ValueDefault,
    /// A pattern or a replacement in a config value.
    ValuePattern,
    /// Double quotes inside those.
    ValueDoubleQuoted,
    /// An argument in which nothing expands: only blanks, quotes and backslashes are special.
    Inert,
    /// Double quotes inside that.
    InertDoubleQuoted,
}

impl Region {
    /// Where the plain bytes of `text` from `start` on end.
    #[inline(always)]
    pub(super) fn plain_end(self, text: &[u8], start: usize) -> usize {
        let stops = match self {
            Self::Value => return find_any(text, start, *b"$"),
            Self::Argument => &const { ByteSet::new(b"\\$`'\"<>~ \t\n;|&()*?[{") },
            Self::Unquoted => return find_any(text, start, *b"\\$`'\"<>~"),
            Self::Key => &const { ByteSet::new(b"\\$`'\"") },
            Self::DoubleQuoted => return find_any(text, start, *b"\\$`\""),
            Self::PlainArithmetic => &const { ByteSet::new(b"\\\"") },
            Self::HereDoc | Self::QuotedOperand => return find_any(text, start, *b"\\$`"),
            Self::PlainOperand => &const { ByteSet::new(b"\\$`'\"{}~&(") },
            Self::PlainFirstOperand => &const { ByteSet::new(b"\\$`'\"{}~&(/:") },
            Self::Arithmetic => &const { ByteSet::new(b"\\$`\"[") },
            Self::ArithmeticOperand => &const { ByteSet::new(b"\\$`[") },
            Self::ArithmeticReplacement => &const { ByteSet::new(b"\\$`'\"[") },
            Self::ValueDefault => return find_any(text, start, *b"${}"),
            Self::ValuePattern => &const { ByteSet::new(b"\\$'\"}/") },
            Self::ValueDoubleQuoted => &const { ByteSet::new(b"\\$\"") },
            Self::Inert => &const { ByteSet::new(b"\\'\" \t\n") },
            Self::InertDoubleQuoted => &const { ByteSet::new(b"\\\"") },
        };
        stops.find(text, start)
    }

    /// Whether a backslash before `byte` quotes it and is removed.
    #[inline(always)]
    pub(crate) fn escapes(self, byte: u8) -> bool {
        match (self, byte) {
            _ if self.has_single_quotes() || self.is_plain_operand() => true,
            (Self::QuotedOperand | Self::ArithmeticOperand, b'}') => true,
            (Self::HereDoc, b'"') => false,
            _ => is_escapable_in_double_quotes(byte),
        }
    }

    /// Whether `byte` ends the word or the operand.
    #[inline(always)]
    pub fn ends_at(self, byte: u8) -> bool {
        match self {
            Self::Argument | Self::Inert => matches!(byte, b' ' | b'\t' | b'\n'),
            Self::PlainOperand | Self::ValueDefault => byte == b'}',
            _ => false,
        }
    }

    #[inline(always)]
    pub(crate) fn has_single_quotes(self) -> bool {
        matches!(
            self,
            Self::Argument
                | Self::Unquoted
                | Self::Key
                | Self::ValuePattern
                | Self::Inert
                | Self::ArithmeticReplacement
        )
    }

    #[inline(always)]
    pub(super) fn is_plain_operand(self) -> bool {
        matches!(self, Self::PlainOperand | Self::PlainFirstOperand)
    }

    #[inline(always)]
    pub(super) fn is_in_value(self) -> bool {
        matches!(
            self,
            Self::Value | Self::ValueDefault | Self::ValuePattern | Self::ValueDoubleQuoted
        )
    }
}
