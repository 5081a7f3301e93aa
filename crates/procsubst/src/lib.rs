#![doc = include_str!("../README.md")]
#![allow(clippy::incompatible_msrv)]

#[cfg_attr(not(unix), path = "unsupported.rs")]
mod channel;
#[cfg(unix)]
mod fifo;
mod processes;

pub use processes::{Processes, Transport};
