//! Running many cases through one bash, a subshell each.

use std::fmt::Write;
use std::fs::{self, File};
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::notation::quote;
use crate::sandbox::LOCK_DOWN;
use crate::{Answer, Case, Outcome, Place, Sandbox, setup};

/// Drops the variables that bash lets go of, and bounds what a case can use up. Each process gets
/// its own two seconds, and as standard input is empty, a case can only hang by using them.
const PRELUDE: &str = r#"BASH_ARGV0=shword
for __v in $(compgen -v); do [[ $__v == @(IFS|LC_ALL|PATH|TMPDIR) ]] || unset $__v; done
unset __v
ulimit -c 0 -v 1000000
exec 3>&1
command_not_found_handle() { printf '\0__strayed\0' >&3; }
__begin() { ulimit -t 2 && cd "$1" && unset PWD OLDPWD; }
"#;

/// Variables that are bash's own or the driver's, apart from `BASH*` and `__*`.
const NOT_THE_CASES: &str = "_ ENV EUID FUNCNAME HISTFILE LC_ALL LOCPATH PATH PIPESTATUS POSIXLY_CORRECT PPID SHELL SHELLOPTS TMPDIR UID";

/// The installed bash 5.2.
#[derive(Debug)]
pub struct Bash {
    program: PathBuf,
    version: String,
}

impl Bash {
    /// The first bash on `PATH`, or why it cannot serve as the reference.
    pub fn find() -> Result<Self, String> {
        let path = std::env::var_os("PATH").unwrap_or_default();
        let mut programs = std::env::split_paths(&path).map(|directory| directory.join("bash"));
        let program = programs.find(|it| it.is_absolute() && it.is_file());
        let program = program.ok_or("there is no bash on PATH")?;
        let mut command = Command::new(&program);
        let output = command.env_clear().args(["--norc", "-c", "printf %s $BASH_VERSION"]).output();
        match String::from_utf8_lossy(&output.map_err(|cause| cause.to_string())?.stdout) {
            version if version.starts_with("5.2.") => Ok(Self { program, version: version.into() }),
            version => Err(format!("the reference is bash 5.2, and this is {version}")),
        }
    }

    /// Where it is installed.
    pub fn program(&self) -> &Path {
        &self.program
    }

    /// Its `BASH_VERSION`, such as `5.2.15(1)-release`.
    pub fn version(&self) -> &str {
        &self.version
    }

    /// Bash's answer to each of `cases`.
    pub fn run(&self, sandbox: &mut Sandbox, cases: &[&Case]) -> io::Result<Vec<Answer>> {
        let mut script = PRELUDE.to_owned();
        for case in cases {
            if case.is_tame() {
                script += &subshell(case, &sandbox.tree(&case.files)?);
            }
            script += "printf '\\0__end\\0%s\\0' $?\n";
        }
        let (input, output) = (sandbox.path().join("script"), sandbox.path().join("output"));
        fs::write(&input, script)?;
        Command::new(&self.program)
            .args(["--norc", "script"])
            .current_dir(sandbox.path())
            .env_clear()
            .envs([("LC_ALL", Case::DEFAULT_LOCALE), ("PATH", "/dev/null")])
            .env("TMPDIR", sandbox.path())
            .envs(std::env::var_os("LOCPATH").map(|value| ("LOCPATH", value)))
            .stdin(Stdio::null())
            .stdout(File::create(&output)?)
            .stderr(Stdio::null())
            .status()?;
        let output = fs::read(output)?;
        let mut parts = output.split(|&byte| byte == 0);
        let answer = |case: &&Case| {
            let printed: Vec<_> = parts.by_ref().take_while(|part| part != b"__end").collect();
            let status = parts.next().ok_or_else(|| io::Error::other("bash stopped early"))?;
            Ok(read_answer(case, &printed, status))
        };
        cases.iter().map(answer).collect()
    }
}

/// Prints `__ready`; then, if the text expands, `__fields`, the fields, `__variables` and those.
fn subshell(case: &Case, directory: &Path) -> String {
    const SHOW: &[u8] = b"printf '%s\\0' __fields ";
    let text = case.text.as_slice();
    let command = match &case.place {
        Place::Words => [SHOW, text].concat(),
        Place::Assignment => [b"__v=", text].concat(),
        Place::HereDoc => [b"mapfile -d '' __v <<__END\n", text, b"\n__END"].concat(),
        Place::Pattern(subject) => {
            let start = format!("case {} in (", quote(subject));
            [start.as_bytes(), text, b") __v=match;; (*) __v=;; esac"].concat()
        }
    };
    let mut line = format!("(__begin {}", quote(directory.as_os_str().as_bytes()));
    for statement in case.statements() {
        let quiet = if statement.starts_with("pushd") { " >/dev/null" } else { "" };
        let _ = write!(line, " && {statement}{quiet}");
    }
    let guarded = quote(&[LOCK_DOWN.as_bytes(), &command].concat());
    let show = r#"[[ -v __v ]] && printf '%s\0' __fields "$__v""#;
    let variables = r"LC_ALL=C; printf '__variables\0'; declare -p";
    format!("{line} && printf '__ready\\0' && {{ eval {guarded}; {show}; {variables}; }})\n")
}

fn read_answer(case: &Case, printed: &[&[u8]], status: &[u8]) -> Answer {
    let void = |reason| Answer::new(Outcome::Void(reason));
    if printed.contains(&&b"__strayed"[..]) {
        return void("bash looked for another command");
    }
    if str::from_utf8(status).is_ok_and(|it| it.parse().is_ok_and(|code: u8| code > 128)) {
        return void("bash crashed or ran out of time");
    }
    let (fields, listing) = match printed {
        [b"__ready", b"__fields", fields @ .., b"__variables", listing] => (fields, listing),
        [b"__ready", ..] => return Answer::new(Outcome::Error),
        _ => return void("bash refused the setup"),
    };
    let outcome = match (&case.place, fields) {
        (Place::Pattern(_), _) => Outcome::Matched(fields == [b"match"]),
        (Place::HereDoc, [body]) => {
            Outcome::Fields(vec![body.strip_suffix(b"\n").unwrap_or(body).to_vec()])
        }
        _ => Outcome::Fields(fields.iter().map(|field| field.to_vec()).collect()),
    };
    let mut after = Case::default();
    after.variables.clear();
    for line in listing.split(|&byte| byte == b'\n').filter(|line| declares_case_variable(line)) {
        if setup::apply(line, &mut after).is_err() {
            return void("bash listed a variable in an unknown form");
        }
    }
    Answer::new(outcome).with_changes(case, after.variables)
}

fn declares_case_variable(line: &[u8]) -> bool {
    line.split(|byte| b" =".contains(byte)).nth(2).is_some_and(|name| {
        !name.starts_with(b"BASH")
            && !name.starts_with(b"__")
            && !NOT_THE_CASES.split(' ').any(|other| other.as_bytes() == name)
    })
}
