//! Reads a file's bytes, within the limit.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use shword_word::{ErrorKind, Limit, Limits};

use crate::Error;

/// Enough for most files to come in one read.
const FIRST_CAPACITY: usize = 8 << 10;

pub(crate) fn read(path: &Path, limits: &Limits) -> Result<Vec<u8>, Error> {
    let most = limits.get(Limit::Bytes);
    let mut bytes = Vec::with_capacity(FIRST_CAPACITY);
    let read =
        File::open(path).and_then(|file| file.take(most.saturating_add(1)).read_to_end(&mut bytes));
    match read {
        Err(cause) => Err(Error::new(unreadable(path, &cause)).with_io_kind(cause.kind())),
        Ok(len) if len as u64 > most => Err(Error::new(limits.exceeded(Limit::Bytes))),
        Ok(_) => Ok(bytes),
    }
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
