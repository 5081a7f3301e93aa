use std::any::Any;
use std::fmt;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

/// A slot in which a stage keeps what it compiled from a constant word, such as a pattern or an
/// expression, so that text parsed once is compiled once.
#[derive(Default)]
pub struct Memo {
    kept: OnceLock<Box<dyn Any + Send + Sync>>,
    was_used: AtomicBool,
}

impl Memo {
    /// What is kept here, if it is a `T`.
    #[inline]
    pub fn get<T: Any>(&self) -> Option<&T> {
        self.kept.get()?.downcast_ref()
    }

    /// Counts a use, and tells whether there was one before. Cache from the second use, since
    /// most words are expanded once.
    #[inline]
    pub fn is_reused(&self) -> bool {
        let was_used = self.was_used.load(Ordering::Relaxed);
        if !was_used {
            self.was_used.store(true, Ordering::Relaxed);
        }
        was_used
    }

    /// Keeps `value`, unless the slot is taken.
    pub fn keep<T: Any + Send + Sync>(&self, value: T) {
        self.kept.get_or_init(|| Box::new(value));
    }
}

/// A copy starts empty, since its word may then be changed.
impl Clone for Memo {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl fmt::Debug for Memo {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Memo")
    }
}
