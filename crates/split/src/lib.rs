#![doc = include_str!("../README.md")]

mod ifs;
mod splitter;
mod word;

pub use ifs::Ifs;
pub use word::{drop_leading_separator, is_surely_one_field, prepare_word};
