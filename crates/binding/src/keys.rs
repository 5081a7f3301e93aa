//! The names of an object's fields, made once for all objects that have the same.

use std::sync::OnceLock;

/// The names of some fields, in order. Each list that occurs is one node of a tree that only grows:
/// `["text"]` has the child `["text", "span"]`. A report has hundreds of objects and few lists.
#[derive(Debug, Default)]
pub struct Keys {
    /// The names.
    pub names: Vec<&'static str>,
    /// The names with commas between them.
    pub joined: String,
    first_child: OnceLock<Box<Keys>>,
    next_sibling: OnceLock<Box<Keys>>,
}

impl Keys {
    /// The list with no names, for an object that will have `count`. Each count has a tree of its
    /// own, so that a name is found among few.
    pub(crate) fn none(count: usize) -> &'static Self {
        static ROOTS: [Keys; 16] = [const {
            Keys {
                names: Vec::new(),
                joined: String::new(),
                first_child: OnceLock::new(),
                next_sibling: OnceLock::new(),
            }
        }; 16];
        &ROOTS[count % ROOTS.len()]
    }

    /// This list with `name` after it. Names are told apart by their addresses, which is quick, and
    /// at worst makes a list twice.
    pub(crate) fn and(&self, name: &'static str) -> &Self {
        let mut slot = &self.first_child;
        loop {
            let child = slot.get_or_init(|| {
                let names = [&self.names[..], &[name]].concat();
                Box::new(Self { joined: names.join(","), names, ..Self::default() })
            });
            if child.names.last().is_some_and(|&last| std::ptr::eq(last, name)) {
                return child;
            }
            slot = &child.next_sibling;
        }
    }
}
