#![doc = include_str!("../README.md")]

mod delimit;
mod encoding;
mod error;
mod filter;
mod input;
mod memo;
mod renderer;
mod report;
mod run;

pub use error::{Diagnostic, Error};
pub use renderer::{Forms, Renderer, Unset};
