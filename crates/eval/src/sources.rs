//! Which files a `source` may be followed into, and which are taken on trust.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;

use shword_pattern::{PathOptions, PathPattern};
use shword_word::{Error, ErrorKind, Limit, Limits, Result};

use crate::Decoder;

type Reader<'r> = dyn Fn(&Path) -> io::Result<Vec<u8>> + Send + Sync + 'r;

/// What is known of the files that a script sources. By default, nothing.
#[derive(Clone, Default)]
#[must_use]
pub struct Sources<'r> {
    pub(crate) reader: Option<Arc<Reader<'r>>>,
    trusted: Vec<PathPattern>,
    /// Turns the bytes of a file into text. An inspection takes them as they are, as bash does.
    pub(crate) decoder: Option<Decoder>,
}

impl<'r> Sources<'r> {
    /// Follows a `source` into its file, if the path is known and has a slash. `reader` is given
    /// that path, made absolute where the directory is known. [`regular_files`] reads the disk.
    ///
    /// The file is assumed to stay as it is, and so is unknown if the script redirects output to
    /// it.
    pub fn follow(self, reader: impl Fn(&Path) -> io::Result<Vec<u8>> + Send + Sync + 'r) -> Self {
        Self { reader: Some(Arc::new(reader)), ..self }
    }

    /// Takes each file whose path matches `pattern` to run nothing, and to change nothing that the
    /// script reads. The path is taken as `source` is given it. `*` and `**` match hidden names
    /// too.
    ///
    /// # Errors
    ///
    /// The pattern is too large or too deeply nested.
    pub fn trust(mut self, pattern: impl AsRef<[u8]>) -> Result<Self> {
        let pattern = PathPattern::with_options(pattern, &PathOptions::default().dotglob(true));
        let refused = |error: shword_pattern::Error| {
            Error::new(ErrorKind::Syntax, error.to_string()).with_help("use a simpler pattern")
        };
        self.trusted.push(pattern.map_err(refused)?);
        Ok(self)
    }

    pub(crate) fn trusts(&self, path: &[u8]) -> bool {
        self.trusted.iter().any(|pattern| pattern.is_match(path))
    }

    /// Whether any file is followed or trusted.
    pub(crate) fn has_any(&self) -> bool {
        self.reader.is_some() || !self.trusted.is_empty()
    }
}

impl std::fmt::Debug for Sources<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = f.debug_struct("Sources");
        fields.field("is_followed", &self.reader.is_some()).field("trusted", &self.trusted).finish()
    }
}

/// A reader for [`Sources::follow`] that takes regular files from the disk. It refuses a pipe or a
/// device, and reads no more than one byte past the `bytes` limit.
pub fn regular_files(limits: Limits) -> impl Fn(&Path) -> io::Result<Vec<u8>> + Send + Sync {
    move |path| {
        // Opening a pipe would wait for a writer. What is under these is another file for each
        // process.
        let is_own = |it: &Path| {
            it.starts_with("/proc") || it.starts_with("/dev") && !it.starts_with("/dev/shm")
        };
        if is_own(path) || !path.metadata()?.is_file() || is_own(&path.canonicalize()?) {
            return Err(io::Error::new(io::ErrorKind::InvalidInput, "it is not a regular file"));
        }
        let mut bytes = Vec::new();
        File::open(path)?
            .take(limits.get(Limit::Bytes).saturating_add(1))
            .read_to_end(&mut bytes)?;
        Ok(bytes)
    }
}
