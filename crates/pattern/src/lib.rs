#![doc = include_str!("../README.md")]

mod engine;
mod error;
mod escape;
mod literal;
mod locale;
mod metered;
mod options;
mod pattern;
mod shape;
mod syntax;
mod work;

pub use error::{Error, ErrorKind};
pub use escape::{escape, escape_into};
pub use locale::LocaleRules;
pub use metered::Metered;
pub use options::{Encoding, Hidden, Options};
pub use pattern::{Anchor, Extent, Matches, Pattern};
