//! The report of an inspection. It listens to the walk, and changes nothing in it.

mod inspection;
mod invocation;
mod outcome;
mod recorder;

pub use inspection::{
    Command, CommandKind, Glob, Hazard, HazardKind, Inspection, Mention, Usage, Word,
};
pub use invocation::{Access, Argument, Assignment, Callee, Invocation, Redirection, SourcedFile};
pub use outcome::{Candidate, Choices, Outcome};
pub(crate) use recorder::{Recorder, Visit};

pub use crate::reason::Reason;
