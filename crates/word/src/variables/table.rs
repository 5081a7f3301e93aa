//! Variables by name. Most maps hold a few, and those are found sooner by comparing than by hashing.

use std::collections::HashMap;

use foldhash::fast::RandomState;

use super::Variable;

/// How many variables are kept without a hash.
const FEW: usize = 6;

/// Each name is in one of the two parts.
#[derive(Clone, Debug, Default)]
pub(super) struct Table {
    /// In the order of insertion, and all older than the rest.
    few: Vec<(String, Variable<'static>)>,
    /// Each with a number that tells the order of insertion.
    rest: HashMap<String, (u64, Variable<'static>), RandomState>,
    insertions: u64,
    pub(super) may_hold_unknown: bool,
}

impl Table {
    #[inline]
    fn position(&self, name: &str) -> Option<usize> {
        let is_same = |key: &str| key.len() == name.len() && key.bytes().eq(name.bytes());
        self.few.iter().position(|(key, _)| is_same(key))
    }

    #[inline]
    pub(super) fn get(&self, name: &str) -> Option<&Variable<'static>> {
        match self.position(name) {
            Some(index) => Some(&self.few[index].1),
            None if self.rest.is_empty() => None,
            None => self.get_hashed(name),
        }
    }

    #[inline(never)]
    fn get_hashed(&self, name: &str) -> Option<&Variable<'static>> {
        self.rest.get(name).map(|(_, variable)| variable)
    }

    pub(super) fn get_or_insert_with(
        &mut self,
        name: String,
        make: impl FnOnce() -> Variable<'static>,
    ) -> &mut Variable<'static> {
        match self.position(&name) {
            Some(index) => &mut self.few[index].1,
            None if self.few.len() < FEW && self.rest.is_empty() => {
                let index = self.few.len();
                self.few.push((name, make()));
                &mut self.few[index].1
            }
            None => {
                self.insertions += 1;
                &mut self.rest.entry(name).or_insert_with(|| (self.insertions, make())).1
            }
        }
    }

    pub(super) fn remove(&mut self, name: &str) -> Option<Variable<'static>> {
        match self.position(name) {
            Some(index) => Some(self.few.remove(index).1),
            None => self.rest.remove(name).map(|(_, variable)| variable),
        }
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.few.len() + self.rest.len()
    }

    /// The variables, in no order.
    pub(super) fn iter(&self) -> impl Iterator<Item = (&String, &Variable<'static>)> {
        self.numbered().map(|(_, entry)| entry)
    }

    /// The same, each with a number. A stable sort by it gives the order of insertion.
    pub(super) fn numbered(&self) -> impl Iterator<Item = (u64, (&String, &Variable<'static>))> {
        let few = self.few.iter().map(|(name, variable)| (0, (name, variable)));
        few.chain(self.rest.iter().map(|(name, (number, variable))| (*number, (name, variable))))
    }
}
