//! The memory of the variables that a template has assigned.
//!
//! Each reference has a budget of its own, so that a template of any length can be filled in. But
//! what `${A:=…}` assigns stays, so it is taken from the budget of every later reference.

use shword_word::{Limit, Result, Scope, Value};

/// What a table takes for one variable or element, beside its text.
const BYTES_PER_ENTRY: usize = 64;

#[derive(Default)]
pub(crate) struct Held {
    /// The size of the variables when they were last counted.
    counted: usize,
    /// They have grown by at most this since then.
    spent_since: u64,
}

impl Held {
    pub(crate) fn charge(&self, scope: &mut Scope<'_>) -> Result<()> {
        scope.budget().spend(Limit::Bytes, self.counted)
    }

    /// Takes note of a reference that may have assigned something. To count the variables after
    /// each would take quadratic time, so that waits until an eighth of the limit may have gone.
    pub(crate) fn update(&mut self, scope: &mut Scope<'_>) {
        let budget = scope.budget();
        let limit = budget.limits().get(Limit::Bytes);
        self.spent_since += (limit - budget.left(Limit::Bytes)).saturating_sub(self.counted as u64);
        if self.spent_since > limit / 8 {
            let sizes = scope.assigned().iter().map(|(name, it)| name.len() + size(&it.value));
            *self = Self { counted: sizes.sum(), spent_since: 0 };
        }
    }
}

fn size(value: &Value<'_>) -> usize {
    BYTES_PER_ENTRY
        + match value {
            Value::Scalar(text) => text.len(),
            Value::Indexed(array) => array.values().map(|it| BYTES_PER_ENTRY + it.len()).sum(),
            Value::Associative(array) => {
                array.iter_inserted().map(|(key, it)| BYTES_PER_ENTRY + key.len() + it.len()).sum()
            }
            _ => 0,
        }
}
