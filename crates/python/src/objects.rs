//! A serde format whose values are Python's dicts, lists and strings.
//!
//! A report has a hundred keys and only twenty different ones. Making each once is what this has
//! over a general converter, which would take as long as the inspection itself.

use std::fmt;
use std::sync::OnceLock;

use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PyString};
use serde::ser::{self, Impossible, Serialize, Serializer};

use crate::text::Kind;

type Object<'py> = Result<Bound<'py, PyAny>, Failure>;

/// The format. A pair of numbers is a span, and `index` turns each byte offset into Python's index.
#[derive(Clone, Copy)]
pub(crate) struct Objects<'a, 'py> {
    pub(crate) py: Python<'py>,
    pub(crate) index: &'a dyn Fn(usize) -> usize,
}

#[derive(Debug)]
pub(crate) struct Failure(pub(crate) Box<PyErr>);

impl From<PyErr> for Failure {
    fn from(cause: PyErr) -> Self {
        Self(Box::new(cause))
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl std::error::Error for Failure {}

impl ser::Error for Failure {
    fn custom<T: fmt::Display>(message: T) -> Self {
        PyTypeError::new_err(message.to_string()).into()
    }
}

macro_rules! as_they_are {
    ($($method:ident($type:ty))*) => {$(
        fn $method(self, value: $type) -> Object<'py> {
            Ok(value.into_bound_py_any(self.py)?)
        }
    )*};
}

macro_rules! not_in_reports {
    ($($method:ident $(<$value:ident>)? ($($type:ty),*) -> $result:ty;)*) => {$(
        fn $method $(<$value: Serialize + ?Sized>)? (self, $(_: $type),*) -> Result<$result, Failure> {
            Err(ser::Error::custom(concat!("a report cannot use ", stringify!($method))))
        }
    )*};
}

impl<'a, 'py> Serializer for Objects<'a, 'py> {
    type Ok = Bound<'py, PyAny>;
    type Error = Failure;
    type SerializeSeq = Building<'a, 'py, PyList>;
    type SerializeTuple = Span<'a, 'py>;
    type SerializeStruct = Building<'a, 'py, PyDict>;
    type SerializeMap = Impossible<Self::Ok, Failure>;
    type SerializeTupleStruct = Impossible<Self::Ok, Failure>;
    type SerializeTupleVariant = Impossible<Self::Ok, Failure>;
    type SerializeStructVariant = Impossible<Self::Ok, Failure>;

    as_they_are! {
        serialize_bool(bool) serialize_char(char) serialize_str(&str)
        serialize_i8(i8) serialize_i16(i16) serialize_i32(i32) serialize_i64(i64)
        serialize_u8(u8) serialize_u16(u16) serialize_u32(u32) serialize_u64(u64)
        serialize_f32(f32) serialize_f64(f64)
    }

    not_in_reports! {
        serialize_unit() -> Self::Ok;
        serialize_unit_struct(&'static str) -> Self::Ok;
        serialize_unit_variant(&'static str, u32, &'static str) -> Self::Ok;
        serialize_newtype_struct<T>(&'static str, &T) -> Self::Ok;
        serialize_newtype_variant<T>(&'static str, u32, &'static str, &T) -> Self::Ok;
        serialize_map(Option<usize>) -> Self::SerializeMap;
        serialize_tuple_struct(&'static str, usize) -> Self::SerializeTupleStruct;
        serialize_tuple_variant(&'static str, u32, &'static str, usize) -> Self::SerializeTupleVariant;
        serialize_struct_variant(&'static str, u32, &'static str, usize) -> Self::SerializeStructVariant;
    }

    /// Text that is not UTF-8 then comes as bytes, and not as base64.
    fn is_human_readable(&self) -> bool {
        false
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Object<'py> {
        Ok(Kind::Str.of(bytes).into_pyobject(self.py)?)
    }

    fn serialize_none(self) -> Object<'py> {
        Ok(self.py.None().into_bound(self.py))
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Object<'py> {
        value.serialize(self)
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<Self::SerializeSeq, Failure> {
        Ok(Building(self, PyList::empty(self.py)))
    }

    fn serialize_tuple(self, _: usize) -> Result<Self::SerializeTuple, Failure> {
        Ok(Span { format: self, ends: (0, 0) })
    }

    fn serialize_struct(self, _: &'static str, _: usize) -> Result<Self::SerializeStruct, Failure> {
        Ok(Building(self, PyDict::new(self.py)))
    }
}

/// A list or a dict that is being filled.
pub(crate) struct Building<'a, 'py, T>(Objects<'a, 'py>, Bound<'py, T>);

impl<'py> ser::SerializeSeq for Building<'_, 'py, PyList> {
    type Ok = Bound<'py, PyAny>;
    type Error = Failure;

    fn serialize_element<T: Serialize + ?Sized>(&mut self, item: &T) -> Result<(), Failure> {
        Ok(self.1.append(item.serialize(self.0)?)?)
    }

    fn end(self) -> Object<'py> {
        Ok(self.1.into_any())
    }
}

/// A span that is being filled. Each offset pushes the one before it to the start.
pub(crate) struct Span<'a, 'py> {
    format: Objects<'a, 'py>,
    ends: (usize, usize),
}

impl<'py> ser::SerializeTuple for Span<'_, 'py> {
    type Ok = Bound<'py, PyAny>;
    type Error = Failure;

    fn serialize_element<T: Serialize + ?Sized>(&mut self, offset: &T) -> Result<(), Failure> {
        self.ends = (self.ends.1, (self.format.index)(offset.serialize(self.format)?.extract()?));
        Ok(())
    }

    fn end(self) -> Object<'py> {
        Ok(self.ends.into_bound_py_any(self.format.py)?)
    }
}

impl<'py> ser::SerializeStruct for Building<'_, 'py, PyDict> {
    type Ok = Bound<'py, PyAny>;
    type Error = Failure;

    fn serialize_field<T: Serialize + ?Sized>(
        &mut self,
        name: &'static str,
        value: &T,
    ) -> Result<(), Failure> {
        Ok(self.1.set_item(key(self.0.py, name), value.serialize(self.0)?)?)
    }

    fn end(self) -> Object<'py> {
        Ok(self.1.into_any())
    }
}

/// The one `str` for the name of a field, from a small hash table that is keyed by its address.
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
