//! `cargo xtask test-on`: runs the library's tests on or for another system.

use std::fs;
use std::process::{Command, ExitCode};

use clap::{Args, ValueEnum};

use crate::Result;
use crate::cargo::{cargo, output_of, run_to_success, target_directory};

/// The crates whose tests need no bash and no other program.
const SELF_CONTAINED: &[&str] = &[
    "shword",
    "shword-arith",
    "shword-brace",
    "shword-glob",
    "shword-param",
    "shword-pattern",
    "shword-prompt",
    "shword-quote",
    "shword-split",
    "shword-syntax",
    "shword-template",
    "shword-tilde",
    "shword-word",
];

/// The other library crates, whose tests need bash 5.2 and a Unix around it.
const NEEDING_BASH: &[&str] = &[
    "shword-cases",
    "shword-cmdsubst",
    "shword-eval",
    "shword-explain",
    "shword-inspect",
    "shword-locale",
    "shword-pipeline",
    "shword-procsubst",
    "shword-varfile",
];

/// Rust's standard library gets its random numbers from a library that Wine 8 lacks.
const RANDOM_NUMBERS: &str = "\
#include <windows.h>
BOOLEAN NTAPI SystemFunction036(PVOID buffer, ULONG length);
__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE buffer, SIZE_T length) {
    return SystemFunction036(buffer, length);
}
";

#[derive(Args)]
pub(crate) struct Arguments {
    system: System,

    /// Arguments for `cargo test`, in place of the usual choice of packages.
    #[arg(last = true)]
    selection: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum System {
    /// This machine, which may be a Mac or run Windows.
    Host,
    /// Windows, under Wine. Needs Debian's wine, wine64 and gcc-mingw-w64-x86-64.
    Wine,
    /// Linux with musl.
    Musl,
    /// 64-bit Arm Linux, under QEMU. Needs Debian's qemu-user, gcc-aarch64-linux-gnu and
    /// libc6-dev-arm64-cross.
    Arm,
}

pub(crate) fn run(arguments: &Arguments) -> Result {
    let mut tests = cargo();
    tests.args(["test", "--no-fail-fast", "--tests"]);
    match arguments.system {
        System::Host => {}
        System::Wine => {
            let compiler = "x86_64-w64-mingw32-gcc";
            cross(&mut tests, "x86_64-pc-windows-gnu", compiler, "wine")?;
            prepare_wine(&mut tests, compiler)?;
        }
        System::Musl => cross(&mut tests, "x86_64-unknown-linux-musl", "cc", "env")?,
        System::Arm => {
            let emulator = "qemu-aarch64 -L /usr/aarch64-linux-gnu";
            cross(&mut tests, "aarch64-unknown-linux-gnu", "aarch64-linux-gnu-gcc", emulator)?;
            // Unoptimised, the property tests of patterns are too slow to emulate.
            tests.env("CARGO_PROFILE_DEV_OPT_LEVEL", "1");
        }
    }
    // Insta would ask cargo for this, which a program under Wine cannot start.
    tests.env("INSTA_WORKSPACE_ROOT", shword_cases::repository());
    if arguments.selection.is_empty() {
        let is_linux = matches!(arguments.system, System::Musl | System::Arm);
        let packages = SELF_CONTAINED.iter().chain(if is_linux { NEEDING_BASH } else { &[] });
        tests.args(packages.map(|name| format!("--package={name}")));
    }
    tests.args(&arguments.selection);
    if arguments.system == System::Arm && arguments.selection.is_empty() {
        // This test starts its own program again, which would not go through the emulator.
        tests.args(["--", "--skip", "a_real_locale"]);
    }
    run_to_success(&mut tests)?;
    Ok(ExitCode::SUCCESS)
}

/// Has `tests` build for `target`, and start each test program through `runner`.
fn cross(tests: &mut Command, target: &str, linker: &str, runner: &str) -> Result<()> {
    tests.args(["--target", target]);
    tests.arg(format!("--config=target.{target}.linker='{linker}'"));
    tests.arg(format!("--config=target.{target}.runner='{runner}'"));
    // Where rustup cannot add the target, the standard library is built from its source.
    let libraries =
        output_of(Command::new("rustc").args(["--print=target-libdir", "--target", target]))?;
    let mut files = fs::read_dir(libraries.trim()).into_iter().flatten().flatten();
    if !files.any(|file| file.file_name().to_string_lossy().starts_with("libstd-")) {
        tests.env("RUSTC_BOOTSTRAP", "1").arg("-Zbuild-std");
    }
    Ok(())
}

/// Makes a Windows of our own in the target directory, and has `tests` use it.
fn prepare_wine(tests: &mut Command, compiler: &str) -> Result<()> {
    let prefix = target_directory().join("wine");
    let environment = [("WINEPREFIX", prefix.as_os_str()), ("WINEDEBUG", "-all".as_ref())];
    let library = prefix.join("drive_c/windows/system32/bcryptprimitives.dll");
    if !library.exists() {
        fs::create_dir_all(&prefix)?;
        run_to_success(Command::new("wineboot").arg("--init").envs(environment))?;
    }
    if !library.exists() {
        let source = prefix.join("random.c");
        fs::write(&source, RANDOM_NUMBERS)?;
        run_to_success(
            Command::new(compiler).arg(source).args(["-shared", "-ladvapi32", "-o"]).arg(library),
        )?;
    }
    tests.envs(environment).env("LC_ALL", "C.UTF-8");
    Ok(())
}
