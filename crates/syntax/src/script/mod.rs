//! Whole scripts: bash's grammar of commands, as a tree with spans.
//!
//! ```
//! use shword_syntax::script;
//!
//! let script = script::parse("cd src && CC=gcc make >log")?;
//! assert_eq!(script.to_string(), "(&& (cd src) (CC=gcc make >log))");
//! # Ok::<(), shword_word::Error>(())
//! ```
//!
//! The leaves are [`RawWord`](crate::RawWord)s and not yet segments, because braces expand before
//! a word is parsed. For the same reason the body of a `$(…)` is checked but not kept: parse the
//! word, and then the text of its command segment, to get that tree.
//!
//! [`parse`] accepts what `bash -n` accepts, and refuses the rest. [`Parser::script`] takes your
//! options and limits, and goes on after bad syntax.

mod display;
mod read;
mod tree;
mod visit;

use shword_word::{Budget, Result};

pub(crate) use read::{Closer, Findings, ignore_bad_syntax};
pub use tree::{
    AndOr, Argument, ArithmeticFor, Assignment, AssignmentOperator, BinaryTest, Branch, Case,
    Clause, ClauseEnd, Command, CommandKind, Condition, Connector, Coproc, Descriptor, Element,
    Execution, For, Function, HereDoc, If, List, Pipe, Pipeline, Redirection, RedirectionOperator,
    Script, Simple, UnaryTest, Value,
};
pub use visit::{Role, Visitor, walk_command, walk_list};

use crate::Parser;
use crate::one_line::DEFAULTS;

/// Parses `text` as a script, with the default options and limits.
///
/// # Errors
///
/// The first bad syntax, with its place and a remedy, or a limit that the text passes.
pub fn parse(text: &(impl AsRef<[u8]> + ?Sized)) -> Result<Script<'_>> {
    Parser::new(&DEFAULTS, &mut Budget::default()).script(text.as_ref())?.checked()
}
