//! A glob gives everything, or an error.

#[cfg_attr(unix, expect(dead_code, reason = "nothing here is on disk"))]
mod common;

use std::io;
use std::path::Path;

use common::{matches, options};
use shword_glob::{FileSystem, Globber, MemoryFileSystem, Visitor};
use shword_word::{Budget, ErrorKind, Fields};

/// Answers every question about `bad`, or about what is in it, with an error of one kind.
struct Failing(MemoryFileSystem, io::ErrorKind);

impl Failing {
    fn new(kind: io::ErrorKind) -> Self {
        let many = (0..200).map(|number| format!("many/{number}/x"));
        Self(many.chain(["a/f".into(), "bad/f".into()]).collect(), kind)
    }

    fn check(&self, path: &Path) -> io::Result<()> {
        if path.starts_with("bad") { Err(self.1.into()) } else { Ok(()) }
    }
}

impl FileSystem for Failing {
    fn list(&self, directory: &Path, visit: &mut Visitor<'_>) -> io::Result<()> {
        self.0.list(directory, visit).and(self.check(directory))
    }
    fn exists(&self, _: &Path) -> bool {
        unreachable!("a glob asks the question that can fail")
    }
    fn is_directory(&self, _: &Path) -> bool {
        unreachable!("a glob asks the question that can fail")
    }
    fn try_exists(&self, path: &Path) -> io::Result<bool> {
        self.check(path).map(|()| self.0.exists(path))
    }
    fn try_is_directory(&self, path: &Path) -> io::Result<bool> {
        self.check(path).map(|()| self.0.is_directory(path))
    }
}

#[test]
fn a_failure_of_any_question_is_an_error_that_names_the_path() {
    let files = Failing::new(io::ErrorKind::OutOfMemory);
    for pattern in ["*/?", "*/f", "*/", "**/[f]", "bad/**"] {
        for threads in [1, 3] {
            let globber = Globber::new(&files).options(options("globstar")).threads(threads);
            let mut fields = Fields::new();
            let outcome = globber.expand(pattern.as_bytes(), &mut Budget::default(), &mut fields);
            let error = outcome.unwrap_err();
            assert_eq!((error.kind(), fields.len()), (ErrorKind::Io, 0), "{pattern}");
            assert!(error.message().contains("\"bad"), "{error}");
        }
    }
}

#[test]
fn what_is_missing_closed_or_no_directory_is_passed_over() {
    use io::ErrorKind::{NotADirectory, NotFound, PermissionDenied};
    for files in [NotFound, PermissionDenied, NotADirectory].map(Failing::new) {
        assert_eq!(matches(&Globber::new(&files), "*/f"), "a/f");
        assert_eq!(matches(&Globber::new(&files), "*/"), "a/ many/");
    }
}

#[test]
fn sorting_by_size_needs_a_file_system_that_knows_sizes() {
    let files = Failing::new(io::ErrorKind::NotFound);
    let globber = Globber::new(&files).sort(b"size");
    let error = globber.expand(b"*", &mut Budget::default(), &mut Fields::new()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Unsupported);
}
