//! `shword match`.

mod files;
mod filter;
mod rules;

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;
use filter::Filter;
use rules::{Rule, Rules, Syntax};
use shword::{Limit, Limits};

use crate::diagnostic::Diagnostic;
use crate::failure::{Failure, Outcome};
use crate::options::{LimitOptions, ShellOptions};
use crate::output;

const EXAMPLES: &str = "\
Examples:
  shword match '*.@(jpg|png)' cat.png notes.txt
  git ls-files | shword match -O nocasematch '!(*.md|license*)'
  find . -type f | shword match --path -e '**/*.{c,h}' -e 'Makefile' --exclude 'vendor/**'
  git diff --name-only | shword match --path -f sources.txt --ignore-file .lintignore

Exit status: 0 if something matches, 1 if nothing does, 2 after an error.";

/// Print the strings, or the lines of standard input, that match a pattern
#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// A shell pattern for the whole string, with extglob on; it is not expanded
    #[arg(required_unless_present_any = ["patterns", "files"])]
    pattern: Option<OsString>,

    /// What to try it on; the lines of standard input if there are none
    #[arg(value_name = "STRING")]
    strings: Vec<OsString>,

    /// A pattern, of which any may match; all other arguments are then strings
    #[arg(short = 'e', long = "pattern", value_name = "PATTERN", allow_hyphen_values = true)]
    patterns: Vec<OsString>,

    /// A file of such patterns, one a line
    #[arg(short = 'f', long = "file", value_name = "FILE")]
    files: Vec<PathBuf>,

    /// Leave out what matches this pattern; with --path, hidden names too, and all in such a folder
    #[arg(long, value_name = "PATTERN", allow_hyphen_values = true)]
    exclude: Vec<OsString>,

    /// Leave out what this file would ignore as a .gitignore in the working directory
    #[arg(long = "ignore-file", value_name = "FILE")]
    ignore_files: Vec<PathBuf>,

    /// Match paths as a glob would find them: * stays in its folder, ** and braces work
    #[arg(long)]
    path: bool,

    /// Take a backslash in a path for a separator, as is always done on Windows
    #[arg(long, requires = "path")]
    backslash_separators: bool,

    /// Read and write strings that end with NUL, not a newline
    #[arg(short = '0', long)]
    null: bool,

    #[command(flatten)]
    shell: ShellOptions,

    #[command(flatten)]
    limits: LimitOptions,
}

impl Arguments {
    pub(crate) fn run(&self) -> Outcome {
        let outcome = self.limits.with_enough_stack(|| self.print_matches());
        outcome.map_err(|failure| failure.with_status(2))
    }

    fn print_matches(&self) -> Outcome {
        let limits = self.limits()?;
        let backslash_separators = self.backslash_separators || cfg!(windows);
        let syntax = if self.path {
            Syntax::path(&self.shell, &limits, backslash_separators)?
        } else {
            Syntax::plain(&self.shell, &limits)?
        };
        let (patterns, first_string) = match (&self.patterns[..], &self.files[..]) {
            ([], []) => (self.pattern.as_slice(), None),
            (patterns, _) => (patterns, self.pattern.as_ref()),
        };
        let mut patterns = Vec::from_iter(patterns.iter().map(Rule::from));
        for path in &self.files {
            patterns.extend(files::patterns(path)?);
        }
        let wanted = syntax.wanted(&patterns)?;
        let exclusions = Vec::from_iter(self.exclude.iter().map(Rule::from));
        let mut unwanted = Vec::new();
        if !exclusions.is_empty() {
            unwanted.push(syntax.excluded(&exclusions)?);
        }
        for path in &self.ignore_files {
            unwanted.push(Rules::IgnoreFile {
                rules: files::ignore_rules(path)?,
                backslash_separators,
            });
        }
        let end = if self.null { 0 } else { b'\n' };
        let mut filter = Filter::new(wanted, unwanted, limits, end, output::stdout()?);
        let mut strings = first_string.into_iter().chain(&self.strings).peekable();
        if strings.peek().is_none() {
            filter.offer_lines()?;
        }
        strings.try_for_each(|string| filter.offer(string.as_encoded_bytes()))?;
        Ok(if filter.finish()? == 0 { ExitCode::FAILURE } else { ExitCode::SUCCESS })
    }

    /// A filter holds none of its results, so their number and size have no limit unless asked.
    fn limits(&self) -> Result<Limits, Failure> {
        let defaults = Limits::new().with(Limit::Fields, u64::MAX).with(Limit::Bytes, u64::MAX);
        let limits = self.limits.applied_to(defaults);
        if limits.get(Limit::CommandMillis) != defaults.get(Limit::CommandMillis) {
            let error =
                Diagnostic::error("`match` runs no commands, so it has no `command-ms` limit");
            return Err(Failure::usage(error.with_help("leave that limit out")));
        }
        Ok(limits)
    }
}
