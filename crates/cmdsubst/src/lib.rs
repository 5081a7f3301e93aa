#![doc = include_str!("../README.md")]

mod bash;
mod gate;
mod halt;
mod pipe;
mod recording;
mod runner;

pub use bash::{BashRunner, Streams};
pub use gate::{allowed, read_file, run, spawn};
pub use halt::{Halt, halt};
pub use pipe::{Pipe, PipeReader, PipeWriter};
pub use recording::{Call, RecordingRunner};
pub use runner::{Job, Output, Runner};
