//! The project's chores: `cargo xtask --help` lists them.

mod bench;
mod c_library;
mod cargo;
mod ci;
mod difftest;
mod dist_check;
mod features;
mod footprint;
mod npm;
mod python;
mod replay;
mod targets;
mod test_on;

use std::process::ExitCode;

use clap::Parser;

/// What a chore gives back: its exit code, or why it could not be done.
type Result<T = ExitCode> = std::result::Result<T, Box<dyn std::error::Error>>;

/// The project's chores.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Chore {
    /// Time shword beside its peers, and print one table.
    Bench(bench::Arguments),
    /// Run everything that main must pass.
    Ci,
    /// Compare the library with bash on generated cases.
    Difftest(difftest::Arguments),
    /// Package the crates, the C library, the wheel and the npm package, and use them from outside
    /// the checkout.
    DistCheck(dist_check::Arguments),
    /// Check each cargo feature alone, and test the build that has none.
    Features,
    /// Measure the size and the build time of a program that expands one value.
    Footprint,
    /// Build the C library, and install it with its header.
    InstallC(c_library::Arguments),
    /// Build the npm package, as target/npm/shword-VERSION.tgz.
    Npm(npm::Arguments),
    /// Build the page that shows expansions, as target/playground, and serve it on localhost.
    Playground(npm::PageArguments),
    /// Check the tables and the manual's examples against bash.
    Replay(replay::Arguments),
    /// Check the crates for Windows, macOS and WebAssembly, and run them on WebAssembly.
    Targets,
    /// Run the tests under Wine, with musl, or on an emulated Arm.
    TestOn(test_on::Arguments),
}

fn main() -> ExitCode {
    let result = match Chore::parse() {
        Chore::Bench(arguments) => bench::run(&arguments),
        Chore::Ci => ci::run(),
        Chore::Difftest(arguments) => difftest::run(&arguments),
        Chore::DistCheck(arguments) => dist_check::run(&arguments),
        Chore::Features => features::run(),
        Chore::Footprint => footprint::run(),
        Chore::InstallC(arguments) => c_library::install(&arguments),
        Chore::Npm(arguments) => npm::run(&arguments),
        Chore::Playground(arguments) => npm::playground(&arguments),
        Chore::Replay(arguments) => replay::run(&arguments),
        Chore::Targets => targets::run(),
        Chore::TestOn(arguments) => test_on::run(&arguments),
    };
    result.unwrap_or_else(|error| {
        eprintln!("error: {error}");
        ExitCode::from(2)
    })
}
