//! Runs a generated script in bash, where every program is a stand-in that notes its arguments.

use std::fs;
use std::io;
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};

use shword_cases::Bash;
use tempfile::TempDir;

/// Notes its name and arguments, prints `$OUTPUT`, and fails about half the time.
const STAND_IN: &str = r#"set -f; IFS=$'\1'; printf '%s\0' "${0##*/}$IFS$*" >>"$LOG"
printf %s "$OUTPUT"; mapfile -d '' calls <"$LOG"; exit $(( (SEED + ${#calls[@]}) * 40503 >> 9 & 1 ))
"#;

/// The variable that both bash and we are given.
pub(super) const SUPPLIED: (&str, &str) = ("s", "given twice");

pub(super) struct Stage<'b> {
    bash: &'b Bash,
    folder: TempDir,
}

/// What one script did.
pub(super) struct Performance {
    pub(super) output: Output,
    /// The name and arguments of each program that it started.
    pub(super) calls: Vec<Vec<Vec<u8>>>,
    /// The files that it made.
    pub(super) files: Vec<String>,
}

impl<'b> Stage<'b> {
    pub(super) fn new(bash: &'b Bash) -> io::Result<Self> {
        let folder = tempfile::tempdir()?;
        fs::create_dir(folder.path().join("bin"))?;
        for name in ["program", "hidden"] {
            let path = folder.path().join("bin").join(name);
            fs::write(&path, format!("#!{} -p\n{STAND_IN}", bash.program().display()))?;
            fs::set_permissions(path, fs::Permissions::from_mode(0o755))?;
        }
        Ok(Self { bash, folder })
    }

    /// The directory in which scripts run. It is empty at the start of each.
    pub(super) fn directory(&self) -> PathBuf {
        self.folder.path().join("work")
    }

    /// Runs `script` with `variables` in its environment. `seed` decides which programs fail.
    pub(super) fn run(
        &self,
        script: &[u8],
        seed: u64,
        variables: &[(&str, &str)],
    ) -> io::Result<Performance> {
        let (file, log) = (self.folder.path().join("script"), self.folder.path().join("log"));
        fs::write(&file, script)?;
        fs::write(&log, "")?;
        fs::create_dir(self.directory())?;
        // `output` waits for the pipes, and so also for what runs in the background.
        let output = Command::new(self.bash.program())
            .arg(file)
            .current_dir(self.directory())
            .env_clear()
            .envs([("PATH", self.folder.path().join("bin")), ("LOG", log.clone())])
            .envs([("LC_ALL", "C.UTF-8"), ("SEED", &(seed % 1000).to_string()), SUPPLIED])
            .envs(variables.iter().copied())
            .stdin(Stdio::null())
            .output()?;
        let names =
            fs::read_dir(self.directory())?.map(|it| Ok(it?.file_name().to_string_lossy().into()));
        let files = names.collect::<io::Result<_>>()?;
        fs::remove_dir_all(self.directory())?;
        let log = fs::read(log)?;
        let calls = log.split(|&byte| byte == 0).filter(|call| !call.is_empty());
        let calls = calls.map(|call| call.split(|&byte| byte == 1).map(<[u8]>::to_vec).collect());
        Ok(Performance { output, calls: calls.collect(), files })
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
