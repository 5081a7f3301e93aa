//! The options that subcommands share.

mod files;
mod limits;
mod variables;

use std::ffi::OsString;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use shword::cmdsubst::{BashRunner, Streams};
use shword::{Expander, Options, Settings, ShellOption, VariableMap};

pub(crate) use files::FileOptions;
pub(crate) use limits::LimitOptions;
pub(crate) use variables::{Base, VariableOptions, by_its_text, with_assigned};

use crate::failure::Failure;

/// Everything that shapes an expansion.
#[derive(Debug, Args)]
pub(crate) struct ExpandOptions<C: Contexts = Context> {
    #[command(flatten)]
    pub(crate) variables: VariableOptions,

    /// Add a positional parameter: the first is $1, the next $2
    #[arg(long = "arg", value_name = "VALUE", allow_hyphen_values = true)]
    args: Vec<OsString>,

    #[command(flatten)]
    shell: ShellOptions,

    /// Glob and run commands in this directory
    #[arg(short = 'C', long, value_name = "DIR")]
    directory: Option<PathBuf>,

    /// Where in a script the text stands
    #[arg(long, value_enum, default_value = C::DEFAULT)]
    pub(crate) context: C,

    #[command(flatten)]
    commands: CommandOptions,

    #[command(flatten)]
    pub(crate) limits: LimitOptions,
}

impl<C: Contexts> ExpandOptions<C> {
    /// The expander that the options describe.
    pub(crate) fn expander(&self) -> Result<Expander<'static>, Failure> {
        self.build(Streams::Inherit)
    }

    /// The expander for text that comes from standard input, which commands must then not read.
    pub(crate) fn expander_for_stdin(&self) -> Result<Expander<'static>, Failure> {
        self.build(Streams::NullInput)
    }

    fn build(&self, streams: Streams) -> Result<Expander<'static>, Failure> {
        let bare = self.without_variables(streams);
        let given = self.variables.given(&bare, C::BASE)?;
        Ok(self.variables.over_environment(bare, given, C::BASE))
    }

    fn without_variables(&self, streams: Streams) -> Expander<'static> {
        let mut settings = Settings::new();
        settings.options = self.shell.applied_to(Options::new());
        settings.limits = self.limits.limits();
        settings.args = self.args.iter().map(|arg| arg.as_encoded_bytes().to_vec()).collect();
        settings.directory.clone_from(&self.directory);
        self.commands.applied_to(Expander::new().settings(settings), streams)
    }

    /// How many threads the globs of `text` may use. Counting the cores takes twenty system calls,
    /// which is a waste where no large walk is in sight.
    pub(crate) fn glob_threads(&self, text: &[u8]) -> usize {
        let may_walk = text.contains(&b'*') || self.shell.on.contains(&ShellOption::GlobStar);
        if may_walk { std::thread::available_parallelism().map_or(1, usize::from) } else { 1 }
    }

    /// The variables that the options put on top of the environment.
    pub(crate) fn given(&self) -> Result<VariableMap, Failure> {
        self.variables.given(&self.without_variables(Streams::Inherit), C::BASE)
    }
}

/// The choices that a subcommand has for `--context`.
pub(crate) trait Contexts: ValueEnum + Send + Sync + 'static {
    const DEFAULT: &str;
    const BASE: Base = Base::Environment;
}

impl Contexts for Context {
    const DEFAULT: &str = "words";
    const BASE: Base = Base::Shell;
}

/// The contexts that give fields.
#[derive(Clone, Copy, Debug, ValueEnum)]
pub(crate) enum Context {
    /// The arguments of a command
    Words,
    /// The right side of `x=`: one field, with no braces, splitting or globs
    Assignment,
    /// The body of a here-document: one field, in which quotes are plain text
    Heredoc,
    /// A config value: one field, in which only $NAME, ${…} and a leading ~ expand
    Value,
}

impl From<Context> for shword::Context {
    fn from(context: Context) -> Self {
        match context {
            Context::Words => Self::Words,
            Context::Assignment => Self::Assignment,
            Context::Heredoc => Self::HereDoc,
            Context::Value => Self::Value,
        }
    }
}

/// `-O` and `--no`.
#[derive(Debug, Args)]
pub(crate) struct ShellOptions {
    /// Turn on one of bash's options
    #[arg(short = 'O', long = "option", value_name = "NAME", value_parser = shell_option())]
    on: Vec<ShellOption>,

    /// Turn off one of bash's options; this wins over -O
    #[arg(long = "no", value_name = "NAME", value_parser = shell_option())]
    #[arg(hide_possible_values = true)]
    off: Vec<ShellOption>,
}

impl ShellOptions {
    pub(crate) fn applied_to(&self, options: Options) -> Options {
        let options = self.on.iter().copied().fold(options, Options::with);
        self.off.iter().copied().fold(options, Options::without)
    }
}

fn shell_option() -> impl TypedValueParser<Value = ShellOption> {
    PossibleValuesParser::new(ShellOption::ALL.iter().map(|option| option.name()))
        .try_map(|name| ShellOption::from_name(&name).ok_or("no such option"))
}

/// Whether and how commands run.
#[derive(Debug, Args)]
pub(crate) struct CommandOptions {
    /// Allow $(…), backticks, $(<file), <(…) and >(…); only for text that you trust
    #[arg(long)]
    allow_commands: bool,

    /// The kind of path that <(…) and >(…) give
    #[arg(long, value_enum, value_name = "KIND", default_value_t = Transport::DevFd)]
    transport: Transport,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Transport {
    /// /dev/fd/N
    DevFd,
    /// A named FIFO in a private temporary directory
    Fifo,
}

impl CommandOptions {
    pub(crate) fn applied_to<'v>(&self, expander: Expander<'v>, streams: Streams) -> Expander<'v> {
        if !self.allow_commands {
            return expander;
        }
        // This fails only for lack of threads or descriptors, and then no command can start either.
        let _ = crate::cleanup::watch();
        expander.runner(BashRunner::new().streams(streams)).transport(match self.transport {
            Transport::DevFd => shword::procsubst::Transport::DevFd,
            Transport::Fifo => shword::procsubst::Transport::Fifo,
        })
    }
}
