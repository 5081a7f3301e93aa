use std::borrow::Cow;
use std::ffi::OsString;
use std::fmt;
use std::ops::Range;
use std::path::PathBuf;

use bstr::ByteSlice;
use smallvec::SmallVec;

use crate::{Error, ErrorKind, Result};

/// The results of an expansion, all in one buffer.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Fields {
    bytes: Vec<u8>,
    ends: SmallVec<[usize; 6]>,
}

impl Fields {
    /// No fields.
    #[inline]
    pub fn new() -> Self {
        Self::default()
    }

    /// No fields, with room for this many fields and bytes.
    #[inline]
    pub fn with_capacity(fields: usize, bytes: usize) -> Self {
        Self { bytes: Vec::with_capacity(bytes), ends: SmallVec::with_capacity(fields) }
    }

    /// The one field `field`, without a copy.
    #[inline]
    pub fn from_one(field: Vec<u8>) -> Self {
        Self { ends: SmallVec::from_buf_and_len([field.len(); 6], 1), bytes: field }
    }

    /// Appends a copy of `field`.
    #[inline]
    pub fn push(&mut self, field: &[u8]) {
        self.bytes.extend_from_slice(field);
        self.ends.push(self.bytes.len());
    }

    /// Appends a copy of `text[part]`. For many short parts of one text, that is faster than
    /// [`push`](Self::push).
    ///
    /// # Panics
    ///
    /// If `part` is not inside `text`.
    #[inline(always)]
    pub fn push_part(&mut self, text: &[u8], part: Range<usize>) {
        const SHORT: usize = 16;
        let end = self.bytes.len() + part.len();
        let room = self.bytes.spare_capacity_mut().len();
        // Copying 16 bytes and cutting the excess needs no branch on the length.
        match text[part.start..].first_chunk::<SHORT>() {
            Some(chunk) if part.len() <= SHORT && room >= SHORT => {
                self.bytes.extend_from_slice(chunk);
                self.bytes.truncate(end);
            }
            _ => self.bytes.extend_from_slice(&text[part]),
        }
        self.ends.push(end);
    }

    /// Appends `field`, and takes over its buffer if that saves a copy.
    #[inline]
    pub fn push_owned(&mut self, field: Vec<u8>) {
        if self.bytes.is_empty() {
            self.bytes = field;
            self.ends.push(self.bytes.len());
        } else {
            self.push(&field);
        }
    }

    /// Appends as one field whatever `append` adds to the end of the buffer, which may be nothing.
    #[inline]
    pub fn write<T>(&mut self, append: impl FnOnce(&mut Vec<u8>) -> T) -> T {
        let start = self.bytes.len();
        let result = append(&mut self.bytes);
        assert!(self.bytes.len() >= start, "`append` may only add to the buffer");
        self.ends.push(self.bytes.len());
        result
    }

    /// Makes room for this many more fields and bytes.
    pub fn reserve(&mut self, fields: usize, bytes: usize) {
        self.ends.reserve(fields);
        self.bytes.reserve(bytes);
    }

    /// The number of fields.
    #[inline]
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Whether there are no fields. One empty field is not that.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// The field at `index`.
    pub fn get(&self, index: usize) -> Option<Field<'_>> {
        let end = *self.ends.get(index)?;
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        Some(Field(&self.bytes[start..end]))
    }

    /// The fields in order.
    #[inline]
    pub fn iter(&self) -> FieldsIter<'_> {
        FieldsIter { bytes: &self.bytes, ends: self.ends.iter(), start: 0 }
    }

    /// The fields as strings, or an error if one is not UTF-8.
    pub fn to_strings(&self) -> Result<Vec<String>> {
        // One check of the whole buffer is faster than one of each field.
        let all = self.bytes.to_str().unwrap_or_default();
        let mut strings = Vec::with_capacity(self.len());
        let mut start = 0;
        for &end in &self.ends {
            let text =
                all.get(start..end).map_or_else(|| Field(&self.bytes[start..end]).to_str(), Ok);
            strings.push(text?.to_owned());
            start = end;
        }
        Ok(strings)
    }

    /// The fields as arguments for a program.
    pub fn to_os_strings(&self) -> Vec<OsString> {
        self.iter().map(Field::to_os_string).collect()
    }

    /// The fields as paths.
    pub fn to_paths(&self) -> Vec<PathBuf> {
        self.iter().map(Field::to_path_buf).collect()
    }

    /// The bytes of all fields with nothing between them: the whole result, if it is one field.
    #[inline]
    pub fn into_bytes(self) -> Vec<u8> {
        self.bytes
    }
}

impl fmt::Debug for Fields {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self).finish()
    }
}

impl<T: AsRef<[u8]>, const N: usize> PartialEq<[T; N]> for Fields {
    fn eq(&self, other: &[T; N]) -> bool {
        self.iter().map(Field::as_bytes).eq(other.iter().map(T::as_ref))
    }
}

impl<T: AsRef<[u8]>> FromIterator<T> for Fields {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let mut fields = Self::new();
        items.into_iter().for_each(|item| fields.push(item.as_ref()));
        fields
    }
}

impl<'a> IntoIterator for &'a Fields {
    type Item = Field<'a>;
    type IntoIter = FieldsIter<'a>;

    fn into_iter(self) -> FieldsIter<'a> {
        self.iter()
    }
}

/// The iterator of [`Fields::iter`].
#[derive(Clone, Debug)]
pub struct FieldsIter<'a> {
    bytes: &'a [u8],
    ends: std::slice::Iter<'a, usize>,
    start: usize,
}

impl<'a> Iterator for FieldsIter<'a> {
    type Item = Field<'a>;

    #[inline]
    fn next(&mut self) -> Option<Field<'a>> {
        let end = *self.ends.next()?;
        Some(Field(&self.bytes[std::mem::replace(&mut self.start, end)..end]))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.ends.size_hint()
    }
}

impl ExactSizeIterator for FieldsIter<'_> {}

/// One result: bytes, which are often but not always UTF-8.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Field<'a>(&'a [u8]);

impl<'a> Field<'a> {
    /// Treats `bytes` as a field, for its conversions.
    pub fn new(bytes: &'a [u8]) -> Self {
        Self(bytes)
    }

    /// The bytes.
    #[inline]
    pub fn as_bytes(self) -> &'a [u8] {
        self.0
    }

    /// The field as a string, or an error if it is not UTF-8.
    pub fn to_str(self) -> Result<&'a str> {
        std::str::from_utf8(self.0).map_err(|_| {
            Error::new(ErrorKind::Encoding, format!("the result {self:?} is not UTF-8"))
                .with_help("take it as bytes, an `OsString` or a path")
        })
    }

    /// The field as a string, with U+FFFD for what is not UTF-8.
    pub fn to_string_lossy(self) -> Cow<'a, str> {
        String::from_utf8_lossy(self.0)
    }

    /// The field for the operating system. On Unix no byte changes.
    pub fn to_os_string(self) -> OsString {
        self.0.to_os_str_lossy().into_owned()
    }

    /// The field as a path. On Unix no byte changes.
    pub fn to_path_buf(self) -> PathBuf {
        self.to_os_string().into()
    }
}

impl AsRef<[u8]> for Field<'_> {
    fn as_ref(&self) -> &[u8] {
        self.0
    }
}

impl fmt::Debug for Field<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self.0.as_bstr(), f)
    }
}

impl fmt::Display for Field<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self.0.as_bstr(), f)
    }
}
