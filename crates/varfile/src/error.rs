use std::path::{Path, PathBuf};
use std::{fmt, io};

use memchr::{memchr, memchr_iter, memrchr};
use shword_word::{Place, Span};

/// Why a file could not be read, or a warning about it. It prints as `file:line:column: message`.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub struct Error {
    cause: shword_word::Error,
    path: Option<PathBuf>,
    place: Option<Place>,
    io_kind: Option<io::ErrorKind>,
}

impl Error {
    pub(crate) fn new(cause: shword_word::Error) -> Self {
        Self { cause, path: None, place: None, io_kind: None }
    }

    pub(crate) fn with_io_kind(self, kind: io::ErrorKind) -> Self {
        Self { io_kind: Some(kind), ..self }
    }

    /// The error for a `cause` whose span is in `text`.
    pub(crate) fn in_text(cause: shword_word::Error, text: &[u8]) -> Self {
        let Some(span) = cause.span() else { return Self::new(cause) };
        let at = span.start.min(text.len());
        let start = memrchr(b'\n', &text[..at]).map_or(0, |newline| newline + 1);
        let end = memchr(b'\n', &text[at..]).map_or(text.len(), |len| at + len);
        let line = memchr_iter(b'\n', &text[..at]).count() as u64 + 1;
        let column = String::from_utf8_lossy(&text[start..at]).chars().count() as u64 + 1;
        let place = Place::new(line, column, text[start..end].to_vec());
        let cause = cause.at(at - start..span.end.clamp(at, end) - start);
        Self { place: Some(place), ..Self::new(cause) }
    }

    /// Shows `excerpt` in place of the line, with the cause at `span` in it.
    pub(crate) fn with_excerpt(self, excerpt: Vec<u8>, span: Span) -> Self {
        let place = self.place.map(|place| Place::new(place.line, place.column, excerpt));
        Self { cause: self.cause.at(span), place, ..self }
    }

    pub(crate) fn in_file(self, path: &Path) -> Self {
        Self { path: Some(path.to_owned()), ..self }
    }

    /// The kind, the message and the likely fix. Its span is in the excerpt of the place.
    pub fn cause(&self) -> &shword_word::Error {
        &self.cause
    }

    /// Why the system could not read the file itself, if that is the cause.
    ///
    /// ```
    /// use shword_pipeline::Expander;
    /// use shword_varfile::dotenv;
    ///
    /// let error = dotenv::from_path("no/such/.env", &Expander::new()).unwrap_err();
    /// assert_eq!(error.io_kind(), Some(std::io::ErrorKind::NotFound));
    /// ```
    pub fn io_kind(&self) -> Option<io::ErrorKind> {
        self.io_kind
    }

    /// The file, if the text came from one.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// The place, unless the error concerns the whole file.
    pub fn place(&self) -> Option<&Place> {
        self.place.as_ref()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(path) = &self.path {
            write!(f, "{}:", path.display())?;
        }
        if let Some(place) = &self.place {
            write!(f, "{place}:")?;
        }
        let gap = if self.path.is_some() || self.place.is_some() { " " } else { "" };
        write!(f, "{gap}{}", self.cause)
    }
}
