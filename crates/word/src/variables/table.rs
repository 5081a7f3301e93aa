//! Variables by name, in the order of insertion.
//!
//! They lie in one list. Most maps hold a few, and those are found sooner by comparing than by
//! hashing. A longer list gets an index, which holds only positions and so stays in the cache.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::HashTable;

use super::Variable;

/// How long the list may be without an index.
const FEW: usize = 6;

type Entry = (String, Variable<'static>);

#[derive(Clone, Debug, Default)]
pub(super) struct Table {
    /// Removing an entry leaves a gap, until half of the list is gaps.
    entries: Vec<Option<Entry>>,
    len: usize,
    /// The hash and the position of each entry, if the list is longer than [`FEW`].
    index: HashTable<(u32, u32)>,
    hasher: RandomState,
    pub(super) may_hold_unknown: bool,
}

/// A hash as the index wants it: it looks at both the lowest and the highest bits.
fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl Table {
    #[inline]
    fn position(&self, name: &str) -> Option<usize> {
        if self.entries.len() > FEW {
            return self.position_in_index(name);
        }
        let is_same = |key: &str| key.len() == name.len() && key.bytes().eq(name.bytes());
        self.entries.iter().position(|entry| entry.as_ref().is_some_and(|(key, _)| is_same(key)))
    }

    #[inline(never)]
    fn position_in_index(&self, name: &str) -> Option<usize> {
        let hash = self.hasher.hash_one(name) as u32;
        let is_at =
            |at: u32| self.entries[at as usize].as_ref().is_some_and(|(key, _)| key == name);
        let (_, at) = self.index.find(spread(hash), |&(other, at)| other == hash && is_at(at))?;
        Some(*at as usize)
    }

    #[inline]
    pub(super) fn get(&self, name: &str) -> Option<&Variable<'static>> {
        self.entries[self.position(name)?].as_ref().map(|(_, variable)| variable)
    }

    pub(super) fn get_or_insert_with(
        &mut self,
        name: impl AsRef<str> + Into<String>,
        make: impl FnOnce() -> Variable<'static>,
    ) -> &mut Variable<'static> {
        let at = self.position(name.as_ref()).unwrap_or_else(|| self.push((name.into(), make())));
        &mut self.entries[at].as_mut().expect("no position is that of a gap").1
    }

    fn push(&mut self, entry: Entry) -> usize {
        let at = self.entries.len();
        self.entries.push(Some(entry));
        self.len += 1;
        self.index_from(if at == FEW { 0 } else { at });
        at
    }

    fn index_from(&mut self, first: usize) {
        if self.entries.len() <= FEW {
            return;
        }
        for (at, entry) in (first as u32..).zip(&self.entries[first..]) {
            let Some((name, _)) = entry else { continue };
            let hash = self.hasher.hash_one(name.as_str()) as u32;
            self.index.insert_unique(spread(hash), (hash, at), |&(hash, _)| spread(hash));
        }
    }

    pub(super) fn remove(&mut self, name: &str) -> Option<Variable<'static>> {
        let at = self.position(name)?;
        let (_, variable) = self.entries[at].take()?;
        self.len -= 1;
        let hash = self.hasher.hash_one(name) as u32;
        if let Ok(slot) = self.index.find_entry(spread(hash), |&slot| slot == (hash, at as u32)) {
            slot.remove();
        }
        if self.len * 2 < self.entries.len() {
            self.entries.retain(Option::is_some);
            self.index = HashTable::new();
            self.index_from(0);
        }
        Some(variable)
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.len
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (&str, &Variable<'static>)> {
        self.entries.iter().flatten().map(|(name, variable)| (name.as_str(), variable))
    }
}
