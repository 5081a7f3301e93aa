//! A table that is cheap to copy, and cheap to compare with a copy.
//!
//! Each branch of a script gets a copy of the state. Copies share all that neither has changed, so
//! a branch costs what it changes, and not what there is.

use std::sync::Arc;

use foldhash::HashMap;

const PAGE: usize = 16;

type Page<T> = [Option<Arc<T>>; PAGE];

/// Numbers the names in the order in which they are first used. All copies of a table share one.
#[derive(Clone, Default)]
pub(crate) struct Names {
    numbers: HashMap<Arc<[u8]>, usize>,
    names: Vec<Arc<[u8]>>,
}

impl Names {
    pub(super) fn find(&self, name: &[u8]) -> Option<usize> {
        self.numbers.get(name).copied()
    }

    pub(super) fn number(&mut self, name: &[u8]) -> usize {
        self.find(name).unwrap_or_else(|| {
            // Growing from nothing would rehash a recipe's variables three times.
            if self.names.len() == 3 {
                self.numbers.reserve(24);
            }
            let name = Arc::<[u8]>::from(name);
            self.names.push(Arc::clone(&name));
            self.numbers.insert(name, self.names.len() - 1);
            self.names.len() - 1
        })
    }

    pub(super) fn name(&self, number: usize) -> &[u8] {
        &self.names[number]
    }
}

/// Items by the number of their name.
#[derive(Clone)]
pub(super) struct Table<T> {
    pages: Vec<Arc<Page<T>>>,
}

impl<T> Default for Table<T> {
    fn default() -> Self {
        Self { pages: Vec::new() }
    }
}

impl<T> Table<T> {
    pub(super) fn get(&self, number: usize) -> Option<&Arc<T>> {
        self.pages.get(number / PAGE)?[number % PAGE].as_ref()
    }

    pub(super) fn slot(&mut self, number: usize) -> &mut Option<Arc<T>> {
        if self.pages.len() <= number / PAGE {
            self.pages.resize(number / PAGE + 1, Arc::default());
        }
        &mut Arc::make_mut(&mut self.pages[number / PAGE])[number % PAGE]
    }

    /// The numbers that have an item, in order.
    pub(super) fn numbers(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.pages.len() * PAGE).filter(|&number| self.get(number).is_some())
    }

    /// The numbers whose items this does not share with `other`.
    pub(super) fn differences(&self, other: &Self) -> Vec<usize> {
        let pages = (0..self.pages.len().max(other.pages.len())).filter(|&page| {
            self.pages.get(page).map(Arc::as_ptr) != other.pages.get(page).map(Arc::as_ptr)
        });
        let numbers = pages.flat_map(|page| page * PAGE..(page + 1) * PAGE);
        numbers
            .filter(|&it| self.get(it).map(Arc::as_ptr) != other.get(it).map(Arc::as_ptr))
            .collect()
    }

    /// The work of making a copy.
    pub(super) fn work_to_copy(&self) -> usize {
        10 * self.pages.len()
    }
}
