//! Templates, `.env` files and shell files.

use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::PyDict;
use shword::ErrorKind;
use shword::template::{self as templates, Forms, Quote, Renderer, Unset};
use shword::varfile::dotenv::{Dialect, Precedence, Reader};

use crate::error::{self, choose};
use crate::options::{self, Base};
use crate::patterns::refused;
use crate::text::{Kind, Text, Texts};

const FORMS: [(&str, Forms); 4] = [
    ("plain", Forms::Variables),
    ("braces", Forms::Braced),
    ("value", Forms::Value),
    ("heredoc", Forms::HereDoc),
];
const UNSET: [(&str, Unset); 3] =
    [("empty", Unset::Expand), ("keep", Unset::Keep), ("error", Unset::Refuse)];
const QUOTES: [(&str, Quote); 4] =
    [("none", Quote::None), ("json", Quote::Json), ("shell", Quote::Shell), ("xml", Quote::Xml)];
const DIALECTS: [(&str, Dialect); 3] =
    [("standard", Dialect::Standard), ("compose", Dialect::Compose), ("literal", Dialect::Literal)];

/// Expands $NAME and ${...} in the text of a template, and copies all else.
#[pyfunction]
#[pyo3(signature = (text, *, context = "plain", unset = "empty", quote = "none", only = None, **options))]
pub(crate) fn template<'py>(
    py: Python<'py>,
    text: Text,
    context: &str,
    unset: &str,
    quote: &str,
    only: Option<Texts>,
    options: Option<&Bound<'py, PyDict>>,
) -> PyResult<Bound<'py, PyAny>> {
    let mut renderer = Renderer::new(options::expander(options, Base::Environment)?)
        .forms(choose("context", context, &FORMS)?)
        .unset(choose("unset", unset, &UNSET)?)
        .quote(choose("quote", quote, &QUOTES)?);
    if let Some(Texts(patterns)) = only {
        // An empty list selects nothing, and no name matches the empty pattern.
        for pattern in patterns.iter().map(AsRef::as_ref).chain([&b""[..]]) {
            renderer = renderer.only(pattern).map_err(|cause| refused(py, &cause))?;
        }
    }
    let mut output = Vec::new();
    let rendered = py.detach(|| renderer.render(text.as_ref(), &mut output));
    error::warn(py, &rendered.map_err(|cause| template_error(py, &cause))?)?;
    text.kind().of(&output).into_pyobject(py)
}

fn template_error(py: Python<'_>, failure: &templates::Error) -> PyErr {
    let first = match failure {
        templates::Error::Reference(first) => Some(first),
        templates::Error::Unset { references, .. } => references.first(),
        _ => None,
    };
    let Some(first) = first else {
        return error::plain(py, ErrorKind::Encoding, failure.to_string());
    };
    let exception = error::in_file(py, first.cause(), None, Some(first.place()));
    // The attributes are those of the first reference, and the text lists them all.
    exception.value(py).setattr("args", (failure.to_string(),)).err().unwrap_or(exception)
}

/// The keys and values of a .env file, in its order. The environment is not changed.
#[pyfunction]
#[pyo3(signature = (path = None, *, text = None, dialect = "standard", r#override = false, **options))]
pub(crate) fn read_env<'py>(
    py: Python<'py>,
    path: Option<Text>,
    text: Option<Text>,
    dialect: &str,
    r#override: bool,
    options: Option<&Bound<'py, PyDict>>,
) -> PyResult<Bound<'py, PyDict>> {
    let source = Source::new(py, path, text)?;
    let expander = options::expander(options, Base::Environment)?;
    let precedence = if r#override { Precedence::File } else { Precedence::Environment };
    let reader =
        Reader::new().dialect(choose("dialect", dialect, &DIALECTS)?).precedence(precedence);
    let read = py.detach(|| match &source {
        Source::File(path) => reader.read_path(path, &expander),
        Source::Text(text) => reader.read_bytes(text, &expander),
    });
    let file = read.map_err(|cause| file_error(py, &cause))?;
    error::warn(py, file.warnings())?;
    let values = PyDict::new(py);
    file.iter().try_for_each(|(key, value)| values.set_item(key, Kind::Str.of(value)))?;
    Ok(values)
}

pub(crate) fn file_error(py: Python<'_>, failure: &shword::varfile::Error) -> PyErr {
    error::in_file(py, failure.cause(), failure.path(), failure.place())
}

/// A file, or the `text` that stands for its contents.
pub(crate) enum Source {
    File(PathBuf),
    Text(Text),
}

impl Source {
    pub(crate) fn new(py: Python<'_>, path: Option<Text>, text: Option<Text>) -> PyResult<Self> {
        match (path, text) {
            (Some(path), None) => {
                // Callers expect `FileNotFoundError` for a file that is missing.
                py.import("os")?.call_method1("stat", (path.kind().of(path.as_ref()),))?;
                Ok(Self::File(path.to_path()?))
            }
            (None, Some(text)) => Ok(Self::Text(text)),
            _ => Err(pyo3::exceptions::PyTypeError::new_err("give either a path or text=")),
        }
    }
}
