//! What the parser makes of an expression: instructions on a stack of numbers, in postfix order.

use shword_word::{Budget, Result, Span};

use crate::operator::{Binary, Logical, Unary};
use crate::source::Place;

/// There are no jumps. Bash computes a skipped branch too, with 0 for each variable, and can
/// fail there: `0 && 2**-1` is an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Instruction {
    Number(i64),
    Read(Place),
    /// The start of `x += …`: a read that keeps its key for the `Update`.
    Fetch(Place),
    /// The end of `x += …`.
    Update(Binary, Place),
    Assign(Place),
    /// `++x` or `--x`.
    AddThenRead(i8, Place),
    /// `x++` or `x--`.
    ReadThenAdd(i8, Place),
    Unary(Unary),
    Binary(Binary, Span),
    /// A `Number` and then a `Binary`, which a parsed expression runs as one.
    BinaryWith(Binary, Span, i64),
    /// Between the operands of `&&` or `||`.
    Test(Logical),
    /// After the operands of `&&` or `||`.
    Join(Logical),
    /// At `?`.
    Then,
    /// At `:`.
    Else,
    /// After the three operands of `? :`.
    Choose,
}

/// What takes the instructions: the machine, which runs each at once, or a list.
pub(crate) trait Sink {
    fn budget(&mut self) -> &mut Budget;
    fn accept(&mut self, instruction: Instruction) -> Result<()>;
}
