//! The keywords that `Expander` and the functions share.

use std::path::Path;

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyInt, PyList, PyMapping, PyTuple};
use shword::ast::CommandForm;
use shword::cmdsubst::{BashRunner, Job, Output, Pipe, Runner};
use shword::varfile::{Sources, regular_files};
use shword::{
    Attribute, Environment, Error, ErrorKind, Expander, Layered, Scope, ShellOption,
    ShellVariables, Value, Variable, VariableMap, Variables,
};
use shword_binding::{with_limit, with_pwd};

use crate::error;
use crate::text::{Text, Texts, items};

/// What stands for the environment if `env` is not given.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Base {
    /// What a bash has that starts in this process's environment.
    Shell,
    /// The environment as it is.
    Environment,
    /// The same, with a `PWD` that is right. `cwd` need not exist, since nothing looks into it.
    Inspection,
}

/// The expander that `keywords` describe.
pub(crate) fn expander(
    keywords: Option<&Bound<'_, PyDict>>,
    base: Base,
) -> PyResult<Expander<'static>> {
    let Some(keywords) = keywords else { return Ok(starting_point(base)) };
    let given = |name| keywords.get_item(name).map(|found| found.filter(|it| !it.is_none()));
    let is_untrusted = given("untrusted")?.map_or(Ok(false), |it| it.is_truthy())?;
    let environment = given("env")?;
    let mut expander = match environment {
        _ if is_untrusted => Expander::untrusted(),
        Some(_) => Expander::new(),
        None => starting_point(base),
    };
    if let Some(environment) = environment {
        let exported = |value: &Bound<'_, PyAny>| Ok(scalar(value)?.with(Attribute::Exported));
        expander = expander.variables(variable_map(&environment, exported)?);
    }
    for (name, value) in keywords {
        expander = with_keyword(expander, name.extract()?, &value, base)?;
    }
    Ok(expander)
}

/// A copy of `keywords` that no later change to the caller's objects reaches, and that `pickle` takes.
pub(crate) fn snapshot<'py>(keywords: &Bound<'py, PyDict>) -> PyResult<Bound<'py, PyDict>> {
    let copy = copy_of(keywords, 3)?.cast_into::<PyDict>()?;
    if let Some(args) = copy.get_item("args")? {
        copy.set_item("args", items(&args)?.collect::<PyResult<Vec<_>>>()?)?;
    }
    Ok(copy)
}

/// `value`, with new lists and dicts down to `depth`, as for the keywords, `variables` and an array.
fn copy_of<'py>(value: &Bound<'py, PyAny>, depth: usize) -> PyResult<Bound<'py, PyAny>> {
    if let Ok(list) = value.cast::<PyList>() {
        return Ok(PyList::new(value.py(), list)?.into_any());
    }
    let (Ok(mapping), 1..) = (value.cast::<PyMapping>(), depth) else { return Ok(value.clone()) };
    let copy = PyDict::new(value.py());
    for item in mapping.items()? {
        copy.set_item(item.get_item(0)?, copy_of(&item.get_item(1)?, depth - 1)?)?;
    }
    Ok(copy.into_any())
}

fn starting_point(base: Base) -> Expander<'static> {
    match base {
        Base::Shell => {
            Expander::from_env().variables(UnderGil(Layered(ShellVariables::new(), Environment)))
        }
        Base::Environment | Base::Inspection => {
            let mut expander = Expander::new().variables(UnderGil(Environment));
            if base == Base::Inspection {
                expander = expander.variables(UnderGil(Layered(RightPwd, Environment)));
            }
            expander.settings_mut().locale = shword::locale::from_variables(&Environment);
            expander
        }
    }
}

fn with_keyword(
    mut expander: Expander<'static>,
    name: &str,
    value: &Bound<'_, PyAny>,
    base: Base,
) -> PyResult<Expander<'static>> {
    Ok(match name {
        "env" | "untrusted" => expander,
        "variables" | "cwd" | "limits" if value.is_none() => expander,
        "variables" => expander.layer(variable_map(value, variable)?),
        "args" => expander.args(value.extract::<Texts>()?.into_vecs()),
        "cwd" => in_directory(expander, &value.extract::<Text>()?.to_path()?, base, value.py())?,
        // A truthy "no" must not let commands run.
        "allow_commands" if value.extract()? => expander.runner(NoProcessSubstitution::default()),
        "allow_commands" => expander,
        "limits" => {
            for item in value.cast::<PyMapping>()?.items()? {
                let (name, amount): (String, u64) = item.extract()?;
                let limits = &mut expander.settings_mut().limits;
                *limits = with_limit(*limits, &name, amount)
                    .map_err(|it| error::plain(value.py(), it))?;
            }
            expander
        }
        _ => match ShellOption::from_name(name) {
            Some(option) if value.is_truthy()? => expander.enable(option),
            Some(option) => expander.disable(option),
            None => {
                return Err(PyTypeError::new_err(format!("unexpected keyword argument {name:?}")));
            }
        },
    })
}

fn in_directory(
    expander: Expander<'static>,
    directory: &Path,
    base: Base,
    py: Python<'_>,
) -> PyResult<Expander<'static>> {
    let absolute = std::path::absolute(directory);
    let directory = match (base, &absolute) {
        (Base::Inspection, Ok(absolute)) => absolute,
        _ => {
            // A directory that is missing would look like one in which no glob matches.
            py.import("os")?.call_method1("stat", (directory.join("").as_os_str(),))?;
            directory
        }
    };
    let expander = expander.directory(directory);
    Ok(with_pwd(expander, absolute?.into_os_string().into_encoded_bytes()))
}

fn variable_map(
    mapping: &Bound<'_, PyAny>,
    convert: impl Fn(&Bound<'_, PyAny>) -> PyResult<Variable<'static>>,
) -> PyResult<VariableMap> {
    let entry = |item: Bound<'_, PyAny>| {
        let (name, value): (Text, Bound<'_, PyAny>) = item.extract()?;
        Ok((String::from_utf8_lossy(name.as_ref()).into_owned(), convert(&value)?))
    };
    mapping.cast::<PyMapping>()?.items()?.into_iter().map(entry).collect()
}

/// A list is an indexed array, and a mapping an associative one.
fn variable(value: &Bound<'_, PyAny>) -> PyResult<Variable<'static>> {
    if value.is_instance_of::<PyList>() || value.is_instance_of::<PyTuple>() {
        let items = value.try_iter()?.map(|item| bytes(&item?));
        return Ok(Variable::indexed(items.collect::<PyResult<Vec<_>>>()?));
    }
    let Ok(mapping) = value.cast::<PyMapping>() else { return scalar(value) };
    let entries = mapping
        .items()?
        .into_iter()
        .map(|item| Ok((bytes(&item.get_item(0)?)?, bytes(&item.get_item(1)?)?)));
    Ok(Variable::associative(entries.collect::<PyResult<Vec<_>>>()?))
}

/// `None` is a variable that is unset.
fn scalar(value: &Bound<'_, PyAny>) -> PyResult<Variable<'static>> {
    if value.is_none() { Ok(Variable::new(Value::Unset)) } else { Ok(bytes(value)?.into()) }
}

fn bytes(value: &Bound<'_, PyAny>) -> PyResult<Vec<u8>> {
    let is_number = value.is_instance_of::<PyInt>() && !value.is_instance_of::<PyBool>();
    let text: Text = if is_number { value.str()?.extract()? } else { value.extract()? };
    match text.to_vec() {
        bytes if bytes.contains(&0) => Err(PyValueError::new_err("embedded null byte")),
        bytes => Ok(bytes),
    }
}

/// What `follow_source` and `trust_source` ask for.
pub(crate) fn sources(
    py: Python<'_>,
    is_followed: bool,
    trusted: Option<Texts>,
    expander: &Expander<'_>,
) -> PyResult<Sources<'static>> {
    let reader = is_followed.then(|| regular_files(expander.current_settings().limits));
    let trusted = trusted.map(Texts::into_vecs).unwrap_or_default();
    shword_binding::sources(reader, &trusted).map_err(|failure| error::plain(py, failure))
}

/// `PWD` as a new bash would have it. That of the environment is stale after `os.chdir`.
struct RightPwd;

impl Variables for RightPwd {
    fn get(&self, name: &str) -> Option<Variable<'_>> {
        (name == "PWD").then(|| ShellVariables::new().get(name).map(Variable::into_owned))?
    }

    fn is_fixed(&self) -> bool {
        true
    }

    fn inherits(&self, name: &str) -> bool {
        name == "PWD"
    }
}

/// Reads the environment only with the GIL, since reading it during another thread's
/// `os.environ[…] = …` can crash.
struct UnderGil<V>(V);

impl<V: Variables> Variables for UnderGil<V> {
    fn get(&self, name: &str) -> Option<Variable<'_>> {
        Python::attach(|_| self.0.get(name))
    }

    fn names(&self) -> Vec<String> {
        Python::attach(|_| self.0.names())
    }

    fn is_fixed(&self) -> bool {
        self.0.is_fixed()
    }

    fn inherits(&self, name: &str) -> bool {
        Python::attach(|_| self.0.inherits(name))
    }
}

/// Bash, less `<(…)` and `>(…)`, whose paths would be dead by the time that Python has them.
#[derive(Default)]
struct NoProcessSubstitution(BashRunner);

impl Runner for NoProcessSubstitution {
    fn run(
        &self,
        command: &[u8],
        form: CommandForm,
        scope: &mut Scope<'_>,
    ) -> shword::Result<Output> {
        self.0.run(command, form, scope)
    }

    fn read_file(&self, path: &Path, scope: &mut Scope<'_>) -> shword::Result<Output> {
        self.0.read_file(path, scope)
    }

    fn spawn(&self, _: &[u8], _: Pipe, _: &mut Scope<'_>) -> shword::Result<Box<dyn Job>> {
        Err(Error::new(ErrorKind::Unsupported, "process substitution is not offered in Python")
            .with_help("start the command with `subprocess`"))
    }
}
