//! `shword inspect`.

mod inert;
mod json;
mod report;

use std::ffi::OsString;
use std::io::Write;
use std::process::ExitCode;

use clap::Args;
use shword::inspect::{Inspector, Unsupplied};
use shword::{Expander, Settings};

use crate::failure::{Failure, Outcome};
use crate::json::write_line;
use crate::options::{Base, Context, LimitOptions, ShellOptions, VariableOptions};
use crate::output;

const EXAMPLES: &str = "\
Examples:
  shword inspect -v dir=/tmp 'rm $dir/{a,b} ${log:-$(date +%F)} *.o'
  shword inspect --json -i -- \"$text\" | jq -en 'input | .commands == []'

Nothing is run, and no directory is read.

Exit status: 0 whatever is found, or 1 if the text is malformed or passes a limit,
or 2 if the call is wrong.";

/// List the variables, commands, globs and known fields of text, and run nothing
#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// Shell text
    text: OsString,

    /// Print JSON with the keys variables, commands, globs and words
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    variables: VariableOptions,

    /// Take variables that are not supplied to be unset, not unknown
    #[arg(long)]
    assume_unset: bool,

    /// Add a positional parameter: the first is $1, the next $2
    #[arg(long = "arg", value_name = "VALUE", allow_hyphen_values = true)]
    args: Vec<OsString>,

    #[command(flatten)]
    shell: ShellOptions,

    /// Where in a script the text stands
    #[arg(long, value_enum, default_value = "words")]
    context: Context,

    #[command(flatten)]
    limits: LimitOptions,
}

impl Arguments {
    pub(crate) fn run(&self) -> Outcome {
        self.limits.with_enough_stack(|| self.inspect())
    }

    fn inspect(&self) -> Outcome {
        let (text, expander) = (self.text.as_encoded_bytes(), self.expander()?);
        let inspection = Inspector::new(expander.current_variables())
            .settings(expander.current_settings().clone())
            .unsupplied(if self.assume_unset { Unsupplied::Unset } else { Unsupplied::Unknown })
            .inspect_as(self.context.into(), text)
            .map_err(|error| Failure::in_text(&error, text))?;
        let mut out = output::stdout()?;
        match self.json {
            true => write_line(&json::Report::new(&inspection, text), &mut out)?,
            false => report::write(&inspection, text, &mut out)?,
        }
        out.flush()?;
        Ok(ExitCode::SUCCESS)
    }

    /// The variables and the settings that the options describe.
    fn expander(&self) -> Result<Expander<'static>, Failure> {
        let mut settings = Settings::new();
        settings.options = self.shell.applied_to(settings.options);
        settings.limits = self.limits.limits();
        settings.args = self.args.iter().map(|arg| arg.as_encoded_bytes().to_vec()).collect();
        let bare = inert::expander(settings);
        let given = self.variables.given(&bare, Base::Environment)?;
        Ok(self.variables.over_environment(bare, given, Base::Environment))
    }
}
