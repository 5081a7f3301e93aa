//! Turns the options and patterns of `match` into something to match with.

use std::ffi::OsString;

use bstr::ByteSlice;
use shword::pattern::{
    self, Exclusions, IgnoreRules, PathOptions, PathPattern, Pattern, PatternSet,
};
use shword::{Environment, Limits, Options, Settings, ShellOption};

use crate::diagnostic::{self, Diagnostic};
use crate::failure::Failure;
use crate::options::ShellOptions;

/// The options that any pattern can have on or off.
const FOR_ALL: &[ShellOption] = &[
    ShellOption::ExtGlob,
    ShellOption::GlobAsciiRanges,
    ShellOption::NoCaseGlob,
    ShellOption::NoCaseMatch,
];
/// Those that only a path pattern can.
const FOR_PATHS: &[ShellOption] =
    &[ShellOption::BraceExpand, ShellOption::DotGlob, ShellOption::GlobStar];

/// The text of a pattern, from the command line or from a file.
pub(super) struct Rule {
    pub(super) text: Vec<u8>,
    /// What a message about it begins with: its file and line, if it has them.
    pub(super) origin: String,
}

impl From<&OsString> for Rule {
    fn from(argument: &OsString) -> Self {
        Self { text: argument.as_encoded_bytes().to_vec(), origin: String::new() }
    }
}

impl AsRef<[u8]> for Rule {
    fn as_ref(&self) -> &[u8] {
        &self.text
    }
}

impl Rule {
    /// Warns if the rule looks as if it meant something that it does not.
    fn warn_if_misleading(&self) {
        let warn = |message, help| self.diagnostic(message).with_help(help).into_warning().print();
        if self.text.starts_with(b"!") && !self.text.starts_with(b"!(") {
            warn(
                "a leading `!` is plain text, and negates nothing",
                r"to leave something out, use --exclude or --ignore-file; to match a `!`, write `\!`",
            );
        }
        let [before @ .., last] = &self.text[..] else { return };
        let is_quoted = before.iter().rev().take_while(|&&byte| byte == b'\\').count() % 2 == 1;
        match last {
            _ if is_quoted => {}
            b'\r' => warn(
                "the pattern ends in a CR, which must then match too",
                "remove it, or read the patterns with -f FILE, which takes CRLF line ends",
            ),
            b' ' | b'\t' => warn(
                "the pattern ends in a blank, which must then match too",
                "remove it, or put a backslash before it",
            ),
            _ => {}
        }
    }

    fn diagnostic(&self, message: &str) -> Diagnostic {
        let text = diagnostic::head(&self.text, 40);
        Diagnostic::error(format!("{}in `{text}`: {message}", self.origin))
    }
}

/// How patterns are read.
pub(super) enum Syntax {
    Plain(pattern::Options),
    Path(PathOptions),
}

impl Syntax {
    pub(super) fn plain(shell: &ShellOptions, limits: &Limits) -> Result<Self, Failure> {
        // As in `case`, braces are text and a `*` matches a leading dot.
        let defaults = Options::new().without(ShellOption::BraceExpand).with(ShellOption::DotGlob);
        Ok(Self::Plain(pattern_options(chosen(shell, defaults, &[])?, limits)))
    }

    pub(super) fn path(
        shell: &ShellOptions,
        limits: &Limits,
        backslash_separators: bool,
    ) -> Result<Self, Failure> {
        let options = chosen(shell, Options::new().with(ShellOption::GlobStar), FOR_PATHS)?;
        Ok(Self::Path(
            PathOptions::from(pattern_options(options, limits))
                .braces(options.has(ShellOption::BraceExpand))
                .dotglob(options.has(ShellOption::DotGlob))
                .globstar(options.has(ShellOption::GlobStar))
                .backslash_separators(backslash_separators),
        ))
    }

    /// `rules` as patterns of which any may match.
    pub(super) fn wanted<'p>(&self, rules: &'p [Rule]) -> Result<Rules<'p>, Failure> {
        let compiled = match (self, rules) {
            (Self::Plain(options), [one]) => Pattern::with_options(one, options).map(Rules::Plain),
            (Self::Path(options), [one]) => {
                PathPattern::with_options(one, options).map(Rules::Path)
            }
            (Self::Plain(options), _) => PatternSet::with_options(rules, options).map(Rules::Set),
            (Self::Path(options), _) => {
                PatternSet::paths_with_options(rules, options).map(Rules::Set)
            }
        };
        reviewed(compiled, rules)
    }

    /// `rules` as exclusions, which for paths are those of a glob.
    pub(super) fn excluded<'p>(&self, rules: &'p [Rule]) -> Result<Rules<'p>, Failure> {
        match self {
            Self::Plain(_) => self.wanted(rules),
            Self::Path(options) => {
                reviewed(Exclusions::new(rules, options).map(Rules::Exclusions), rules)
            }
        }
    }
}

/// Prints the warnings about `rules`, and lets an error name its rule.
fn reviewed<'p>(
    compiled: Result<Rules<'p>, pattern::Error>,
    rules: &[Rule],
) -> Result<Rules<'p>, Failure> {
    rules.iter().for_each(Rule::warn_if_misleading);
    compiled.map_err(|error| {
        Failure::new(rules[error.rule().unwrap_or(0)].diagnostic(&error.to_string()))
    })
}

/// `defaults` with the caller's changes, unless one of those would do nothing.
fn chosen(
    shell: &ShellOptions,
    defaults: Options,
    also: &[ShellOption],
) -> Result<Options, Failure> {
    let defaults = defaults.with(ShellOption::ExtGlob);
    let options = shell.applied_to(defaults);
    let is_useless = |option: &&ShellOption| {
        options.has(**option) != defaults.has(**option)
            && !FOR_ALL.contains(option)
            && !also.contains(option)
    };
    let Some(option) = ShellOption::ALL.iter().find(is_useless) else { return Ok(options) };
    let help = if FOR_PATHS.contains(option) { "add `--path`" } else { "leave it out" };
    let message = format!("the option `{}` would change nothing about this match", option.name());
    Err(Failure::usage(Diagnostic::error(message).with_help(help)))
}

fn pattern_options(options: Options, limits: &Limits) -> pattern::Options {
    let mut settings = Settings::new();
    settings.options = options;
    settings.limits = *limits;
    settings.locale = shword::locale::from_variables(&Environment);
    let ignore_case = options.has(ShellOption::NoCaseMatch) || options.has(ShellOption::NoCaseGlob);
    shword::param::pattern_options(&settings).ignore_case(ignore_case)
}

/// Any number of patterns. One alone is matched faster than a set of one.
pub(super) enum Rules<'p> {
    Plain(Pattern<'p>),
    Path(PathPattern),
    Set(PatternSet),
    Exclusions(Exclusions),
    IgnoreFile { rules: IgnoreRules, backslash_separators: bool },
}

impl Rules<'_> {
    #[inline]
    pub(super) fn is_match(&self, string: &[u8], work: &mut u64) -> Result<bool, pattern::Error> {
        match self {
            Self::Plain(pattern) => pattern.metered(work).is_match(string),
            Self::Path(pattern) => pattern.is_match_within(string, work),
            Self::Set(set) => set.is_match_within(string, work),
            Self::Exclusions(exclusions) => exclusions.cover_within(string, work),
            Self::IgnoreFile { rules, backslash_separators: true } => {
                rules.is_ignored_within(string.replace(r"\", "/"), false, work)
            }
            Self::IgnoreFile { rules, .. } => rules.is_ignored_within(string, false, work),
        }
    }
}
