use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::Arc;

use super::{AssociativeArray, Attribute, Attributes};
use crate::Error;

/// An array with numbers for keys, which may have gaps.
pub type IndexedArray = BTreeMap<i64, Vec<u8>>;

/// The place of one element in an array.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Key {
    /// In an indexed array. A negative one counts back from the end.
    Index(i64),
    /// In an associative array.
    Text(Vec<u8>),
}

/// What a variable holds. Arrays are shared, so a copy is cheap.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Value<'a> {
    /// Nothing, as after `declare x`.
    Unset,
    /// Nothing, as after `declare -a x`.
    UnsetIndexed,
    /// Nothing, as after `declare -A x`.
    UnsetAssociative,
    /// Text.
    Scalar(Cow<'a, [u8]>),
    /// An indexed array.
    Indexed(Arc<IndexedArray>),
    /// An associative array.
    Associative(Arc<AssociativeArray>),
    /// Something that could not be found out. An expansion that reads it fails with this error,
    /// even `${x:-default}`.
    Unknown(Error),
}

impl<'a> Value<'a> {
    /// Whether there is a value, if only an empty text or array.
    pub fn is_set(&self) -> bool {
        matches!(self, Self::Scalar(_) | Self::Indexed(_) | Self::Associative(_))
    }

    /// Whether this is an indexed array, set or not.
    pub fn is_indexed(&self) -> bool {
        matches!(self, Self::Indexed(_) | Self::UnsetIndexed)
    }

    /// Whether this is an associative array, set or not.
    pub fn is_associative(&self) -> bool {
        matches!(self, Self::Associative(_) | Self::UnsetAssociative)
    }

    /// What `$x` gives: the text, or element 0 of an array.
    #[inline]
    pub fn into_text(self) -> Option<Cow<'a, [u8]>> {
        match self {
            Self::Scalar(text) => Some(text),
            other => other.element(&Key::Index(0)).map(|text| Cow::Owned(text.to_vec())),
        }
    }

    /// The element at `key`. Text counts as an array with only element 0.
    pub fn element(&self, key: &Key) -> Option<&[u8]> {
        match (self, key) {
            (Self::Scalar(text), Key::Index(0)) => Some(text),
            (Self::Indexed(array), &Key::Index(index)) => {
                array.get(&self.absolute_index(index)?).map(Vec::as_slice)
            }
            (Self::Associative(array), Key::Index(index)) => {
                array.get(index.to_string().as_bytes())
            }
            (Self::Associative(array), Key::Text(key)) => array.get(key),
            _ => None,
        }
    }

    /// The index that `index` stands for, or `None` if it counts back past the start.
    pub fn absolute_index(&self, index: i64) -> Option<i64> {
        match self {
            _ if index >= 0 => Some(index),
            Self::Indexed(array) => {
                Some(array.last_key_value()?.0 + (index + 1)).filter(|&i| i >= 0)
            }
            _ => None,
        }
    }

    /// Sets what `$x` gives: the text, or element 0 of an array.
    pub fn set_text(&mut self, text: Vec<u8>) {
        match self {
            Self::Unset | Self::Scalar(_) => *self = Self::Scalar(Cow::Owned(text)),
            _ => self.set_element(Key::Index(0), text),
        }
    }

    /// Sets the element at `key`, where an index is [absolute](Self::absolute_index).
    /// What is not yet an array becomes one, with its old text as element 0.
    pub fn set_element(&mut self, key: Key, text: Vec<u8>) {
        match (&mut *self, key) {
            (Self::Indexed(array), Key::Index(index)) => {
                Arc::make_mut(array).insert(index, text);
            }
            (Self::Associative(array), Key::Text(key)) => Arc::make_mut(array).insert(key, text),
            (Self::Associative(array), Key::Index(index)) => {
                Arc::make_mut(array).insert(index.to_string(), text);
            }
            (_, key) => {
                let is_associative = self.is_associative() || matches!(key, Key::Text(_));
                let first = std::mem::replace(self, Self::Unset).into_text().map(Cow::into_owned);
                *self = if is_associative {
                    Self::Associative(Arc::new(first.into_iter().map(|old| ("0", old)).collect()))
                } else {
                    Self::Indexed(Arc::new(first.into_iter().map(|old| (0, old)).collect()))
                };
                self.set_element(key, text);
            }
        }
    }

    #[inline(never)]
    fn map_text<'s, 'b>(&'s self, map: impl FnOnce(&'s [u8]) -> Cow<'b, [u8]>) -> Value<'b> {
        match self {
            Self::Unset => Value::Unset,
            Self::UnsetIndexed => Value::UnsetIndexed,
            Self::UnsetAssociative => Value::UnsetAssociative,
            Self::Scalar(text) => Value::Scalar(map(text)),
            Self::Indexed(array) => Value::Indexed(Arc::clone(array)),
            Self::Associative(array) => Value::Associative(Arc::clone(array)),
            Self::Unknown(error) => Value::Unknown(error.clone()),
        }
    }
}

/// A value with its attributes. Strings and bytes convert into one.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Variable<'a> {
    /// What it holds.
    pub value: Value<'a>,
    /// What `declare` gave it.
    pub attributes: Attributes,
}

impl<'a> Variable<'a> {
    /// A variable with no attributes.
    #[inline]
    pub fn new(value: Value<'a>) -> Self {
        Self { value, attributes: Attributes::default() }
    }

    /// An indexed array of `items`, from index 0.
    pub fn indexed(items: impl IntoIterator<Item = impl Into<Vec<u8>>>) -> Self {
        Self::new(Value::Indexed(Arc::new((0..).zip(items.into_iter().map(Into::into)).collect())))
    }

    /// An associative array of `entries`.
    pub fn associative(
        entries: impl IntoIterator<Item = (impl Into<Vec<u8>>, impl Into<Vec<u8>>)>,
    ) -> Self {
        Self::new(Value::Associative(Arc::new(entries.into_iter().collect())))
    }

    /// This variable with `attribute`.
    #[must_use]
    pub fn with(mut self, attribute: Attribute) -> Self {
        self.attributes = self.attributes.with(attribute);
        self
    }

    /// The letters that `declare -p` shows, such as `ar` for a read-only array.
    pub fn letters(&self) -> String {
        let array = match &self.value {
            value if value.is_indexed() => "a",
            value if value.is_associative() => "A",
            _ => "",
        };
        format!("{array}{}", self.attributes)
    }

    /// A view of this variable that copies no text.
    #[inline]
    pub fn as_borrowed(&self) -> Variable<'_> {
        let value = match &self.value {
            // Apart from the rest, since it is nearly always this.
            Value::Scalar(text) => Value::Scalar(Cow::Borrowed(text)),
            other => other.map_text(Cow::Borrowed),
        };
        Variable { value, attributes: self.attributes }
    }

    /// This variable with text of its own.
    pub fn into_owned(self) -> Variable<'static> {
        let value = match self.value {
            Value::Scalar(text) => Value::Scalar(Cow::Owned(text.into_owned())),
            other => other.map_text(|text| Cow::Owned(text.to_vec())),
        };
        Variable { value, attributes: self.attributes }
    }
}

impl<'a> From<&'a [u8]> for Variable<'a> {
    #[inline]
    fn from(text: &'a [u8]) -> Self {
        Self::new(Value::Scalar(Cow::Borrowed(text)))
    }
}

impl<'a> From<&'a str> for Variable<'a> {
    #[inline]
    fn from(text: &'a str) -> Self {
        text.as_bytes().into()
    }
}

impl<'a> From<&'a String> for Variable<'a> {
    fn from(text: &'a String) -> Self {
        text.as_bytes().into()
    }
}

impl From<Vec<u8>> for Variable<'_> {
    fn from(text: Vec<u8>) -> Self {
        Self::new(Value::Scalar(Cow::Owned(text)))
    }
}

impl From<String> for Variable<'_> {
    fn from(text: String) -> Self {
        text.into_bytes().into()
    }
}
