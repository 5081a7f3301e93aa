use std::collections::BTreeMap;

/// An array with keys of text, which lists them in the order that bash does.
#[derive(Clone, Debug, Default)]
pub struct AssociativeArray {
    entries: BTreeMap<Vec<u8>, Entry>,
}

#[derive(Clone, Debug)]
struct Entry {
    /// The number of keys that came before this one.
    age: usize,
    hash: u32,
    value: Vec<u8>,
}

impl AssociativeArray {
    /// An array with no entries.
    pub fn new() -> Self {
        Self::default()
    }

    /// The value at `key`.
    pub fn get(&self, key: &[u8]) -> Option<&[u8]> {
        self.entries.get(key).map(|entry| entry.value.as_slice())
    }

    /// The value at `key`, to change it.
    pub fn get_mut(&mut self, key: &[u8]) -> Option<&mut Vec<u8>> {
        self.entries.get_mut(key).map(|entry| &mut entry.value)
    }

    /// Sets the value at `key`.
    pub fn insert(&mut self, key: impl Into<Vec<u8>>, value: impl Into<Vec<u8>>) {
        let age = self.entries.len();
        let new = |key: &Vec<u8>| Entry { age, hash: fnv1(key), value: Vec::new() };
        self.entries.entry(key.into()).or_insert_with_key(new).value = value.into();
    }

    /// The number of entries.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether there are no entries.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// The keys and values in the order of their first insertion, which rebuilds this array.
    pub fn iter_inserted(&self) -> impl Iterator<Item = (&[u8], &[u8])> {
        self.by_age().into_iter().map(|(key, entry)| (key.as_slice(), entry.value.as_slice()))
    }

    fn by_age(&self) -> Vec<(&Vec<u8>, &Entry)> {
        let mut entries: Vec<_> = self.entries.iter().collect();
        entries.sort_by_cached_key(|(_, entry)| entry.age);
        entries
    }

    /// The keys and values in the order of `${!array[@]}`.
    ///
    /// That is the order of a chained hash table with the newest entry first in each chain. It
    /// has 1,024 chains, and four times as many whenever they hold two entries each.
    pub fn iter(&self) -> impl Iterator<Item = (&[u8], &[u8])> {
        let mut chains = 1024;
        let mut listed = Vec::with_capacity(self.len());
        for (key, entry) in self.by_age() {
            if listed.len() >= chains * 2 {
                list_by_chain(&mut listed, chains);
                chains *= 4;
            }
            listed.push((entry.hash, (key.as_slice(), entry.value.as_slice())));
        }
        list_by_chain(&mut listed, chains);
        listed.into_iter().map(|(_, entry)| entry)
    }
}

/// Turns the order in which entries went into a table into the order in which it lists them.
fn list_by_chain<T>(entries: &mut [(u32, T)], chains: usize) {
    entries.reverse();
    entries.sort_by_key(|(hash, _)| *hash as usize % chains);
}

/// The 32-bit FNV-1 hash, on signed bytes.
fn fnv1(key: &[u8]) -> u32 {
    key.iter()
        .fold(0x811c_9dc5, |hash: u32, &byte| hash.wrapping_mul(0x0100_0193) ^ byte as i8 as u32)
}

impl PartialEq for AssociativeArray {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len()
            && self.entries.iter().all(|(key, entry)| other.get(key) == Some(&entry.value))
    }
}

impl Eq for AssociativeArray {}

impl<K: Into<Vec<u8>>, V: Into<Vec<u8>>> FromIterator<(K, V)> for AssociativeArray {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(entries: I) -> Self {
        let mut array = Self::new();
        entries.into_iter().for_each(|(key, value)| array.insert(key, value));
        array
    }
}
