//! Keeps a value as text in the file that it goes into.
//!
//! How a value must be written depends on the text on both sides of it. So values wait in a
//! [`Draft`] until their format has seen enough.

mod json;
mod xml;

use shword_syntax::{Draft, Ending, Refusal, ScriptFiller};
use shword_word::{Error, ErrorKind, Result};

/// How the text of variables is quoted. The template's own text, defaults included, never is.
///
/// A value that no quoting would keep as text in its place is an error. The template is taken to
/// begin at the top level of its format, or in XML as the text of an element.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quote {
    /// Not at all.
    #[default]
    None,
    /// For the inside of a JSON string, as in `"${NAME}"`. Outside one, a value must be exactly one
    /// JSON value, or a piece of a number.
    Json,
    /// For the text of an XML element, an attribute in either kind of quotes, or a CDATA section.
    Xml,
    /// For a shell script, to suit the quotes or the here-document around the reference.
    Shell,
}

/// Where a document is, after all that has been written of it.
pub(crate) enum Format {
    Json(json::State),
    Xml(xml::Writer),
    Shell(ScriptFiller),
}

impl Format {
    pub(crate) fn new(quote: Quote) -> Option<Self> {
        match quote {
            Quote::None => None,
            Quote::Json => Some(Self::Json(json::State::default())),
            Quote::Xml => Some(Self::Xml(xml::Writer::default())),
            Quote::Shell => Some(Self::Shell(ScriptFiller::default())),
        }
    }

    /// Appends as much of `draft` to `out` as need not wait, and gives its length in the draft.
    pub(crate) fn fill(
        &mut self,
        draft: &Draft,
        ending: Ending,
        out: &mut Vec<u8>,
    ) -> Result<usize, Refusal> {
        match self {
            Self::Json(state) => state.fill(draft, ending, out),
            Self::Xml(writer) => writer.fill(draft, ending, out),
            Self::Shell(filler) => filler.fill(draft, ending, out),
        }
    }
}

#[inline]
pub(crate) fn as_text<'v>(value: &'v [u8], format: &str) -> Result<&'v str> {
    std::str::from_utf8(value).map_err(|_| {
        let message = format!("this value is not UTF-8, so {format} cannot hold it");
        Error::new(ErrorKind::Encoding, message)
            .with_help("convert the value to UTF-8; to slice it by characters, set LANG=C.UTF-8")
    })
}

fn refused(message: &'static str, help: &'static str) -> Error {
    Error::new(ErrorKind::Unsupported, message).with_help(help)
}
