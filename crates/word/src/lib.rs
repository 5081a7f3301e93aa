#![doc = include_str!("../README.md")]

pub mod ast;
mod error;
mod fields;
mod host;
mod limits;
mod locale;
mod nameref;
mod naming;
mod options;
mod place;
mod scope;
mod settings;
mod span;
mod tagged;
mod variables;

pub use error::{Error, ErrorKind, Result, Warning};
pub use fields::{Field, Fields, FieldsIter};
pub use host::{Host, Mode, Purpose, Quoting, Shape};
pub use limits::{Budget, Limit, Limits};
pub use locale::{Encoding, Locale, LocaleRules};
pub use nameref::Target;
#[doc(hidden)]
pub use naming::Naming;
pub use options::{Options, ShellOption};
pub use place::Place;
pub use scope::{DEFAULT_IFS, Scope};
pub use settings::Settings;
pub use span::Span;
pub use tagged::{Origin, TaggedText};
pub use variables::{
    AssociativeArray, Attribute, Attributes, Environment, FromFn, IndexedArray, Key, Layered,
    ShellVariables, TryFromFn, Value, Variable, VariableMap, Variables, is_name, is_name_byte,
    is_name_start, name_len,
};
