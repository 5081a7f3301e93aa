//! Asks the file system: pays for each question, and turns a real failure into an error.

use std::borrow::Cow;
use std::io;
use std::ops::ControlFlow;
use std::path::Path;

use bstr::ByteSlice;
use shword_word::{Budget, Error, ErrorKind, Limit, Result};

use crate::fs::{FileKind, FileSystem, Listing, Metadata, Visitor, is_absent, is_too_long};

pub(crate) const WORK_PER_ENTRY: usize = 150;
const WORK_PER_LISTING: usize = 3_000;
const WORK_PER_LOOKUP: usize = 1_500;
/// The system resolves a path anew for each call, so a longer one costs more.
const WORK_PER_PATH_BYTE: usize = 30;

/// No common file system has longer names.
const LONGEST_NAME: usize = 255;

/// A file system, and the directory where relative paths start.
#[derive(Clone, Copy)]
pub(crate) struct Access<'a> {
    pub(crate) files: &'a dyn FileSystem,
    pub(crate) directory: Option<&'a Path>,
}

impl<'a> Access<'a> {
    pub(crate) fn exists(self, path: &[u8], budget: &mut Budget) -> Result<bool> {
        self.pay(WORK_PER_LOOKUP, path, budget)?;
        Ok(self.ask(path, |path| self.files.try_exists(path))?.unwrap_or(false))
    }

    pub(crate) fn is_directory(self, path: &[u8], budget: &mut Budget) -> Result<bool> {
        self.pay(WORK_PER_LOOKUP, path, budget)?;
        Ok(self.ask(path, |path| self.files.try_is_directory(path))?.unwrap_or(false))
    }

    /// `None` for a dangling link.
    pub(crate) fn metadata(self, path: &[u8], budget: &mut Budget) -> Result<Option<Metadata>> {
        self.pay(WORK_PER_LOOKUP, path, budget)?;
        self.ask(path, |path| self.files.metadata(path))
    }

    /// `None` if a glob passes over the directory.
    pub(crate) fn open(self, path: &[u8], budget: &mut Budget) -> Result<Option<Listing<'a>>> {
        self.pay_for_listing(path, budget)?;
        self.ask(path, |path| self.files.open(path))
    }

    pub(crate) fn pay_for_listing(self, path: &[u8], budget: &mut Budget) -> Result<()> {
        self.pay(WORK_PER_LISTING, path, budget)
    }

    /// Calls `visit` with each entry of the directory `path`, and says whether it could be read.
    pub(crate) fn list(
        self,
        path: &[u8],
        visit: impl FnMut(&[u8], FileKind) -> Result<()>,
    ) -> Result<bool> {
        Ok(self
            .read(path, |visitor| self.files.list(&self.locate(path), visitor), visit)?
            .is_some())
    }

    /// Lets `read` show entries of the directory `path` to `visit`, which stops it by failing.
    pub(crate) fn read<T>(
        self,
        path: &[u8],
        read: impl FnOnce(&mut Visitor<'_>) -> io::Result<T>,
        mut visit: impl FnMut(&[u8], FileKind) -> Result<()>,
    ) -> Result<Option<T>> {
        let mut failure = None;
        let answer = read(&mut |name, kind| match visit(name, kind) {
            Ok(()) => ControlFlow::Continue(()),
            Err(error) => {
                failure = Some(error);
                ControlFlow::Break(())
            }
        });
        failure.map_or_else(|| self.unless_absent(path, answer), Err)
    }

    /// Which of `.` and `..` the directory `path` offers. The top of a confined tree has no `..`,
    /// and is the only place where one of the two can be reached without the other.
    pub(crate) fn dot_entries(
        self,
        path: &[u8],
        budget: &mut Budget,
    ) -> Result<&'static [&'static [u8]]> {
        let is_confined_top = !self.exists(&joined(path, b".."), budget)?
            && self.exists(&joined(path, b"."), budget)?;
        Ok(if is_confined_top { &[b"."] } else { &[b".", b".."] })
    }

    fn ask<T>(self, path: &[u8], ask: impl FnOnce(&Path) -> io::Result<T>) -> Result<Option<T>> {
        self.unless_absent(path, ask(&self.locate(path)))
    }

    /// The answer about `path`, or `None` if a glob passes over it.
    fn unless_absent<T>(self, path: &[u8], answer: io::Result<T>) -> Result<Option<T>> {
        match answer {
            Ok(answer) => Ok(Some(answer)),
            Err(cause) if is_absent(&cause) => Ok(None),
            Err(cause) if is_too_long(&cause) && !self.may_exist(path) => Ok(None),
            Err(cause) => Err(failure(&self.locate(path), &cause)),
        }
    }

    /// Whether there may be a file at `path`, which is too long to ask about. A long sentence with
    /// a `?` in it is just not a file, but a very deep tree must not lose its files silently.
    #[cold]
    fn may_exist(self, path: &[u8]) -> bool {
        let mut length = 0;
        for name in path.split(|&byte| byte == b'/') {
            if name.len() > LONGEST_NAME {
                return false;
            }
            length += name.len() + 1;
            match self.files.try_exists(&self.locate(&path[..length.min(path.len())])) {
                Ok(true) => {}
                Ok(false) => return false,
                Err(cause) => return !is_absent(&cause),
            }
        }
        true
    }

    fn pay(self, work: usize, path: &[u8], budget: &mut Budget) -> Result<()> {
        let components = 1 + path.iter().filter(|&&byte| byte == b'/').count();
        budget.spend(Limit::Work, components.saturating_mul(self.files.work_per_component()))?;
        budget
            .spend(Limit::Work, path.len().saturating_mul(WORK_PER_PATH_BYTE).saturating_add(work))
    }

    /// The path by which the file system knows `path`.
    fn locate(self, path: &[u8]) -> Cow<'_, Path> {
        let path = if path.is_empty() { b".".to_path_lossy() } else { path.to_path_lossy() };
        match self.directory {
            Some(directory) => Cow::Owned(directory.join(path)),
            None => path,
        }
    }
}

#[cold]
fn failure(path: &Path, cause: &io::Error) -> Error {
    let kind = match cause.kind() {
        io::ErrorKind::Unsupported => ErrorKind::Unsupported,
        _ => ErrorKind::Io,
    };
    Error::new(kind, format!("a glob cannot read {path:?}: {cause}"))
        .with_help("matches may be missing, so none are given; mend the cause, or quote the word")
}

/// Adds `name` to `path`, with a slash between unless there is one.
pub(crate) fn append(path: &mut Vec<u8>, name: &[u8]) {
    if path.last().is_some_and(|&last| last != b'/') {
        path.push(b'/');
    }
    path.extend_from_slice(name);
}

pub(crate) fn joined(directory: &[u8], name: &[u8]) -> Vec<u8> {
    let mut path = Vec::with_capacity(directory.len() + 1 + name.len());
    path.extend_from_slice(directory);
    append(&mut path, name);
    path
}
