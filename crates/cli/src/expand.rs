//! `shword expand`.

use std::ffi::OsString;
use std::io::{self, Write};
use std::process::ExitCode;

use clap::Args;
use shword::{Expansion, Unset};

use crate::failure::{Failure, Outcome};
use crate::json::Reply;
use crate::options::{self, ExpandOptions};
use crate::{diagnostic, output};

const EXAMPLES: &str = "\
Examples:
  shword expand -v f=a.tar.gz '${f%%.*}-{1..3}'
  shword expand -0 -O globstar '**/*.rs' | xargs -0 wc -l
  shword expand --context value \"~/Bob's files/\\${APP:-demo}\"
  shword expand --json --arg 'a b' '$1 \"$1\" ${n:=2}'

Exit status: 0, or 1 if the expansion fails, or 2 if the call is wrong.";

/// Print the fields that text expands to, one a line
#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// Shell text; each sees what the ones before it assigned
    #[arg(value_name = "TEXT", required = true)]
    texts: Vec<OsString>,

    /// End each field with NUL, not a newline
    #[arg(short = '0', long)]
    null: bool,

    /// Print the reply that `shword batch` would give
    #[arg(long, conflicts_with = "null")]
    json: bool,

    /// Leave a reference to an unset variable as it is written, unless it has a default
    #[arg(long)]
    keep_unset: bool,

    #[command(flatten)]
    options: ExpandOptions,
}

impl Arguments {
    pub(crate) fn run(&self) -> Outcome {
        self.options.limits.with_enough_stack(|| self.expand())
    }

    /// Nothing is printed until every text has expanded.
    fn expand(&self) -> Outcome {
        let mut expander = self.options.expander()?;
        let unset = if self.keep_unset { Unset::Keep } else { Unset::Expand };
        let mut expansions = Vec::<Expansion>::new();
        for text in self.texts.iter().map(|text| text.as_encoded_bytes()) {
            if let Some(last) = expansions.last().filter(|last| !last.assigned().is_empty()) {
                expander = options::with_assigned(expander, last.assigned());
            }
            expander = expander.unset(unset).glob_threads(self.options.glob_threads(text));
            let expansion = expander
                .expand_as(self.options.context.into(), text)
                .map_err(|error| Failure::in_text(&error, text))?;
            if !self.json {
                diagnostic::print_warnings(expansion.warnings(), text);
            }
            expansions.push(expansion);
        }
        if self.json {
            // A process substitution can still fail, and then that is the one answer.
            let mut reply = Vec::new();
            Reply::fields(&expansions).write_line(&mut reply)?;
            self.finish(expansions)?;
            output::print(&reply)?;
        } else {
            self.print(&expansions)?;
            self.finish(expansions)?;
        }
        Ok(ExitCode::SUCCESS)
    }

    fn print(&self, expansions: &[Expansion]) -> io::Result<()> {
        let mut out = output::stdout()?;
        let end = if self.null { 0 } else { b'\n' };
        for expansion in expansions {
            for field in expansion.iter() {
                output::write_record(&mut out, field.as_bytes(), end)?;
            }
        }
        out.flush()
    }

    fn finish(&self, expansions: Vec<Expansion>) -> Result<(), Failure> {
        expansions.into_iter().zip(&self.texts).try_for_each(|(expansion, text)| {
            expansion.finish().map_err(|error| Failure::in_text(&error, text.as_encoded_bytes()))
        })
    }
}
