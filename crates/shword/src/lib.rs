#![doc = include_str!("../README.md")]

use std::ffi::OsString;
use std::path::PathBuf;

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

/// Expands `text` to the arguments of a command, on the process's environment.
///
/// A result that is not UTF-8 is an error; [`os_args`] has no such limit.
pub fn args(text: impl AsRef<[u8]>) -> Result<Vec<String>> {
    Expander::from_env().expand(text)?.to_strings()
}

/// Like [`args`], for the operating system.
pub fn os_args(text: impl AsRef<[u8]>) -> Result<Vec<OsString>> {
    Ok(Expander::from_env().expand(text)?.to_os_strings())
}

/// Expands `text` to one string, on the process's environment, as the right side of an assignment:
/// with no braces, splitting or globs.
pub fn string(text: impl AsRef<[u8]>) -> Result<String> {
    Expander::from_env().string(text)
}

/// Like [`string`], for a path.
pub fn path(text: impl AsRef<[u8]>) -> Result<PathBuf> {
    Expander::from_env().expand_as(Context::Assignment, text)?.into_path()
}
