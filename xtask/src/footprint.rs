//! `cargo xtask footprint`: what a dependency on shword costs a program.

use std::fs;
use std::path::Path;
use std::process::ExitCode;
use std::time::Instant;

use shword_cases::repository;

use crate::Result;
use crate::cargo::{cargo, run_to_success};

pub(crate) fn run() -> Result {
    let outside = tempfile::tempdir()?;
    let path = repository().join("crates/shword");
    let shword = |features: &str| format!("shword = {{ path = {path:?}, {features} }}");
    let glob = r#"globset::Glob::new(&text).map(|glob| glob.compile_matcher().is_match("a"))"#;
    let (empty_size, _) = build(outside.path(), "", "text")?;
    let (peer_size, peer_seconds) = build(outside.path(), "globset = '0.4'", glob)?;
    println!("| Dependency | Grows by | Build time, beside globset |\n|---|--:|--:|");
    let print = |name, size: u64, seconds: f64| {
        println!("| {name} | {} kB | {:.1}× |", (size - empty_size) / 1000, seconds / peer_seconds);
    };
    for (name, features) in [
        ("`default-features = false`", "default-features = false"),
        ("only `expander`", "default-features = false, features = ['expander']"),
        ("the default features", "default-features = true"),
    ] {
        let (size, seconds) = build(outside.path(), &shword(features), "shword::value(text)")?;
        print(name, size, seconds);
    }
    print("globset", peer_size, peer_seconds);
    Ok(ExitCode::SUCCESS)
}

/// The stripped size of a program that prints `expression`, and the seconds of a clean build.
fn build(folder: &Path, dependency: &str, expression: &str) -> Result<(u64, f64)> {
    let manifest = "[package]\nname = 'user'\nedition = '2024'\n[profile.release]\nstrip = true";
    fs::write(folder.join("Cargo.toml"), format!("{manifest}\n[dependencies]\n{dependency}\n"))?;
    fs::copy(repository().join("Cargo.lock"), folder.join("Cargo.lock"))?;
    fs::create_dir_all(folder.join("src"))?;
    let body = format!(r#"for text in std::env::args() {{ println!("{{:?}}", {expression}) }}"#);
    fs::write(folder.join("src/main.rs"), format!("fn main() {{ {body} }}"))?;
    let cargo = |arguments: &[&str]| {
        let mut command = cargo();
        command.current_dir(folder).env("CARGO_TARGET_DIR", "target").arg("--quiet");
        run_to_success(command.args(arguments))
    };
    cargo(&["fetch"])?;
    cargo(&["clean"])?;
    let start = Instant::now();
    cargo(&["build", "--release"])?;
    let seconds = start.elapsed().as_secs_f64();
    let program =
        folder.join("target/release/user").with_extension(std::env::consts::EXE_EXTENSION);
    Ok((fs::metadata(program)?.len(), seconds))
}
