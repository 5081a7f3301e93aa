//! `shword template`.

mod list;
mod source;
mod write;

use std::ffi::{OsStr, OsString};
use std::path::PathBuf;

use clap::{ArgGroup, Args, ValueEnum};
use shword::template::{self, Comments, Forms, Renderer, Unset};

use crate::diagnostic::Diagnostic;
use crate::failure::{Failure, Outcome};
use crate::options::{Contexts, ExpandOptions};
use crate::replacement::Folders;
use source::Source;

const EXAMPLES: &str = "\
Examples:
  echo 'port = ${PORT:-8080}' | shword template
  shword template --only 'APP_*' nginx.conf.in -o nginx.conf
  shword template --env-file .env --strict --context value compose.yml
  shword template --suffix .template --output-dir /etc/nginx/conf.d /etc/nginx/templates

Exit status: 0, or 1 if a template cannot be filled in, or 2 if the call is wrong.";

/// Expand $NAME and ${…} in a file, and copy every other byte
#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
#[command(group(ArgGroup::new("result").args(["output", "in_place", "output_dir", "list"])))]
#[command(group(ArgGroup::new("takes_folders").args(["output_dir", "list"])))]
#[command(mut_arg("directory", |arg| arg.hide(true)), mut_arg("transport", |arg| arg.hide(true)))]
#[command(mut_arg("on", |arg| arg.hide_possible_values(true)))]
#[command(mut_arg("context", |arg| arg.help("The rules by which the template is read")))]
#[command(mut_arg("args", |arg| arg.help("Add a value for $1, $2, … in a here-document")))]
#[command(mut_arg("allow_commands", |arg| {
    arg.help("Allow commands in a here-document and in --vars; only for files that you trust")
}))]
pub(crate) struct Arguments {
    /// The template, or - for standard input; several with --in-place, --output-dir or --list
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,

    /// Replace this file on success, and print nothing; it may be the template
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// Replace each template with its result: all of them, or none
    #[arg(long, requires = "files")]
    in_place: bool,

    /// Write the results for templates, or folders of them, into this folder: all, or none
    #[arg(long, value_name = "DIR", requires = "files")]
    output_dir: Option<PathBuf>,

    /// Of a folder take only the files that end in this, and drop it from the results' names
    #[arg(long, requires = "takes_folders", allow_hyphen_values = true)]
    suffix: Option<OsString>,

    /// Name the variables that the template needs, and expand nothing
    #[arg(long)]
    list: bool,

    /// With --list, give the usage, default and place of each as JSON
    #[arg(long, requires = "list", conflicts_with_all = ["output", "in_place", "output_dir"])]
    json: bool,

    /// Expand only the variables that match, such as 'APP_*', or are in a list such as '$A ${B}'
    #[arg(long, value_name = "PATTERN")]
    only: Vec<OsString>,

    /// Expand only ${…}, and leave $NAME
    #[arg(long)]
    braces_only: bool,

    /// Copy the lines whose first character after blanks is #
    #[arg(long)]
    skip_comments: bool,

    /// Leave references to unset variables that have no default
    #[arg(long)]
    keep_unset: bool,

    /// Fail, and list each reference to an unset variable that has no default
    #[arg(long, conflicts_with = "keep_unset")]
    strict: bool,

    /// Quote what comes from variables, so that it stays text in a file of this kind
    #[arg(long, value_enum, value_name = "FORMAT")]
    quote: Option<Quote>,

    #[command(flatten)]
    options: ExpandOptions<Context>,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Context {
    /// Any file: only $NAME and ${…} are special
    Plain,
    /// A Compose file: $$ is one $, and the braces in a default pair up
    Value,
    /// The body of a here-document: backslashes, $1, $((…)) and commands are special too
    Heredoc,
}

impl Contexts for Context {
    const DEFAULT: &str = "plain";
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Quote {
    /// For the inside of a string, as in "${NAME}", or for one whole value
    Json,
    /// For an element's text or an attribute
    Xml,
    /// For a script, to suit the quotes around each reference
    Shell,
}

impl Arguments {
    pub(crate) fn run(&self) -> Outcome {
        self.options.limits.with_enough_stack(|| self.dispatch())
    }

    fn dispatch(&self) -> Outcome {
        let sources = self.sources()?;
        let renderer = self.renderer(&sources)?;
        if self.list {
            let format = if self.json { list::Format::Json } else { list::Format::Names };
            return list::print(&renderer, &sources, format);
        }
        if let Some(folder) = &self.output_dir {
            let targets = source::targets_in(folder, &sources)?;
            return write::to_files(&renderer, &sources, &targets, Folders::Create);
        }
        let targets = match &self.output {
            Some(path) if path.as_os_str() != "-" => std::slice::from_ref(path),
            _ if self.in_place => &self.files,
            _ => return write::to_stdout(&renderer, &sources[0]),
        };
        write::to_files(&renderer, &sources, targets, Folders::MustExist)
    }

    /// The templates. Unless they come from folders, there is at least one.
    fn sources(&self) -> Result<Vec<Source>, Failure> {
        let writes_by_name = self.in_place || self.output_dir.is_some();
        if writes_by_name && self.files.iter().any(|path| path.as_os_str() == "-") {
            return Err(wrong_call("standard input has no name to write to", "use -o FILE"));
        }
        match &self.files[..] {
            [] => Ok(vec![Source::new("-".into())]),
            paths if self.list || self.output_dir.is_some() => {
                let suffix = self.suffix.as_deref().unwrap_or_default();
                source::find_all(paths, suffix, self.output_dir.as_deref())
            }
            [_, _, ..] if !self.in_place => Err(wrong_call(
                "there are several templates, and one place for a result",
                "add --in-place or --output-dir DIR",
            )),
            paths => Ok(paths.iter().cloned().map(Source::new).collect()),
        }
    }

    fn renderer(&self, sources: &[Source]) -> Result<Renderer<'static>, Failure> {
        let forms = self.forms()?;
        let mut expander = if sources.iter().any(Source::is_stdin) {
            self.options.expander_for_stdin()?
        } else {
            self.options.expander()?
        };
        if forms != Forms::HereDoc {
            expander = self.options.variables.without_shell_defaults(expander);
        }
        let unset = match (self.strict, self.keep_unset) {
            (true, _) => Unset::Refuse,
            (_, true) => Unset::Keep,
            _ => Unset::Expand,
        };
        let quote = match self.quote {
            None => template::Quote::None,
            Some(Quote::Json) => template::Quote::Json,
            Some(Quote::Xml) => template::Quote::Xml,
            Some(Quote::Shell) => template::Quote::Shell,
        };
        let comments = if self.skip_comments { Comments::Skip } else { Comments::Expand };
        let renderer = Renderer::new(expander).forms(forms).unset(unset);
        let renderer = renderer.quote(quote).comments(comments);
        self.only.iter().try_fold(renderer, |renderer, only| select(renderer, only))
    }

    fn forms(&self) -> Result<Forms, Failure> {
        match (self.options.context, self.braces_only) {
            (Context::Plain, false) => Ok(Forms::Variables),
            (Context::Plain, true) => Ok(Forms::Braced),
            (Context::Value, false) => Ok(Forms::Value),
            (Context::Value, true) => Ok(Forms::BracedValue),
            (Context::Heredoc, false) => Ok(Forms::HereDoc),
            (Context::Heredoc, true) => Err(wrong_call(
                "--braces-only cannot be used with --context heredoc",
                "leave it out, and write \\$ for a plain $",
            )),
        }
    }
}

/// Adds one `--only`.
fn select<'v>(renderer: Renderer<'v>, only: &OsStr) -> Result<Renderer<'v>, Failure> {
    renderer.select(only.as_encoded_bytes()).map_err(|cause| {
        let help = "give a pattern such as 'APP_*', or a list such as '$HOST ${PORT}'";
        wrong_call(&format!("cannot use --only {only:?}: {cause}"), help)
    })
}

fn wrong_call(message: &str, help: &str) -> Failure {
    Failure::usage(Diagnostic::error(message).with_help(help))
}
