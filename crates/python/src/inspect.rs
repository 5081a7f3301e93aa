//! `inspect`, whose report is that of `shword inspect --json`.

use pyo3::prelude::*;
use pyo3::types::PyDict;
use shword_binding::Inspect;

use crate::options::{self, Base};
use crate::text::{Text, Texts};
use crate::{error, objects};

/// Lists what shell text would run, read, assign and glob. It runs nothing, and reads a file only
/// with follow_source=True.
#[pyfunction]
#[pyo3(signature = (text, *, context = "script", assume_unset = false, wrappers = None, follow_source = false, trust_source = None, **options))]
#[expect(clippy::too_many_arguments, reason = "they are Python's keywords")]
pub(crate) fn inspect<'py>(
    py: Python<'py>,
    text: Text,
    context: &str,
    assume_unset: bool,
    wrappers: Option<Texts>,
    follow_source: bool,
    trust_source: Option<Texts>,
    options: Option<&Bound<'py, PyDict>>,
) -> PyResult<Bound<'py, PyAny>> {
    let expander = options::expander(options, Base::Inspection)?;
    let sources = options::sources(py, follow_source, trust_source, &expander)?;
    let wrappers = wrappers.map(Texts::into_vecs).unwrap_or_default();
    let inspect = Inspect { context, assume_unset, wrappers, sources };
    // Even a short script can hold a long loop.
    let report = py.detach(|| inspect.report(text.as_ref(), text.kind().unit(), &expander));
    objects::of(py, &report.map_err(|failure| error::in_text(py, failure, &text))?)
}
