#![cfg_attr(feature = "expander", doc = include_str!("../README.md"))]
#![cfg_attr(
    not(feature = "expander"),
    doc = "Expands config values, and splits and joins command lines. The feature `expander` has the rest."
)]
#![cfg_attr(docsrs, feature(doc_cfg))]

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
    Context, Expander, Expansion, Unset, args, os_args, path, string, value, value_path,
};
#[doc(inline)]
pub use shword_word::{Error, ErrorKind, Limits, Result, ShellOption};
// Each of these takes one line on this page, where a list would take fifty.
#[doc(no_inline)]
pub use {plumbing::*, variables::*};

/// Sources of variables, and what a variable holds. Each item is also at the root of the crate.
pub mod variables {
    #[doc(inline)]
    pub use shword_word::{
        AssociativeArray, Attribute, Attributes, Environment, FromFn, IndexedArray, Key, Layered,
        ShellVariables, TryFromFn, Value, Variable, VariableMap, Variables,
    };
}

/// Plumbing: the parts of results and settings, and what a stage of your own needs. Each item is
/// also at the root of the crate.
pub mod plumbing {
    #[cfg(feature = "expander")]
    #[doc(inline)]
    pub use shword_pipeline::{
        Engine, FieldStage, Match, Parsed, Paused, Pipeline, Position, Stage, Step, Substitution,
        UserStage, WordStage,
    };
    #[doc(inline)]
    pub use shword_word::{
        Budget, DEFAULT_IFS, Encoding, Field, Fields, FieldsIter, Host, Limit, Locale, LocaleRules,
        Mode, Options, Origin, Place, Purpose, Quoting, Scope, Settings, Shape, Span, TaggedText,
        Target, Warning, ast, is_name, is_name_byte, is_name_start, name_len,
    };
}

/// Makes a module of each crate. Its summary here comes before the crate's own page.
macro_rules! modules {
    ($($(#[$attribute:meta])* $name:ident: $package:ident = $summary:literal;)*) => {$(
        #[doc = concat!($summary, "\n\n")]
        $(#[$attribute])*
        #[doc(inline)]
        pub use $package as $name;
    )*};
}

#[cfg(feature = "de")]
pub mod de;

modules! {
    #[cfg(feature = "explain")]
    explain: shword_explain = "The steps of an expansion, for people.";
    #[cfg(feature = "glob")]
    glob: shword_glob = "Find files by pattern.";
    #[cfg(feature = "inspect")]
    inspect: shword_inspect = "See what a command would read and run.";
    pattern: shword_pattern = "Match strings and paths.";
    #[cfg(feature = "template")]
    template: shword_template = "Fill in templates.";
    #[cfg(feature = "varfile")]
    varfile: shword_varfile = "Read `.env` files and recipes.";

    #[cfg(feature = "expander")]
    arith: shword_arith = "Plumbing: the stage for `$((…))`.";
    #[cfg(feature = "expander")]
    brace: shword_brace = "Plumbing: the stage for `{a,b}`.";
    #[cfg(feature = "commands")]
    cmdsubst: shword_cmdsubst = "Plumbing: the stage for `$(…)`, and its runners.";
    #[cfg(feature = "eval")]
    eval: shword_eval = "Plumbing: following scripts, and a host for shells.";
    locale: shword_locale = "Plumbing: the system's locales.";
    param: shword_param = "Plumbing: the stage for `${…}`.";
    #[cfg(feature = "commands")]
    procsubst: shword_procsubst = "Plumbing: the stage for `<(…)`.";
    #[cfg(feature = "prompt")]
    prompt: shword_prompt = "Plumbing: the escapes of `${x@P}`.";
    quote: shword_quote = "Plumbing: quote removal, and quoting as bash prints it.";
    #[cfg(feature = "expander")]
    split: shword_split = "Plumbing: the stage that splits on `IFS`.";
    syntax: shword_syntax = "Plumbing: the parsers of words and scripts.";
    tilde: shword_tilde = "Plumbing: the stage for `~`.";
}
