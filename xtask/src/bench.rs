//! `cargo xtask bench`: builds the command, and hands it to the benchmark of the workloads.

use std::process::ExitCode;

use clap::Args;

use crate::cargo::{cargo, run_to_success, target_directory};

#[derive(Args)]
pub(crate) struct Arguments {
    /// Run only the workloads whose names hold this text.
    filter: Option<String>,

    /// Also print the times of each member of a family.
    #[arg(long, conflicts_with = "smoke")]
    members: bool,

    /// Also put the table into docs/performance.md.
    #[arg(long, conflicts_with_all = ["filter", "smoke"])]
    write: bool,

    /// Take no times: only check, on small inputs, that each benchmark runs and the answers agree.
    #[arg(long, conflicts_with = "filter")]
    smoke: bool,
}

pub(crate) fn run(arguments: &Arguments) -> crate::Result {
    let (profile, folder) = if arguments.smoke { ("dev", "debug") } else { ("release", "release") };
    run_to_success(cargo().args(["build", "--package", "shword-cli", "--profile", profile]))?;
    let mut benchmarks = cargo();
    benchmarks.env("SHWORD", target_directory().join(folder).join("shword"));
    if arguments.smoke {
        benchmarks.args(["test", "--package", "shword-benches", "--benches"]);
    } else {
        benchmarks.args(["bench", "--package", "shword-benches", "--bench", "workloads", "--"]);
    }
    benchmarks.args(arguments.members.then_some("--members"));
    benchmarks.args(arguments.write.then_some("--write"));
    run_to_success(benchmarks.args(&arguments.filter))?;
    Ok(ExitCode::SUCCESS)
}
