//! The caller's `wordexp_t`. All its memory comes from `malloc`.
//!
//! It is reached through raw pointers, since its fields may be uninitialised when it arrives.

use std::ffi::{c_char, c_int};
use std::ptr;

use shword::Fields;

use crate::codes;
use crate::failure::Failure;

/// The three fields of `wordexp_t` that POSIX names. Some systems have more after them.
#[derive(Debug)]
#[repr(C)]
pub struct WordList {
    count: usize,
    /// `offset` slots for the caller, then `count` words, then a null pointer.
    words: *mut *mut c_char,
    offset: usize,
}

impl WordList {
    /// Puts `fields` into `list`, as `WRDE_APPEND` and `WRDE_DOOFFS` in `flags` say. After a
    /// failure the list is as it was.
    ///
    /// # Safety
    ///
    /// `list` can be written, and has the fields set that those flags need.
    pub(crate) unsafe fn store(
        list: *mut Self,
        fields: &Fields,
        flags: c_int,
    ) -> Result<(), Failure> {
        // SAFETY: each field is read only under the flag that says that it is set.
        let old = unsafe {
            if flags & codes::APPEND != 0 && !(*list).words.is_null() {
                list.read()
            } else {
                let offset = if flags & codes::DOOFFS != 0 { (*list).offset } else { 0 };
                Self { count: 0, words: ptr::null_mut(), offset }
            }
        };
        let mut new = Words(Vec::with_capacity(fields.len()));
        for field in fields.iter() {
            new.0.push(c_string(field.as_bytes())?);
        }
        let count = old.count + fields.len();
        let size = old
            .offset
            .checked_add(count + 1)
            .and_then(|slots| slots.checked_mul(size_of::<*mut c_char>()));
        let size = size.ok_or_else(Failure::out_of_memory)?;
        // SAFETY: the old array is null or from `malloc`, and every write is within `size`.
        unsafe {
            let words: *mut *mut c_char = libc::realloc(old.words.cast(), size).cast();
            if words.is_null() {
                return Err(Failure::out_of_memory());
            }
            if old.words.is_null() {
                words.write_bytes(0, old.offset);
            }
            for (index, word) in new.0.drain(..).chain([ptr::null_mut()]).enumerate() {
                words.add(old.offset + old.count + index).write(word);
            }
            list.write(Self { count, words, offset: old.offset });
        }
        Ok(())
    }

    /// # Safety
    ///
    /// `list` is empty, or was filled by [`store`](Self::store).
    pub(crate) unsafe fn free(list: *mut Self) {
        // SAFETY: the words and the array came from `malloc`. The caller's own slots are left.
        unsafe {
            let words = (*list).words;
            if !words.is_null() {
                for index in 0..(*list).count {
                    libc::free(words.add((*list).offset + index).read().cast());
                }
                libc::free(words.cast());
            }
            Self::clear(list);
        }
    }

    /// # Safety
    ///
    /// `list` can be written.
    pub(crate) unsafe fn clear(list: *mut Self) {
        // SAFETY: as the caller promises.
        unsafe {
            (*list).count = 0;
            (*list).words = ptr::null_mut();
        }
    }
}

/// Words that are not yet in a list, and are freed if they never get there.
struct Words(Vec<*mut c_char>);

impl Drop for Words {
    fn drop(&mut self) {
        for word in &self.0 {
            // SAFETY: it came from `c_string`, and nothing else has it.
            unsafe { libc::free(word.cast()) };
        }
    }
}

/// A copy of `bytes` that C can `free`.
pub(crate) fn c_string(bytes: &[u8]) -> Result<*mut c_char, Failure> {
    // SAFETY: the new block has room for the bytes and the NUL.
    unsafe {
        let copy: *mut u8 = libc::malloc(bytes.len() + 1).cast();
        if copy.is_null() {
            return Err(Failure::out_of_memory());
        }
        copy.copy_from_nonoverlapping(bytes.as_ptr(), bytes.len());
        copy.add(bytes.len()).write(0);
        Ok(copy.cast())
    }
}
