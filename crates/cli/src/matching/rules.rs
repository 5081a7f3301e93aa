//! Turns the options and patterns of `match` into something to match with.

use std::ffi::OsString;

use shword::pattern::{self, PathOptions, PathPattern, Pattern, PatternSet};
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

    pub(super) fn compile<'p>(&self, patterns: &'p [OsString]) -> Result<Rules<'p>, Failure> {
        let texts: Vec<_> = patterns.iter().map(|text| text.as_encoded_bytes()).collect();
        let rules = match (self, &texts[..]) {
            (_, []) => Ok(Rules::None),
            (Self::Plain(options), &[text]) => {
                Pattern::with_options(text, options).map(Rules::Plain)
            }
            (Self::Path(options), [text]) => {
                PathPattern::with_options(text, options).map(Rules::Path)
            }
            (Self::Plain(options), _) => {
                PatternSet::with_options(&texts, options).map(Box::new).map(Rules::Set)
            }
            (Self::Path(options), _) => {
                PatternSet::paths_with_options(&texts, options).map(Box::new).map(Rules::Set)
            }
        };
        rules.map_err(|error| {
            let text = diagnostic::head(texts[error.rule().unwrap_or(0)], 40);
            Failure::new(Diagnostic::error(format!("in `{text}`: {error}")))
        })
    }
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
    None,
    Plain(Pattern<'p>),
    Path(PathPattern),
    Set(Box<PatternSet>),
}

impl Rules<'_> {
    #[inline]
    pub(super) fn is_match(&self, string: &[u8], work: &mut u64) -> Result<bool, pattern::Error> {
        match self {
            Self::None => Ok(false),
            Self::Plain(pattern) => pattern.metered(work).is_match(string),
            Self::Path(pattern) => pattern.is_match_within(string, work),
            Self::Set(set) => set.is_match_within(string, work),
        }
    }
}
