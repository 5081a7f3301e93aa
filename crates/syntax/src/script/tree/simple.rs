//! Simple commands and their assignments.

use std::borrow::Cow;

use shword_word::Span;

use crate::RawWord;

/// Assignments, then a program or builtin and its arguments. Either part may be missing.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Simple<'a> {
    /// The assignments before the first word.
    pub assignments: Vec<Assignment<'a>>,
    /// The words. The first field that they expand to names the command.
    pub arguments: Vec<Argument<'a>>,
}

/// One word of a [`Simple`] command.
#[derive(Clone, Debug)]
pub enum Argument<'a> {
    /// A word that is split and globbed.
    Word(RawWord<'a>),
    /// An assignment after `declare`, `typeset`, `local`, `export`, `readonly` or `alias`.
    /// With `x='1 2'`, `export a=$x` gets one argument, where `echo a=$x` gets two.
    Assignment(Box<Assignment<'a>>),
}

impl Argument<'_> {
    /// Where it is written.
    pub fn span(&self) -> Span {
        match self {
            Self::Word(word) => word.span(),
            Self::Assignment(assignment) => assignment.span,
        }
    }
}

/// `name=value`, `name[subscript]+=value` or `name=(…)`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Assignment<'a> {
    /// The variable.
    pub name: Cow<'a, str>,
    /// What stands in the brackets.
    pub subscript: Option<RawWord<'a>>,
    /// `=` or `+=`.
    pub operator: AssignmentOperator,
    /// What is assigned.
    pub value: Value<'a>,
    /// All of it as one word, for an [`Argument`] that assigns text. If that word has braces,
    /// bash takes it for a plain word: `export a={1,2}` is `export a=1 a=2`.
    pub word: Option<RawWord<'a>>,
    /// Where it is written.
    pub span: Span,
}

/// How an [`Assignment`] treats the old value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AssignmentOperator {
    /// `=`
    Set,
    /// `+=`
    Append,
}

impl AssignmentOperator {
    /// The operator as it is written.
    pub const fn text(self) -> &'static str {
        match self {
            Self::Set => "=",
            Self::Append => "+=",
        }
    }
}

/// The right side of an [`Assignment`].
#[derive(Clone, Debug)]
pub enum Value<'a> {
    /// One word, which may be empty.
    Text(RawWord<'a>),
    /// `(…)`.
    List(Vec<Element<'a>>),
}

/// One word in the `(…)` of an assignment.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Element<'a> {
    /// All of the word.
    pub word: RawWord<'a>,
    /// Its parts, if it has the form `[subscript]=value`. The name is empty.
    pub entry: Option<Box<Assignment<'a>>>,
}
