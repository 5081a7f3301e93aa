#![doc = include_str!("../README.md")]

mod ansi_c;
mod removal;
mod reuse;

pub use ansi_c::decode_ansi_c;
pub use removal::{expand_double_quoted, unquote};
pub use reuse::{double_quote, quote, quote_in, quote_key, single_quote};
