//! Templates, `.env` files and shell files.

use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyDict, PyList};
use shword::template::{self as templates, Forms, Quote, Renderer, Unset};
use shword::varfile::dotenv::{Dialect, Precedence, Reader};
use shword::varfile::{
    self,
    partial::{self, Partial},
};
use shword::{ErrorKind, Layered, Scope, Value};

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

/// The variables that a shell file, such as a PKGBUILD, sets. With partial=True, a command that
/// needs a program is passed over with a warning, and what depends on it is None.
#[pyfunction]
#[pyo3(signature = (path = None, *, text = None, partial = false, **options))]
pub(crate) fn read_recipe<'py>(
    py: Python<'py>,
    path: Option<Text>,
    text: Option<Text>,
    partial: bool,
    options: Option<&Bound<'py, PyDict>>,
) -> PyResult<Bound<'py, PyDict>> {
    let source = Source::new(py, path, text)?;
    let expander = options::expander(options, Base::Shell)?;
    let whole = |variables| (variables, Vec::new());
    let in_part = |file: Partial| (file.variables, file.warnings);
    let read = py.detach(|| match (&source, partial) {
        (Source::File(path), false) => varfile::from_path(path, &expander).map(whole),
        (Source::Text(text), false) => varfile::from_bytes(text, &expander).map(whole),
        (Source::File(path), true) => partial::from_path(path, &expander).map(in_part),
        (Source::Text(text), true) => partial::from_bytes(text, &expander).map(in_part),
    });
    let (variables, warnings) = read.map_err(|cause| file_error(py, &cause))?;
    error::warn(py, &warnings)?;
    let visible = Layered(&variables, expander.current_variables());
    let mut scope = Scope::new(&visible);
    let values = PyDict::new(py);
    for (name, _) in variables.iter_inserted() {
        match scope.value_of(name) {
            Value::Scalar(text) => values.set_item(name, Kind::Str.of(&text))?,
            Value::Indexed(array) => values
                .set_item(name, PyList::new(py, array.values().map(|it| Kind::Str.of(it)))?)?,
            Value::Associative(array) => {
                let entries = array
                    .iter_inserted()
                    .map(|(key, text)| (Kind::Str.of(key), Kind::Str.of(text)));
                values.set_item(name, entries.into_py_dict(py)?)?;
            }
            Value::Unknown(_) => values.set_item(name, py.None())?,
            _ => {}
        }
    }
    Ok(values)
}

fn file_error(py: Python<'_>, failure: &varfile::Error) -> PyErr {
    error::in_file(py, failure.cause(), failure.path(), failure.place())
}

/// A file, or the `text` that stands for its contents.
enum Source {
    File(PathBuf),
    Text(Text),
}

impl Source {
    fn new(py: Python<'_>, path: Option<Text>, text: Option<Text>) -> PyResult<Self> {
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
