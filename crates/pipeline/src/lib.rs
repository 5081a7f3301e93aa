#![doc = include_str!("../README.md")]

mod arithmetic;
mod engine;
mod expander;
mod expansion;
mod fielding;
mod outside;
mod parsed;
mod plan;
mod short;
mod stages;
mod step;
mod walk;

pub use engine::Engine;
pub use expander::Expander;
pub use expansion::{Expansion, Match};
pub use parsed::Parsed;
pub use plan::Context;
pub use stages::{FieldStage, Position, Stage, Substitution, WordStage};
pub use step::Step;
