//! Building and running the real `shword`.

use std::ffi::OsStr;
use std::io::Write;
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::sync::{LazyLock, mpsc};
use std::thread;
use std::time::Duration;

/// How long a command may take before its test fails.
const PATIENCE: Duration = Duration::from_secs(55);

/// Cargo builds a binary only for the tests of its own package, so this asks for it.
static EXECUTABLE: LazyLock<PathBuf> =
    LazyLock::new(|| std::env::var_os("SHWORD_EXECUTABLE").map_or_else(build, PathBuf::from));

fn build() -> PathBuf {
    let built = Command::new(env!("CARGO"))
        .args(["build", "--package=shword-cli", "--message-format=json-render-diagnostics"])
        .args((!cfg!(debug_assertions)).then_some("--release"))
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .output()
        .expect("cargo starts");
    assert!(built.status.success(), "{}", String::from_utf8_lossy(&built.stderr));
    serde_json::Deserializer::from_slice(&built.stdout)
        .into_iter::<serde_json::Value>()
        .find_map(|message| message.ok()?["executable"].as_str().map(PathBuf::from))
        .expect("cargo names the executable")
}

/// `shword` with `args`, and an environment of only `PATH`, `HOME=/h` and `LANG=C.UTF-8`.
pub(crate) fn shword(args: &[impl AsRef<OsStr>]) -> Command {
    let mut command = Command::new(&*EXECUTABLE);
    command.args(args).env_clear().envs([("HOME", "/h"), ("LANG", "C.UTF-8")]);
    command.env("PATH", std::env::var_os("PATH").unwrap_or_default());
    command.stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

/// How a run ended. Bytes that are not UTF-8 are written as `\xff`.
#[derive(Debug)]
pub(crate) struct Ran {
    pub(crate) status: i32,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl Ran {
    /// The output of a run that must succeed in silence.
    #[track_caller]
    pub(crate) fn success(self) -> String {
        assert_eq!((self.status, self.stderr.as_str()), (0, ""), "{self:?}");
        self.stdout
    }

    /// The message of a run that must exit with `status` and print nothing.
    #[track_caller]
    pub(crate) fn failure(self, status: i32) -> String {
        assert_eq!((self.status, self.stdout.as_str()), (status, ""), "{self:?}");
        self.stderr
    }
}

/// Runs a command to its end.
pub(crate) trait Run {
    /// With `input` on standard input.
    fn run_on(&mut self, input: impl AsRef<[u8]>) -> Ran;

    /// With nothing on standard input.
    fn run(&mut self) -> Ran {
        self.run_on("")
    }
}

impl Run for Command {
    fn run_on(&mut self, input: impl AsRef<[u8]>) -> Ran {
        let mut child = with_usual_signals(self).stdin(Stdio::piped()).spawn().unwrap();
        let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref().to_vec());
        let (id, (sender, receiver)) = (child.id(), mpsc::channel());
        // The command need not read it all.
        thread::spawn(move || drop(stdin.write_all(&input)));
        thread::spawn(move || drop(sender.send(child.wait_with_output().unwrap())));
        let output = receiver.recv_timeout(PATIENCE).unwrap_or_else(|_| {
            kill_group(id);
            panic!("stuck for {PATIENCE:?}: {self:?}")
        });
        let status = output.status.code().unwrap_or_else(|| panic!("killed: {output:?}"));
        Ran { status, stdout: readable(&output.stdout), stderr: readable(&output.stderr) }
    }
}

/// Undoes what the tests may have inherited: `nohup` ignores SIGHUP, a `&` in a script ignores
/// SIGINT, and bash cannot take that back.
#[allow(unsafe_code, reason = "the standard library resets only SIGPIPE")]
fn with_usual_signals(command: &mut Command) -> &mut Command {
    // SAFETY: these calls are async-signal-safe, and all zeros is a valid set.
    unsafe {
        command.pre_exec(|| {
            (1..32).for_each(|signal| _ = libc::signal(signal, libc::SIG_DFL));
            let mut none = std::mem::zeroed();
            libc::sigemptyset(&mut none);
            libc::sigprocmask(libc::SIG_SETMASK, &none, std::ptr::null_mut());
            Ok(())
        })
    }
}

/// Ends the process `id`, and the group that it leads if it is a [`script`].
#[allow(unsafe_code, reason = "the child is waited for on another thread")]
fn kill_group(id: u32) {
    // SAFETY: this takes no pointer.
    let kill = |target| unsafe { libc::kill(target, libc::SIGKILL) };
    if kill(-(id as i32)) != 0 {
        kill(id as i32);
    }
}

fn readable(bytes: &[u8]) -> String {
    bytes.utf8_chunks().map(|it| format!("{}{}", it.valid(), it.invalid().escape_ascii())).collect()
}

/// A temporary directory that holds these files, each a name and its text.
pub(crate) fn directory_with(files: &[(&str, &str)]) -> tempfile::TempDir {
    let directory = tempfile::tempdir().unwrap();
    for (name, text) in files {
        std::fs::write(directory.path().join(name), text).unwrap();
    }
    directory
}

/// What the bash script `text` prints. It runs in an empty directory, with `shword` on `PATH`.
pub(crate) fn script(text: &str) -> String {
    let directory = directory_with(&[]);
    let inherited = std::env::var_os("PATH").unwrap_or_default();
    let folder = EXECUTABLE.parent().map(PathBuf::from);
    let path = std::env::join_paths(folder.into_iter().chain(std::env::split_paths(&inherited)));
    let mut bash = Command::new("bash");
    bash.args(["--norc", "-c", text]).current_dir(&directory).env_clear().process_group(0);
    bash.envs([("HOME", "/h"), ("LANG", "C.UTF-8")]).env("PATH", path.unwrap());
    let ran = bash.stdout(Stdio::piped()).stderr(Stdio::piped()).run();
    eprint!("{}", ran.stderr);
    ran.stdout
}
