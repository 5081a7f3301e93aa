//! `cargo xtask dist-check`: does what a user of the published crates would do.

use std::fs;
use std::path::Path;
use std::process::{Command, ExitCode};

use clap::Args;
use shword_cases::repository;

use crate::cargo::{cargo, output_of, run_to_success, target_directory};
use crate::{Result, c_library, npm, python};

const VERSION: &str = env!("CARGO_PKG_VERSION");

#[derive(Args)]
pub(crate) struct Arguments {
    /// Take the npm package that `cargo xtask npm` has built, perhaps with another compiler.
    #[arg(long)]
    reuse_npm: bool,
}

/// A program that depends on one crate.
struct User {
    dependency: &'static str,
    expression: &'static str,
    output: &'static str,
    /// Whether a package may come along with the crate.
    may_pull_in: fn(&str) -> bool,
}

const USERS: [User; 2] = [
    User {
        dependency: "shword",
        expression: r#"shword::args("x{1,2} $((6*7))").unwrap().join(",")"#,
        output: "x1,x2,42\n",
        may_pull_in: |package| !package.starts_with("clap") && !package.starts_with("serde"),
    },
    User {
        dependency: "shword-pattern",
        expression: r#"shword_pattern::Pattern::new("*.@(c|h)").unwrap().is_match("a.h")"#,
        output: "true\n",
        may_pull_in: |package| {
            matches!(package, "shword-pattern" | "foldhash" | "memchr" | "smallvec")
        },
    },
];

pub(crate) fn run(arguments: &Arguments) -> Result {
    if !arguments.reuse_npm {
        npm::build()?;
    }
    let outside = tempfile::tempdir()?;
    let outside = outside.path();
    unpack_packages(outside)?;
    let cli = outside.join(format!("shword-cli-{VERSION}"));
    check_install(
        outside,
        "from-packages",
        &["--config=patch.toml", "--path", &cli.to_string_lossy()],
    )?;
    let url = format!("file://{}", repository().display());
    check_install(outside, "from-git", &["--locked", "--git", &url, "shword-cli"])?;
    for user in USERS {
        check_user(outside, &user)?;
    }
    c_library::check(outside)?;
    python::check(outside)?;
    npm::check_installed(outside)?;
    println!("the packages install and work outside the checkout");
    Ok(ExitCode::SUCCESS)
}

/// Packages every crate under `crates/`, and unpacks it into `outside`. There, `patch.toml` lets
/// the packages stand in for the registry.
fn unpack_packages(outside: &Path) -> Result<()> {
    let mut packages = Vec::new();
    for entry in fs::read_dir(repository().join("crates"))? {
        let folder = entry?.file_name().to_string_lossy().into_owned();
        // What serves other languages is not published as crates.
        if matches!(folder.as_str(), "binding" | "c" | "js" | "python") {
            continue;
        }
        packages.push(if folder == "shword" { folder } else { format!("shword-{folder}") });
    }
    let selection = packages.iter().map(|package| format!("--package={package}"));
    run_to_success(
        cargo().args(["package", "--quiet", "--no-verify", "--allow-dirty"]).args(selection),
    )?;
    let mut patch = String::from("[patch.crates-io]\n");
    for package in packages {
        let name = format!("{package}-{VERSION}");
        let archive = target_directory().join(format!("package/{name}.crate"));
        run_to_success(Command::new("tar").arg("-xzf").arg(archive).current_dir(outside))?;
        for file in ["README.md", "LICENSE-MIT", "LICENSE-APACHE"] {
            if !outside.join(&name).join(file).is_file() {
                return Err(format!("the package {package} has no {file}").into());
            }
        }
        patch += &format!("{package} = {{ path = {:?} }}\n", outside.join(name));
    }
    Ok(fs::write(outside.join("patch.toml"), patch)?)
}

fn cargo_in(outside: &Path) -> Command {
    let mut command = cargo();
    command.current_dir(outside).env("CARGO_TARGET_DIR", outside.join("target"));
    command
}

fn check_install(outside: &Path, root: &str, source: &[&str]) -> Result<()> {
    let install = ["install", "--quiet", "--debug", "--root", root];
    run_to_success(cargo_in(outside).args(install).args(source))?;
    let mut shword = Command::new(outside.join(root).join("bin/shword"));
    expect(shword.args(["expand", "-v", "f=a.tar.gz", "${f%%.*}-{1,2}"]), "a-1\na-2\n")
}

fn check_user(outside: &Path, user: &User) -> Result<()> {
    let User { dependency, expression, output, may_pull_in } = user;
    let folder = outside.join(format!("uses-{dependency}"));
    fs::create_dir_all(folder.join("src"))?;
    let package = "[package]\nname = 'user'\nedition = '2024'\n";
    let manifest = format!("{package}[dependencies]\n{dependency} = '{VERSION}'\n[workspace]\n");
    fs::write(folder.join("Cargo.toml"), manifest)?;
    fs::write(
        folder.join("src/main.rs"),
        format!("fn main() {{ println!(\"{{}}\", {expression}) }}"),
    )?;
    let cargo = |arguments: &[&str]| {
        let mut command = cargo_in(outside);
        command.current_dir(&folder).args(["--quiet", "--config=../patch.toml"]).args(arguments);
        command
    };
    expect(&mut cargo(&["run"]), output)?;
    let tree = output_of(&mut cargo(&["tree", "--edges=normal", "--prefix=none"]))?;
    let mut packages = tree.lines().skip(1).filter_map(|line| line.split(' ').next());
    match packages.find(|package| !may_pull_in(package)) {
        Some(package) => Err(format!("{dependency} pulls in {package}").into()),
        None => Ok(()),
    }
}

fn expect(command: &mut Command, expected: &str) -> Result<()> {
    match output_of(command)? {
        output if output == expected => Ok(()),
        output => Err(format!("{command:?} printed {output:?}, not {expected:?}").into()),
    }
}
