#![doc = include_str!("../README.md")]
#![cfg_attr(not(feature = "paths"), allow(dead_code, reason = "the engine has hooks for them"))]

mod convert;
mod engine;
mod error;
mod escape;
mod glance;
#[cfg(feature = "paths")]
mod ignore;
mod lanes;
mod literals;
mod locale;
mod metered;
mod options;
#[cfg(feature = "paths")]
mod path;
mod pattern;
#[cfg(feature = "paths")]
mod set;
mod shape;
mod syntax;
mod text_search;
mod tier;
mod work;

pub use error::{Error, ErrorKind};
pub use escape::{escape, escape_into};
#[cfg(feature = "paths")]
pub use ignore::{Exclusions, IgnoreRule, IgnoreRules};
pub use locale::LocaleRules;
pub use metered::Metered;
pub use options::{Encoding, Hidden, Options};
#[cfg(feature = "paths")]
pub use path::{PathOptions, PathPattern, split_path};
pub use pattern::{Anchor, Extent, Matches, Pattern};
#[cfg(feature = "paths")]
pub use set::PatternSet;
