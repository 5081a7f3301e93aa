use crate::ast::{Reference, Segment, Word};
use crate::{Origin, Result, Scope, TaggedText};

/// The quotes around a segment.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quoting {
    /// None.
    #[default]
    Unquoted,
    /// Double quotes.
    Double,
    /// The body of a here-document.
    HereDoc,
}

/// What the text being expanded is for. It decides how lists such as `$@` are joined.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Purpose {
    /// A word that will be split into fields.
    #[default]
    Fields,
    /// The word of `${x-word}` or `${x+word}`, which is split with the word around it.
    Operand,
    /// The inside of double quotes that hold a list with `*`. Bash leaves the separators of
    /// `"${*:1}"` unquoted, so they are split if a `$@` stands in the same quotes.
    BesideList,
    /// A value to assign.
    Assignment,
    /// The word of `${x-word}` or `${x+word}` inside a value to assign.
    AssignedOperand,
    /// The pattern of a `${x#pattern}` that stands in double quotes or a here-document.
    QuotedPattern,
    /// Any other pattern, a replacement, a subscript or an expression: one string, with no fields.
    Single,
    /// One string, in which the text's own bytes, defaults included, are [`Origin::Literal`]. That
    /// tells them from the values of variables, which a template may have to escape.
    Template,
}

/// The surroundings in which a segment is expanded.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mode {
    /// The quotes around it.
    pub quoting: Quoting,
    /// What its text is for.
    pub purpose: Purpose,
}

impl Mode {
    /// The mode of these two parts.
    pub const fn new(quoting: Quoting, purpose: Purpose) -> Self {
        Self { quoting, purpose }
    }

    /// Whether quotes or a here-document protect the segment.
    #[inline]
    pub fn is_quoted(self) -> bool {
        self.quoting != Quoting::Unquoted
    }

    /// Whether the text becomes part of a value to assign.
    #[inline]
    pub fn is_assigned(self) -> bool {
        matches!(self.purpose, Purpose::Assignment | Purpose::AssignedOperand)
    }

    /// The origin of what an expansion produces here.
    #[inline]
    pub fn result_origin(self) -> Origin {
        if self.is_quoted() { Origin::Quoted } else { Origin::Expanded }
    }

    /// The origin of plain text that is written here.
    #[inline]
    pub fn literal_origin(self) -> Origin {
        match (self.quoting, self.purpose) {
            (Quoting::Unquoted, Purpose::Fields | Purpose::QuotedPattern) => Origin::Literal,
            (_, Purpose::Template) => Origin::Literal,
            _ => self.result_origin(),
        }
    }

    /// The origin of text that is written here in quotes, or after a backslash.
    #[inline]
    pub fn quoted_origin(self) -> Origin {
        if self.purpose == Purpose::Template { Origin::Literal } else { Origin::Quoted }
    }
}

/// Whether an expansion held a list, which changes what the quotes and operators around it do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Shape {
    /// Only text.
    #[default]
    Text,
    /// An unquoted list, such as `$@`.
    List,
    /// A quoted list, such as `"$@"`.
    QuotedList,
}

/// What a stage calls to have the things inside its own construct expanded.
///
/// The pipeline implements it, so stages need not know each other. Each method fails if what it
/// expands or evaluates does, or passes a limit. Errors from the methods that
/// take bytes have no span, because those bytes come from values.
pub trait Host<'v> {
    /// The variables, settings and budget.
    fn scope(&mut self) -> &mut Scope<'v>;

    /// Appends the expansion of the segments of `word` to `out`.
    fn expand(&mut self, word: &Word<'_>, mode: Mode, out: &mut TaggedText) -> Result<Shape>;

    /// Appends what the built-in stage makes of `segment`, which is not offered to the caller's
    /// stages. The segments inside its operands are.
    fn substitute(
        &mut self,
        segment: &Segment<'_>,
        mode: Mode,
        out: &mut TaggedText,
    ) -> Result<Shape> {
        self.expand(&Word::new(vec![segment.clone()], segment.span), mode, out)
    }

    /// Whether [`expand`](Self::expand) may change plain text, as it does with a stage that
    /// replaces `%token%`. If not, an operand that is only plain text need not be passed to it.
    #[inline]
    fn changes_plain_text(&self) -> bool {
        false
    }

    /// Cuts `text`, which holds a list, into fields at the characters of `IFS`.
    fn split(&mut self, text: &TaggedText) -> Result<Vec<TaggedText>>;

    /// Expands `expression` and evaluates it as arithmetic.
    fn evaluate(&mut self, expression: &Word<'_>) -> Result<i64>;

    /// Evaluates a value as arithmetic, as assigning to an integer variable does.
    fn evaluate_value(&mut self, value: &[u8]) -> Result<i64>;

    /// Expands a subscript, as it was written, to the key of an associative array.
    fn expand_key(&mut self, subscript: &[u8]) -> Result<Vec<u8>>;

    /// Reads a value as the name of a parameter, for `${!x}` and namerefs.
    fn parse_reference(&mut self, value: &[u8]) -> Result<Option<Reference<'static>>>;

    /// Expands a value as a prompt, for `${x@P}`.
    fn expand_prompt(&mut self, value: &[u8]) -> Result<Vec<u8>>;
}
