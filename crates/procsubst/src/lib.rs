#![doc = include_str!("../README.md")]

#[cfg_attr(not(unix), path = "unsupported.rs")]
mod channel;
#[cfg(unix)]
mod fifo;
mod halt;
mod processes;

pub use halt::{Halt, halt};
pub use processes::{Processes, Transport};
