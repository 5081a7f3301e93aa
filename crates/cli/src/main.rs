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
mod manual;
mod matching;
mod names;
mod options;
mod output;
mod quoting;
mod replacement;
mod run;
mod saved;
#[cfg(unix)]
mod startup;
mod template;
mod vars;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{ArgMatches, CommandFactory, FromArgMatches, Parser, Subcommand};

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

// Building the flags of every subcommand would take longer than most calls do.
#[derive(Debug, Subcommand)]
#[command(defer = true)]
enum Command {
    Expand(expand::Arguments),
    Explain(explain::Arguments),
    Inspect(inspect::Arguments),
    Match(matching::Arguments),
    Run(run::Arguments),
    Split(quoting::Split),
    Quote(quoting::Quote),
    Template(template::Arguments),
    Vars(vars::Arguments),
    Batch(batch::Arguments),
    Completions(completions::Arguments),
    Man(manual::Arguments),
}

fn main() -> ExitCode {
    let outcome = match Cli::command().try_get_matches() {
        Ok(matches) => run(matches),
        Err(answer) => print_usage(answer),
    };
    cleanup::stop_if_signalled();
    outcome.unwrap_or_else(Failure::report)
}

fn run(mut matches: ArgMatches) -> Outcome {
    let has_json = |(_, call): (_, &ArgMatches)| matches!(call.try_get_one("json"), Ok(Some(true)));
    let wants_json = matches.subcommand().is_some_and(has_json);
    let outcome = match Cli::from_arg_matches_mut(&mut matches) {
        Ok(cli) => dispatch(cli.command),
        Err(answer) => print_usage(answer),
    };
    outcome.inspect_err(|failure| {
        if wants_json {
            failure.answer_in_json()
        }
    })
}

/// Prints clap's `answer`: the help, the version, or what is wrong with the call.
fn print_usage(answer: clap::Error) -> Outcome {
    // Clap quotes arguments as they are, so it is asked again with control characters spelt out.
    let shown = |argument: OsString| diagnostic::head(argument.as_encoded_bytes(), usize::MAX);
    let answer = described_command()
        .try_get_matches_from(std::env::args_os().map(shown))
        .err()
        .unwrap_or_else(|| {
            let message = answer.to_string();
            let lines = message.trim_start_matches("error: ").lines();
            clap::Error::raw(
                answer.kind(),
                lines.map(|it| shown(it.into()) + "\n").collect::<String>(),
            )
        });
    if answer.use_stderr() {
        answer.exit();
    }
    Ok(answer.print().map(|()| ExitCode::SUCCESS)?)
}

/// The command line with the description of each subcommand, which clap learns only by building it.
fn described_command() -> clap::Command {
    let mut built = Cli::command();
    built.build();
    Cli::command().mut_subcommands(|subcommand| {
        let about = built.find_subcommand(subcommand.get_name()).and_then(|it| it.get_about());
        subcommand.about(about.cloned().unwrap_or_default())
    })
}

fn dispatch(command: Command) -> Outcome {
    match command {
        Command::Expand(arguments) => arguments.run(),
        Command::Explain(arguments) => arguments.run(),
        Command::Inspect(arguments) => arguments.run(),
        Command::Match(arguments) => arguments.run(),
        Command::Run(arguments) => arguments.run(),
        Command::Split(arguments) => arguments.run(),
        Command::Quote(arguments) => arguments.run(),
        Command::Template(arguments) => arguments.run(),
        Command::Vars(arguments) => arguments.run(),
        Command::Batch(arguments) => arguments.run(),
        Command::Completions(arguments) => arguments.run(),
        Command::Man(arguments) => arguments.run(),
    }
}
