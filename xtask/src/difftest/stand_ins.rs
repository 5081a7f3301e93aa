//! Runs a generated script in bash, where every program is a stand-in that notes its arguments,
//! or one of the few that the evaluator knows.

use std::fs;
use std::io;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};

use shword_cases::Bash;
use tempfile::TempDir;

/// Notes its directory, name and arguments, prints `$OUTPUT`, and fails about half the time.
const STAND_IN: &str = r#"set -f; IFS=$'\1'; log=${0%/*}/../log
printf '%s\0' "$PWD$IFS${0##*/}$IFS$*" >>"$log"; printf %s "$OUTPUT"
mapfile -d '' calls <"$log"; exit $(( (SEED + ${#calls[@]}) * 40503 >> 9 & 1 ))
"#;

/// For `sudo` and `doas`, which no test should really run.
const AS_ANOTHER_USER: &str = r#"[[ $1 = -n ]] && shift; x=changed exec "$@""#;

/// The programs that are the real ones, where those are installed.
const REAL: &str = "basename cat dash dirname env find flock ionice nice nohup setsid sh stdbuf time timeout xargs";

/// The folders that a script finds, and the files. Each of those holds [`SOURCED`].
const FOLDERS: [&str; 3] = ["", "d", "d/e"];
const FILES: [&str; 4] = ["lib", "a.o", "d/b.o", "d/e/c.o"];
const SOURCED: &str = "x=lib$1; [ \"$2\" ] && return 3\ny=$#\n";

pub(super) struct Stage {
    folder: TempDir,
}

/// What one script did.
pub(super) struct Performance {
    pub(super) output: Output,
    pub(super) calls: Vec<Call>,
    /// The names of the files that it made.
    pub(super) files: Vec<String>,
}

/// A stand-in that was started.
pub(super) struct Call {
    pub(super) directory: Vec<u8>,
    /// The name and the arguments.
    pub(super) fields: Vec<Vec<u8>>,
}

impl Stage {
    pub(super) fn new(bash: &Bash) -> io::Result<Self> {
        let folder = tempfile::tempdir_in(std::env::temp_dir().canonicalize()?)?;
        let stage = Self { folder };
        fs::create_dir(stage.path("bin"))?;
        for (names, text) in
            [(["program", "hidden"], STAND_IN), (["sudo", "doas"], AS_ANOTHER_USER)]
        {
            for path in names.map(|name| stage.path("bin").join(name)) {
                fs::write(&path, format!("#!{} -p\n{text}", bash.program().display()))?;
                fs::set_permissions(path, fs::Permissions::from_mode(0o755))?;
            }
        }
        symlink(bash.program(), stage.path("bin/bash"))?;
        for name in REAL.split(' ') {
            symlink(format!("/usr/bin/{name}"), stage.path("bin").join(name))?;
        }
        FOLDERS.iter().try_for_each(|it| fs::create_dir(stage.directory().join(it)))?;
        FILES.iter().try_for_each(|it| fs::write(stage.directory().join(it), SOURCED))?;
        Ok(stage)
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// The directory in which scripts start. It is the same before and after each.
    pub(super) fn directory(&self) -> PathBuf {
        self.path("work")
    }

    /// The variables that both bash and we are given.
    pub(super) fn supplied(&self) -> Vec<(&'static str, String)> {
        let paths = [("PATH", "bin"), ("HOME", "work"), ("PWD", "work"), ("OLDPWD", "work/d")];
        let paths = paths.map(|(name, it)| (name, self.path(it).display().to_string()));
        paths.into_iter().chain([("s", "given twice".into())]).collect()
    }

    /// Runs `script` with `variables` in its environment. `seed` decides which programs fail.
    pub(super) fn run(
        &self,
        script: &[u8],
        seed: u64,
        variables: &[(&str, &str)],
    ) -> io::Result<Performance> {
        let (file, log) = (self.path("script"), self.path("log"));
        fs::write(&file, script)?;
        fs::write(&log, "")?;
        // A loop may never end, as when its counter has been made read-only.
        let has_timeout = self.path("bin/timeout").exists();
        let words = &["timeout", "-sKILL", "3", "bash"][if has_timeout { 0 } else { 3 }..];
        // `output` waits for the pipes, and so also for what runs in the background.
        let output = Command::new(self.path("bin").join(words[0]))
            .args(&words[1..])
            .arg(file)
            .current_dir(self.directory())
            .env_clear()
            .envs(self.supplied())
            .envs([("LC_ALL", "C.UTF-8"), ("SEED", &(seed % 1000).to_string())])
            .envs(variables.iter().copied())
            .stdin(Stdio::null())
            .output()?;
        let log = fs::read(log)?;
        let calls = log.split(|&byte| byte == 0).filter(|call| !call.is_empty()).map(|call| {
            let mut fields = call.split(|&byte| byte == 1).map(<[u8]>::to_vec);
            Call { directory: fields.next().unwrap_or_default(), fields: fields.collect() }
        });
        Ok(Performance { output, calls: calls.collect(), files: self.remove_new_files()? })
    }

    /// Gives their names.
    fn remove_new_files(&self) -> io::Result<Vec<String>> {
        let mut names = Vec::new();
        for folder in FOLDERS {
            for entry in fs::read_dir(self.directory().join(folder))? {
                let (name, path) = entry.map(|it| (it.file_name(), it.path()))?;
                if path.is_file() && !FILES.iter().any(|it| path.ends_with(it)) {
                    fs::remove_file(path)?;
                    names.push(name.to_string_lossy().into());
                }
            }
        }
        Ok(names)
    }
}

/// Takes commands out of `script` as long as it `still_fails`.
pub(super) fn shrink(
    mut script: Vec<u8>,
    mut still_fails: impl FnMut(&[u8]) -> io::Result<bool>,
) -> io::Result<Vec<u8>> {
    for most in [8, 3, 2, 1, 1] {
        let mut start = 0;
        loop {
            let parts: Vec<_> = script.split_inclusive(|byte| b";\n".contains(byte)).collect();
            if start + most > parts.len() {
                break;
            }
            let smaller = [&parts[..start], &parts[start + most..]].concat().concat();
            if shword::syntax::script::parse(&smaller).is_ok() && still_fails(&smaller)? {
                script = smaller;
            } else {
                start += 1;
            }
        }
    }
    Ok(script)
}

/// Judges `count` scripts, prints up to `show` that fail, and counts them all.
pub(super) fn judge_all(
    count: u64,
    show: usize,
    generate: impl Fn(u64) -> Vec<u8>,
    mut fault_of: impl FnMut(&[u8], u64) -> io::Result<Option<String>>,
) -> io::Result<usize> {
    let mut faults = 0;
    for number in 0..count {
        let script = generate(number);
        let Some(fault) = fault_of(&script, number)? else { continue };
        faults += 1;
        if faults <= show {
            let small = shrink(script, |it| Ok(fault_of(it, number)?.is_some()))?;
            let fault = fault_of(&small, number)?.unwrap_or(fault);
            println!("case {number}: {fault}\n{}\n", String::from_utf8_lossy(&small));
        }
    }
    Ok(faults)
}
