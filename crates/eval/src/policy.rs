//! What happens when the walk meets something that is not known.

use shword_word::{Error, ErrorKind, Result, Span};

use crate::advice::ASK_FOR_PARTIAL;
use crate::reason::Reason;

/// More warnings than this say nothing new.
const MOST_WARNINGS: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Policy {
    /// It is an error. A file is read whole, or not at all.
    Fail,
    /// It gets a warning, and what depends on it is unknown.
    Warn,
    /// It is listed in the report of an inspection, which goes through every command.
    List,
}

impl Policy {
    pub(crate) fn lists(self) -> bool {
        self == Self::List
    }

    /// Whether the walk can go on where something is not known.
    pub(crate) fn tolerates(self) -> bool {
        self != Self::Fail
    }

    /// Fails with `error` if nothing unknown is allowed.
    pub(crate) fn allow(self, error: impl FnOnce() -> Error) -> Result<()> {
        if self.tolerates() { Ok(()) } else { Err(error()) }
    }
}

/// The warnings of a partial reading. Their spans are in the script.
#[derive(Default)]
pub(crate) struct Warnings {
    pub(crate) all: Vec<Error>,
    /// How many substitutions are being followed. Each gets one warning for all that is inside.
    pub(crate) muted: usize,
}

impl Warnings {
    /// Keeps the warning for `place`, unless that has one.
    pub(crate) fn add(&mut self, policy: Policy, place: Span, warning: impl FnOnce() -> Error) {
        let has_room = policy == Policy::Warn && self.muted == 0 && self.all.len() < MOST_WARNINGS;
        if has_room && self.all.iter().all(|it| it.span() != Some(place)) {
            self.all.push(warning().at(place));
        }
    }
}

pub(crate) fn not_known(reason: &Reason) -> Error {
    Error::new(ErrorKind::Unknown, format!("this is not known: {reason}"))
        .with_help(format!("{ASK_FOR_PARTIAL} to read the rest"))
}

/// Bash can do `what`, and we cannot.
pub(crate) fn unsupported(what: &str) -> Error {
    Error::new(ErrorKind::Unsupported, format!("{what} is not supported"))
        .with_help(format!("write it another way, or {ASK_FOR_PARTIAL} to read the rest"))
}

/// Whether `error` comes from our limits, our gate or the system, and is not the script's own.
pub(crate) fn is_refusal(error: &Error) -> bool {
    matches!(error.kind(), ErrorKind::Limit(_) | ErrorKind::Denied | ErrorKind::Io)
}
