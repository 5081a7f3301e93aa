//! The variables that are there before a file is read.

use std::env;

use shword_word::{Variable, Variables};

/// From this many keys on, listing the process's environment once costs less than searching it
/// for each.
const MANY_KEYS: usize = 100;
const SLOTS: usize = 4096;

/// The expander's variables, as a `.env` file sees them.
pub(super) struct Environment<'e> {
    variables: &'e dyn Variables,
    /// For each [`slot`], whether a name of the process's environment has it.
    taken_slots: Option<Box<[bool; SLOTS]>>,
}

impl<'e> Environment<'e> {
    pub(super) fn new(variables: &'e dyn Variables, keys: usize) -> Self {
        // No layer has a variable with no name, so this asks whether the process's are underneath.
        let taken_slots = (keys >= MANY_KEYS && variables.inherits("")).then(|| {
            let mut taken = Box::new([false; SLOTS]);
            env::vars_os().for_each(|(name, _)| taken[slot(name.as_encoded_bytes())] = true);
            taken
        });
        Self { variables, taken_slots }
    }

    /// The process's environment is asked directly. A shell's view of it lacks `my-key` and `IFS`,
    /// and has `UID` and `HOSTNAME`, which must not win over a file that sets them.
    #[inline]
    pub(super) fn get(&self, name: &str) -> Option<Variable<'e>> {
        if !self.variables.inherits(name) {
            return self.variables.get(name);
        }
        if self.taken_slots.as_ref().is_some_and(|taken| !taken[slot(name.as_bytes())]) {
            return None;
        }
        env::var_os(name).map(|text| text.into_encoded_bytes().into())
    }
}

/// A rough hash, which ignores case because the environment of Windows does.
#[inline]
fn slot(name: &[u8]) -> usize {
    let [first, last] =
        [name.first(), name.last()].map(|end| usize::from(end.unwrap_or(&0) & 0x1f));
    ((name.len() << 10) | (first << 5) | last) % SLOTS
}
