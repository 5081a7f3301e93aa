#![doc = include_str!("../README.md")]

mod advice;
mod declare;
mod decode;
mod error;
mod evaluate;
mod function;
mod reader;
mod statement;
mod store;

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use shword_pipeline::Expander;
use shword_word::{ErrorKind, Limit, VariableMap};

pub use error::Error;

/// The variables that the file at `path` assigns or declares.
///
/// A relative path starts in the process's directory. The limits hold for the file as a whole.
pub fn from_path(path: impl AsRef<Path>, expander: &Expander<'_>) -> Result<VariableMap, Error> {
    let (path, limits) = (path.as_ref(), expander.current_settings().limits);
    let (most, mut bytes) = (limits.get(Limit::Bytes), Vec::new());
    let read =
        File::open(path).and_then(|file| file.take(most.saturating_add(1)).read_to_end(&mut bytes));
    match read {
        Err(cause) => Err(Error::new(unreadable(path, &cause))),
        Ok(len) if len as u64 > most => Err(Error::new(limits.exceeded(Limit::Bytes))),
        Ok(_) => from_bytes(bytes, expander),
    }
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

fn unreadable(path: &Path, cause: &io::Error) -> shword_word::Error {
    let error = |message| shword_word::Error::new(ErrorKind::Io, message);
    match cause.kind() {
        _ if path.is_dir() => error("this is a directory".to_owned())
            .with_help(format!("name a file in it, such as {}", path.join(".env").display())),
        io::ErrorKind::NotFound => error("there is no such file".to_owned())
            .with_help("check the path; a relative one starts in the current directory"),
        _ => error(format!("cannot read the file: {cause}"))
            .with_help("check the path and the file's permissions"),
    }
}
