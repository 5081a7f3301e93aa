#![doc = include_str!("../README.md")]

mod ifs;
mod splitter;

pub use ifs::Ifs;
