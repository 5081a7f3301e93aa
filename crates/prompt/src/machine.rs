/// The outside facts that a prompt can show. Each is asked for only when an escape needs it.
pub trait Machine: Send + Sync {
    /// The user's login name.
    fn user(&self) -> Vec<u8>;
    /// The host's full name.
    fn host(&self) -> Vec<u8>;
    /// Whether the effective user is root.
    fn is_root(&self) -> bool;
    /// The time now.
    fn time(&self) -> Time;

    /// The user's login name. `\u` calls this: write it if a lookup can fail.
    ///
    /// # Errors
    ///
    /// If the accounts cannot be read.
    fn look_up_user(&self) -> std::io::Result<Vec<u8>> {
        Ok(self.user())
    }

    /// The path of the terminal on standard input, if there is one.
    fn terminal(&self) -> Option<Vec<u8>> {
        None
    }

    /// The working directory, for when neither `PWD` nor the settings give one.
    fn directory(&self) -> Option<Vec<u8>> {
        None
    }
}

/// A moment in a time zone. The default is the start of 1970 in UTC.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Time {
    pub(crate) unix_seconds: i64,
    pub(crate) seconds_east: i32,
    pub(crate) zone: String,
}

impl Time {
    /// The moment `unix_seconds` after the start of 1970, in UTC.
    pub fn utc(unix_seconds: i64) -> Self {
        Self { unix_seconds, seconds_east: 0, zone: "UTC".to_owned() }
    }

    /// The same moment in a zone, such as `CET`, whose clocks are `seconds_east` ahead of UTC.
    #[must_use]
    pub fn in_zone(self, name: impl Into<String>, seconds_east: i32) -> Self {
        Self { seconds_east, zone: name.into(), ..self }
    }
}

impl Default for Time {
    fn default() -> Self {
        Self::utc(0)
    }
}

/// A machine in memory. The default is `user` on `localhost` at the start of 1970.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FixedMachine {
    user: Vec<u8>,
    host: Vec<u8>,
    time: Time,
    terminal: Option<Vec<u8>>,
}

impl FixedMachine {
    /// This machine with another user. The one named `root` is root.
    #[must_use]
    pub fn with_user(self, user: impl Into<Vec<u8>>) -> Self {
        Self { user: user.into(), ..self }
    }

    /// This machine with another host name.
    #[must_use]
    pub fn with_host(self, host: impl Into<Vec<u8>>) -> Self {
        Self { host: host.into(), ..self }
    }

    /// This machine with its clock stopped at `time`.
    #[must_use]
    pub fn with_time(self, time: Time) -> Self {
        Self { time, ..self }
    }

    /// This machine with a terminal, such as `/dev/pts/0`.
    #[must_use]
    pub fn with_terminal(self, path: impl Into<Vec<u8>>) -> Self {
        Self { terminal: Some(path.into()), ..self }
    }
}

impl Default for FixedMachine {
    fn default() -> Self {
        Self { user: "user".into(), host: "localhost".into(), time: Time::utc(0), terminal: None }
    }
}

impl Machine for FixedMachine {
    fn user(&self) -> Vec<u8> {
        self.user.clone()
    }

    fn host(&self) -> Vec<u8> {
        self.host.clone()
    }

    fn is_root(&self) -> bool {
        self.user == b"root"
    }

    fn time(&self) -> Time {
        self.time.clone()
    }

    fn terminal(&self) -> Option<Vec<u8>> {
        self.terminal.clone()
    }
}
