//! Compares the results of shword and its peers, whose types differ.

use std::borrow::Cow;
use std::hash::{DefaultHasher, Hash, Hasher};

/// A result that can be compared with one of another type.
pub(crate) trait Answer {
    /// Calls `visit` with each of the texts that the result is made of.
    fn for_each_field(&self, visit: &mut dyn FnMut(&[u8]));

    /// A number that is the same for results with the same fields.
    fn digest(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        self.for_each_field(&mut |field| field.hash(&mut hasher));
        hasher.finish()
    }
}

impl Answer for shword::Expansion {
    fn for_each_field(&self, visit: &mut dyn FnMut(&[u8])) {
        self.iter().for_each(|field| visit(field.as_bytes()));
    }
}

impl<T: AsRef<[u8]>> Answer for Vec<T> {
    fn for_each_field(&self, visit: &mut dyn FnMut(&[u8])) {
        self.iter().for_each(|field| visit(field.as_ref()));
    }
}

impl Answer for String {
    fn for_each_field(&self, visit: &mut dyn FnMut(&[u8])) {
        visit(self.as_bytes());
    }
}

impl Answer for Cow<'_, str> {
    fn for_each_field(&self, visit: &mut dyn FnMut(&[u8])) {
        visit(self.as_bytes());
    }
}

impl Answer for usize {
    fn for_each_field(&self, visit: &mut dyn FnMut(&[u8])) {
        visit(&self.to_le_bytes());
    }
}
