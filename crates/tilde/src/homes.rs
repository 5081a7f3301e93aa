use std::collections::BTreeMap;
use std::io;

/// Where users live.
pub trait HomeDirectories: Send + Sync {
    /// The home directory of the user `name`, for `~name`.
    fn of_user(&self, name: &[u8]) -> Option<Vec<u8>>;

    /// The home directory of the user who runs this, for `~` when `HOME` is unset.
    fn of_current_user(&self) -> Option<Vec<u8>>;

    /// The home directory of the user `name`, or of the current user if `name` is empty.
    /// Expansion calls this. Write it if a lookup can fail, which is not the same as no such user.
    ///
    /// # Errors
    ///
    /// If the accounts cannot be read.
    fn look_up(&self, name: &[u8]) -> io::Result<Option<Vec<u8>>> {
        Ok(if name.is_empty() { self.of_current_user() } else { self.of_user(name) })
    }
}

/// The system's accounts. Where there is no Unix user database, only the current user is known.
#[derive(Clone, Copy, Debug, Default)]
pub struct SystemHomes;

#[cfg(unix)]
impl HomeDirectories for SystemHomes {
    fn of_user(&self, name: &[u8]) -> Option<Vec<u8>> {
        self.look_up(name).ok().flatten().filter(|_| !name.is_empty())
    }

    fn of_current_user(&self) -> Option<Vec<u8>> {
        self.look_up(b"").ok().flatten()
    }

    fn look_up(&self, name: &[u8]) -> io::Result<Option<Vec<u8>>> {
        use nix::errno::Errno;
        use nix::unistd::{User, getuid};

        // No account has a longer name, and some account services abort on a huge one.
        const LONGEST_NAME: usize = 256;
        let found = match std::str::from_utf8(name) {
            Ok("") => User::from_uid(getuid()),
            Ok(name) if name.len() <= LONGEST_NAME => User::from_name(name),
            _ => return Ok(None),
        };
        match found {
            Ok(Some(user)) => Ok(Some(user.dir.into_os_string().into_encoded_bytes())),
            // Some systems report a missing user, or a container's missing `/etc/passwd`, this way.
            Ok(None) | Err(Errno::ENOENT | Errno::ESRCH) => {
                // The C library also says "no such user" when it could not load or reach a service.
                std::fs::File::open("/").map(drop).or_else(fail_if_exhausted)?;
                // Bash puts a user without an account in the root directory.
                Ok(name.is_empty().then(|| b"/".to_vec()))
            }
            Err(cause) => Err(cause.into()),
        }
    }
}

/// An error if `cause` says that the process has run out of descriptors or memory.
#[cfg(unix)]
fn fail_if_exhausted(cause: io::Error) -> io::Result<()> {
    use nix::errno::Errno;
    match cause.raw_os_error().map(Errno::from_raw) {
        Some(Errno::EMFILE | Errno::ENFILE | Errno::ENOMEM) => Err(cause),
        _ => Ok(()),
    }
}

#[cfg(not(unix))]
impl HomeDirectories for SystemHomes {
    fn of_user(&self, _name: &[u8]) -> Option<Vec<u8>> {
        None
    }

    #[allow(deprecated, reason = "only up to Rust 1.86, and it is right since 1.85")]
    fn of_current_user(&self) -> Option<Vec<u8>> {
        Some(std::env::home_dir()?.into_os_string().into_encoded_bytes())
    }
}

/// Home directories in memory. The default knows none.
#[derive(Clone, Debug, Default)]
pub struct HomeMap {
    users: BTreeMap<Vec<u8>, Vec<u8>>,
    current: Option<Vec<u8>>,
}

impl HomeMap {
    /// A map that knows no user.
    pub const fn new() -> Self {
        Self { users: BTreeMap::new(), current: None }
    }

    /// This map with `home` as the directory of the user `name`.
    #[must_use]
    pub fn with_user(mut self, name: impl Into<Vec<u8>>, home: impl Into<Vec<u8>>) -> Self {
        self.users.insert(name.into(), home.into());
        self
    }

    /// This map with `home` as the directory of the current user.
    #[must_use]
    pub fn with_current_user(mut self, home: impl Into<Vec<u8>>) -> Self {
        self.current = Some(home.into());
        self
    }
}

impl HomeDirectories for HomeMap {
    fn of_user(&self, name: &[u8]) -> Option<Vec<u8>> {
        self.users.get(name).cloned()
    }

    fn of_current_user(&self) -> Option<Vec<u8>> {
        self.current.clone()
    }
}
