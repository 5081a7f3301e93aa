//! `shword inspect`.

mod inert;
mod invocations;
mod report;
mod source;

use std::borrow::Cow;
use std::ffi::OsString;
use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::builder::PossibleValue;
use clap::{Args, ValueEnum};
use shword::inspect::json::Report;
use shword::inspect::{Inspector, Unsupplied};
use shword::{Attribute, Expander, Settings, Variable};

use crate::diagnostic::Diagnostic;
use crate::failure::{Failure, Outcome};
use crate::json::write_line;
use crate::options::{
    Base, Context, FileOptions, LimitOptions, ShellOptions, VariableOptions, by_its_text,
};
use crate::output;

const EXAMPLES: &str = "\
Examples:
  shword inspect -v dir=/tmp 'rm $dir/{a,b} ${log:-$(date +%F)} *.o'
  shword inspect --json -i -- \"$text\" | jq -en 'input | .commands == []'
  shword inspect --context script 'cd ~/src && make -j4 >log'
  shword inspect --context script --json --file build.sh | jq '.invocations[].argv'
  shword inspect --context script -C /srv --wrapper 'uv run' 'cd app && sudo uv run pytest'

Nothing is run, and no directory is read. What sudo, env, xargs, find, sh and their
like start is listed below them. What any other program does is yours to judge.

Exit status: 0 whatever is found, or 1 if the text is malformed or passes a limit,
or 2 if the call is wrong.";

/// List what words or a whole script would read and run, and run nothing
#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// Shell text. A script may come from standard input instead
    text: Option<OsString>,

    /// Take the text from this file, or with - from standard input
    #[arg(short, long, value_name = "FILE", conflicts_with = "text")]
    file: Option<PathBuf>,

    /// Print JSON with the keys variables, commands, globs, words and invocations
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

    /// Where the text starts; the directory need not exist
    #[arg(short = 'C', long, value_name = "DIR")]
    directory: Option<PathBuf>,

    #[command(flatten)]
    wrappers: WrapperOptions,

    /// Where in a script the text stands
    #[arg(long, value_enum, default_value = "words")]
    context: Subject,

    #[command(flatten)]
    limits: LimitOptions,
}

/// `--wrapper`.
#[derive(Debug, Args)]
pub(crate) struct WrapperOptions {
    /// In an inspected script, take the words after PREFIX for a command; can be repeated
    #[arg(long = "wrapper", value_name = "PREFIX")]
    prefixes: Vec<OsString>,
}

impl WrapperOptions {
    /// An inspector with these wrappers, and what `expander` and `files` have.
    pub(crate) fn inspector<'e>(
        &self,
        expander: &'e Expander<'_>,
        files: &FileOptions,
    ) -> Inspector<'e> {
        let settings = expander.current_settings();
        let inspector =
            Inspector::new(expander.current_variables()).sources(files.sources(settings.limits));
        self.prefixes.iter().fold(inspector.settings(settings.clone()), |it, prefix| {
            it.wrapper(prefix.as_encoded_bytes())
        })
    }
}

/// The values of `--context`: those of `expand`, and `script`.
#[derive(Clone, Copy, Debug)]
enum Subject {
    Text(Context),
    Script,
}

impl ValueEnum for Subject {
    fn value_variants<'a>() -> &'a [Self] {
        use Context::{Assignment, Heredoc, Value, Words};
        &[
            Self::Text(Words),
            Self::Text(Assignment),
            Self::Text(Heredoc),
            Self::Text(Value),
            Self::Script,
        ]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        match self {
            Self::Text(context) => context.to_possible_value(),
            Self::Script => {
                Some(PossibleValue::new("script").help("Whole commands, of any number of lines"))
            }
        }
    }
}

impl Arguments {
    pub(crate) fn run(&self) -> Outcome {
        self.limits.with_enough_stack(|| self.inspect())
    }

    fn inspect(&self) -> Outcome {
        let text = &*self.text()?;
        let expander = self.expander()?;
        let inspector = self
            .wrappers
            .inspector(&expander, &self.variables.files)
            .unsupplied(if self.assume_unset { Unsupplied::Unset } else { Unsupplied::Unknown });
        let inspection = match self.context {
            Subject::Text(context) => inspector.inspect_as(context.into(), text),
            Subject::Script => inspector.inspect_script(text),
        };
        let inspection = inspection.map_err(|error| Failure::in_text(&error, text))?;
        let mut out = output::stdout()?;
        match (self.context, self.json) {
            (Subject::Text(_), true) => write_line(&Report::of_words(&inspection, text), &mut out)?,
            (Subject::Text(_), false) => report::write(&inspection, text, &mut out)?,
            (Subject::Script, true) => write_line(&Report::of_script(&inspection, text), &mut out)?,
            (Subject::Script, false) => {
                invocations::write(&inspection.invocations, text, &mut out)?
            }
        }
        out.flush()?;
        Ok(ExitCode::SUCCESS)
    }

    fn text(&self) -> Result<Cow<'_, [u8]>, Failure> {
        match (&self.text, &self.file, self.context) {
            (Some(text), ..) => Ok(text.as_encoded_bytes().into()),
            (None, None, Subject::Text(_)) => {
                let help = "give it as an argument, or with --file; \
                            --context script also reads standard input";
                Err(Failure::usage(Diagnostic::error("no text is given").with_help(help)))
            }
            (None, file, _) => {
                let path = file.as_deref().filter(|path| path.as_os_str() != "-");
                source::read(path, &self.limits.limits()).map(Cow::Owned)
            }
        }
    }

    /// The variables and the settings that the options describe.
    fn expander(&self) -> Result<Expander<'static>, Failure> {
        let mut settings = Settings::new();
        settings.options = self.shell.applied_to(settings.options);
        settings.limits = self.limits.limits();
        settings.args = self.args.iter().map(|arg| arg.as_encoded_bytes().to_vec()).collect();
        let mut bare = inert::expander(settings, &self.variables.files);
        let mut given = self.variables.given(&bare, Base::Environment)?;
        if let Some(directory) = &self.directory {
            let directory = by_its_text(directory).map_err(|cause| {
                Failure::usage(Diagnostic::error(format!(
                    "cannot use the directory {}: {cause}",
                    directory.display()
                )))
            })?;
            given.insert(
                "PWD",
                Variable::from(directory.as_os_str().as_encoded_bytes()).with(Attribute::Exported),
            );
            bare.settings_mut().directory = Some(directory);
        }
        Ok(self.variables.over_environment(bare, given, Base::Environment))
    }
}
