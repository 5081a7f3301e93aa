//! Facts about this process and its machine. `None` is for a system that has no such thing.

use std::env::consts;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

pub(super) use system::*;

/// `HOSTTYPE`: the processor, as GNU's build tools name it.
pub(super) const PROCESSOR: &str = match () {
    () if cfg!(target_arch = "x86") => "i686",
    () if cfg!(all(target_arch = "powerpc64", target_endian = "little")) => "powerpc64le",
    () => consts::ARCH,
};

/// `OSTYPE`, less the version that bash adds on macOS and the BSDs.
pub(super) const SYSTEM: &str = match () {
    () if cfg!(all(target_os = "linux", target_env = "musl")) => "linux-musl",
    () if cfg!(all(target_os = "linux", target_abi = "eabihf")) => "linux-gnueabihf",
    () if cfg!(target_os = "linux") => "linux-gnu",
    () if cfg!(target_os = "android") => "linux-android",
    () if cfg!(target_vendor = "apple") => "darwin",
    () => consts::OS,
};

/// `MACHTYPE`, such as `x86_64-pc-linux-gnu`.
pub(super) fn machine_type() -> String {
    let vendor = match PROCESSOR {
        _ if cfg!(target_vendor = "apple") => "apple",
        "x86_64" | "i686" => "pc",
        _ => "unknown",
    };
    format!("{PROCESSOR}-{vendor}-{SYSTEM}")
}

/// The time since 1970. Bare WebAssembly has no clock, and asking for it would panic.
pub(super) fn now() -> Duration {
    if cfg!(all(target_family = "wasm", target_os = "unknown")) {
        return Duration::ZERO;
    }
    SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default()
}

pub(super) fn id() -> Option<u32> {
    cfg!(any(unix, windows)).then(std::process::id)
}

#[cfg(unix)]
#[allow(unsafe_code, reason = "three calls are not worth a dependency in every stage")]
mod system {
    use std::ffi::{CStr, c_char, c_int};
    use std::os::unix::fs::MetadataExt;
    use std::path::Path;

    unsafe extern "C" {
        safe fn getuid() -> u32;
        safe fn geteuid() -> u32;
        fn gethostname(name: *mut c_char, size: usize) -> c_int;
    }

    pub(crate) fn parent_id() -> Option<u32> {
        Some(std::os::unix::process::parent_id())
    }

    pub(crate) fn user_id() -> Option<u32> {
        Some(getuid())
    }

    pub(crate) fn effective_user_id() -> Option<u32> {
        Some(geteuid())
    }

    pub(crate) fn host_name() -> Option<Vec<u8>> {
        let mut buffer = [0_u8; 256];
        // SAFETY: the size is that of the buffer.
        let status = unsafe { gethostname(buffer.as_mut_ptr().cast(), buffer.len()) };
        let name = CStr::from_bytes_until_nul(&buffer).ok().filter(|_| status == 0)?;
        Some(name.to_bytes().to_vec())
    }

    pub(crate) fn is_working_directory(path: &Path) -> bool {
        let identity = |path: &Path| path.metadata().map(|found| (found.dev(), found.ino())).ok();
        path.is_absolute() && identity(path).is_some_and(|it| Some(it) == identity(Path::new(".")))
    }
}

#[cfg(not(unix))]
mod system {
    use std::path::Path;

    pub(crate) fn parent_id() -> Option<u32> {
        None
    }

    pub(crate) fn user_id() -> Option<u32> {
        None
    }

    pub(crate) fn effective_user_id() -> Option<u32> {
        None
    }

    pub(crate) fn host_name() -> Option<Vec<u8>> {
        Some(std::env::var_os("COMPUTERNAME")?.into_encoded_bytes())
    }

    pub(crate) fn is_working_directory(path: &Path) -> bool {
        std::env::current_dir().is_ok_and(|directory| directory == path)
    }
}
