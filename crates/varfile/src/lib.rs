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
pub use shword_eval::{Sources, regular_files};

/// The variables that the file at `path` assigns, declares or unsets, as if bash had sourced it.
///
/// A relative path starts in the process's directory. The limits hold for the file as a whole.
///
/// # Errors
///
/// The file cannot be read or decoded, has bad syntax, needs a program, or passes a limit.
pub fn from_path(path: impl AsRef<Path>, expander: &Expander<'_>) -> Result<VariableMap, Error> {
    from_path_with(path, expander, &Sources::default())
}

/// Like [`from_path`], where `sources` says which files a `source` is followed into or trusted with.
///
/// # Errors
///
/// As for [`from_path`].
pub fn from_path_with(
    path: impl AsRef<Path>,
    expander: &Expander<'_>,
    sources: &Sources<'_>,
) -> Result<VariableMap, Error> {
    let path = path.as_ref();
    file::read(path, &expander.current_settings().limits)
        .and_then(|bytes| from_bytes_with(&bytes, Some(path), expander, sources))
        .map_err(|error| error.in_file(path))
}

/// Like [`from_path`], for the contents of a file.
///
/// # Errors
///
/// As for [`from_path`].
pub fn from_bytes(bytes: impl AsRef<[u8]>, expander: &Expander<'_>) -> Result<VariableMap, Error> {
    from_bytes_with(bytes.as_ref(), None, expander, &Sources::default())
}

/// For the bindings, which may have no files: `bytes` as if they were read from `path`.
#[doc(hidden)]
pub fn from_bytes_with(
    bytes: &[u8],
    path: Option<&Path>,
    expander: &Expander<'_>,
    sources: &Sources<'_>,
) -> Result<VariableMap, Error> {
    let (text, evaluator) = (decode::decode(bytes)?, evaluator(expander, path, sources));
    Ok(evaluator.run(&text).map_err(|cause| Error::in_text(cause, &text))?.variables)
}

/// An evaluator that decodes a sourced file like the one that sources it.
fn evaluator<'e>(
    expander: &'e Expander<'e>,
    path: Option<&'e Path>,
    sources: &'e Sources<'e>,
) -> Evaluator<'e> {
    let evaluator = path.into_iter().fold(Evaluator::new(expander), Evaluator::path);
    evaluator.sources(sources).decoder(|it| decode::decode(it).map_err(|it| it.cause().clone()))
}
