#![cfg_attr(feature = "expander", doc = include_str!("../README.md"))]
#![cfg_attr(
    not(feature = "expander"),
    doc = "Expands config values. The feature `expander` has the rest."
)]

#[cfg(feature = "de")]
pub mod de;
mod home;
#[cfg(any(test, not(feature = "expander")))]
#[cfg_attr(feature = "expander", expect(dead_code, unreachable_pub, reason = "only to test it"))]
mod light;
mod quoting;

// What most programs need, documented on this page.
pub use home::expand_tilde;
#[cfg(not(feature = "expander"))]
pub use light::{value, value_path};
pub use quoting::{join, quote, split};
#[cfg(feature = "expander")]
#[doc(inline)]
pub use shword_pipeline::{
    Context, Expander, Expansion, args, os_args, path, string, value, value_path,
};
#[doc(inline)]
pub use shword_word::{Error, ErrorKind, Limits, ShellOption, Variables};

// What a stage or a source of variables of your own needs, documented in the crates below.
#[cfg(feature = "expander")]
#[doc(no_inline)]
pub use shword_pipeline::{
    Engine, FieldStage, Match, Parsed, Paused, Pipeline, Position, Stage, Step, Substitution,
    Unset, UserStage, WordStage,
};
#[doc(no_inline)]
pub use shword_word::{
    AssociativeArray, Attribute, Attributes, Budget, DEFAULT_IFS, Encoding, Environment, Field,
    Fields, FieldsIter, FromFn, Host, IndexedArray, Key, Layered, Limit, Locale, LocaleRules, Mode,
    Options, Origin, Place, Purpose, Quoting, Result, Scope, Settings, Shape, ShellVariables, Span,
    TaggedText, Target, TryFromFn, Value, Variable, VariableMap, Warning, ast, is_name,
    is_name_byte, is_name_start, name_len,
};

// Each stage and each tool, as a module.
#[cfg(feature = "eval")]
#[doc(inline)]
pub use shword_eval as eval;
#[cfg(feature = "explain")]
#[doc(inline)]
pub use shword_explain as explain;
#[cfg(feature = "glob")]
#[doc(inline)]
pub use shword_glob as glob;
#[cfg(feature = "inspect")]
#[doc(inline)]
pub use shword_inspect as inspect;
#[cfg(feature = "prompt")]
#[doc(inline)]
pub use shword_prompt as prompt;
#[cfg(feature = "template")]
#[doc(inline)]
pub use shword_template as template;
#[cfg(feature = "varfile")]
#[doc(inline)]
pub use shword_varfile as varfile;
#[cfg(feature = "expander")]
#[doc(inline)]
pub use {shword_arith as arith, shword_brace as brace, shword_split as split};
#[cfg(feature = "commands")]
#[doc(inline)]
pub use {shword_cmdsubst as cmdsubst, shword_procsubst as procsubst};
#[doc(inline)]
pub use {
    shword_locale as locale, shword_param as param, shword_pattern as pattern,
    shword_quote as quote, shword_syntax as syntax, shword_tilde as tilde,
};
