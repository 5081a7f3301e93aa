#![doc = include_str!("../README.md")]

mod alone;
mod assign;
mod case;
mod condition;
mod expand;
mod indirect;
mod listing;
mod output;
mod patterns;
mod replace;
mod resolve;
pub mod simple;
mod slice;
#[doc(hidden)]
pub mod stray_slice;
mod subject;
mod transform;
mod trim;

pub use alone::expand_word;
pub use assign::assign;
pub use condition::rejoin_lists;
pub use expand::expand;
#[doc(hidden)]
pub use patterns::is_match;
pub use patterns::{case_pattern, pattern_error, pattern_options, pattern_text};
pub use resolve::read;
