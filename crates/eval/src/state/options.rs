//! The options of `set` and `shopt`. Each is on, off, or in doubt.

use shword_word::{Options, ShellOption, Span};

/// The options of `set -o`, with their letters in the order of `$-`. A blank stands for no letter.
#[rustfmt::skip]
const OF_SET: &[(u8, &str)] = &[
    (b'a', "allexport"), (b'b', "notify"), (b'e', "errexit"), (b'f', "noglob"), (b'h', "hashall"),
    (b'k', "keyword"), (b'm', "monitor"), (b'n', "noexec"), (b'p', "privileged"), (b't', "onecmd"),
    (b'u', "nounset"), (b'v', "verbose"), (b'x', "xtrace"), (b'B', "braceexpand"),
    (b'C', "noclobber"), (b'E', "errtrace"), (b'H', "histexpand"), (b'P', "physical"),
    (b'T', "functrace"), (b' ', "emacs"), (b' ', "history"), (b' ', "ignoreeof"),
    (b' ', "interactive-comments"), (b' ', "nolog"), (b' ', "pipefail"), (b' ', "posix"),
    (b' ', "vi"),
];

/// The options of `shopt`.
#[rustfmt::skip]
const OF_SHOPT: &[&str] = &[
    "array_expand_once", "assoc_expand_once", "autocd", "bash_source_fullpath", "cdable_vars",
    "cdspell", "checkhash", "checkjobs", "checkwinsize", "cmdhist", "compat31", "compat32",
    "compat40", "compat41", "compat42", "compat43", "compat44", "complete_fullquote", "direxpand",
    "dirspell", "dotglob", "execfail", "expand_aliases", "extdebug", "extglob", "extquote",
    "failglob", "force_fignore", "globasciiranges", "globskipdots", "globstar", "gnu_errfmt",
    "histappend", "histreedit", "histverify", "hostcomplete", "huponexit", "inherit_errexit",
    "interactive_comments", "lastpipe", "lithist", "localvar_inherit", "localvar_unset",
    "login_shell", "mailwarn", "no_empty_cmd_completion", "nocaseglob", "nocasematch",
    "noexpand_translation", "nullglob", "patsub_replacement", "progcomp", "progcomp_alias",
    "promptvars", "restricted_shell", "shift_verbose", "sourcepath", "varredir_close", "xpg_echo",
];

/// Those that are on in a script, apart from the ones that the caller's settings have.
#[rustfmt::skip]
const ON_AT_START: u128 = bits(&[
    "checkwinsize", "cmdhist", "complete_fullquote", "extquote", "force_fignore", "hashall",
    "hostcomplete", "interactive-comments", "interactive_comments", "progcomp", "promptvars",
    "sourcepath",
]);

/// Changing one of these changes how bash reads or runs a script, in a way that is not followed.
#[rustfmt::skip]
const UNFOLLOWED: u128 = bits(&[
    "array_expand_once", "assoc_expand_once", "bash_source_fullpath", "compat31", "compat32",
    "compat40", "compat41", "compat42", "compat43", "compat44", "extdebug", "extquote",
    "histexpand", "keyword", "localvar_inherit", "localvar_unset", "noexec",
    "noexpand_translation", "onecmd", "promptvars", "sourcepath",
]);

/// These are tied to one another or cannot be set, so changing one leaves them all in doubt.
#[rustfmt::skip]
const TIED: u128 = bits(&[
    "emacs", "interactive-comments", "interactive_comments", "login_shell", "restricted_shell", "vi",
]);

/// Those that POSIX mode turns on and off along with itself.
const WITH_POSIX: u128 = bits(&["expand_aliases", "inherit_errexit", "shift_verbose"]);

/// Those that bear on `${…}` and on patterns.
const OF_OPERATORS: u128 =
    bits(&["extglob", "globasciiranges", "nocasematch", "patsub_replacement", "posix"]);

/// Those that bear on what a glob finds.
const OF_GLOBS: u128 = OF_OPERATORS
    | bits(&[
        "dotglob",
        "failglob",
        "globskipdots",
        "globstar",
        "nocaseglob",
        "noglob",
        "nullglob",
    ]);

/// One option.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Switch(usize);

macro_rules! switches {
    ($($constant:ident = $name:literal,)*) => {
        impl Switch {
            $(pub(crate) const $constant: Self = Self(bits(&[$name]).trailing_zeros() as usize);)*
        }
    };
}

switches! {
    ALLEXPORT = "allexport", BRACEEXPAND = "braceexpand", CDABLE_VARS = "cdable_vars",
    ERREXIT = "errexit", EXECFAIL = "execfail", EXPAND_ALIASES = "expand_aliases",
    EXTGLOB = "extglob",
    NOCASEGLOB = "nocaseglob", FAILGLOB = "failglob", INHERIT_ERREXIT = "inherit_errexit",
    KEYWORD = "keyword", LASTPIPE = "lastpipe", NOCASEMATCH = "nocasematch", NOGLOB = "noglob",
    NOUNSET = "nounset", PHYSICAL = "physical", POSIX = "posix", XPG_ECHO = "xpg_echo",
}

impl Switch {
    /// The option of `set -o` with this `name`.
    pub(crate) fn of_set(name: &[u8]) -> Option<Self> {
        OF_SET.iter().position(|it| it.1.as_bytes() == name).map(Self)
    }

    pub(crate) fn of_letter(letter: u8) -> Option<Self> {
        OF_SET.iter().position(|it| it.0 == letter && letter != b' ').map(Self)
    }

    pub(crate) fn of_shopt(name: &[u8]) -> Option<Self> {
        OF_SHOPT.iter().position(|it| it.as_bytes() == name).map(|it| Self(OF_SET.len() + it))
    }

    pub(crate) const fn name(self) -> &'static str {
        if self.0 < OF_SET.len() { OF_SET[self.0].1 } else { OF_SHOPT[self.0 - OF_SET.len()] }
    }

    /// Whether we can follow a script in which this `is_on`, or is not.
    pub(crate) fn is_followed(self, is_on: bool) -> bool {
        UNFOLLOWED & self.bit() == 0 || is_on == (ON_AT_START & self.bit() != 0)
    }

    fn bit(self) -> u128 {
        1 << self.0
    }
}

/// A bit for each of `names`. A misspelt one does not compile.
const fn bits(mut names: &[&str]) -> u128 {
    let mut bits = 0;
    while let [name, rest @ ..] = names {
        let mut number = 0;
        while !is_same(Switch(number).name().as_bytes(), name.as_bytes()) {
            number += 1;
        }
        (bits, names) = (bits | 1 << number, rest);
    }
    bits
}

const fn is_same(first: &[u8], second: &[u8]) -> bool {
    match (first, second) {
        ([a, first @ ..], [b, second @ ..]) => *a == *b && is_same(first, second),
        _ => first.is_empty() && second.is_empty(),
    }
}

/// What is known of all the options.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Switches {
    /// Those that are on, of the ones that bear on expansion. For one in doubt it is a guess.
    pub(crate) expansion: Options,
    on: u128,
    in_doubt: u128,
    /// Where the latest of those came into doubt.
    cause: Span,
}

impl Switches {
    pub(super) const NONE: Self =
        Self { expansion: Options::new(), on: 0, in_doubt: 0, cause: Span::new(0, 0) };

    pub(crate) fn new(expansion: Options) -> Self {
        use ShellOption::*;
        #[rustfmt::skip]
        const BITS: &[(ShellOption, u128)] = &[
            (BraceExpand, bits(&["braceexpand"])), (DotGlob, bits(&["dotglob"])),
            (ExtGlob, bits(&["extglob"])), (FailGlob, bits(&["failglob"])),
            (GlobAsciiRanges, bits(&["globasciiranges"])), (GlobSkipDots, bits(&["globskipdots"])),
            (GlobStar, bits(&["globstar"])), (NoCaseGlob, bits(&["nocaseglob"])),
            (NoCaseMatch, bits(&["nocasematch"])), (NoGlob, bits(&["noglob"])),
            (NoUnset, bits(&["nounset"])), (NullGlob, bits(&["nullglob"])),
            (PatsubReplacement, bits(&["patsub_replacement"])), (Posix, bits(&["posix"]) | WITH_POSIX),
        ];
        let on = BITS.iter().filter(|it| expansion.has(it.0)).fold(ON_AT_START, |on, it| on | it.1);
        Self { expansion, on, in_doubt: 0, cause: Span::default() }
    }

    /// Whether `switch` is on, or else where it came into doubt.
    pub(crate) fn get(&self, switch: Switch) -> Result<bool, Span> {
        self.doubt_of(switch.bit()).map_or(Ok(self.on & switch.bit() != 0), Err)
    }

    pub(crate) fn may_be_on(&self, switch: Switch) -> bool {
        self.get(switch) != Ok(false)
    }

    /// Where an option that bears on `${…}` or on patterns came into doubt.
    pub(crate) fn doubt_of_operators(&self) -> Option<Span> {
        self.doubt_of(OF_OPERATORS)
    }

    /// Where an option that bears on globs came into doubt.
    pub(crate) fn doubt_of_globs(&self) -> Option<Span> {
        self.doubt_of(OF_GLOBS)
    }

    fn doubt_of(&self, bits: u128) -> Option<Span> {
        (self.in_doubt & bits != 0).then_some(self.cause)
    }

    /// Turns `switch` on or off, at `place` of the script.
    pub(crate) fn set(&mut self, switch: Switch, is_on: bool, place: Span) {
        self.on = if is_on { self.on | switch.bit() } else { self.on & !switch.bit() };
        self.in_doubt &= !switch.bit();
        if let Some(option) = ShellOption::from_name(switch.name()) {
            let all = self.expansion;
            self.expansion = if is_on { all.with(option) } else { all.without(option) };
        }
        match switch {
            Switch::POSIX => self.doubt_bits(WITH_POSIX, place),
            _ if TIED & switch.bit() != 0 => self.doubt_bits(TIED, place),
            _ => {}
        }
    }

    pub(crate) fn doubt(&mut self, switch: Switch, place: Span) {
        self.doubt_bits(switch.bit(), place);
    }

    /// Has all count as unknown that these options bear on. It is for a locale that is not known.
    pub(crate) fn doubt_operators(&mut self, place: Span) {
        self.doubt_bits(const { bits(&["globasciiranges"]) }, place);
    }

    /// Puts all in doubt, but for those that are not followed anyway.
    pub(crate) fn doubt_all(&mut self, place: Span) {
        self.doubt_bits(!UNFOLLOWED, place);
    }

    fn doubt_bits(&mut self, bits: u128, place: Span) {
        if bits & !self.in_doubt != 0 {
            (self.in_doubt, self.cause) = (self.in_doubt | bits, place);
        }
    }

    /// Allows that they may also be as in `other`. Returns whether that is news.
    pub(crate) fn join(&mut self, other: &Self, cause: Span) -> bool {
        let before = self.in_doubt;
        self.doubt_bits(other.in_doubt, other.cause);
        self.doubt_bits(self.on ^ other.on, cause);
        self.in_doubt != before
    }

    /// The value of `$-` in a script, unless a letter is in doubt.
    pub(crate) fn letters(&self) -> Option<String> {
        let lettered = OF_SET.iter().enumerate().filter(|(_, it)| it.0 != b' ');
        let letters = lettered.map(|(number, it)| {
            self.get(Switch(number)).ok().map(|is_on| is_on.then_some(char::from(it.0)))
        });
        Some(letters.collect::<Option<Vec<_>>>()?.into_iter().flatten().collect())
    }
}
