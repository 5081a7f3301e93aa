//! Text on its way between Python and shword. As with `os`, `str` gives `str` and `bytes` gives
//! `bytes`, and a byte that is not UTF-8 is a lone surrogate in a `str`.

use std::path::PathBuf;

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::pybacked::{PyBackedBytes, PyBackedStr};
use pyo3::types::{PyBytes, PyIterator, PyString};
use shword::Field;
use shword_binding::Unit;

/// A `str`, a `bytes` or a path from Python. It can be read without the GIL.
pub(crate) enum Text {
    Str(PyBackedStr),
    /// A `str` with surrogates, as the bytes that they stand for.
    Escaped(PyBackedBytes),
    Bytes(PyBackedBytes),
}

impl<'py> FromPyObject<'_, 'py> for Text {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        if let Ok(string) = object.cast::<PyString>() {
            return string.extract().map(Self::Str).or_else(|_| {
                let bytes = string.call_method1("encode", ("utf-8", "surrogateescape"))?;
                Ok(Self::Escaped(bytes.cast_into::<PyBytes>()?.into()))
            });
        }
        if let Ok(bytes) = object.cast::<PyBytes>() {
            return Ok(Self::Bytes(bytes.to_owned().into()));
        }
        object.py().import("os")?.call_method1("fspath", (object,))?.extract()
    }
}

impl AsRef<[u8]> for Text {
    fn as_ref(&self) -> &[u8] {
        match self {
            Self::Str(string) => string.as_bytes(),
            Self::Escaped(bytes) | Self::Bytes(bytes) => bytes,
        }
    }
}

impl Text {
    pub(crate) fn kind(&self) -> Kind {
        if matches!(self, Self::Bytes(_)) { Kind::Bytes } else { Kind::Str }
    }

    pub(crate) fn to_vec(&self) -> Vec<u8> {
        self.as_ref().to_vec()
    }

    pub(crate) fn to_path(&self) -> PyResult<PathBuf> {
        match self.as_ref() {
            bytes if bytes.contains(&0) => Err(PyValueError::new_err("embedded null byte")),
            bytes => Ok(Field::new(bytes).to_path_buf()),
        }
    }
}

/// The Python type of a result.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Str,
    Bytes,
}

impl Kind {
    pub(crate) fn of(self, bytes: &[u8]) -> Typed<'_> {
        Typed(self, bytes)
    }

    /// What an index into such an object counts.
    pub(crate) fn unit(self) -> Unit {
        match self {
            Self::Str => Unit::CodePoints,
            Self::Bytes => Unit::Bytes,
        }
    }
}

/// Bytes that become a `str` or a `bytes`.
pub(crate) struct Typed<'a>(Kind, &'a [u8]);

impl<'py> IntoPyObject<'py> for Typed<'_> {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        let Self(kind, bytes) = self;
        match (kind, std::str::from_utf8(bytes)) {
            (Kind::Bytes, _) => Ok(PyBytes::new(py, bytes).into_any()),
            (Kind::Str, Ok(string)) => Ok(PyString::new(py, string).into_any()),
            (Kind::Str, Err(_)) => {
                PyBytes::new(py, bytes).call_method1("decode", ("utf-8", "surrogateescape"))
            }
        }
    }
}

/// The texts of an iterable.
pub(crate) struct Texts(pub(crate) Vec<Text>);

impl<'py> FromPyObject<'_, 'py> for Texts {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        items(&object)?.map(|item| item?.extract()).collect::<PyResult<_>>().map(Self)
    }
}

impl Texts {
    pub(crate) fn into_vecs(self) -> Vec<Vec<u8>> {
        self.0.iter().map(Text::to_vec).collect()
    }
}

/// The items of `iterable`. A lone string is refused, since its items would be its letters.
pub(crate) fn items<'py>(iterable: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyIterator>> {
    if iterable.is_instance_of::<PyString>() || iterable.is_instance_of::<PyBytes>() {
        return Err(PyTypeError::new_err("expected a list, not one string"));
    }
    iterable.try_iter()
}
