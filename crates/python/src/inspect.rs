//! `inspect`, whose report is that of `shword inspect --json`.

use pyo3::prelude::*;
use pyo3::types::PyDict;
use serde::Serialize;
use shword::inspect::json::Report;
use shword::inspect::{Inspector, Unsupplied};
use shword::{Context, Encoding};

use crate::error::{self, choose};
use crate::objects::Objects;
use crate::options::{self, Base};
use crate::text::{Kind, Text};

/// `None` is a whole script.
const CONTEXTS: [(&str, Option<Context>); 5] = [
    ("script", None),
    ("words", Some(Context::Words)),
    ("assignment", Some(Context::Assignment)),
    ("heredoc", Some(Context::HereDoc)),
    ("value", Some(Context::Value)),
];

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
    let context = choose("context", context, &CONTEXTS)?;
    let expander = options::expander(options, Base::Environment)?;
    let inspector = Inspector::new(expander.current_variables())
        .settings(expander.current_settings().clone())
        .unsupplied(if assume_unset { Unsupplied::Unset } else { Unsupplied::Unknown });
    let source = text.as_ref();
    // Even a short script can hold a long loop.
    let inspected = py.detach(|| match context {
        Some(context) => inspector.inspect_as(context, source),
        None => inspector.inspect_script(source),
    });
    let inspection = inspected.map_err(|cause| error::in_text(py, &cause, &text))?;
    let report = match context {
        Some(_) => Report::of_words(&inspection, source),
        None => Report::of_script(&inspection, source),
    };
    let counts_bytes = text.kind() == Kind::Bytes || source.is_ascii();
    let indexes = if counts_bytes { Vec::new() } else { character_indexes(source) };
    let index = |offset: usize| indexes.get(offset).copied().unwrap_or(offset);
    report.serialize(Objects { py, index: &index }).map_err(|failure| *failure.0)
}

/// For each byte of `text`, and for its end, the index in the `str`.
fn character_indexes(text: &[u8]) -> Vec<usize> {
    let characters = Encoding::Utf8.chars(text).chain([&[0][..]]).enumerate();
    characters.flat_map(|(index, bytes)| std::iter::repeat_n(index, bytes.len())).collect()
}
