use std::io;
use std::time::{SystemTime, UNIX_EPOCH};

use crate::{Machine, Time};

/// What bash calls a user who has no account.
const NO_NAME: &[u8] = b"I have no name!";

/// The machine that this process runs on. Away from Unix its time is in UTC.
#[derive(Clone, Copy, Debug, Default)]
pub struct SystemMachine;

impl Machine for SystemMachine {
    fn user(&self) -> Vec<u8> {
        self.look_up_user().unwrap_or_else(|_| NO_NAME.into())
    }

    fn look_up_user(&self) -> io::Result<Vec<u8>> {
        Ok(platform::user()?.unwrap_or_else(|| NO_NAME.into()))
    }

    fn host(&self) -> Vec<u8> {
        platform::host().unwrap_or_else(|| "localhost".into())
    }

    fn is_root(&self) -> bool {
        platform::is_root()
    }

    fn time(&self) -> Time {
        // Bare WebAssembly has no clock, and asking for it would panic.
        if cfg!(all(target_family = "wasm", target_os = "unknown")) {
            return Time::default();
        }
        let elapsed = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default();
        let now = elapsed.as_secs().try_into().unwrap_or(i64::MAX);
        platform::local_time(now).unwrap_or_else(|| Time::utc(now))
    }

    fn terminal(&self) -> Option<Vec<u8>> {
        platform::terminal()
    }

    fn directory(&self) -> Option<Vec<u8>> {
        Some(std::env::current_dir().ok()?.into_os_string().into_encoded_bytes())
    }
}

#[cfg(unix)]
mod platform {
    use std::ffi::CStr;
    use std::mem::MaybeUninit;

    use nix::errno::Errno;
    use nix::unistd::{self, User};

    use crate::Time;

    pub(super) fn user() -> std::io::Result<Option<Vec<u8>>> {
        match User::from_uid(unistd::getuid()) {
            // Some systems report a missing user, or a container's missing `/etc/passwd`, this way.
            Err(Errno::ENOENT | Errno::ESRCH) => Ok(None),
            found => Ok(found?.map(|user| user.name.into_bytes())),
        }
    }

    pub(super) fn host() -> Option<Vec<u8>> {
        Some(unistd::gethostname().ok()?.into_encoded_bytes())
    }

    pub(super) fn is_root() -> bool {
        unistd::geteuid().is_root()
    }

    #[allow(unsafe_code, reason = "nix has it only with symbols that `cc -static` cannot link")]
    pub(super) fn terminal() -> Option<Vec<u8>> {
        let mut name = [0_u8; 256];
        // SAFETY: the pointer and the length are those of `name`.
        let code = unsafe { libc::ttyname_r(0, name.as_mut_ptr().cast(), name.len()) };
        Some(CStr::from_bytes_until_nul(&name).ok().filter(|_| code == 0)?.to_bytes().to_vec())
    }

    #[allow(unsafe_code, reason = "only the C library knows the time zone")]
    #[allow(clippy::useless_conversion, reason = "`time_t` and `long` differ among targets")]
    pub(super) fn local_time(unix_seconds: i64) -> Option<Time> {
        let moment = unix_seconds.try_into().ok()?;
        let mut parts = MaybeUninit::<libc::tm>::zeroed();
        // SAFETY: both pointers are valid, and the result is null or points to the filled `parts`.
        let parts = unsafe { libc::localtime_r(&moment, parts.as_mut_ptr()).as_ref() }?;
        if parts.tm_zone.is_null() {
            return None;
        }
        // SAFETY: `tm_zone` is a C string that the C library keeps while the zone stays the same.
        let zone = unsafe { CStr::from_ptr(parts.tm_zone) }.to_string_lossy();
        Some(Time::utc(unix_seconds).in_zone(zone, parts.tm_gmtoff.try_into().ok()?))
    }
}

#[cfg(not(unix))]
mod platform {
    use crate::Time;

    pub(super) fn user() -> std::io::Result<Option<Vec<u8>>> {
        Ok(std::env::var_os("USERNAME").map(|name| name.into_encoded_bytes()))
    }

    pub(super) fn host() -> Option<Vec<u8>> {
        Some(std::env::var_os("COMPUTERNAME")?.into_encoded_bytes())
    }

    pub(super) fn is_root() -> bool {
        false
    }

    pub(super) fn terminal() -> Option<Vec<u8>> {
        None
    }

    pub(super) fn local_time(_: i64) -> Option<Time> {
        None
    }
}
