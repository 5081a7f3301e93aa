//! `Expander`, `args` and `value`.

use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PyTuple};
use shword::{Context, Expansion, Warning};

use crate::error;
use crate::objects::{self, Recipe};
use crate::options::{self, Base};
use crate::text::Text;

/// Expands text as bash would. Make it once, and use it from any thread.
#[pyclass(frozen, module = "shword")]
pub(crate) struct Expander {
    inner: shword::Expander<'static>,
    allows_commands: bool,
    /// The keywords that it was made with, for pickling.
    keywords: Option<Py<PyDict>>,
}

#[pymethods]
impl Expander {
    #[new]
    #[pyo3(signature = (**options))]
    fn new(options: Option<&Bound<'_, PyDict>>) -> PyResult<Self> {
        let keywords = options.map(options::snapshot).transpose()?;
        let expander = Self::for_one_call(keywords.as_ref())?;
        Ok(Self { keywords: keywords.map(Bound::unbind), ..expander })
    }

    fn __reduce__<'py>(this: &Bound<'py, Self>) -> PyResult<Recipe<'py>> {
        let py = this.py();
        let keywords =
            this.get().keywords.as_ref().map_or(PyDict::new(py), |it| it.bind(py).clone());
        objects::recipe(this.as_any(), PyTuple::empty(py), keywords)
    }

    /// Expands text to the arguments of a command.
    fn args<'py>(&self, py: Python<'py>, text: Text) -> PyResult<Bound<'py, PyList>> {
        let expansion = self.expand(py, Context::Words, &text)?;
        PyList::new(py, expansion.iter().map(|field| text.kind().of(field.as_bytes())))
    }

    /// Expands a config value: $NAME, ${...} and a leading ~. Quotes and backslashes are text.
    #[pyo3(signature = (text, *, unset = "error"))]
    fn value<'py>(&self, py: Python<'py>, text: Text, unset: &str) -> PyResult<Bound<'py, PyAny>> {
        let rule =
            shword_binding::unset_rule(unset).map_err(|failure| error::plain(py, failure))?;
        Self { inner: self.inner.clone().unset(rule), allows_commands: false, keywords: None }
            .one_field(py, Context::Value, &text)
    }

    /// Expands shell text to one string, as on the right of an assignment.
    fn string<'py>(&self, py: Python<'py>, text: Text) -> PyResult<Bound<'py, PyAny>> {
        self.one_field(py, Context::Assignment, &text)
    }
}

impl Expander {
    fn for_one_call(options: Option<&Bound<'_, PyDict>>) -> PyResult<Self> {
        let allows_commands = options.map_or(Ok(false), |it| it.contains("allow_commands"))?;
        Ok(Self {
            inner: options::expander(options, Base::Shell)?,
            allows_commands,
            keywords: None,
        })
    }

    fn one_field<'py>(
        &self,
        py: Python<'py>,
        context: Context,
        text: &Text,
    ) -> PyResult<Bound<'py, PyAny>> {
        let field = self.expand(py, context, text)?.into_fields().into_bytes();
        text.kind().of(&field).into_pyobject(py)
    }

    fn expand(&self, py: Python<'_>, context: Context, text: &Text) -> PyResult<Expansion> {
        let expand = || self.inner.expand_as(context, text);
        let is_long = self.allows_commands || may_take_long(text.as_ref());
        let result = if is_long { py.detach(expand) } else { expand() };
        let expansion = result.map_err(|cause| error::in_text(py, cause, text))?;
        error::warn(py, expansion.warnings().iter().map(Warning::message))?;
        Ok(expansion)
    }
}

/// Whether `text` is long, or shows a glob, a sequence, many braces or an account. Other text takes
/// about a microsecond, and to get the GIL back from a busy thread would take thousands.
fn may_take_long(text: &[u8]) -> bool {
    text.len() > 1000
        || text.iter().any(|byte| b"*?[".contains(byte))
        || text.iter().filter(|&&byte| byte == b',').count() > 8
        || text.windows(2).any(|pair| matches!(pair, b".." | [b'~', b'a'..=b'z' | b'A'..=b'Z']))
}

/// Expands text to the arguments of a command. The keywords are those of Expander.
#[pyfunction]
#[pyo3(signature = (text, **options))]
pub(crate) fn args<'py>(
    py: Python<'py>,
    text: Text,
    options: Option<&Bound<'py, PyDict>>,
) -> PyResult<Bound<'py, PyList>> {
    // For short text, building an expander would take longer than expanding.
    if options.is_none() && !may_take_long(text.as_ref()) {
        let fields = shword::os_args(&text).map_err(|cause| error::in_text(py, cause, &text))?;
        return PyList::new(
            py,
            fields.iter().map(|field| text.kind().of(field.as_encoded_bytes())),
        );
    }
    Expander::for_one_call(options)?.args(py, text)
}

/// Expands a config value: $NAME, ${...} and a leading ~. Quotes and backslashes are text.
#[pyfunction]
#[pyo3(signature = (text, *, unset = "error", **options))]
pub(crate) fn value<'py>(
    py: Python<'py>,
    text: Text,
    unset: &str,
    options: Option<&Bound<'py, PyDict>>,
) -> PyResult<Bound<'py, PyAny>> {
    Expander::for_one_call(options)?.value(py, text, unset)
}
