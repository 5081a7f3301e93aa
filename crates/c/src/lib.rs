#![doc = include_str!("../README.md")]
#![allow(unsafe_code, reason = "C hands over raw pointers")]

mod codes;
mod failure;
mod word_list;
mod words;

use std::ffi::{CStr, c_char, c_int};
use std::ptr;

use shword::pattern::Pattern;
use shword::{
    Context, Environment, Expander, Layered, Limit, Settings, ShellOption, ShellVariables, Unset,
};

use failure::{Failure, guarded};
pub use word_list::WordList;

/// `SHWORD_IGNORE_CASE`.
const IGNORE_CASE: c_int = 1;

/// The host chooses the size of the stack, and on musl a thread has only 128 KiB.
const DEPTH: u64 = 20;

/// POSIX's `wordexp`.
///
/// # Safety
///
/// `words` is a C string. `result` can be written, and under `WRDE_APPEND` or `WRDE_REUSE` holds an
/// earlier result.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn shword_wordexp(
    words: *const c_char,
    result: *mut WordList,
    flags: c_int,
) -> c_int {
    let outcome = guarded(|| {
        if result.is_null() {
            return Err(Failure::null_pointer());
        }
        // SAFETY: the caller's promises are those that these calls need. `words` is copied first,
        // because it may be one of the words that `WRDE_REUSE` frees.
        unsafe {
            let words = bytes_of(words)?.to_vec();
            if flags & codes::REUSE != 0 {
                WordList::free(result);
            }
            let expansion = words::expand(&words, flags)?;
            WordList::store(result, &expansion, flags)
        }
    });
    let code = outcome.err().unwrap_or(0);
    if code == codes::NOSPACE && flags & codes::APPEND == 0 {
        // SAFETY: a null `result` gives another code. After this one, callers call `wordfree`.
        unsafe { WordList::clear(result) };
    }
    code
}

/// POSIX's `wordfree`.
///
/// # Safety
///
/// `result` is null, or was filled by [`shword_wordexp`].
#[unsafe(no_mangle)]
pub unsafe extern "C" fn shword_wordfree(result: *mut WordList) {
    if !result.is_null() {
        // SAFETY: as the caller promises.
        unsafe { WordList::free(result) };
    }
}

/// Expands a config value, as [`shword::value`] does. The result is for `free`, or null.
///
/// # Safety
///
/// `text` is a C string.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn shword_value(text: *const c_char) -> *mut c_char {
    let value = guarded(|| {
        // SAFETY: as the caller promises.
        let text = unsafe { bytes_of(text) }?;
        let expansion = expander().unset(Unset::Refuse).expand_as(Context::Value, text)?;
        word_list::c_string(&expansion.into_fields().into_bytes())
    });
    value.unwrap_or(ptr::null_mut())
}

/// 1 if `pattern` matches all of `string`, 0 if it does not, and -1 after a failure.
///
/// # Safety
///
/// Both are C strings.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn shword_match(
    pattern: *const c_char,
    string: *const c_char,
    flags: c_int,
) -> c_int {
    let is_match = guarded(|| {
        // SAFETY: as the caller promises.
        let (pattern, string) = unsafe { (bytes_of(pattern)?, bytes_of(string)?) };
        if flags & !IGNORE_CASE != 0 {
            return Err(Failure::new(codes::SYNTAX, format!("unknown flags: {flags:#x}")));
        }
        let mut settings = settings();
        settings.options = settings.options.with(ShellOption::ExtGlob);
        let options =
            shword::param::pattern_options(&settings).ignore_case(flags & IGNORE_CASE != 0);
        let mut work = settings.limits.get(Limit::Work);
        Pattern::with_options(pattern, &options)
            .and_then(|pattern| pattern.metered(&mut work).is_match(string))
            .map_err(|cause| Failure::new(codes::SYNTAX, cause.to_string()))
    });
    is_match.map_or(-1, c_int::from)
}

/// Why this thread's latest call failed, or null if it did not.
#[unsafe(no_mangle)]
pub extern "C" fn shword_error() -> *const c_char {
    failure::latest()
}

/// Unlike `Expander::from_env`, this takes no options from `SHELLOPTS`: the flags alone decide.
fn expander() -> Expander<'static> {
    Expander::new().settings(settings()).variables(Layered(ShellVariables::new(), Environment))
}

fn settings() -> Settings {
    let mut settings = Settings::new();
    settings.locale = shword::locale::from_variables(&Environment);
    settings.limits = settings.limits.with(Limit::Depth, DEPTH);
    settings
}

/// # Safety
///
/// `text` is null, or a C string that lives for `'a`.
unsafe fn bytes_of<'a>(text: *const c_char) -> Result<&'a [u8], Failure> {
    if text.is_null() {
        return Err(Failure::null_pointer());
    }
    // SAFETY: as the caller promises.
    Ok(unsafe { CStr::from_ptr(text) }.to_bytes())
}
