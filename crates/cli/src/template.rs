//! `shword template`.

use std::ffi::OsString;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Args, ValueEnum};
use shword::template::{self, Forms, Renderer, Unset};

use crate::diagnostic::Diagnostic;
use crate::failure::{Failure, Outcome};
use crate::options::{Contexts, ExpandOptions};
use crate::replacement::{self, Replacement};
use crate::{names, output};

const EXAMPLES: &str = "\
Examples:
  echo 'port = ${PORT:-8080}' | shword template
  shword template --only 'APP_*' nginx.conf.in -o nginx.conf
  shword template --vars .env --strict deploy.yaml

Exit status: 0, or 1 if the template cannot be filled in, or 2 if the call is wrong.";

/// Expand $NAME and ${…} in a file, and copy every other byte
#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("directory", |arg| arg.hide(true)), mut_arg("transport", |arg| arg.hide(true)))]
#[command(mut_arg("on", |arg| arg.hide_possible_values(true)))]
#[command(mut_arg("context", |arg| arg.help("The rules by which the template is read")))]
#[command(mut_arg("args", |arg| arg.help("Add a value for $1, $2, … in a here-document")))]
#[command(mut_arg("allow_commands", |arg| {
    arg.help("Allow commands in a here-document and in --vars; only for files that you trust")
}))]
pub(crate) struct Arguments {
    /// The template; without it, or with -, standard input
    file: Option<PathBuf>,

    /// Replace this file on success, and print nothing; it may be the template
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// Expand only the variables whose names match, such as 'APP_*'; can be repeated
    #[arg(long, value_name = "PATTERN")]
    only: Vec<OsString>,

    /// Expand only ${…}, and leave $NAME
    #[arg(long)]
    braces_only: bool,

    /// Leave references to unset variables that have no default
    #[arg(long)]
    keep_unset: bool,

    /// Fail, and list each reference to an unset variable that has no default
    #[arg(long, conflicts_with = "keep_unset")]
    strict: bool,

    #[command(flatten)]
    options: ExpandOptions<Context>,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Context {
    /// Any file: only $NAME and ${…} are special
    Plain,
    /// The body of a here-document: backslashes, $1, $((…)) and commands are special too
    Heredoc,
}

impl Contexts for Context {
    const DEFAULT: &str = "plain";
}

impl Arguments {
    pub(crate) fn run(&self) -> Outcome {
        self.options.limits.with_enough_stack(|| self.fill_in())
    }

    fn fill_in(&self) -> Outcome {
        let input = self.open().map_err(|cause| self.cannot_read(&cause))?;
        let renderer = self.renderer(&input)?;
        let rendered = match named(&self.output) {
            None => renderer.render(&input, output::stdout()?),
            Some(path) => {
                Replacement::begin(path).map_err(template::Error::Write).and_then(|new| {
                    if input.metadata().is_ok_and(|it| it.is_file())
                        && names::is_same(&input, new.file())
                    {
                        return Err(template::Error::Write(io::Error::other("it is the template")));
                    }
                    let warnings = renderer.render(&input, new.file())?;
                    let draft = new.finish().map_err(template::Error::Write)?;
                    let committed = replacement::commit_all(draft.as_slice());
                    committed.map(|()| warnings).map_err(|(_, cause)| template::Error::Write(cause))
                })
            }
        };
        for warning in rendered.map_err(|error| self.fail(error))? {
            self.describe(&warning).into_warning().print();
        }
        Ok(ExitCode::SUCCESS)
    }

    fn renderer(&self, input: &File) -> Result<Renderer<'static>, Failure> {
        let forms = match (self.options.context, self.braces_only) {
            (Context::Plain, false) => Forms::Variables,
            (Context::Plain, true) => Forms::Braced,
            (Context::Heredoc, false) => Forms::HereDoc,
            (Context::Heredoc, true) => {
                let message = "--braces-only cannot be used with --context heredoc";
                let help = "leave out one of them; in a here-document, write \\$ for a plain $";
                return Err(Failure::usage(Diagnostic::error(message).with_help(help)));
            }
        };
        let mut expander = if named(&self.file).is_none()
            || names::as_file(io::stdin()).is_ok_and(|it| names::is_same(&it, input))
        {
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
        self.only.iter().try_fold(Renderer::new(expander).forms(forms).unset(unset), |all, only| {
            all.only(only.as_encoded_bytes()).map_err(|cause| {
                Failure::usage(Diagnostic::error(format!("cannot use --only {only:?}: {cause}")))
            })
        })
    }

    fn open(&self) -> io::Result<File> {
        match named(&self.file) {
            Some(path) => names::descriptor(path)?.map_or_else(|| File::open(path), Ok),
            None => names::as_file(io::stdin()),
        }
    }

    fn name(&self) -> &Path {
        named(&self.file).unwrap_or(Path::new("<stdin>"))
    }

    fn describe(&self, found: &template::Diagnostic) -> Diagnostic {
        Diagnostic::in_file(self.name(), Some(found.place()), found.cause())
    }

    fn cannot_read(&self, cause: &io::Error) -> Failure {
        Failure::new(Diagnostic::error(format!("cannot read {}: {cause}", self.name().display())))
    }

    fn fail(&self, error: template::Error) -> Failure {
        let name = self.name().display();
        Failure::new(match (error, named(&self.output)) {
            (template::Error::Read(cause), _) => return self.cannot_read(&cause),
            (template::Error::Write(cause), None) => return cause.into(),
            (template::Error::Write(cause), Some(path)) => {
                Diagnostic::error(format!("cannot write {}: {cause}", path.display()))
            }
            (template::Error::Encoding(encoding), _) => {
                Diagnostic::error(format!("{name} is in {encoding}, in which $ is not one byte"))
                    .with_help(&format!("convert it first: iconv -f {encoding} -t UTF-8"))
            }
            (template::Error::Reference(found), _) => self.describe(&found),
            (template::Error::Unset { references, omitted, .. }, _) => {
                references.iter().for_each(|found| self.describe(found).with_help("").print());
                unset_summary(references.len() as u64 + omitted, omitted)
            }
            (error, _) => Diagnostic::error(format!("{name}: {error}")),
        })
    }
}

/// The path, unless there is none or it is `-`.
fn named(path: &Option<PathBuf>) -> Option<&Path> {
    path.as_deref().filter(|path| path.as_os_str() != "-")
}

fn unset_summary(count: u64, omitted: u64) -> Diagnostic {
    let message = match (count, omitted) {
        (1, _) => "1 reference has no value".to_owned(),
        (_, 0) => format!("{count} references have no value"),
        _ => format!("{count} references have no value, of which {omitted} are not shown"),
    };
    Diagnostic::error(message)
        .with_help("set the variables, give defaults as in ${NAME:-text}, or select with --only")
}
