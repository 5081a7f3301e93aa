//! `cargo xtask npm` and `cargo xtask playground`: the npm package, and the page that uses it.
//!
//! All work is done in a copy of `crates/js` under `target`, so the tools never touch the checkout.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use clap::Args;
use shword_cases::repository;

use crate::Result;
use crate::cargo::{cargo, output_of, run_to_success, target_directory};

pub(crate) const WASM: &str = "wasm32-unknown-unknown";
/// The oldest Node.js that the tools run on.
const OLDEST_NODE: (u32, u32) = (20, 19);
const NPM: &str = if cfg!(windows) { "npm.cmd" } else { "npm" };

// The tools, as arguments of `node`.
const TSC: &str = "node_modules/typescript/bin/tsc";
const ESLINT: &str = "node_modules/eslint/bin/eslint.js";
const WASM_OPT: &str = "node_modules/binaryen/bin/wasm-opt";
const PRETTIER: &str = "node_modules/prettier/bin/prettier.cjs";
const VITE: &str = "node_modules/vite/bin/vite.js";

#[derive(Args)]
pub(crate) struct Arguments {
    /// Then run the linter and the formatter's check, check the page's types, and test the page in Chromium.
    #[arg(long)]
    check: bool,

    /// Then time the package beside its peers.
    #[arg(long)]
    bench: bool,
}

#[derive(Args)]
pub(crate) struct PageArguments {
    /// The port to serve it on. If that is taken, the next free one is used.
    #[arg(long, default_value_t = 4173)]
    port: u16,

    /// Only build it.
    #[arg(long, conflicts_with = "port")]
    no_serve: bool,
}

pub(crate) fn run(arguments: &Arguments) -> Result {
    build()?;
    if arguments.check {
        build_page()?;
        let sources = repository().join("crates/js");
        run_to_success(node(&[PRETTIER, "--check", "--log-level=warn"]).arg(sources))?;
        fs::copy(repository().join("tests/wasm/run.mjs"), workshop().join("run.mjs"))?;
        run_to_success(&mut node(&[ESLINT, "--max-warnings=0"]))?;
        run_to_success(&mut node(&["benches/compare.js", "--smoke"]))?;
        run_to_success(node(&["--test", "playground/page.test.js"]).env("PAGE", page()))?;
    }
    if arguments.bench {
        run_to_success(&mut node(&["benches/compare.js"]))?;
    }
    println!("wrote {}", package().display());
    Ok(ExitCode::SUCCESS)
}

pub(crate) fn playground(arguments: &PageArguments) -> Result {
    build()?;
    build_page()?;
    println!("wrote {}", page().display());
    if !arguments.no_serve {
        let port = format!("--port={}", arguments.port);
        run_to_success(node(&[VITE, "preview", "playground", &port, "--outDir"]).arg(page()))?;
    }
    Ok(ExitCode::SUCCESS)
}

/// Writes the [`package`].
pub(crate) fn build() -> Result<()> {
    check_node()?;
    check_target()?;
    let build = ["build", "--package=shword-js", "--profile=wasm", "--target", WASM];
    // What the library always inlines for speed on a processor would make the module too large.
    let flags = "['-Cllvm-args=-force-remove-attribute=alwaysinline', '-Cpasses=mergefunc']";
    run_to_success(cargo().args(build).arg(format!("--config=target.{WASM}.rustflags={flags}")))?;
    prepare_workshop()?;
    run_to_success(&mut node(&[TSC]))?;
    let module = target_directory().join(WASM).join("wasm/shword_js.wasm");
    // In this order the copies of a generic function stand together, and gzip to far less.
    let passes =
        ["--duplicate-function-elimination", "--reorder-functions-by-name", "--strip-debug"];
    run_to_success(node(&[WASM_OPT, "--output=dist/shword.wasm"]).args(passes).arg(module))?;
    let version = concat!("version=", env!("CARGO_PKG_VERSION"));
    run_to_success(npm(&workshop()).args(["pkg", "set", version]))?;
    run_to_success(npm(&workshop()).args(["pkg", "delete", "devDependencies"]))?;
    output_of(npm(&workshop()).args(["pack", "--pack-destination=.."])).map(drop)
}

fn build_page() -> Result<()> {
    run_to_success(&mut node(&[TSC, "--project", "playground"]))?;
    run_to_success(node(&[VITE, "build", "playground", "--emptyOutDir", "--outDir"]).arg(page()))
}

/// Installs the package in a new project in `outside`, and there runs its tests, which take in
/// the examples of its manual, a user's types and a Vite project.
pub(crate) fn check_installed(outside: &Path) -> Result<()> {
    if !package().is_file() {
        return Err("there is no npm package yet: run `cargo xtask npm`".into());
    }
    let project = outside.join("npm/project");
    copy_folder(&repository().join("crates/js/tests"), &project)?;
    fs::copy(repository().join("docs/javascript.md"), project.join("javascript.md"))?;
    fs::write(project.join("package.json"), r#"{ "private": true, "type": "module" }"#)?;
    run_to_success(npm(&project).args(["install", "--offline"]).arg(package()))?;
    // Node.js looks in the folders above too, and there the tests find their tools.
    let (tools, above) = (workshop().join("node_modules"), outside.join("npm"));
    run_to_success(Command::new("ln").arg("-s").arg(tools).arg(above))?;
    run_to_success(node(&["--test"]).current_dir(project))
}

fn package() -> PathBuf {
    repository().join(concat!("target/npm/shword-", env!("CARGO_PKG_VERSION"), ".tgz"))
}

fn page() -> PathBuf {
    repository().join("target/playground")
}

/// The copy of `crates/js`, with the tools in its `node_modules`.
fn workshop() -> PathBuf {
    repository().join("target/npm/work")
}

fn node(arguments: &[&str]) -> Command {
    let mut command = Command::new("node");
    command.args(arguments).current_dir(workshop());
    command
}

fn npm(folder: &Path) -> Command {
    let mut command = Command::new(NPM);
    command.args(["--loglevel=error", "--ignore-scripts", "--no-audit", "--no-fund"]);
    command.current_dir(folder);
    command
}

fn check_node() -> Result<()> {
    let version = output_of(Command::new("node").arg("--version")).unwrap_or_default();
    let mut numbers = version.trim_start_matches('v').split('.').map(|it| it.parse().unwrap_or(0));
    let found = (numbers.next().unwrap_or(0), numbers.next().unwrap_or(0));
    if found >= OLDEST_NODE && output_of(Command::new(NPM).arg("--version")).is_ok() {
        return Ok(());
    }
    let (major, minor) = OLDEST_NODE;
    let advice = "get both from https://nodejs.org, and put them in PATH";
    Err(format!("this needs Node.js {major}.{minor} or later, and npm: {advice}").into())
}

fn check_target() -> Result<()> {
    let mut rustc = Command::new(std::env::var_os("RUSTC").unwrap_or("rustc".into()));
    let libraries = output_of(rustc.args(["--print=target-libdir", "--target", WASM]))?;
    if Path::new(libraries.trim_end()).is_dir() {
        return Ok(());
    }
    let advice = format!("run `rustup target add {WASM}`, or with conda install rust-std-{WASM}");
    Err(format!("this needs Rust's WebAssembly target: {advice}").into())
}

/// Copies the sources afresh, and installs the tools unless those of this lock file are there.
fn prepare_workshop() -> Result<()> {
    fs::create_dir_all(workshop())?;
    for entry in fs::read_dir(workshop())? {
        match entry?.path() {
            path if path.ends_with("node_modules") => {}
            path if path.is_dir() => fs::remove_dir_all(path)?,
            path => fs::remove_file(path)?,
        }
    }
    copy_folder(&repository().join("crates/js"), &workshop())?;
    let lock = fs::read(workshop().join("package-lock.json"))?;
    let installed = workshop().join("node_modules/.installed-lock");
    if fs::read(&installed).ok().as_ref() != Some(&lock) {
        run_to_success(npm(&workshop()).args(["ci", "--include=dev"]))?;
        fs::write(installed, lock)?;
    }
    Ok(())
}

/// It passes over a `node_modules`, which someone may have installed for an editor.
fn copy_folder(from: &Path, to: &Path) -> Result<()> {
    fs::create_dir_all(to)?;
    for entry in fs::read_dir(from)? {
        let entry = entry?;
        match (entry.path(), to.join(entry.file_name())) {
            (path, _) if path.ends_with("node_modules") => {}
            (path, copy) if path.is_dir() => copy_folder(&path, &copy)?,
            (path, copy) => _ = fs::copy(path, copy)?,
        }
    }
    Ok(())
}
