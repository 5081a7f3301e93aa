//! `Pattern`, `PatternSet`, `IgnoreRules` and `glob`.

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyDict, PyList};
use shword::pattern;
use shword_binding::{self as binding, Matcher, Syntax};

use crate::error;
use crate::objects::{self, Recipe};
use crate::text::{Kind, Text, Texts};

/// A shorter subject is matched in less time than it takes to let go of the GIL.
const LONG_SUBJECT: usize = 4096;

/// The keywords that give `syntax`.
fn keywords(py: Python<'_>, syntax: Syntax) -> PyResult<Bound<'_, PyDict>> {
    let Syntax { path, ignore_case, dotglob, .. } = syntax;
    [("path", path), ("ignore_case", ignore_case), ("dotglob", dotglob)].into_py_dict(py)
}

/// A shell pattern, such as "*.@(c|h)". With path=True, * stops at a slash, and ** and {a,b} work.
#[pyclass(frozen, module = "shword")]
pub(crate) struct Pattern {
    compiled: Matcher,
    syntax: Syntax,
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
        let syntax = Syntax { path, ignore_case, dotglob, is_windows: cfg!(windows) };
        let compiled = syntax.pattern(text).map_err(|failure| error::plain(py, failure))?;
        Ok(Self { compiled, syntax, pattern: pattern.kind().of(text).into_pyobject(py)?.unbind() })
    }

    /// Whether the pattern matches all of the subject.
    fn matches(&self, py: Python<'_>, subject: Text) -> bool {
        on_subject(py, &subject, |subject| self.compiled.is_match(subject))
    }

    /// The subjects that match, in their order.
    fn filter<'py>(&self, subjects: &Bound<'py, PyAny>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        filter(subjects, |subject| self.compiled.is_match(subject))
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        Ok(format!("<shword.Pattern {}>", self.pattern.bind(py).repr()?))
    }

    fn __reduce__<'py>(this: &Bound<'py, Self>) -> PyResult<Recipe<'py>> {
        let Self { pattern, syntax, .. } = this.get();
        objects::recipe(this.as_any(), (pattern,), keywords(this.py(), *syntax)?)
    }
}

/// Many patterns that are matched in one pass. The keywords are those of Pattern.
#[pyclass(frozen, module = "shword")]
pub(crate) struct PatternSet {
    set: pattern::PatternSet,
    syntax: Syntax,
    /// For pickling.
    patterns: Vec<Vec<u8>>,
}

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
        let syntax = Syntax { path, ignore_case, dotglob, is_windows: cfg!(windows) };
        let patterns = patterns.into_vecs();
        let set = py.detach(|| syntax.set(&patterns)).map_err(|it| error::plain(py, it))?;
        Ok(Self { set, syntax, patterns })
    }

    /// Whether any pattern matches all of the subject.
    fn matches(&self, py: Python<'_>, subject: Text) -> bool {
        on_subject(py, &subject, |subject| self.set.is_match(subject))
    }

    /// The indexes of the patterns that match, in rising order.
    fn which(&self, py: Python<'_>, subject: Text) -> Vec<usize> {
        on_subject(py, &subject, |subject| self.set.matches(subject))
    }

    /// The subjects that any pattern matches, in their order.
    fn filter<'py>(&self, subjects: &Bound<'py, PyAny>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        filter(subjects, |subject| self.set.is_match(subject))
    }

    fn __len__(&self) -> usize {
        self.set.len()
    }

    fn __reduce__<'py>(this: &Bound<'py, Self>) -> PyResult<Recipe<'py>> {
        let Self { patterns, syntax, .. } = this.get();
        objects::recipe(this.as_any(), (patterns,), keywords(this.py(), *syntax)?)
    }
}

/// The rules of one .gitignore, as git reads them. A path is relative to the folder of that file,
/// or begins with `root`.
#[pyclass(frozen, module = "shword")]
pub(crate) struct IgnoreRules {
    rules: pattern::IgnoreRules,
    /// For pickling.
    root: Option<Text>,
}

#[pymethods]
impl IgnoreRules {
    #[new]
    #[pyo3(signature = (text, *, root = None))]
    fn new(text: &Bound<'_, PyAny>, root: Option<Text>) -> PyResult<Self> {
        // Taken for text, the path of the file would be one rule, and nothing would be ignored.
        if text.hasattr("__fspath__")? {
            return Err(PyTypeError::new_err("give the text of the file, as from read_bytes()"));
        }
        let rules = pattern::IgnoreRules::parse(text.extract::<Text>()?);
        let folder = root.as_ref().map(Text::to_path).transpose()?.unwrap_or_default();
        Ok(Self {
            rules: rules.map_err(|it| error::plain(text.py(), it))?.relative_to(folder),
            root,
        })
    }

    /// Whether the path, or a folder that it is in, is ignored. No file is looked at.
    #[pyo3(signature = (path, is_dir = false))]
    fn is_ignored(&self, path: Text, is_dir: bool) -> PyResult<bool> {
        Ok(self.rules.is_ignored(path.to_path()?, is_dir))
    }

    /// The rule that ignores the path or takes it back, as `git check-ignore -v` shows it.
    #[pyo3(signature = (path, is_dir = false))]
    fn deciding_rule<'py>(
        &self,
        py: Python<'py>,
        path: Text,
        is_dir: bool,
    ) -> PyResult<Bound<'py, PyAny>> {
        objects::of(py, &binding::deciding_rule(&self.rules, &path.to_path()?, is_dir))
    }

    fn __reduce__<'py>(this: &Bound<'py, Self>) -> PyResult<Recipe<'py>> {
        let Self { rules, root } = this.get();
        let root = [("root", root.as_ref().map(|root| Kind::Bytes.of(root.as_ref())))];
        objects::recipe(this.as_any(), (rules.as_bytes(),), root.into_py_dict(this.py())?)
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

/// The sorted paths that match, with **, {a,b} and extglob. It enters no folder that is excluded
/// or ignored.
#[pyfunction]
#[pyo3(signature = (pattern, *, exclude = None, ignore = None))]
pub(crate) fn glob<'py>(
    py: Python<'py>,
    pattern: Text,
    exclude: Option<Texts>,
    ignore: Option<&Bound<'py, IgnoreRules>>,
) -> PyResult<Bound<'py, PyList>> {
    let exclude = exclude.map(Texts::into_vecs).unwrap_or_default();
    let ignore = ignore.map(|it| it.get().rules.clone());
    let found = py.detach(|| binding::glob(shword::glob::iter(&pattern), &exclude, ignore));
    let paths = found.map_err(|failure| error::in_text(py, failure, &pattern))?;
    PyList::new(py, paths.iter().map(|path| pattern.kind().of(path.as_os_str().as_encoded_bytes())))
}
