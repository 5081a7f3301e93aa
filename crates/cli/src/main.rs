//! The `shword` command. Each subcommand is a module with its `Arguments` and their `run`.

mod batch;
mod cleanup;
mod completions;
mod diagnostic;
mod expand;
mod explain;
mod failure;
mod input;
mod inspect;
mod json;
mod matching;
mod names;
mod options;
mod output;
mod replacement;
mod run;
#[cfg(unix)]
mod startup;
mod template;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use failure::{Failure, Outcome};

const EXAMPLES: &str = "\
Examples:
  shword expand -v f=a.tar.gz '~/${f%%.*}-{1..3} $((6*7)) src/*.rs'
  ls | shword match '*.@(jpg|png)'
  shword run --allow-commands 'diff <(sort a) <(sort b)'

Put the text in single quotes, or your shell will expand it first.";

/// Bash's word expansion without the shell
#[derive(Debug, Parser)]
#[command(name = "shword", version, propagate_version = true, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Debug, Subcommand)]
enum Command {
    Expand(expand::Arguments),
    Explain(explain::Arguments),
    Inspect(inspect::Arguments),
    Match(matching::Arguments),
    Run(run::Arguments),
    Template(template::Arguments),
    Batch(batch::Arguments),
    Completions(completions::Arguments),
}

fn main() -> ExitCode {
    let outcome = match Cli::try_parse() {
        Ok(cli) => dispatch(cli.command),
        Err(wrong_call) if wrong_call.use_stderr() => wrong_call.exit(),
        Err(help) => help.print().map(|()| ExitCode::SUCCESS).map_err(Failure::from),
    };
    cleanup::stop_if_signalled();
    outcome.unwrap_or_else(Failure::report)
}

fn dispatch(command: Command) -> Outcome {
    match command {
        Command::Expand(arguments) => arguments.run(),
        Command::Explain(arguments) => arguments.run(),
        Command::Inspect(arguments) => arguments.run(),
        Command::Match(arguments) => arguments.run(),
        Command::Run(arguments) => arguments.run(),
        Command::Template(arguments) => arguments.run(),
        Command::Batch(arguments) => arguments.run(),
        Command::Completions(arguments) => arguments.run(),
    }
}
