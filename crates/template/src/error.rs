use std::io;

use shword_word::Place;

/// Why a template could not be filled in.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The reader failed.
    #[error("cannot read the template: {0}")]
    Read(io::Error),
    /// The writer failed.
    #[error("cannot write the result: {0}")]
    Write(io::Error),
    /// The template is in the encoding of this name, which is UTF-32.
    #[error("the template is in {0}; convert it to UTF-8 first")]
    Encoding(&'static str),
    /// A reference could not be expanded.
    #[error(transparent)]
    Reference(Diagnostic),
    /// Variables have no value, under [`Unset::Refuse`](crate::Unset::Refuse).
    #[error("{}", lines(.references))]
    #[non_exhaustive]
    Unset {
        /// The first 1,000 references to them, then the first to each further variable, up to
        /// 10,000 in all.
        references: Vec<Diagnostic>,
        /// How many more references there are.
        omitted: u64,
    },
}

fn lines(diagnostics: &[Diagnostic]) -> String {
    diagnostics.iter().map(Diagnostic::to_string).collect::<Vec<_>>().join("\n")
}

/// An error or a warning, with its place in the template.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{place}: {cause}")]
pub struct Diagnostic {
    pub(crate) cause: shword_word::Error,
    pub(crate) place: Place,
}

impl Diagnostic {
    /// The kind, the message and the help. Its span is in the excerpt of the place.
    pub fn cause(&self) -> &shword_word::Error {
        &self.cause
    }

    /// The line and the column.
    pub fn place(&self) -> &Place {
        &self.place
    }
}
