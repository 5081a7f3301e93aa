#![doc = include_str!("../README.md")]
#![allow(clippy::incompatible_msrv)]

mod bash;
mod gate;
mod recording;
mod runner;

pub use bash::{BashRunner, Streams};
pub use gate::{allowed, read_file, run, spawn};
pub use recording::{Call, RecordingRunner};
pub use runner::{Job, Output, Pipe, Runner};
