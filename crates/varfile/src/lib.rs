#![doc = include_str!("../README.md")]

mod advice;
mod declare;
mod decode;
pub mod dotenv;
mod error;
mod evaluate;
mod file;
mod function;
mod reader;
mod statement;
mod store;

use std::path::Path;

use shword_pipeline::Expander;
use shword_word::VariableMap;

pub use error::Error;

/// The variables that the file at `path` assigns or declares.
///
/// A relative path starts in the process's directory. The limits hold for the file as a whole.
pub fn from_path(path: impl AsRef<Path>, expander: &Expander<'_>) -> Result<VariableMap, Error> {
    let path = path.as_ref();
    file::read(path, &expander.current_settings().limits)
        .and_then(|bytes| from_bytes(bytes, expander))
        .map_err(|error| error.in_file(path))
}

/// Like [`from_path`], for the contents of a file.
pub fn from_bytes(bytes: impl AsRef<[u8]>, expander: &Expander<'_>) -> Result<VariableMap, Error> {
    let text = decode::decode(bytes.as_ref())?;
    let mut engine = expander.engine();
    let scope = engine.scope();
    // All is read first, so that no command runs for a file that is malformed.
    reader::Reader::new(&text, scope.settings(), scope.budget())
        .statements()
        .and_then(|statements| evaluate::Evaluator { text: &text, engine }.run(&statements))
        .map_err(|cause| Error::in_text(cause, &text))
}
