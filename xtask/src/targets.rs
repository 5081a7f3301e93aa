//! `cargo xtask targets`: the crates must compile for other systems, and not panic on WebAssembly.
//!
//! It needs the three targets, from `rustup target add`, and Node.js.

use std::process::{Command, ExitCode};

use shword_cases::repository;

use crate::cargo::{cargo, run_to_success, target_directory};
use crate::npm::WASM;

pub(crate) fn run() -> crate::Result {
    for target in ["x86_64-pc-windows-msvc", "aarch64-apple-darwin"] {
        let check = ["check", "--package=shword-cli", "--package=shword-c", "--target", target];
        run_to_success(cargo().args(check))?;
    }
    run_to_success(cargo().args(["build", "--package=shword-wasm-test", "--target", WASM]))?;
    let module = target_directory().join(WASM).join("debug/shword_wasm_test.wasm");
    run_to_success(Command::new("node").arg(repository().join("tests/wasm/run.mjs")).arg(module))?;
    Ok(ExitCode::SUCCESS)
}
