//! `shword split` and `shword quote`.
//!
//! The library takes strings, and an argument may be any bytes. All that is not ASCII is plain text
//! to both, so each byte goes in as the character with its number, and comes out as it was.

use std::ffi::{OsStr, OsString};
use std::io::Write;
use std::process::ExitCode;

use clap::Args;

use crate::failure::{Failure, Outcome};
use crate::output;

const SPLIT_EXAMPLES: &str = "\
Examples:
  shword split 'cc -DX=f(1) \"my file.c\"'
  shword split -0 -- \"$LDFLAGS\" | xargs -0 cc main.o

Exit status: 0, or 1 if a quote is never closed, or 2 if the call is wrong.";

const QUOTE_EXAMPLES: &str = "\
Examples:
  shword quote grep -r \"it's\" 'my files'
  ssh host \"$(shword quote -- \"$@\")\"";

/// Print the words of a command line, one a line, with no expansion
#[derive(Debug, Args)]
#[command(after_help = SPLIT_EXAMPLES)]
pub(crate) struct Split {
    /// Text in which only blanks, quotes, backslashes and comments are special
    #[arg(value_name = "TEXT", required = true)]
    texts: Vec<OsString>,

    /// End each word with NUL, not a newline
    #[arg(short = '0', long)]
    null: bool,
}

impl Split {
    /// Nothing is printed until every text is split.
    pub(crate) fn run(&self) -> Outcome {
        let lines = self.texts.iter().map(|text| split(text)).collect::<Result<Vec<_>, _>>()?;
        let end = if self.null { 0 } else { b'\n' };
        let mut out = output::stdout()?;
        for word in lines.iter().flatten() {
            output::write_record(&mut out, &narrow(word), end)?;
        }
        out.flush()?;
        Ok(ExitCode::SUCCESS)
    }
}

fn split(text: &OsStr) -> Result<Vec<String>, Failure> {
    let wide = widen(text);
    shword::split(&wide).map_err(|error| {
        let quote = error.span().map_or(0, |span| wide[..span.range().start].chars().count());
        Failure::in_text(&error.at(quote..quote + 1), text.as_encoded_bytes())
    })
}

/// Print words as one command line that any POSIX shell reads back
#[derive(Debug, Args)]
#[command(after_help = QUOTE_EXAMPLES)]
pub(crate) struct Quote {
    /// The words; options end at the first
    #[arg(value_name = "WORD", trailing_var_arg = true, allow_hyphen_values = true)]
    words: Vec<OsString>,
}

impl Quote {
    pub(crate) fn run(&self) -> Outcome {
        let line = shword::join(self.words.iter().map(|word| widen(word)))
            .map_err(|error| Failure::in_text(&error.without_span(), b""))?;
        output::print(&narrow(&(line + "\n")))?;
        Ok(ExitCode::SUCCESS)
    }
}

fn widen(text: &OsStr) -> String {
    text.as_encoded_bytes().iter().copied().map(char::from).collect()
}

fn narrow(text: &str) -> Vec<u8> {
    text.chars().map(|character| character as u8).collect()
}
