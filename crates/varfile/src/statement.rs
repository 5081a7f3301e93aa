//! What a file says, as spans of its text. The words in them are left to the pipeline.

use shword_word::Span;

/// One command.
pub(crate) enum Statement<'t> {
    Assign(Assignment<'t>),
    /// A builtin at this place, with its options and operands.
    Declare(Builtin, Span, Vec<Operand<'t>>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Builtin {
    /// Also called `typeset`.
    Declare,
    Export,
    Readonly,
}

impl Builtin {
    pub(crate) fn from_name(name: &[u8]) -> Option<Self> {
        match name {
            b"declare" | b"typeset" => Some(Self::Declare),
            b"export" => Some(Self::Export),
            b"readonly" => Some(Self::Readonly),
            _ => None,
        }
    }
}

pub(crate) enum Operand<'t> {
    Assignment(Assignment<'t>),
    /// An option, a name, or something that expands to those or to assignments.
    Word(Span),
}

/// `name[subscript]+=value`.
pub(crate) struct Assignment<'t> {
    pub(crate) name: &'t str,
    pub(crate) target: Target,
    pub(crate) right: Right,
    pub(crate) span: Span,
}

/// What stands between a name and its value.
#[derive(Clone, Copy)]
pub(crate) struct Target {
    pub(crate) subscript: Option<Span>,
    pub(crate) sign: Sign,
    /// Where the value begins.
    pub(crate) end: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sign {
    /// `=`
    Set,
    /// `+=`
    Append,
}

pub(crate) enum Right {
    Text(Span),
    List(Vec<Item>),
}

/// One word in `(…)`, which may begin with `[subscript]=`.
pub(crate) struct Item {
    pub(crate) target: Option<Target>,
    pub(crate) span: Span,
}
