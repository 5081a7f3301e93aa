//! Which names in a text are variables, where the caller wants other rules than bash's.

use std::fmt;
use std::sync::Arc;

use crate::{is_name_byte, name_len};

/// What `Expander::only` and `Expander::dotted_names` have asked for.
#[derive(Clone, Default)]
pub struct Naming {
    /// Whether `${env.HOST}` and `${my-key}` each name one variable.
    pub allows_dots: bool,
    /// Accepts the names that expand.
    pub filter: Option<Arc<Filter>>,
}

type Filter = dyn Fn(&str) -> bool + Send + Sync;

impl Naming {
    /// Whether a reference to `name` stays as it is written.
    pub fn is_foreign(&self, name: &str) -> bool {
        self.filter.as_ref().is_some_and(|accepts| !accepts(name))
    }

    /// The length of the name that `text`, which follows a `${`, starts with.
    pub fn braced_name_len(&self, text: &[u8]) -> usize {
        if self.allows_dots { dotted_name_len(text) } else { name_len(text) }
    }
}

/// Like [`name_len`], with each `.` or `-` that more of a name follows. So `a.b-1` is one name,
/// and the `-` of `a-/tmp` is still an operator.
#[inline]
pub(crate) fn dotted_name_len(text: &[u8]) -> usize {
    let mut length = name_len(text);
    while let (1.., [b'.' | b'-', rest @ ..]) = (length, &text[length..]) {
        match rest.iter().take_while(|&&byte| is_name_byte(byte)).count() {
            0 => break,
            more => length += 1 + more,
        }
    }
    length
}

impl fmt::Debug for Naming {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Naming").field("allows_dots", &self.allows_dots).finish_non_exhaustive()
    }
}
