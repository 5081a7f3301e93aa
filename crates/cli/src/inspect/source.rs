//! The text to inspect, where it comes from a file or standard input.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use shword::{Error, ErrorKind, Limit, Limits};

use crate::diagnostic::Diagnostic;
use crate::failure::Failure;
use crate::input;
use crate::saved::SavedWith;

/// All of the file at `path`, or with none of standard input.
pub(super) fn read(path: Option<&Path>, limits: &Limits) -> Result<Vec<u8>, Failure> {
    let fail = |error: Error| {
        Failure::new(Diagnostic::in_file(path.unwrap_or(Path::new("standard input")), None, &error))
    };
    let most = limits.get(Limit::Bytes);
    let mut text = Vec::new();
    let file = path.map_or_else(input::stdin, File::open);
    file.and_then(|file| file.take(most.saturating_add(1)).read_to_end(&mut text)).map_err(
        |cause| {
            let error = Error::new(ErrorKind::Io, format!("cannot read it: {cause}"));
            fail(error.with_help("check the path and the file's permissions"))
        },
    )?;
    if text.len() as u64 > most {
        return Err(fail(limits.exceeded(Limit::Bytes)));
    }
    match misreading(&text) {
        None => Ok(text),
        Some((message, help)) => {
            Err(fail(Error::new(ErrorKind::Encoding, message).with_help(help)))
        }
    }
}

/// Why bash would not run what an editor shows for `text`. A report on the mended text would be
/// about another script than the one that runs, so nothing is mended.
fn misreading(text: &[u8]) -> Option<(&'static str, &'static str)> {
    Some(match SavedWith::of(text)? {
        SavedWith::Utf16Mark | SavedWith::EarlyNul => {
            ("it is in UTF-16 or UTF-32, which bash cannot read", "save it in UTF-8")
        }
        SavedWith::Utf8Mark => (
            "it has a byte-order mark, which bash takes for a part of the first command",
            "save it in UTF-8 with no byte-order mark",
        ),
        SavedWith::CrLf | SavedWith::Cr => (
            "its lines end in carriage returns, which bash takes for a part of the last word",
            "save it with Unix line ends (LF)",
        ),
    })
}
