use std::fmt;

macro_rules! shell_options {
    ($($(#[$doc:meta])* $variant:ident = $name:literal,)*) => {
        /// One of bash's `shopt` and `set -o` options that bear on expansion.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum ShellOption {
            $($(#[$doc])* $variant,)*
        }

        impl ShellOption {
            /// Every option.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The option's name in bash.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }
    };
}

shell_options! {
    /// Braces expand. On by default.
    BraceExpand = "braceexpand",
    /// Wildcards match names that begin with a dot.
    DotGlob = "dotglob",
    /// Patterns have the groups `?(…)`, `*(…)`, `+(…)`, `@(…)` and `!(…)`.
    ExtGlob = "extglob",
    /// A glob that matches nothing is an error.
    FailGlob = "failglob",
    /// Ranges such as `[a-d]` go by code point, whatever the locale. On by default.
    GlobAsciiRanges = "globasciiranges",
    /// Wildcards never match `.` and `..`. On by default.
    GlobSkipDots = "globskipdots",
    /// `**` matches any depth of directories.
    GlobStar = "globstar",
    /// Globs ignore case.
    NoCaseGlob = "nocaseglob",
    /// `case` patterns and `${x/…}` ignore case.
    NoCaseMatch = "nocasematch",
    /// Globs stay as text.
    NoGlob = "noglob",
    /// Reading an unset variable is an error.
    NoUnset = "nounset",
    /// A glob that matches nothing gives no field.
    NullGlob = "nullglob",
    /// `&` in the replacement of `${x/…/…}` stands for the match. On by default.
    PatsubReplacement = "patsub_replacement",
    /// Bash's POSIX mode.
    Posix = "posix",
}

impl ShellOption {
    /// The option with this [name](Self::name).
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|option| option.name() == name)
    }

    const fn bit(self) -> u32 {
        1 << self as u32
    }
}

/// The set of [`ShellOption`]s that are on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Options(u32);

impl Options {
    /// The options that bash starts a script with.
    pub const fn new() -> Self {
        Self(0)
            .with(ShellOption::BraceExpand)
            .with(ShellOption::GlobAsciiRanges)
            .with(ShellOption::GlobSkipDots)
            .with(ShellOption::PatsubReplacement)
    }

    /// Whether `option` is on.
    pub const fn has(self, option: ShellOption) -> bool {
        self.0 & option.bit() != 0
    }

    /// These options with `option` on.
    #[must_use]
    pub const fn with(self, option: ShellOption) -> Self {
        Self(self.0 | option.bit())
    }

    /// These options with `option` off.
    #[must_use]
    pub const fn without(self, option: ShellOption) -> Self {
        Self(self.0 & !option.bit())
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(ShellOption::ALL.iter().filter(|&&option| self.has(option))).finish()
    }
}
