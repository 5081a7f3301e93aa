//! Commands that hold other commands.

use std::sync::Arc;

use shword_word::Span;

use super::{Command, List};
use crate::RawWord;

/// `if`, with its `elif`s and its `else`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct If<'a> {
    /// The `if`, and then each `elif`.
    pub branches: Vec<Branch<'a>>,
    /// The commands after `else`. It is empty if there is no `else`.
    pub otherwise: List<'a>,
}

/// A condition and the commands that depend on it, in an `if`, a `while` or an `until`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Branch<'a> {
    /// The commands whose last status decides.
    pub condition: List<'a>,
    /// The commands after `then` or `do`.
    pub body: List<'a>,
}

/// A `for` or a `select` over words.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct For<'a> {
    /// The variable. Bash checks that it is a name only when the loop runs.
    pub name: RawWord<'a>,
    /// The words after `in`. With no `in`, the loop goes over `"$@"`.
    pub words: Option<Vec<RawWord<'a>>>,
    /// The commands of each turn.
    pub body: List<'a>,
}

/// `for ((start; condition; step))`. Each of the three may be blank.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ArithmeticFor<'a> {
    /// Evaluated once.
    pub start: RawWord<'a>,
    /// Evaluated before each turn. A blank one is true.
    pub condition: RawWord<'a>,
    /// Evaluated after each turn.
    pub step: RawWord<'a>,
    /// The commands of each turn.
    pub body: List<'a>,
}

/// `case`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Case<'a> {
    /// The word to match.
    pub subject: RawWord<'a>,
    /// The clauses, in the order in which they are tried.
    pub clauses: Vec<Clause<'a>>,
}

/// `a | b) …;;` in a `case`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Clause<'a> {
    /// The patterns, of which one must match.
    pub patterns: Vec<RawWord<'a>>,
    /// The commands, which may be none.
    pub body: List<'a>,
    /// What happens after them.
    pub end: ClauseEnd,
    /// Where it is written.
    pub span: Span,
}

/// What happens after the commands of a [`Clause`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ClauseEnd {
    /// `;;`, or nothing before `esac`: the `case` is done.
    Stop,
    /// `;&`: the commands of the next clause run too.
    FallThrough,
    /// `;;&`: the later clauses are tried too.
    KeepMatching,
}

/// `name() …` or `function name …`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Function<'a> {
    /// The name, which is not expanded.
    pub name: RawWord<'a>,
    /// A compound command. It is shared, so that it can outlive the line that defines it.
    pub body: Arc<Command<'a>>,
}

/// A command that runs in the background, with pipes to the shell.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Coproc<'a> {
    /// The array that gets the pipes, if it is not `COPROC`.
    pub name: Option<RawWord<'a>>,
    /// The command.
    pub command: Command<'a>,
}
