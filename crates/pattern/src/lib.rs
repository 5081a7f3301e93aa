#![doc = include_str!("../README.md")]

mod engine;
mod error;
mod escape;
mod glance;
mod lanes;
mod literal;
mod locale;
mod metered;
mod options;
mod path;
mod pattern;
mod set;
mod shape;
mod syntax;
mod tier;
mod work;

pub use error::{Error, ErrorKind};
pub use escape::{escape, escape_into};
pub use locale::LocaleRules;
pub use metered::Metered;
pub use options::{Encoding, Hidden, Options};
pub use path::{PathOptions, PathPattern, split_path};
pub use pattern::{Anchor, Extent, Matches, Pattern};
pub use set::PatternSet;
