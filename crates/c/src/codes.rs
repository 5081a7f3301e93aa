//! The `WRDE_` flags and error codes of the system's `<wordexp.h>`. POSIX fixes only their names.

use std::ffi::c_int;

const IS_BSD: bool = cfg!(any(
    target_vendor = "apple",
    target_os = "freebsd",
    target_os = "dragonfly",
    target_os = "netbsd"
));

pub(crate) const DOOFFS: c_int = if IS_BSD { 2 } else { 1 };
pub(crate) const APPEND: c_int = if IS_BSD { 1 } else { 2 };
pub(crate) const NOCMD: c_int = 4;
pub(crate) const REUSE: c_int = 8;
pub(crate) const SHOWERR: c_int = 16;
pub(crate) const UNDEF: c_int = 32;

pub(crate) const NOSPACE: c_int = if IS_BSD { 4 } else { 1 };
pub(crate) const BADCHAR: c_int = if IS_BSD { 1 } else { 2 };
pub(crate) const BADVAL: c_int = if IS_BSD { 2 } else { 3 };
pub(crate) const CMDSUB: c_int = if IS_BSD { 3 } else { 4 };
pub(crate) const SYNTAX: c_int = if IS_BSD { 6 } else { 5 };
