//! Templates, `.env` files and shell files.

use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::PyDict;
use shword_binding::{self as binding, Template};

use crate::options::{self, Base};
use crate::text::{Text, Texts};
use crate::{error, objects};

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
    let expander = options::expander(options, Base::Environment)?;
    let template = Template { context, unset, quote, only: only.map(Texts::into_vecs) };
    let output = error::warned(py, || template.render(text.as_ref(), expander))?;
    text.kind().of(&output).into_pyobject(py)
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
) -> PyResult<Bound<'py, PyAny>> {
    let source = Source::new(py, path, text)?;
    let expander = options::expander(options, Base::Environment)?;
    let read = || binding::read_env(source.shared(), dialect, r#override, &expander);
    objects::of(py, &error::warned(py, read)?)
}

/// The variables that a shell file, such as a PKGBUILD, sets. With partial=True, a command that
/// needs a program is passed over with a warning, and what depends on it is None.
#[pyfunction]
#[pyo3(signature = (path = None, *, text = None, partial = false, follow_source = false, trust_source = None, **options))]
pub(crate) fn read_recipe<'py>(
    py: Python<'py>,
    path: Option<Text>,
    text: Option<Text>,
    partial: bool,
    follow_source: bool,
    trust_source: Option<Texts>,
    options: Option<&Bound<'py, PyDict>>,
) -> PyResult<Bound<'py, PyAny>> {
    let source = Source::new(py, path, text)?;
    let expander = options::expander(options, Base::Shell)?;
    let sources = options::sources(py, follow_source, trust_source, &expander)?;
    let read = || binding::read_recipe(source.shared(), partial, &sources, &expander);
    objects::of(py, &error::warned(py, read)?)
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

    fn shared(&self) -> binding::Source<'_> {
        match self {
            Self::File(path) => binding::Source::File(path),
            Self::Text(text) => binding::Source::Contents(text.as_ref(), None),
        }
    }
}
