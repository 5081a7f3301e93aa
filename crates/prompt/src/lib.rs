#![doc = include_str!("../README.md")]

mod calendar;
mod directory;
mod escapes;
mod machine;
mod output;
mod strftime;
mod system;

pub use escapes::decode;
pub use machine::{FixedMachine, Machine, Time};
pub use system::SystemMachine;
