//! `split`, `quote` and `join`.

use pyo3::prelude::*;
use pyo3::types::PyList;
use shword_binding::quoting;

use crate::error;
use crate::text::{Kind, Text, Texts};

/// Cuts text into words by POSIX quoting, and expands nothing.
#[pyfunction]
pub(crate) fn split(py: Python<'_>, text: Text) -> PyResult<Bound<'_, PyList>> {
    let words = quoting::split(text.as_ref()).map_err(|it| error::in_text(py, it, &text))?;
    PyList::new(py, words.iter().map(|word| text.kind().of(word)))
}

/// The word as text that dash, bash and split read back.
#[pyfunction]
pub(crate) fn quote(py: Python<'_>, word: Text) -> PyResult<Bound<'_, PyAny>> {
    let quoted = quoting::quote(word.as_ref()).map_err(|it| error::in_text(py, it, &word))?;
    word.kind().of(&quoted).into_pyobject(py)
}

/// The words as a command line that dash, bash and split read back. It is bytes if they all are.
#[pyfunction]
pub(crate) fn join(py: Python<'_>, words: Texts) -> PyResult<Bound<'_, PyAny>> {
    let is_bytes = !words.0.is_empty() && words.0.iter().all(|word| word.kind() == Kind::Bytes);
    let line = quoting::join(&words.0).map_err(|it| error::plain(py, it))?;
    if is_bytes { Kind::Bytes } else { Kind::Str }.of(&line).into_pyobject(py)
}
