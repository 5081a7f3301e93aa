//! Locale objects of the C library.

#![allow(unsafe_code, reason = "only the C library can read the system's locales")]

use std::cmp::Ordering;
use std::ffi::{CStr, CString, c_char, c_int};
use std::sync::Arc;

use libc::{locale_t, nl_item};
use shword_word::{Encoding, Locale, LocaleRules};
use smallvec::SmallVec;

/// `wint_t`. Its values are code points in every UTF-8 locale.
type WideChar = u32;

/// `wctype_t`.
#[cfg(any(target_vendor = "apple", target_os = "illumos", target_os = "solaris"))]
type Class = u32;
#[cfg(not(any(target_vendor = "apple", target_os = "illumos", target_os = "solaris")))]
type Class = std::ffi::c_ulong;

// These are POSIX, but the libc crate has them for few targets.
unsafe extern "C" {
    fn nl_langinfo_l(item: nl_item, locale: locale_t) -> *const c_char;
    fn strcoll_l(a: *const c_char, b: *const c_char, locale: locale_t) -> c_int;
    fn wctype_l(name: *const c_char, locale: locale_t) -> Class;
    fn iswctype_l(c: WideChar, class: Class, locale: locale_t) -> c_int;
    fn towlower_l(c: WideChar, locale: locale_t) -> WideChar;
    fn towupper_l(c: WideChar, locale: locale_t) -> WideChar;
}

/// A locale with the characters of one named locale and the order of another.
pub(crate) fn combine(characters: &str, order: &str) -> Option<Locale> {
    let rules = Rules {
        characters: Object::load(libc::LC_CTYPE_MASK, characters)?,
        order: Object::load(libc::LC_COLLATE_MASK, order)?,
    };
    Some(Locale::new(characters, rules.encoding(), Arc::new(rules)))
}

/// A live `locale_t`.
struct Object(locale_t);

// SAFETY: a locale object belongs to no thread, and only `drop` changes it.
unsafe impl Send for Object {}
// SAFETY: POSIX makes the `_l` functions safe to call on one object from several threads.
unsafe impl Sync for Object {}

impl Object {
    fn load(categories: c_int, name: &str) -> Option<Self> {
        // The C library would take these as the process's environment, a path, and a list.
        if name.is_empty() || name.contains(['/', ';']) {
            return None;
        }
        let name = CString::new(name).ok()?;
        // SAFETY: `name` is a C string, and a null base asks for a new object.
        let object = unsafe { libc::newlocale(categories, name.as_ptr(), std::ptr::null_mut()) };
        (!object.is_null()).then(|| Self(object))
    }
}

impl Drop for Object {
    fn drop(&mut self) {
        // SAFETY: the object came from `newlocale`, and nothing else holds it.
        unsafe { libc::freelocale(self.0) };
    }
}

struct Rules {
    characters: Object,
    order: Object,
}

impl Rules {
    fn encoding(&self) -> Encoding {
        // SAFETY: the object is live, and the result is a C string that lasts as long as it does.
        let name = unsafe { CStr::from_ptr(nl_langinfo_l(libc::CODESET, self.characters.0)) };
        if crate::is_utf8(name.to_bytes()) { Encoding::Utf8 } else { Encoding::Bytes }
    }
}

impl LocaleRules for Rules {
    fn compare(&self, a: &[u8], b: &[u8]) -> Ordering {
        let (c_a, c_b) = (terminated(a), terminated(b));
        // SAFETY: both texts end in NUL, and the object is live.
        let order = unsafe { strcoll_l(c_a.as_ptr().cast(), c_b.as_ptr().cast(), self.order.0) };
        // As in bash, bytes decide between names that the locale does not tell apart.
        order.cmp(&0).then_with(|| a.cmp(b))
    }

    fn is_in_class(&self, class: &str, c: char) -> bool {
        if class.contains('\0') {
            return false;
        }
        let name = terminated(class.as_bytes());
        // SAFETY: `name` ends in NUL, and the object is live.
        let class = unsafe { wctype_l(name.as_ptr().cast(), self.characters.0) };
        // SAFETY: `class` is one that this same object gave.
        class != 0 && unsafe { iswctype_l(c.into(), class, self.characters.0) } != 0
    }

    fn to_lower(&self, c: char) -> char {
        // SAFETY: the object is live, and any character is a valid argument.
        char::from_u32(unsafe { towlower_l(c.into(), self.characters.0) }).unwrap_or(c)
    }

    fn to_upper(&self, c: char) -> char {
        // SAFETY: the object is live, and any character is a valid argument.
        char::from_u32(unsafe { towupper_l(c.into(), self.characters.0) }).unwrap_or(c)
    }
}

/// `text` with a NUL after it. Sorting calls this twice a comparison, so it seldom allocates.
fn terminated(text: &[u8]) -> SmallVec<[u8; 256]> {
    let mut copy = SmallVec::from_slice(text);
    copy.push(0);
    copy
}
