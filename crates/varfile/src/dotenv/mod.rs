//! `.env` files: `KEY=value` lines that were not written for a shell.
//!
//! ```
//! use shword_pipeline::Expander;
//! use shword_varfile::dotenv;
//!
//! let text = "NAME = Bob's Shop # the title\nURL=https://${HOST:-localhost}/?a=1&b=2";
//! let file = dotenv::from_bytes(text, &Expander::new())?;
//! assert_eq!(file.value("NAME"), Some(&b"Bob's Shop"[..]));
//! assert_eq!(Expander::new().variables(file).string("$URL")?, "https://localhost/?a=1&b=2");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The expander's variables are the environment: references see them, and they win over the file.
//! Its limits hold for the file as a whole. No command runs, and the process is not changed.

mod blanks;
mod compose;
mod env_file;
mod environment;
mod key;
mod lines;
mod loader;
mod node;
mod references;
mod secrets;

use std::fmt;
use std::path::Path;

use shword_pipeline::Expander;
use shword_word::{VariableMap, Variables};

use crate::Error;
pub use env_file::EnvFile;
use loader::Loader;
use secrets::LineStart;

/// Reads the `.env` file at `path`. [`Reader`] has the other choices.
///
/// # Errors
///
/// The file cannot be read, or it fails as in [`from_bytes`].
pub fn from_path(path: impl AsRef<Path>, expander: &Expander<'_>) -> Result<EnvFile, Error> {
    Reader::new().read_path(path, expander)
}

/// Reads the contents of a `.env` file.
///
/// # Errors
///
/// The bytes are not text, a line is not `KEY=value`, a quote or `${` is never closed, a
/// `${NAME:?}` has no value, or a limit is passed. Values are hidden in the error's excerpt.
pub fn from_bytes(bytes: impl AsRef<[u8]>, expander: &Expander<'_>) -> Result<EnvFile, Error> {
    Reader::new().read_bytes(bytes, expander)
}

/// The rules by which a file is read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dialect {
    /// References have bash's operators. `$$`, and a `$name` that is unset, stay as written.
    #[default]
    Standard,
    /// Docker Compose's rules: `$$` is one `$`, and a `$name` that is unset gives nothing.
    Compose,
    /// Like `Standard`, with no references.
    Literal,
    /// The rules of the Node.js packages dotenv 16 and dotenv-expand 12: backticks are quotes, any
    /// `#` begins a comment, `\$` is a plain `$`, and references expand in all kinds of quotes.
    Node,
}

/// Which value a key gets if the environment has it too.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Precedence {
    /// The environment's.
    #[default]
    Environment,
    /// The file's.
    File,
}

/// Reads `.env` files with other choices than those of [`from_path`].
///
/// ```
/// use shword_pipeline::Expander;
/// use shword_varfile::dotenv::{Dialect, Precedence, Reader};
///
/// let environment = Expander::new().variables([("PORT", "80")]);
/// let reader = Reader::new().dialect(Dialect::Compose).precedence(Precedence::File);
/// let shared = reader.read_bytes("PORT=8080\nHOST=db", &environment)?;
/// let local = reader.after(&shared).read_bytes("URL=$$$HOST", &environment)?;
/// assert_eq!(shared.value("PORT"), Some(&b"8080"[..]));
/// assert_eq!(local.value("URL"), Some(&b"$db"[..]));
/// # Ok::<(), shword_varfile::Error>(())
/// ```
#[derive(Clone, Copy)]
#[must_use]
pub struct Reader<'e> {
    dialect: Dialect,
    precedence: Precedence,
    earlier: &'e dyn Variables,
}

impl Reader<'_> {
    /// A reader of the standard dialect, for which the environment wins.
    pub fn new() -> Self {
        static NONE: VariableMap = VariableMap::new();
        Self { dialect: Dialect::Standard, precedence: Precedence::Environment, earlier: &NONE }
    }

    /// Sets the rules by which files are read.
    pub fn dialect(self, dialect: Dialect) -> Self {
        Self { dialect, ..self }
    }

    /// Sets which value wins.
    pub fn precedence(self, precedence: Precedence) -> Self {
        Self { precedence, ..self }
    }

    /// Lets references see what `earlier` files gave. Unlike the environment, those never win.
    pub fn after(self, earlier: &dyn Variables) -> Reader<'_> {
        Reader { dialect: self.dialect, precedence: self.precedence, earlier }
    }

    /// Reads the file at `path`. A relative path starts in the process's directory.
    ///
    /// # Errors
    ///
    /// As for [`from_path`].
    pub fn read_path(
        &self,
        path: impl AsRef<Path>,
        expander: &Expander<'_>,
    ) -> Result<EnvFile, Error> {
        let path = path.as_ref();
        crate::file::read(path, &expander.current_settings().limits)
            .and_then(|bytes| self.read_bytes(bytes, expander))
            .map(|file| file.in_file(path))
            .map_err(|error| error.in_file(path))
    }

    /// Reads the contents of a file.
    ///
    /// # Errors
    ///
    /// As for [`from_bytes`].
    pub fn read_bytes(
        &self,
        bytes: impl AsRef<[u8]>,
        expander: &Expander<'_>,
    ) -> Result<EnvFile, Error> {
        let mut text = crate::decode::decode(bytes.as_ref())
            .map_err(|error| secrets::hide(error, LineStart::Key))?;
        // There a CR ends a line even in a file that has other line ends too.
        if self.dialect == Dialect::Node && text.contains(&b'\r') {
            text.to_mut().iter_mut().filter(|byte| **byte == b'\r').for_each(|byte| *byte = b'\n');
        }
        let mut loader = Loader::new(&text, self, expander);
        let read = match self.dialect {
            Dialect::Standard | Dialect::Literal => lines::read(&mut loader),
            Dialect::Compose => compose::read(&mut loader),
            Dialect::Node => node::read(&mut loader),
        };
        loader.finish(read)
    }
}

impl Default for Reader<'_> {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Reader<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reader")
            .field("dialect", &self.dialect)
            .field("precedence", &self.precedence)
            .finish_non_exhaustive()
    }
}
