//! What is known of the shell apart from its variables.

use std::sync::Arc;

use shword_syntax::script::Command;
use shword_word::{Options, Span};

use super::Cause;
use crate::source::Source;

/// How much was lost at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Extent {
    /// Arithmetic on an unknown value may have put a number in any variable.
    Numbers,
    /// Any variable may have any value. A later assignment makes it known again.
    Values,
    /// Unknown code ran. It may have defined functions, set traps or made any variable read-only,
    /// so no variable is ever known again.
    Everything,
}

/// A place where all variables became unknown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Loss {
    pub(crate) span: Span,
    pub(crate) extent: Extent,
    /// Variables that were last set before this moment are affected.
    pub(super) moment: usize,
}

/// Options that bear on commands and not on expansion. Each is on if it may be on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Switches {
    pub(crate) allexport: bool,
    pub(crate) errexit: bool,
    pub(crate) lastpipe: bool,
    /// `set -k`, under which `ls a=1` is `a=1 ls`.
    pub(crate) keyword: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ShellState {
    pub(crate) loss: Option<Loss>,
    pub(crate) options: Options,
    /// Where the options or the locale became unknown.
    pub(crate) options_lost: Option<Span>,
    pub(crate) switches: Switches,
    /// `$1`, `$2` and so on.
    pub(crate) args: Result<Arc<[Vec<u8>]>, Cause>,
    /// Where the script may have changed its directory.
    pub(crate) directory_lost: Option<Span>,
}

impl ShellState {
    /// The state that is either this or `other`, apart from the loss.
    pub(super) fn either(&self, other: &Self, span: Span) -> Self {
        let differing_options = (self.options != other.options).then_some(span);
        let (mine, theirs) = (self.switches, other.switches);
        Self {
            loss: self.loss,
            options: self.options,
            options_lost: self.options_lost.or(other.options_lost).or(differing_options),
            switches: Switches {
                allexport: mine.allexport || theirs.allexport,
                errexit: mine.errexit || theirs.errexit,
                lastpipe: mine.lastpipe || theirs.lastpipe,
                keyword: mine.keyword || theirs.keyword,
            },
            args: match &self.args {
                Ok(_) if self.args != other.args => Err(Cause::At(span)),
                args => args.clone(),
            },
            directory_lost: self.directory_lost.or(other.directory_lost),
        }
    }
}

/// A function of the script.
#[derive(Clone)]
pub(crate) struct Definition<'a> {
    pub(crate) body: Arc<Command<'a>>,
    pub(crate) source: Source<'a>,
    /// All of the definition, in its source.
    pub(crate) span: Span,
}

/// What a name means as a function.
#[derive(Clone, Default)]
pub(crate) enum Function<'a> {
    #[default]
    Undefined,
    Defined(Definition<'a>),
    /// It depends on a branch that cannot be decided.
    Doubtful,
}

impl Function<'_> {
    pub(super) fn is_same(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Undefined, Self::Undefined) | (Self::Doubtful, Self::Doubtful) => true,
            (Self::Defined(it), Self::Defined(other)) => {
                it.source.site(it.span) == other.source.site(other.span)
            }
            _ => false,
        }
    }

    pub(super) fn either(&self, other: &Self) -> Self {
        if self.is_same(other) { self.clone() } else { Self::Doubtful }
    }
}
