//! The keys and values of a file, in one buffer.

use std::fmt;
use std::hash::{BuildHasher, Hasher};
use std::path::Path;

use foldhash::fast::RandomState;
use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use shword_word::{Attribute, Span, Variable, Variables};

use crate::Error;

/// What a `.env` file sets. As [`Variables`], each key is an exported variable.
#[derive(Clone)]
pub struct EnvFile {
    /// The file's text, and after it the values that are not written there as they are.
    buffer: Vec<u8>,
    /// In the order in which the keys first appear.
    pairs: Vec<Pair>,
    /// Indices into `pairs`, by the hash of the key.
    index: HashTable<usize>,
    hasher: RandomState,
    pub(super) warnings: Vec<Error>,
}

#[derive(Clone, Copy)]
struct Pair {
    key: Span,
    value: Span,
}

impl EnvFile {
    /// The value of `key`.
    pub fn value(&self, key: &str) -> Option<&[u8]> {
        self.find(key.as_bytes())
    }

    /// The keys and their values, in the file's order. A repeated key comes once, with its last
    /// value.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&str, &[u8])> {
        self.pairs.iter().map(|pair| {
            // The readers accept only keys in UTF-8.
            let key = std::str::from_utf8(&self.buffer[pair.key.range()]).unwrap_or_default();
            (key, &self.buffer[pair.value.range()])
        })
    }

    /// What may not have been read as it was meant, such as a `$` in a password: the first 100
    /// places. No warning holds any part of a value.
    pub fn warnings(&self) -> &[Error] {
        &self.warnings
    }

    /// A file of `text` whose keys are yet to be [set](Self::set).
    pub(super) fn new(text: &[u8], most_keys: usize) -> Self {
        // A file of nothing but `=` must not reserve gigabytes.
        let most_keys = most_keys.min(1 << 14);
        let mut buffer = Vec::with_capacity(text.len() + text.len() / 2);
        buffer.extend_from_slice(text);
        Self {
            buffer,
            pairs: Vec::with_capacity(most_keys),
            index: HashTable::with_capacity(most_keys),
            hasher: RandomState::default(),
            warnings: Vec::new(),
        }
    }

    /// Where each key and its value are.
    pub(super) fn spans(&self) -> impl Iterator<Item = (Span, Span)> {
        self.pairs.iter().map(|pair| (pair.key, pair.value))
    }

    pub(super) fn find(&self, key: &[u8]) -> Option<&[u8]> {
        let is_key = |&at: &usize| self.buffer[self.pairs[at].key.range()] == *key;
        let &at = self.index.find(hash(&self.hasher, key), is_key)?;
        Some(&self.buffer[self.pairs[at].value.range()])
    }

    /// Stores a value that is not in the text, and tells where.
    pub(super) fn keep(&mut self, value: &[u8]) -> Span {
        self.buffer.extend_from_slice(value);
        Span::new(self.buffer.len() - value.len(), self.buffer.len())
    }

    /// Both spans are in the text, or come from [`keep`](Self::keep).
    #[inline]
    pub(super) fn set(&mut self, key: Span, value: Span) {
        let Self { buffer, pairs, index, hasher, .. } = self;
        let name = &buffer[key.range()];
        let key_at = |&at: &usize| &buffer[pairs[at].key.range()];
        match index.entry(
            hash(hasher, name),
            |at| key_at(at) == name,
            |at| hash(hasher, key_at(at)),
        ) {
            Entry::Occupied(known) => pairs[*known.get()].value = value,
            Entry::Vacant(free) => {
                free.insert(pairs.len());
                pairs.push(Pair { key, value });
            }
        }
    }

    pub(super) fn in_file(self, path: &Path) -> Self {
        let warnings = self.warnings.into_iter().map(|warning| warning.in_file(path)).collect();
        Self { warnings, ..self }
    }
}

#[inline]
fn hash(hasher: &RandomState, key: &[u8]) -> u64 {
    let mut state = hasher.build_hasher();
    state.write(key);
    state.finish()
}

impl Variables for EnvFile {
    fn get(&self, name: &str) -> Option<Variable<'_>> {
        self.value(name).map(|value| Variable::from(value).with(Attribute::Exported))
    }

    fn names(&self) -> Vec<String> {
        self.iter().map(|(key, _)| key.to_owned()).collect()
    }

    fn is_fixed(&self) -> bool {
        true
    }
}

/// Only the keys, since values are often secrets.
impl fmt::Debug for EnvFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("EnvFile").field("keys", &self.names()).finish_non_exhaustive()
    }
}
