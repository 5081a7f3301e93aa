//! `inspect`, whose report is that of `shword inspect --json`.

use pyo3::prelude::*;
use pyo3::types::PyDict;
use shword_binding::Inspect;

use crate::options::{self, Base};
use crate::text::Text;
use crate::{error, objects};

/// Lists what shell text would run, read, assign and glob. It runs nothing and reads no file.
#[pyfunction]
#[pyo3(signature = (text, *, context = "script", assume_unset = false, **options))]
pub(crate) fn inspect<'py>(
    py: Python<'py>,
    text: Text,
    context: &str,
    assume_unset: bool,
    options: Option<&Bound<'py, PyDict>>,
) -> PyResult<Bound<'py, PyAny>> {
    let expander = options::expander(options, Base::Environment)?;
    let inspect = Inspect { context, assume_unset };
    // Even a short script can hold a long loop.
    let report = py.detach(|| inspect.report(text.as_ref(), text.kind().unit(), &expander));
    objects::of(py, &report.map_err(|failure| error::in_text(py, failure, &text))?)
}
