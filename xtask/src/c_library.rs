//! `cargo xtask install-c`, and the test of what it installs.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use shword_cases::repository;

use crate::Result;
use crate::cargo::{cargo, output_of, run_to_success, target_directory};

const IS_MACOS: bool = cfg!(target_os = "macos");

/// The shared library by the name that programs load, which changes when the interface breaks.
const SHARED: &str = if IS_MACOS { "libshword.0.dylib" } else { "libshword.so.0" };

/// What Rust's standard library needs of the system when it is linked statically.
const SYSTEM_LIBRARIES: &str = if IS_MACOS { "-liconv -lm" } else { "-lpthread -ldl -lm" };

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Put the libraries in DIR/lib and the header in DIR/include; `DESTDIR` goes in front.
    #[arg(long, value_name = "DIR")]
    prefix: PathBuf,

    /// Build without optimisation.
    #[arg(long)]
    debug: bool,
}

pub(crate) fn install(arguments: &Arguments) -> Result {
    if !cfg!(unix) {
        return Err("install-c is for Unix systems".into());
    }
    let prefix = std::path::absolute(&arguments.prefix)?;
    let mut root = std::env::var_os("DESTDIR").unwrap_or_default();
    root.push(&prefix);
    let root = PathBuf::from(root);
    let built = build(&prefix, arguments.debug)?;
    let extension = std::env::consts::DLL_EXTENSION;
    let read = |name: &str| fs::read(built.join(name));
    put(&root.join("lib").join(SHARED), &read(&format!("libshword_c.{extension}"))?)?;
    put(&root.join("lib/libshword.a"), &read("libshword_c.a")?)?;
    put(&root.join("lib/pkgconfig/shword.pc"), package_file(&prefix).as_bytes())?;
    put(
        &root.join("include/shword.h"),
        &fs::read(repository().join("crates/c/include/shword.h"))?,
    )?;
    let link = root.join(format!("lib/libshword.{extension}"));
    run_to_success(Command::new("ln").args(["-sf", SHARED]).arg(link))?;
    println!("installed shword in {}", root.display());
    Ok(ExitCode::SUCCESS)
}

/// Builds both libraries, and returns the directory that holds them.
fn build(prefix: &Path, debug: bool) -> Result<PathBuf> {
    let (profile, directory) = if debug { ("dev", "debug") } else { ("hosted", "hosted") };
    let mut command = cargo();
    command.args(["rustc", "--package=shword-c", "--crate-type=cdylib,staticlib"]);
    command.args(["--profile", profile, "--"]);
    let naming = match IS_MACOS {
        true => ["-install_name".into(), prefix.join("lib").join(SHARED).display().to_string()],
        false => ["-soname".into(), SHARED.to_owned()],
    };
    command.args(
        naming.iter().flat_map(|it| ["-Clink-arg=-Xlinker".into(), format!("-Clink-arg={it}")]),
    );
    run_to_success(&mut command)?;
    Ok(target_directory().join(directory))
}

/// Writes a new file at `path`. Writing into an old library would crash the programs that use it.
fn put(path: &Path, contents: &[u8]) -> Result<()> {
    let draft = path.with_extension("new");
    let write = || {
        fs::create_dir_all(path.parent().unwrap_or(path))?;
        fs::write(&draft, contents)?;
        fs::rename(&draft, path)
    };
    write().map_err(|cause| format!("cannot write {}: {cause}", path.display()).into())
}

fn package_file(prefix: &Path) -> String {
    let prefix = prefix.display().to_string().replace(' ', "\\ ");
    let version = env!("CARGO_PKG_VERSION");
    format!(
        "prefix={prefix}\n\
         libdir=${{prefix}}/lib\n\
         includedir=${{prefix}}/include\n\n\
         Name: shword\n\
         Description: Bash's word expansion without the shell\n\
         Version: {version}\n\
         Cflags: -I${{includedir}}\n\
         Libs: -L${{libdir}} -lshword\n\
         Libs.private: {SYSTEM_LIBRARIES}\n"
    )
}

/// Installs the library in `outside`, and runs its C test there: linked with the shared library as
/// `pkg-config` says, then with the static one, then with `cc -static`, and under valgrind.
pub(crate) fn check(outside: &Path) -> Result<()> {
    let prefix = outside.join("c");
    install(&Arguments { prefix: prefix.clone(), debug: true })?;
    let libraries = prefix.join("lib");
    let mut package = Command::new("pkg-config");
    package
        .args(["--cflags", "--libs", "shword"])
        .env("PKG_CONFIG_PATH", libraries.join("pkgconfig"));
    let shared_flags = format!("{} -Wl,-rpath,{}", output_of(&mut package)?, libraries.display());
    let static_flags = format!("-Iinclude lib/libshword.a {SYSTEM_LIBRARIES}");
    let all_static_flags = format!("-static -DALL_STATIC {}", output_of(package.arg("--static"))?);
    let all_static = cfg!(target_env = "gnu").then_some(("all-static", all_static_flags));
    let programs = [("shared", shared_flags), ("static", static_flags)];
    for (program, flags) in programs.into_iter().chain(all_static) {
        let mut compiler = Command::new(std::env::var_os("CC").unwrap_or("cc".into()));
        compiler.args([
            "-std=c99",
            "-pedantic",
            "-Wall",
            "-Wextra",
            "-Werror",
            "-pthread",
            "-o",
            program,
        ]);
        compiler.arg(repository().join("crates/c/tests/wordexp.c")).args(flags.split_whitespace());
        run_to_success(compiler.current_dir(&prefix))?;
        run_in_empty_directory(&[prefix.join(program).as_ref()])?;
    }
    if Command::new("valgrind").arg("--version").output().is_err() {
        eprintln!("skipped: the C test under valgrind, which is not installed");
        return Ok(());
    }
    let valgrind =
        ["valgrind", "--quiet", "--error-exitcode=9", "--leak-check=full"].map(OsStr::new);
    let program = prefix.join("static");
    run_in_empty_directory(
        &[&valgrind[..], &[program.as_ref(), "--without-glibc".as_ref()]].concat(),
    )
}

fn run_in_empty_directory(words: &[&OsStr]) -> Result<()> {
    run_to_success(
        Command::new(words[0]).args(&words[1..]).current_dir(tempfile::tempdir()?.path()),
    )
}
