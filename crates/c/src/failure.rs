//! Failures as C sees them: a code, and a message that each thread keeps for `shword_error`.

use std::cell::RefCell;
use std::ffi::{CString, c_char, c_int};
use std::panic::{self, AssertUnwindSafe};
use std::ptr;

use shword::ErrorKind;

use crate::codes;

thread_local! {
    static LATEST: RefCell<Option<CString>> = const { RefCell::new(None) };
}

#[derive(Debug)]
pub(crate) struct Failure {
    code: c_int,
    message: String,
}

impl Failure {
    pub(crate) fn new(code: c_int, message: impl AsRef<str>) -> Self {
        Self { code, message: printable(message.as_ref()) }
    }

    pub(crate) fn null_pointer() -> Self {
        Self::new(codes::SYNTAX, "an argument is a null pointer")
    }

    pub(crate) fn out_of_memory() -> Self {
        Self::new(codes::NOSPACE, "there is no memory for the result")
    }

    pub(crate) fn message(&self) -> &str {
        &self.message
    }
}

impl From<shword::Error> for Failure {
    fn from(error: shword::Error) -> Self {
        let code = match error.kind() {
            ErrorKind::Denied => codes::CMDSUB,
            ErrorKind::Unset => codes::BADVAL,
            ErrorKind::Limit(_) | ErrorKind::Io => codes::NOSPACE,
            _ => codes::SYNTAX,
        };
        match error.span() {
            Some(span) => Self::new(code, format!("{error} (at offset {})", span.start)),
            None => Self::new(code, error.message()),
        }
    }
}

/// `text` with its control characters spelt out, so that printing it cannot steer a terminal.
pub(crate) fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        if character.is_control() {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown
}

/// Runs the body of a C function, and gives its result or its error code. A panic stops here,
/// because it would abort the host.
pub(crate) fn guarded<T>(body: impl FnOnce() -> Result<T, Failure>) -> Result<T, c_int> {
    let outcome = panic::catch_unwind(AssertUnwindSafe(body))
        .unwrap_or_else(|_| Err(Failure::new(codes::NOSPACE, "shword has met a bug of its own")));
    let message = outcome.as_ref().err().and_then(|failure| CString::new(failure.message()).ok());
    // While the thread is ending, there is no place left for a message.
    let _ = LATEST.try_with(|latest| latest.replace(message));
    outcome.map_err(|failure| failure.code)
}

pub(crate) fn latest() -> *const c_char {
    let pointer = LATEST.try_with(|latest| latest.borrow().as_ref().map(|text| text.as_ptr()));
    pointer.ok().flatten().unwrap_or(ptr::null())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_an_error_code() {
        assert_eq!(guarded::<()>(|| panic!("on purpose")), Err(codes::NOSPACE));
        assert!(!latest().is_null());
        assert_eq!(guarded(|| Ok(1)), Ok(1));
        assert!(latest().is_null());
    }
}
