use std::borrow::Cow;

use shword_word::{Budget, Key, Result};

/// The variables that an expression reads and assigns. [`Scope`](shword_word::Scope) is one.
///
/// Only [`budget`](Self::budget) is called for a branch that is skipped. An error from any method
/// ends the evaluation, and is pointed at the variable.
pub trait Store {
    /// What is left of the limits.
    fn budget(&mut self) -> &mut Budget;

    /// Turns the raw text between the brackets of `name[…]` into a key.
    ///
    /// It is called once for each mention, even in `a[i++] += 1`, and one level of depth is
    /// already paid for. Resolve a negative index here: in `a[-1] += a[9] = 1`, bash writes the
    /// element that it read.
    fn locate(&mut self, name: &str, subscript: &[u8]) -> Result<Key>;

    /// The text of a variable, or of its element at `key`. `None` counts as 0.
    fn read(&mut self, name: &str, key: Option<&Key>) -> Result<Option<Cow<'_, [u8]>>>;

    /// Assigns to a variable, or to its element at `key`.
    fn write(&mut self, name: &str, key: Option<&Key>, value: i64) -> Result<()>;
}
