use crate::{Error, ErrorKind, Result};

/// A quantity that one expansion may not pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Limit {
    /// The number of results.
    Fields,
    /// The bytes of all results and intermediate values, added up.
    Bytes,
    /// How deep constructs nest, in the text and through values.
    Depth,
    /// Steps of work. One is roughly a nanosecond of an optimised build.
    Work,
    /// The milliseconds that each command may run for.
    CommandMillis,
}

impl Limit {
    /// Every limit.
    pub const ALL: &[Self] =
        &[Self::Fields, Self::Bytes, Self::Depth, Self::Work, Self::CommandMillis];

    /// The limit's name on the command line.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Fields => "fields",
            Self::Bytes => "bytes",
            Self::Depth => "depth",
            Self::Work => "work",
            Self::CommandMillis => "command-ms",
        }
    }

    /// The limit with this [name](Self::name).
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|limit| limit.name() == name)
    }
}

/// A value for each [`Limit`]. `u64::MAX` stands for no limit.
#[derive(Clone, Copy, Debug, Eq)]
pub struct Limits {
    values: PerLimit<u64>,
    /// False for those that only came with new [`Settings`](crate::Settings).
    are_chosen: PerLimit<bool>,
}

type PerLimit<T> = [T; Limit::ALL.len()];

impl Limits {
    /// The defaults: 2,000,000 fields, 256 MiB, depth 200, 10⁹ steps, and no time limit.
    pub const fn new() -> Self {
        Self::chosen([2_000_000, 256 << 20, 200, 1_000_000_000, u64::MAX])
    }

    /// For a stranger's text: 10,000 fields, 1 MiB, depth 50, 10⁷ steps, a second a command.
    pub const fn tight() -> Self {
        Self::chosen([10_000, 1 << 20, 50, 10_000_000, 1_000])
    }

    const fn chosen(values: PerLimit<u64>) -> Self {
        Self { values, are_chosen: [true; Limit::ALL.len()] }
    }

    /// The defaults, where nobody has asked for them.
    pub(crate) const UNCHOSEN: Self = Self { are_chosen: [false; Limit::ALL.len()], ..Self::new() };

    /// These limits in place of `old`, of which only a chosen limit loosens any.
    pub(crate) fn replacing(self, old: &Self) -> Self {
        let is_kept =
            |&&limit: &&Limit| !self.are_chosen[limit as usize] && old.get(limit) < self.get(limit);
        Limit::ALL.iter().filter(is_kept).fold(self, |new, &limit| new.with(limit, old.get(limit)))
    }

    /// The value of one limit.
    pub const fn get(&self, limit: Limit) -> u64 {
        self.values[limit as usize]
    }

    /// These limits with one changed.
    #[must_use]
    pub const fn with(mut self, limit: Limit, value: u64) -> Self {
        self.values[limit as usize] = value;
        self.are_chosen[limit as usize] = true;
        self
    }

    /// The error for going past `limit`.
    #[cold]
    pub fn exceeded(&self, limit: Limit) -> Error {
        let name = limit.name();
        let value = self.get(limit);
        Error::new(ErrorKind::Limit(limit), format!("this passes the `{name}` limit of {value}"))
            .with_help(format!("raise it with `--limit {name}=N`, or `Limits::with` in code"))
    }
}

impl PartialEq for Limits {
    fn eq(&self, other: &Self) -> bool {
        self.values == other.values
    }
}

impl Default for Limits {
    fn default() -> Self {
        Self::new()
    }
}

/// What is left of the [`Limits`] during one expansion. Stages pay before they allocate or loop.
#[derive(Clone, Debug)]
pub struct Budget {
    limits: Limits,
    left: PerLimit<u64>,
}

impl Budget {
    /// A budget of which nothing is spent.
    pub const fn new(limits: Limits) -> Self {
        Self { limits, left: limits.values }
    }

    /// The limits that the budget began with.
    pub const fn limits(&self) -> &Limits {
        &self.limits
    }

    /// How much of `limit` is left.
    pub const fn left(&self, limit: Limit) -> u64 {
        self.left[limit as usize]
    }

    /// Takes `amount` from `limit`. It fails, and takes nothing, if less than that is left.
    #[inline]
    pub fn spend(&mut self, limit: Limit, amount: usize) -> Result<()> {
        let left = &mut self.left[limit as usize];
        *left = left.checked_sub(amount as u64).ok_or_else(|| self.limits.exceeded(limit))?;
        Ok(())
    }

    /// Gives back `amount` of `limit`, for something that was spent and is gone again.
    #[inline]
    pub fn refund(&mut self, limit: Limit, amount: usize) {
        let left = &mut self.left[limit as usize];
        *left = left.saturating_add(amount as u64);
    }

    /// The counter of [`Limit::Work`], to lend to a matcher that meters itself.
    pub fn work_counter(&mut self) -> &mut u64 {
        &mut self.left[Limit::Work as usize]
    }

    /// Goes one level deeper, or fails at the `depth` limit. Once it has succeeded, call
    /// [`leave`](Self::leave), also after a failure at that level.
    #[inline]
    pub fn enter(&mut self) -> Result<()> {
        self.spend(Limit::Depth, 1)
    }

    /// Comes back from a level that [`enter`](Self::enter) granted.
    #[inline]
    pub fn leave(&mut self) {
        self.refund(Limit::Depth, 1);
    }
}

impl Default for Budget {
    fn default() -> Self {
        Self::new(Limits::new())
    }
}
