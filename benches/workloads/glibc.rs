//! Glibc's `wordexp` and allocator.
#![cfg(all(target_os = "linux", target_env = "gnu"))]
#![expect(unsafe_code, reason = "these are calls into the C library")]

use std::ffi::{CStr, c_char, c_int};

#[repr(C)]
struct Words {
    count: usize,
    words: *mut *mut c_char,
    offset: usize,
}

unsafe extern "C" {
    fn wordexp(text: *const c_char, words: *mut Words, flags: c_int) -> c_int;
    fn wordfree(words: *mut Words);
}

/// Gives the process the locale of the workloads, and the variables for [`words`].
/// Call it before any thread starts.
pub(crate) fn prepare(variables: &[(&str, &str)]) {
    // SAFETY: there is no other thread, and the name ends in NUL.
    unsafe {
        libc::setlocale(libc::LC_ALL, c"C.UTF-8".as_ptr());
        std::env::remove_var("APP");
        variables.iter().for_each(|(name, value)| std::env::set_var(name, value));
    }
}

/// Left alone, malloc reuses blocks of up to 32 MiB and maps larger ones afresh, so that only the
/// larger of two sizes would pay for page faults. In `work` both do, if the heap has no holes yet.
pub(crate) fn with_large_blocks_mapped(work: impl FnOnce()) {
    // SAFETY: these only tune the allocator.
    let map_from = |bytes| unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, bytes);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 2 * bytes);
    };
    map_from(128 << 10);
    work();
    map_from(32 << 20);
}

/// What `wordexp` gives with no flags.
pub(crate) fn words(text: &CStr) -> Option<Vec<String>> {
    let mut words = Words { count: 0, words: std::ptr::null_mut(), offset: 0 };
    // SAFETY: `Words` is glibc's `wordexp_t`, and its words are copied before they are freed.
    unsafe {
        (wordexp(text.as_ptr(), &mut words, 0) == 0).then_some(())?;
        let word = |index| CStr::from_ptr(*words.words.add(index)).to_string_lossy().into_owned();
        let copies = (0..words.count).map(word).collect();
        wordfree(&mut words);
        Some(copies)
    }
}
