//! shword's errors and warnings as Python's. The classes are in `python/shword/errors.py`.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use shword::ErrorKind;
use shword_binding::{Failure, Problem, Unit, Warned};

use crate::text::{Kind, Text};

/// The exception for `failure`, whose span may be in `text`.
pub(crate) fn in_text(py: Python<'_>, failure: impl Into<Failure>, text: &Text) -> PyErr {
    raise(py, failure.into(), text.as_ref(), text.kind().unit())
}

/// The exception for a `failure` that is in a file or a template, or has no place.
pub(crate) fn plain(py: Python<'_>, failure: impl Into<Failure>) -> PyErr {
    raise(py, failure.into(), b"", Unit::CodePoints)
}

fn raise(py: Python<'_>, failure: Failure, text: &[u8], unit: Unit) -> PyErr {
    let problem = match failure {
        Failure::Usage(message) => return PyValueError::new_err(message),
        Failure::Problem(problem) => problem,
    };
    let Problem { cause, summary, file, place } = &*problem;
    let build = || {
        let exception = py.import("shword.errors")?.call_method1("Error", (summary,))?;
        let help = match cause.kind() {
            ErrorKind::Denied => Some("if you trust the text, pass allow_commands=True"),
            ErrorKind::Limit(_) => Some("if the text is right, raise the limit with `limits`"),
            _ => cause.help(),
        };
        exception.setattr("kind", cause.kind().name())?;
        exception.setattr("message", cause.message())?;
        exception.setattr("help", help)?;
        exception.setattr("span", problem.span(text, unit).map(<(_, _)>::from))?;
        exception.setattr("filename", file.as_ref().map(|path| path.as_os_str()))?;
        if let Some(place) = place {
            exception.setattr("line", place.line)?;
            exception.setattr("column", place.column)?;
            exception.setattr("excerpt", Kind::Str.of(&place.excerpt))?;
        }
        Ok(PyErr::from_value(exception))
    };
    build().unwrap_or_else(|failure: PyErr| failure)
}

/// Issues a `ShellWarning` for each of `messages`. The caller's filters may make one an error.
pub(crate) fn warn<'a>(py: Python<'_>, messages: impl Iterator<Item = &'a str>) -> PyResult<()> {
    for message in messages {
        let category = py.import("shword.errors")?.getattr("ShellWarning")?;
        py.import("warnings")?.call_method1("warn", (message, category))?;
    }
    Ok(())
}

/// Runs `read` without the GIL, and gives its result after its warnings.
pub(crate) fn warned<T: Send>(
    py: Python<'_>,
    read: impl FnOnce() -> shword_binding::Result<Warned<T>> + Send,
) -> PyResult<T> {
    let (result, warnings) = py.detach(read).map_err(|failure| plain(py, failure))?;
    warn(py, warnings.iter().map(|warning| warning.summary.as_str())).map(|()| result)
}
