//! The checks of the Python module, on a wheel that is installed outside the checkout.

use std::path::Path;
use std::process::Command;

use shword_cases::repository;

use crate::Result;
use crate::cargo::{run_to_success, target_directory};

/// Installs the module in a new virtual environment in `outside`, and runs its tests, the examples
/// of its manual, the benchmark once, ruff, and mypy.
pub(crate) fn check(outside: &Path) -> Result<()> {
    let source = repository().join("crates/python");
    let environment = outside.join("python");
    run_to_success(Command::new("python3").args(["-m", "venv"]).arg(&environment))?;
    let python = |words: &str| {
        let mut command = Command::new(environment.join("bin/python"));
        command.args(words.split(' ')).current_dir(&source).env("PYTHONDONTWRITEBYTECODE", "1");
        command
    };
    let mut install = python("-m pip install --quiet --disable-pip-version-check .[dev]");
    install.env("MATURIN_PEP517_ARGS", "--profile dev").env("CARGO_TARGET_DIR", target_directory());
    run_to_success(&mut install)?;
    // The package is under `python/`, so what these import is the installed one.
    let checks = [
        "-m pytest --quiet",
        "-m doctest README.md ../../docs/python.md ../../docs/coming-from.md",
        "benches/compare.py --smoke",
        "-m ruff check --quiet",
        "-m ruff format --check --quiet",
        "-m mypy python tests benches",
        "-m mypy.stubtest shword",
    ];
    checks.into_iter().try_for_each(|words| run_to_success(&mut python(words)))
}
