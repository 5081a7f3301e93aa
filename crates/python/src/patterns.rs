//! `Pattern`, `PatternSet` and `glob`.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyList;
use shword::pattern::{self, Options, PathOptions, PathPattern};
use shword::{ErrorKind, Limit};

use crate::error;
use crate::text::{Text, Texts};

/// A shorter subject is matched in less time than it takes to let go of the GIL.
const LONG_SUBJECT: usize = 4096;

/// How the patterns of a class are read.
enum Syntax {
    Plain(Options),
    Path(PathOptions),
}

impl Syntax {
    fn new(path: bool, ignore_case: bool, dotglob: bool) -> PyResult<Self> {
        match (path, dotglob) {
            (true, _) => {
                let options = PathOptions::default().backslash_separators(cfg!(windows));
                Ok(Self::Path(options.ignore_case(ignore_case).dotglob(dotglob)))
            }
            (false, false) => {
                Ok(Self::Plain(Options::default().extglob(true).ignore_case(ignore_case)))
            }
            (false, true) => Err(PyValueError::new_err("dotglob needs path=True")),
        }
    }
}

enum Compiled {
    Plain(pattern::Pattern<'static>),
    Path(PathPattern),
}

/// A shell pattern, such as "*.@(c|h)". With path=True, * stops at a slash, and ** and {a,b} work.
#[pyclass(frozen, module = "shword")]
pub(crate) struct Pattern {
    compiled: Compiled,
    /// The text of the pattern.
    #[pyo3(get)]
    pattern: Py<PyAny>,
}

#[pymethods]
impl Pattern {
    #[new]
    #[pyo3(signature = (pattern, *, path = false, ignore_case = false, dotglob = false))]
    fn new(
        py: Python<'_>,
        pattern: Text,
        path: bool,
        ignore_case: bool,
        dotglob: bool,
    ) -> PyResult<Self> {
        let text = pattern.as_ref();
        let compiled = match Syntax::new(path, ignore_case, dotglob)? {
            Syntax::Plain(options) => pattern::Pattern::with_options(text, &options)
                .map(|it| Compiled::Plain(it.into_owned())),
            Syntax::Path(options) => PathPattern::with_options(text, &options).map(Compiled::Path),
        };
        let compiled = compiled.map_err(|cause| refused(py, &cause))?;
        Ok(Self { compiled, pattern: pattern.kind().of(text).into_pyobject(py)?.unbind() })
    }

    /// Whether the pattern matches all of the subject.
    fn matches(&self, py: Python<'_>, subject: Text) -> bool {
        on_subject(py, &subject, |subject| self.is_match(subject))
    }

    /// The subjects that match, in their order.
    fn filter<'py>(&self, subjects: &Bound<'py, PyAny>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        filter(subjects, |subject| self.is_match(subject))
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        Ok(format!("<shword.Pattern {}>", self.pattern.bind(py).repr()?))
    }
}

impl Pattern {
    fn is_match(&self, subject: &[u8]) -> bool {
        match &self.compiled {
            Compiled::Plain(pattern) => pattern.is_match(subject),
            Compiled::Path(pattern) => pattern.is_match(subject),
        }
    }
}

/// Many patterns that are matched in one pass. The keywords are those of Pattern.
#[pyclass(frozen, module = "shword")]
pub(crate) struct PatternSet(pattern::PatternSet);

#[pymethods]
impl PatternSet {
    #[new]
    #[pyo3(signature = (patterns, *, path = false, ignore_case = false, dotglob = false))]
    fn new(
        py: Python<'_>,
        patterns: Texts,
        path: bool,
        ignore_case: bool,
        dotglob: bool,
    ) -> PyResult<Self> {
        let syntax = Syntax::new(path, ignore_case, dotglob)?;
        let compiled = py.detach(|| match &syntax {
            Syntax::Plain(options) => pattern::PatternSet::with_options(&patterns.0, options),
            Syntax::Path(options) => pattern::PatternSet::paths_with_options(&patterns.0, options),
        });
        compiled.map(Self).map_err(|cause| refused(py, &cause))
    }

    /// Whether any pattern matches all of the subject.
    fn matches(&self, py: Python<'_>, subject: Text) -> bool {
        on_subject(py, &subject, |subject| self.0.is_match(subject))
    }

    /// The indexes of the patterns that match, in rising order.
    fn which(&self, py: Python<'_>, subject: Text) -> Vec<usize> {
        on_subject(py, &subject, |subject| self.0.matches(subject))
    }

    /// The subjects that any pattern matches, in their order.
    fn filter<'py>(&self, subjects: &Bound<'py, PyAny>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        filter(subjects, |subject| self.0.is_match(subject))
    }

    fn __len__(&self) -> usize {
        self.0.len()
    }
}

fn on_subject<T: Send>(py: Python<'_>, subject: &Text, test: impl Fn(&[u8]) -> T + Sync) -> T {
    let subject = subject.as_ref();
    if subject.len() < LONG_SUBJECT { test(subject) } else { py.detach(|| test(subject)) }
}

/// The caller's own objects come back, so a path stays a path.
fn filter<'py>(
    subjects: &Bound<'py, PyAny>,
    is_match: impl Fn(&[u8]) -> bool + Sync,
) -> PyResult<Vec<Bound<'py, PyAny>>> {
    let objects = crate::text::items(subjects)?.collect::<PyResult<Vec<_>>>()?;
    let texts = objects.iter().map(|it| it.extract()).collect::<PyResult<Vec<Text>>>()?;
    let verdicts: Vec<_> =
        subjects.py().detach(|| texts.iter().map(|it| is_match(it.as_ref())).collect());
    Ok(objects
        .into_iter()
        .zip(verdicts)
        .filter_map(|(object, keep)| keep.then_some(object))
        .collect())
}

/// Malformed text is a pattern too, so only size and depth are refused.
pub(crate) fn refused(py: Python<'_>, cause: &pattern::Error) -> PyErr {
    error::plain(py, ErrorKind::Limit(Limit::Work), cause.to_string())
}

/// The sorted paths that match, with **, {a,b} and extglob. It enters no folder in `exclude`.
#[pyfunction]
#[pyo3(signature = (pattern, *, exclude = None))]
pub(crate) fn glob(
    py: Python<'_>,
    pattern: Text,
    exclude: Option<Texts>,
) -> PyResult<Bound<'_, PyList>> {
    let found = py.detach(|| {
        let Some(Texts(exclude)) = &exclude else { return shword::glob::glob(&pattern) };
        let mut paths =
            shword::glob::iter(&pattern).exclude(exclude).collect::<Result<Vec<_>, _>>()?;
        paths.sort_unstable_by(|a, b| a.as_os_str().cmp(b.as_os_str()));
        Ok(paths)
    });
    let paths = found.map_err(|cause| error::in_text(py, &cause, &pattern))?;
    PyList::new(py, paths.iter().map(|path| pattern.kind().of(path.as_os_str().as_encoded_bytes())))
}
