//! shword's errors and warnings as Python's. The classes are in `python/shword/errors.py`.

use std::path::Path;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use shword::{ErrorKind, Place};

use crate::text::{Kind, Text};

/// The exception for `error`, whose span is in `text`.
pub(crate) fn in_text(py: Python<'_>, error: &shword::Error, text: &Text) -> PyErr {
    raise(py, error, error.message(), |exception| {
        exception.setattr("span", error.span().map(|span| text.kind().indexes(text.as_ref(), span)))
    })
}

/// The exception for `error`, whose span is in the excerpt of `place`.
pub(crate) fn in_file(
    py: Python<'_>,
    error: &shword::Error,
    file: Option<&Path>,
    place: Option<&Place>,
) -> PyErr {
    let parts = [file.map(|it| it.display().to_string()), place.map(Place::to_string)];
    let prefix = parts.into_iter().flatten().map(|part| part + ":").collect::<String>();
    raise(py, error, format!("{prefix} {error}").trim_start(), |exception| {
        exception.setattr("filename", file.map(Path::as_os_str))?;
        let Some(Place { line, column, excerpt, .. }) = place else { return Ok(()) };
        exception.setattr("line", line)?;
        exception.setattr("column", column)?;
        exception.setattr("excerpt", Kind::Str.of(excerpt))?;
        exception.setattr("span", error.span().map(|span| Kind::Str.indexes(excerpt, span)))
    })
}

/// The exception for an error that has no place.
pub(crate) fn plain(py: Python<'_>, kind: ErrorKind, message: String) -> PyErr {
    in_file(py, &shword::Error::new(kind, message), None, None)
}

fn raise<'py>(
    py: Python<'py>,
    error: &shword::Error,
    summary: &str,
    add_place: impl FnOnce(&Bound<'py, PyAny>) -> PyResult<()>,
) -> PyErr {
    let build = || {
        let exception = py.import("shword.errors")?.call_method1("Error", (summary,))?;
        let help = match error.kind() {
            ErrorKind::Denied => Some("if you trust the text, pass allow_commands=True"),
            ErrorKind::Limit(_) => Some("if the text is right, raise the limit with `limits`"),
            _ => error.help(),
        };
        exception.setattr("kind", error.kind().name())?;
        exception.setattr("message", error.message())?;
        exception.setattr("help", help)?;
        add_place(&exception)?;
        Ok(PyErr::from_value(exception))
    };
    build().unwrap_or_else(|failure: PyErr| failure)
}

/// Issues a `ShellWarning` for each of `warnings`. The caller's filters may make one an error.
pub(crate) fn warn(py: Python<'_>, warnings: &[impl ToString]) -> PyResult<()> {
    for warning in warnings {
        let category = py.import("shword.errors")?.getattr("ShellWarning")?;
        py.import("warnings")?.call_method1("warn", (warning.to_string(), category))?;
    }
    Ok(())
}

/// The choice called `name`, for the keyword `keyword`.
pub(crate) fn choose<T: Copy>(keyword: &str, name: &str, choices: &[(&str, T)]) -> PyResult<T> {
    let found = choices.iter().find(|(known, _)| *known == name).map(|&(_, choice)| choice);
    found.ok_or_else(|| {
        let known: Vec<_> = choices.iter().map(|(known, _)| known).collect();
        PyValueError::new_err(format!("{keyword}: {name:?} is not one of {known:?}"))
    })
}
