#![doc = include_str!("../README.md")]
#![cfg_attr(docsrs, feature(doc_cfg))]

mod arithmetic;
mod commands;
mod compose;
mod context;
mod engine;
mod expander;
mod expansion;
mod fields;
mod one_line;
mod optional;
mod parsed;
mod plan;
mod short;
mod step;
mod system;
mod unset;
mod utf8;
mod walk;

pub use compose::{FieldStage, Pipeline, Position, Stage, Substitution, UserStage, WordStage};
pub use context::Context;
pub use engine::{Engine, Paused};
pub use expander::Expander;
pub use expansion::{Expansion, Match};
pub use one_line::{args, os_args, path, string, value, value_path};
pub use parsed::Parsed;
pub use short::expand_simple;
pub use step::Step;
pub use unset::Unset;
