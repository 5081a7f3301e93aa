//! Variables by name. Most maps hold a few, and those are found sooner by comparing than by hashing.

use std::collections::HashMap;

use foldhash::fast::RandomState;

use super::Variable;

/// How many variables are kept without a hash.
const FEW: usize = 6;

/// Each name is in one of the two parts.
#[derive(Clone, Debug, Default)]
pub(super) struct Table {
    few: Vec<(String, Variable<'static>)>,
    rest: HashMap<String, Variable<'static>, RandomState>,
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
        self.rest.get(name)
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
            None => self.rest.entry(name).or_insert_with(make),
        }
    }

    pub(super) fn remove(&mut self, name: &str) -> Option<Variable<'static>> {
        match self.position(name) {
            Some(index) => Some(self.few.swap_remove(index).1),
            None => self.rest.remove(name),
        }
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.few.len() + self.rest.len()
    }

    /// The variables, in no order.
    pub(super) fn iter(&self) -> impl Iterator<Item = (&String, &Variable<'static>)> {
        self.few.iter().map(|(name, variable)| (name, variable)).chain(&self.rest)
    }
}
