//! Python's objects for the values that the shared calls give, and for `pickle`.

use std::slice;
use std::sync::OnceLock;

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PyString};
use shword_binding::{Tape, Token};

use crate::text::Kind;

/// What `__reduce__` gives: a function, and the arguments with which it makes the object again.
pub(crate) type Recipe<'py> = (Bound<'py, PyAny>, Bound<'py, PyAny>);

/// The recipe that calls the class of `object` with `arguments`, a tuple, and `keywords`.
pub(crate) fn recipe<'py>(
    object: &Bound<'py, PyAny>,
    arguments: impl IntoPyObject<'py>,
    keywords: Bound<'py, PyDict>,
) -> PyResult<Recipe<'py>> {
    let py = object.py();
    let call = (object.get_type(), arguments.into_bound_py_any(py)?, keywords);
    Ok((py.import("copyreg")?.getattr("__newobj_ex__")?, call.into_bound_py_any(py)?))
}

/// The value on `tape`, as dicts, lists and `str`. A span is a tuple.
pub(crate) fn of<'py>(py: Python<'py>, tape: &Tape) -> PyResult<Bound<'py, PyAny>> {
    next(py, tape, &mut tape.tokens.iter())
}

fn next<'py>(
    py: Python<'py>,
    tape: &Tape,
    tokens: &mut slice::Iter<'_, Token>,
) -> PyResult<Bound<'py, PyAny>> {
    match tokens.next().unwrap_or(&Token::Null) {
        Token::Null => Ok(py.None().into_bound(py)),
        Token::Flag(flag) => flag.into_bound_py_any(py),
        Token::Number(number) => number.into_bound_py_any(py),
        Token::Text(range) => tape.text[range.clone()].into_bound_py_any(py),
        Token::Bytes(range) => Kind::Str.of(&tape.bytes[range.clone()]).into_pyobject(py),
        Token::Span([start, end]) => (start, end).into_bound_py_any(py),
        Token::List(count) => {
            let list = PyList::empty(py);
            (0..*count).try_for_each(|_| list.append(next(py, tape, tokens)?))?;
            Ok(list.into_any())
        }
        Token::Object(keys) => {
            let dict = PyDict::new(py);
            for name in &keys.names {
                dict.set_item(key(py, name), next(py, tape, tokens)?)?;
            }
            Ok(dict.into_any())
        }
        Token::Map(count) => {
            let dict = PyDict::new(py);
            for _ in 0..*count {
                dict.set_item(next(py, tape, tokens)?, next(py, tape, tokens)?)?;
            }
            Ok(dict.into_any())
        }
    }
}

/// The one `str` for the name of a field, from a small hash table that is keyed by its address.
/// A report has a hundred keys and only thirty different ones.
fn key<'py>(py: Python<'py>, name: &'static str) -> Bound<'py, PyString> {
    const SLOTS: usize = 251;
    static KEYS: [OnceLock<(&str, Py<PyString>)>; SLOTS] = [const { OnceLock::new() }; SLOTS];
    for slot in &KEYS[name.as_ptr().addr() % SLOTS..] {
        let (known, key) = slot.get_or_init(|| (name, PyString::intern(py, name).unbind()));
        if std::ptr::eq(*known, name) {
            return key.bind(py).clone();
        }
    }
    PyString::new(py, name)
}
