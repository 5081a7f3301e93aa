//! `cargo xtask features`: each cargo feature must build alone, and with no warning.

use std::fs;
use std::process::ExitCode;

use shword_cases::repository;

use crate::cargo::{cargo, run_to_success};

/// The crates that have features, by folder and by name.
const CRATES: [(&str, &str); 4] = [
    ("syntax", "shword-syntax"),
    ("pattern", "shword-pattern"),
    ("pipeline", "shword-pipeline"),
    ("shword", "shword"),
];

pub(crate) fn run() -> crate::Result {
    for (folder, package) in CRATES {
        let manifest =
            fs::read_to_string(repository().join("crates").join(folder).join("Cargo.toml"))?;
        for feature in [""].into_iter().chain(features_in(&manifest)) {
            println!("{package} with the features [{feature}]");
            let check = ["clippy", "--quiet", "--no-default-features", "--package", package];
            run_to_success(cargo().args(check).args(["--features", feature, "--", "-Dwarnings"]))?;
        }
    }
    for features in ["", "expander"] {
        let test = ["test", "--quiet", "--no-default-features", "--package=shword", "--test=light"];
        run_to_success(cargo().args(test).args(["--features", features]))?;
    }
    Ok(ExitCode::SUCCESS)
}

fn features_in(manifest: &str) -> impl Iterator<Item = &str> {
    let table = manifest.lines().skip_while(|line| *line != "[features]").skip(1);
    let entries =
        table.take_while(|line| !line.starts_with('[')).filter(|line| !line.starts_with('#'));
    entries.filter_map(|line| Some(line.split_once(" = ")?.0)).filter(|name| *name != "default")
}
