#![doc = include_str!("../README.md")]

mod advice;
mod commands;
mod evaluator;
mod field;
mod findings;
pub mod host;
mod inspecting;
mod policy;
mod reason;
mod run;
mod source;
mod sources;
mod state;
mod value;
mod word;

#[doc(hidden)]
pub use commands::names as command_names;
pub use evaluator::{Decoder, Evaluation, Evaluator};
pub use sources::{Sources, regular_files};

/// What an inspection finds. `shword-inspect` is the way to ask for one.
pub mod report {
    pub use crate::findings::{
        Access, Argument, Assignment, Callee, Candidate, Choices, Command, CommandKind, Glob,
        Hazard, HazardKind, Inspection, Invocation, Mention, Outcome, Reason, Redirection,
        SourcedFile, Usage, Word,
    };
    #[doc(hidden)]
    pub use crate::inspecting::Request;
    pub use crate::inspecting::{Unsupplied, inspect};
}
