#![doc = include_str!("../README.md")]

mod decode;
pub mod dotenv;
mod error;
mod file;
pub mod partial;

use std::path::Path;

use shword_eval::Evaluator;
use shword_pipeline::Expander;
use shword_word::VariableMap;

pub use error::Error;

/// The variables that the file at `path` assigns, declares or unsets, as if bash had sourced it.
///
/// A relative path starts in the process's directory. The limits hold for the file as a whole.
///
/// # Errors
///
/// The file cannot be read or decoded, has bad syntax, needs a program, or passes a limit.
pub fn from_path(path: impl AsRef<Path>, expander: &Expander<'_>) -> Result<VariableMap, Error> {
    let path = path.as_ref();
    file::read(path, &expander.current_settings().limits)
        .and_then(|bytes| from_bytes(bytes, expander))
        .map_err(|error| error.in_file(path))
}

/// Like [`from_path`], for the contents of a file.
///
/// # Errors
///
/// As for [`from_path`].
pub fn from_bytes(bytes: impl AsRef<[u8]>, expander: &Expander<'_>) -> Result<VariableMap, Error> {
    let text = decode::decode(bytes.as_ref())?;
    let evaluation =
        evaluator(expander).run(&text).map_err(|cause| Error::in_text(cause, &text))?;
    Ok(evaluation.variables)
}

/// An evaluator that decodes a sourced file like the one that sources it.
fn evaluator<'e>(expander: &'e Expander<'e>) -> Evaluator<'e> {
    Evaluator::new(expander).decoder(|bytes| decode::decode(bytes).map_err(|it| it.cause().clone()))
}
