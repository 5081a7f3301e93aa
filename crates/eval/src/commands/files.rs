//! Tests of files, such as `-f`. Like `$(<file)`, they need commands to be allowed.

use std::fs::{self, Metadata};
use std::io;
use std::path::{Path, PathBuf};

use shword_syntax::script::BinaryTest;
use shword_word::{Error, ErrorKind, Field, Limit, Scope, Span};

use crate::reason::Reason;
use crate::run::{Flow, Walk};
use crate::value::{Hole, Maybe};

const WORK_PER_TEST: usize = 5_000;

/// The file `name`, in the directory of the settings.
pub(super) fn path_of(walk: &Walk<'_>, name: &[u8]) -> PathBuf {
    let path = Field::new(name).to_path_buf();
    match &walk.trials.settings().directory {
        Some(directory) if !name.is_empty() => directory.join(path),
        _ => path,
    }
}

/// `Ok` if the files may be asked.
fn may_test_files(walk: &mut Walk<'_>, span: Span) -> Flow<Maybe<()>> {
    walk.budget.spend(Limit::Work, WORK_PER_TEST)?;
    let runner = walk.trials.caller.and_then(|it| it.current_runner());
    if walk.policy.tolerates() && (runner.is_none() || walk.knowledge.state.moved_at.is_some()) {
        walk.warn(span, || "files are not looked at, so what depends on this is unknown".into());
        return Ok(Err(Hole::new(Reason::Command, walk.place(span))));
    }
    // A runner that refuses to read files must not give away which exist.
    let runner = shword_cmdsubst::allowed(runner, "testing a file").map_err(|it| it.at(span))?;
    runner.read_file(Path::new(""), &mut Scope::new(&walk.knowledge)).map_err(|it| it.at(span))?;
    Ok(Ok(()))
}

pub(super) fn test_file(
    walk: &mut Walk<'_>,
    letter: u8,
    name: &[u8],
    span: Span,
) -> Flow<Maybe<bool>> {
    if let Err(hole) = may_test_files(walk, span)? {
        return Ok(Err(hole));
    }
    let path = path_of(walk, name);
    let is_about_link = matches!(letter, b'L' | b'h');
    let found = if is_about_link { fs::symlink_metadata(&path) } else { fs::metadata(&path) };
    let found = existing(found, span)?;
    let answer = match (letter, &found) {
        (b't' | b'N' | b'O' | b'G', _) => None,
        (_, None) => Some(false),
        (b'e' | b'a', _) => Some(true),
        (b'f', Some(file)) => Some(file.is_file()),
        (b'd', Some(file)) => Some(file.is_dir()),
        (b's', Some(file)) => Some(file.len() > 0),
        (b'L' | b'h', Some(file)) => Some(file.is_symlink()),
        (_, Some(file)) => test_on_unix(letter, &path, file),
    };
    answer.map_or_else(
        || walk.unsupported(&format!("the test -{}", char::from(letter)), span).map(Err),
        |it| Ok(Ok(it)),
    )
}

/// `-nt`, `-ot` or `-ef`. A file that is missing counts as older than any other.
pub(super) fn compare_files(
    walk: &mut Walk<'_>,
    names: [&[u8]; 2],
    test: BinaryTest,
    span: Span,
) -> Flow<Maybe<bool>> {
    if let Err(hole) = may_test_files(walk, span)? {
        return Ok(Err(hole));
    }
    let [left, right] = names.map(|name| existing(fs::metadata(path_of(walk, name)), span));
    let (left, right) = (left?, right?);
    let time = |file: &Option<Metadata>| file.as_ref().and_then(|it| it.modified().ok());
    Ok(Ok(match test {
        BinaryTest::Newer => time(&left) > time(&right),
        BinaryTest::Older => time(&left) < time(&right),
        _ => match left.zip(right).map(|(left, right)| is_same_file(&left, &right)) {
            Some(None) => return walk.unsupported("the test -ef", span).map(Err),
            answer => answer == Some(Some(true)),
        },
    }))
}

/// What was `found`, or `None` for a file that is not there. Any other failure is an error.
fn existing(found: io::Result<Metadata>, span: Span) -> Flow<Option<Metadata>> {
    match found {
        Ok(file) => Ok(Some(file)),
        Err(cause) if shword_glob::is_absent(&cause) => Ok(None),
        Err(cause) => {
            let error = Error::new(ErrorKind::Io, format!("cannot look at the file: {cause}"));
            Err(error.with_help("try again").at(span).into())
        }
    }
}

#[cfg(unix)]
fn test_on_unix(letter: u8, path: &Path, file: &Metadata) -> Option<bool> {
    use std::os::unix::fs::{FileTypeExt, MetadataExt};

    use rustix::fs::{Access, access};
    Some(match letter {
        b'r' => access(path, Access::READ_OK).is_ok(),
        b'w' => access(path, Access::WRITE_OK).is_ok(),
        b'x' => access(path, Access::EXEC_OK).is_ok(),
        b'b' => file.file_type().is_block_device(),
        b'c' => file.file_type().is_char_device(),
        b'p' => file.file_type().is_fifo(),
        b'S' => file.file_type().is_socket(),
        b'u' => file.mode() & 0o4000 != 0,
        b'g' => file.mode() & 0o2000 != 0,
        b'k' => file.mode() & 0o1000 != 0,
        _ => return None,
    })
}

#[cfg(unix)]
fn is_same_file(left: &Metadata, right: &Metadata) -> Option<bool> {
    use std::os::unix::fs::MetadataExt;
    Some((left.dev(), left.ino()) == (right.dev(), right.ino()))
}

#[cfg(not(unix))]
fn test_on_unix(_: u8, _: &Path, _: &Metadata) -> Option<bool> {
    None
}

#[cfg(not(unix))]
fn is_same_file(_: &Metadata, _: &Metadata) -> Option<bool> {
    None
}
