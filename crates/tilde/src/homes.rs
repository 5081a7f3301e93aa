use std::collections::BTreeMap;

/// Where users live.
pub trait HomeDirectories: Send + Sync {
    /// The home directory of the user `name`, for `~name`.
    fn of_user(&self, name: &[u8]) -> Option<Vec<u8>>;

    /// The home directory of the user who runs this, for `~` when `HOME` is unset.
    fn of_current_user(&self) -> Option<Vec<u8>>;
}

/// The system's accounts. Where there is no Unix user database, only the current user is known.
#[derive(Clone, Copy, Debug, Default)]
pub struct SystemHomes;

#[cfg(unix)]
impl HomeDirectories for SystemHomes {
    fn of_user(&self, name: &[u8]) -> Option<Vec<u8>> {
        // No account has a longer name, and some account services abort on a huge one.
        const LONGEST_NAME: usize = 256;
        let name = std::str::from_utf8(name).ok().filter(|name| name.len() <= LONGEST_NAME)?;
        let user = nix::unistd::User::from_name(name).ok()??;
        Some(user.dir.into_os_string().into_encoded_bytes())
    }

    fn of_current_user(&self) -> Option<Vec<u8>> {
        let user = nix::unistd::User::from_uid(nix::unistd::getuid()).ok().flatten();
        // Bash puts a user without an account in the root directory.
        Some(
            user.map_or_else(
                || b"/".to_vec(),
                |user| user.dir.into_os_string().into_encoded_bytes(),
            ),
        )
    }
}

#[cfg(not(unix))]
impl HomeDirectories for SystemHomes {
    fn of_user(&self, _name: &[u8]) -> Option<Vec<u8>> {
        None
    }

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
