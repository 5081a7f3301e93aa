#![doc = include_str!("../README.md")]

mod inspection;
mod inspector;
mod outcome;
mod survey;
mod trial;

pub use inspection::{
    Command, CommandKind, Glob, Hazard, HazardKind, Inspection, Mention, Usage, Word,
};
pub use inspector::{Inspector, Unsupplied};
pub use outcome::{Outcome, Reason};
