//! Reads the files of rules that `-f` and `--ignore-file` name.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use bstr::ByteSlice;
use shword::pattern::IgnoreRules;
use shword::{Error, ErrorKind, Limit, Limits};

use super::rules::Rule;
use crate::diagnostic::Diagnostic;
use crate::failure::Failure;
use crate::saved::SavedWith;

/// The lines of the file at `path` that are not empty. LF, CRLF and a lone CR each end a line.
pub(super) fn patterns(path: &Path) -> Result<Vec<Rule>, Failure> {
    let text = read(path)?;
    let text = text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&text);
    if text.iter().all(|byte| b"\r\n".contains(byte)) {
        warn(path, "it has no patterns, so it matches nothing", "write them one a line");
    }
    let lines = text.lines().flat_map(|line| line.split(|&byte| byte == b'\r'));
    let rule = |(number, line): (usize, &[u8])| Rule {
        text: line.to_vec(),
        origin: format!("{}:{number}: ", path.display()),
    };
    Ok((1..).zip(lines).filter(|(_, line)| !line.is_empty()).map(rule).collect())
}

/// The rules of the ignore file at `path`, for paths that start in the working directory.
pub(super) fn ignore_rules(path: &Path) -> Result<IgnoreRules, Failure> {
    let text = read(path)?;
    if text.trim_ascii_end().contains(&b'\r') && !text.trim_ascii_end().contains(&b'\n') {
        warn(
            path,
            "its lines end in a lone CR, so to git it is one line",
            "save it with Unix line ends (LF)",
        );
    }
    let rules = IgnoreRules::parse(text).map_err(|error| refusal(path, &error.into()))?;
    let here = std::env::current_dir().map_err(|cause| {
        Failure::new(Diagnostic::error(format!("cannot find the working directory: {cause}")))
    })?;
    Ok(rules.relative_to(here))
}

fn read(path: &Path) -> Result<Vec<u8>, Failure> {
    // The `bytes` limit of `match` is about its output, so a file is held to the default.
    let most = Limits::new().get(Limit::Bytes);
    let mut text = Vec::new();
    let error = match File::open(path).and_then(|file| file.take(most + 1).read_to_end(&mut text)) {
        Err(cause) => Error::new(ErrorKind::Io, format!("cannot read it: {cause}"))
            .with_help("check the path and the file's permissions"),
        Ok(_)
            if text.contains(&0) || matches!(SavedWith::of(&text), Some(SavedWith::Utf16Mark)) =>
        {
            Error::new(ErrorKind::Encoding, "it is in UTF-16, or has a NUL byte")
                .with_help("save it in UTF-8")
        }
        Ok(length) if length as u64 > most => {
            Error::new(ErrorKind::Limit(Limit::Bytes), format!("it is longer than {most} bytes"))
                .with_help("split it into several files")
        }
        Ok(_) => return Ok(text),
    };
    Err(refusal(path, &error))
}

fn refusal(path: &Path, error: &Error) -> Failure {
    Failure::new(Diagnostic::in_file(path, None, error))
}

fn warn(path: &Path, message: &str, help: &str) {
    Diagnostic::error(format!("{}: {message}", path.display()))
        .with_help(help)
        .into_warning()
        .print();
}
