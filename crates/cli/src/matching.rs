//! `shword match`.

use std::ffi::OsString;
use std::io::{self, BufRead, BufReader, Write};
use std::process::ExitCode;

use clap::Args;
use shword::pattern::Pattern;
use shword::{Environment, Options, Settings, ShellOption};

use crate::diagnostic::Diagnostic;
use crate::failure::{Failure, Outcome};
use crate::options::ShellOptions;
use crate::output;

const EXAMPLES: &str = "\
Examples:
  shword match '*.@(jpg|png)' cat.png notes.txt
  git ls-files | shword match -O nocasematch '!(*.md|license*)'

Exit status: 0 if something matches, 1 if nothing does, 2 after an error.";

/// Print the strings, or the lines of standard input, that match a pattern
#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// A shell pattern for the whole string, with extglob on; it is not expanded
    pattern: OsString,

    /// What to try it on; the lines of standard input if there are none
    #[arg(value_name = "STRING")]
    strings: Vec<OsString>,

    /// Read and write strings that end with NUL, not a newline
    #[arg(short = '0', long)]
    null: bool,

    #[command(flatten)]
    shell: ShellOptions,
}

impl Arguments {
    pub(crate) fn run(&self) -> Outcome {
        match self.print_matches() {
            Ok(0) => Ok(ExitCode::FAILURE),
            Ok(_) => Ok(ExitCode::SUCCESS),
            Err(failure) => Err(failure.with_status(2)),
        }
    }

    /// Returns how many there were.
    fn print_matches(&self) -> Result<u64, Failure> {
        let mut filter = Filter {
            pattern: self.compile()?,
            end: if self.null { 0 } else { b'\n' },
            out: output::stdout()?,
            count: 0,
        };
        if self.strings.is_empty() {
            filter.offer_lines()?;
        }
        for string in &self.strings {
            filter.offer(string.as_encoded_bytes())?;
        }
        filter.out.flush()?;
        Ok(filter.count)
    }

    fn compile(&self) -> Result<Pattern<'_>, Failure> {
        let mut settings = Settings::new();
        settings.options = self.shell.applied_to(Options::new().with(ShellOption::ExtGlob));
        settings.locale = shword::locale::from_variables(&Environment);
        let ignore_case = settings.options.has(ShellOption::NoCaseMatch);
        let options = shword::param::pattern_options(&settings).ignore_case(ignore_case);
        Pattern::with_options(self.pattern.as_encoded_bytes(), &options)
            .map_err(|error| Failure::new(Diagnostic::error(error.to_string())))
    }
}

struct Filter<'p, W> {
    pattern: Pattern<'p>,
    end: u8,
    out: W,
    count: u64,
}

impl<W: Write> Filter<'_, W> {
    fn offer(&mut self, string: &[u8]) -> io::Result<()> {
        if self.pattern.is_match(string) {
            self.count += 1;
            output::write_record(&mut self.out, string, self.end)?;
        }
        Ok(())
    }

    fn offer_lines(&mut self) -> Result<(), Failure> {
        let stdin = crate::input::stdin().map_err(Failure::reading)?;
        let mut input = BufReader::with_capacity(64 << 10, stdin);
        let mut line = Vec::new();
        while input.read_until(self.end, &mut line).map_err(Failure::reading)? > 0 {
            self.offer(line.strip_suffix(&[self.end]).unwrap_or(&line))?;
            line.clear();
            // The next read may wait, as it does behind `tail -f`.
            if input.buffer().is_empty() {
                self.out.flush()?;
            }
        }
        Ok(())
    }
}
