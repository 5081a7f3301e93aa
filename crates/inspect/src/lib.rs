#![doc = include_str!("../README.md")]

mod inspector;
#[cfg(feature = "serde")]
pub mod json;

pub use inspector::Inspector;
pub use shword_eval::report::{
    Access, Argument, Assignment, Callee, Candidate, Choices, Command, CommandKind, Glob, Hazard,
    HazardKind, Inspection, Invocation, Mention, Outcome, Reason, Redirection, SourcedFile,
    Unsupplied, Usage, Word,
};
pub use shword_eval::{Sources, regular_files};
