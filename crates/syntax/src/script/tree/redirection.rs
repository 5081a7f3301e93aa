//! Redirections and here-documents.

use std::sync::{Arc, OnceLock};

use shword_word::Span;

use crate::RawWord;

/// `2>log`, `<<END` and the like.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Redirection<'a> {
    /// What is written before the operator.
    pub descriptor: Option<Descriptor<'a>>,
    /// The operator.
    pub operator: RedirectionOperator,
    /// The word after the operator. For a here-document it is the delimiter, which never expands.
    pub target: RawWord<'a>,
    /// Where it is written, without the body of a here-document.
    pub span: Span,
    /// The body comes after the end of the line, when this node is already in the tree.
    pub(crate) here_doc: Option<Arc<OnceLock<HereDoc>>>,
}

impl Redirection<'_> {
    /// The here-document of `<<` or `<<-`.
    pub fn here_doc(&self) -> Option<&HereDoc> {
        self.here_doc.as_ref()?.get()
    }
}

/// The file descriptor that is written before a redirection's operator.
#[derive(Clone, Debug)]
pub enum Descriptor<'a> {
    /// `2>…`
    Number(u32),
    /// What is in the braces of `{name}>…`. Bash picks a descriptor and assigns it there.
    Variable(Box<RawWord<'a>>),
}

/// The operator of a [`Redirection`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum RedirectionOperator {
    /// `<`
    Read,
    /// `>`
    Write,
    /// `>|`, which also writes under `noclobber`.
    Clobber,
    /// `>>`
    Append,
    /// `<>`
    ReadWrite,
    /// `&>`, for output and errors.
    WriteBoth,
    /// `&>>`, for output and errors.
    AppendBoth,
    /// `<&`
    CopyInput,
    /// `>&`. With a file's name in place of a number, it is `&>`.
    CopyOutput,
    /// `<<`
    HereDoc,
    /// `<<-`, which drops the tabs at the start of each line.
    IndentedHereDoc,
    /// `<<<`
    HereString,
}

impl RedirectionOperator {
    /// The operator as it is written.
    pub const fn text(self) -> &'static str {
        match self {
            Self::Read => "<",
            Self::Write => ">",
            Self::Clobber => ">|",
            Self::Append => ">>",
            Self::ReadWrite => "<>",
            Self::WriteBoth => "&>",
            Self::AppendBoth => "&>>",
            Self::CopyInput => "<&",
            Self::CopyOutput => ">&",
            Self::HereDoc => "<<",
            Self::IndentedHereDoc => "<<-",
            Self::HereString => "<<<",
        }
    }

    /// The descriptor that is redirected if none is written: 0 or 1.
    pub const fn default_descriptor(self) -> u32 {
        if self.text().as_bytes()[0] == b'<' { 0 } else { 1 }
    }
}

/// The lines of a here-document.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct HereDoc {
    /// The lines before the delimiter, without the tabs that `<<-` drops. Bash looks into them
    /// only when the command runs, so they are still to be read with
    /// [`Grammar::HereDoc`](crate::Grammar::HereDoc).
    pub body: RawWord<'static>,
    /// Whether a part of the delimiter is quoted, so that nothing in the body expands.
    pub is_quoted: bool,
    /// Whether the delimiter was found. If not, bash warns, and takes the rest of the text.
    pub is_closed: bool,
}
