#![doc = include_str!("../README.md")]
#![cfg_attr(not(feature = "parser"), allow(dead_code, reason = "the tokenizer has hooks for it"))]

mod bytes;
#[cfg(feature = "parser")]
mod cursor;
#[cfg(feature = "parser")]
mod one_line;
#[cfg(feature = "parser")]
mod parse;
#[cfg(feature = "parser")]
mod parser;
#[cfg(feature = "parser")]
mod raw;
#[cfg(feature = "parser")]
mod scan;
#[cfg(feature = "parser")]
pub mod script;
pub mod token;

#[cfg(feature = "parser")]
#[doc(hidden)]
pub use self::cursor::{Draft, Ending, Refusal, ScriptFiller};
#[cfg(feature = "parser")]
pub use self::{
    cursor::ScriptCursor,
    one_line::{command_end, parse_word},
    parser::{Grammar, Parser, SpanMap},
    raw::RawWord,
    scan::{here_doc::expansion_end, prose::read_in_prose},
};
