#![doc = include_str!("../README.md")]

mod arithmetic;
mod context;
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
mod unset;
mod walk;

pub use context::Context;
pub use engine::{Engine, Paused};
pub use expander::Expander;
pub use expansion::{Expansion, Match};
pub use parsed::Parsed;
pub use stages::{FieldStage, Position, Stage, Substitution, WordStage};
pub use step::Step;
pub use unset::Unset;
