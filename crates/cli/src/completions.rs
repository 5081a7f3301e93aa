//! `shword completions`.

use std::process::ExitCode;

use clap::Args;
use clap_complete::Shell;

use crate::failure::Outcome;
use crate::{described_command, output};

const EXAMPLES: &str = "\
Examples:
  source <(shword completions bash)
  shword completions fish > ~/.config/fish/completions/shword.fish";

/// Print the script that completes shword's options in a shell
#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// The shell that will read the script
    shell: Shell,
}

impl Arguments {
    pub(crate) fn run(&self) -> Outcome {
        // The generator panics if a write fails, so it gets a buffer.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut described_command(), "shword", &mut script);
        output::print(&script)?;
        Ok(ExitCode::SUCCESS)
    }
}
