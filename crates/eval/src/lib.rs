#![doc = include_str!("../README.md")]

mod advice;
mod assign;
mod builtins;
mod evaluator;
mod knowledge;
pub mod report;
mod run;
mod source;
mod survey;
mod trial;
mod words;

pub use evaluator::{Decoder, Evaluation, Evaluator};
