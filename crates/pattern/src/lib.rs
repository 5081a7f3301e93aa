#![doc = include_str!("../README.md")]
#![cfg_attr(docsrs, feature(doc_cfg))]
#![cfg_attr(
    not(feature = "paths"),
    allow(dead_code, unused_imports, reason = "path patterns use the rest")
)]

mod automaton;
mod convert;
mod error;
mod escape;
#[cfg(feature = "paths")]
mod ignore;
mod literal;
mod locale;
mod matcher;
mod metered;
mod options;
#[cfg(feature = "paths")]
mod path;
mod pattern;
#[cfg(feature = "paths")]
mod set;
mod syntax;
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
