//! `shword man`.

use std::io::{self, Write};
use std::process::ExitCode;

use clap::{Args, Command, CommandFactory};
use clap_mangen::Man;
use clap_mangen::roff::{Roff, roman};

use crate::failure::Outcome;
use crate::{Cli, output};

const EXAMPLES: &str = "\
Examples:
  shword man | man -l -
  shword man > ~/.local/share/man/man1/shword.1";

/// Print the manual page, in roff
#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {}

impl Arguments {
    pub(crate) fn run(&self) -> Outcome {
        output::print(page()?.as_bytes())?;
        Ok(ExitCode::SUCCESS)
    }
}

/// One page with a section for each subcommand, where clap's generator would make a page for each.
fn page() -> io::Result<String> {
    let mut shword = Cli::command().disable_help_subcommand(true);
    shword.build();
    let man = Man::new(shword.clone());
    let mut page = String::new();
    for render in [Man::render_title, Man::render_name_section, Man::render_synopsis_section] {
        page += &rendered(&man, render)?;
    }
    page += ".SH DESCRIPTION\n";
    page += &notes(&shword);
    page += &rendered(&man, Man::render_options_section)?;
    for subcommand in shword.get_subcommands().filter(|it| !it.is_hide_set()) {
        let man = Man::new(subcommand.clone());
        page += &format!(".SH \"SHWORD {}\"\n", subcommand.get_name().to_uppercase());
        for render in [
            Man::render_description_section,
            Man::render_synopsis_section,
            Man::render_options_section,
        ] {
            let section = rendered(&man, render)?;
            page.extend(
                section
                    .lines()
                    .flat_map(|it| [if it.starts_with(".SH") { ".PP" } else { it }, "\n"]),
            );
        }
        page += &notes(subcommand);
    }
    Ok(page)
}

fn rendered(man: &Man, render: fn(&Man, &mut dyn Write) -> io::Result<()>) -> io::Result<String> {
    let mut bytes = Vec::new();
    render(man, &mut bytes)?;
    Ok(ascii_roff(&String::from_utf8_lossy(&bytes)))
}

/// What `--help` shows after the options, with its lines as they are.
fn notes(command: &Command) -> String {
    let mut roff = Roff::new();
    roff.control("PP", []).control("nf", []);
    for line in command.get_after_help().map(ToString::to_string).unwrap_or_default().lines() {
        roff.text([roman(line)]);
    }
    ascii_roff(&roff.control("fi", []).render())
}

/// Not every `man` reads UTF-8, so `…` is written as `\[u2026]`. The generator also starts each
/// part with two lines that define a straight apostrophe, which `\(aq` is already.
fn ascii_roff(roff: &str) -> String {
    let mut ascii = String::new();
    for line in roff.lines().filter(|line| !line.contains(".ds Aq")) {
        for character in line.replace(r"\*(Aq", r"\(aq").chars() {
            match character {
                _ if character.is_ascii() => ascii.push(character),
                _ => ascii += &format!("\\[u{:04X}]", u32::from(character)),
            }
        }
        ascii.push('\n');
    }
    ascii
}
