#![doc = include_str!("../README.md")]

pub use shword_pipeline::*;
pub use shword_word::*;
pub use {
    shword_arith as arith, shword_brace as brace, shword_cmdsubst as cmdsubst,
    shword_explain as explain, shword_glob as glob, shword_inspect as inspect,
    shword_locale as locale, shword_param as param, shword_pattern as pattern,
    shword_procsubst as procsubst, shword_prompt as prompt, shword_quote as quote,
    shword_split as split, shword_syntax as syntax, shword_template as template,
    shword_tilde as tilde, shword_varfile as varfile,
};
