//! The pipeline as a whole. What each form expands to is in the workspace's `tests/tables`.

mod composing;
mod editing;
mod errors;
mod fuzzed;
mod gate;
mod limits;
mod look_ups;
mod outside;
mod properties;
mod read_words;
mod strategies;
mod values;
