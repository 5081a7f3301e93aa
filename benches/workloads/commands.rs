//! Whole processes. `SHWORD` names the executable; without it, these are left out.

use std::ffi::OsString;
use std::fs::File;
use std::io::ErrorKind;
use std::path::Path;
use std::process::{Command, Stdio};

use bstr::ByteSlice;
use shword::template::Quote;

use crate::inputs::Scale;
use crate::race::{Entry, MemoryTarget, Races, Role};

/// A program, its arguments, and where it runs.
#[derive(Clone)]
struct Call<'a> {
    name: &'static str,
    words: Vec<OsString>,
    directory: &'a Path,
    input: Option<&'a Path>,
}

impl<'a> Call<'a> {
    fn peer(name: &'static str, arguments: &[&str]) -> Self {
        let words = [name].iter().chain(arguments).map(OsString::from).collect();
        Self { name, words, directory: Path::new("."), input: None }
    }

    fn shword(arguments: &[&str]) -> Self {
        let mut call = Self::peer("shword", arguments);
        call.words[0] = std::env::var_os("SHWORD").expect("it is set if this is reached");
        call
    }

    /// The shell `name`, printing the fields of `text`.
    fn shell(name: &'static str, options: &[&str], text: &str) -> Self {
        Self::peer(name, &[options, &["-c", &format!("printf '%s\\n' {text}")]].concat())
    }

    fn within(self, directory: &'a Path) -> Self {
        Self { directory, ..self }
    }

    fn reading(self, input: &'a Path) -> Self {
        Self { input: Some(input), ..self }
    }

    fn command(&self) -> Command {
        let mut command = Command::new(&self.words[0]);
        command.args(&self.words[1..]).current_dir(self.directory);
        // Cargo's search path would slow down the start of every program.
        command.env_remove("LD_LIBRARY_PATH");
        command.envs([("LC_ALL", "C.UTF-8"), ("HOST", "example.org"), ("PORT", "8080")]);
        command.stdin(self.input.map_or(Stdio::null(), |input| File::open(input).unwrap().into()));
        command
    }

    fn peak_bytes(&self) -> Option<u64> {
        let mut measured = self.clone();
        measured.words.insert(0, env!("CARGO_BIN_EXE_peak-memory").into());
        lines_of(measured.command())?.first()?.to_str().ok()?.parse().ok()
    }
}

/// What `command` prints, or `None` if it is not installed.
pub(crate) fn lines_of(mut command: Command) -> Option<Vec<Vec<u8>>> {
    match command.stderr(Stdio::inherit()).output() {
        Err(error) if error.kind() == ErrorKind::NotFound => None,
        output => {
            let output = output.unwrap();
            assert!(output.status.success(), "{command:?} failed");
            Some(output.stdout.lines().map(<[u8]>::to_vec).collect())
        }
    }
}

fn enter(race: &mut Races<'_>, role: Role, call: &Call<'_>) {
    if !race.admits(role) || race.repeat(call.name, |clock| clock.process(|| call.command())) {
        return;
    }
    let mut entry = Entry::new(call.name, role, None);
    if let Some(mut lines) = lines_of(call.command()) {
        if call.name == "fd" {
            lines.sort_unstable();
        }
        race.check(call.name, &lines);
        entry.seconds.push(race.clock.process(|| call.command()));
        entry.peak_bytes = call.peak_bytes();
    }
    race.current().entries.push(entry);
}

fn has_executable() -> bool {
    std::env::var_os("SHWORD").is_some()
}

/// `shword expand`, with the limits for the size of the inputs.
fn expand<'a>(scale: Scale, arguments: &[&str]) -> Call<'a> {
    let mut call = Call::shword(&[&["expand"], arguments].concat());
    for &limit in shword::Limit::ALL.iter().filter(|_| scale == Scale::TENFOLD) {
        call.words.push(format!("--limit={}={}", limit.name(), scale.limits().get(limit)).into());
    }
    call
}

pub(crate) fn start_up(races: &mut Races<'_>) {
    if has_executable() {
        races.race("`shword expand '~/x'`", |race| {
            enter(race, Role::Ours(1.0), &Call::shword(&["expand", "~/x"]));
            enter(race, Role::Rival, &Call::shell("bash", &[], "~/x"));
            enter(race, Role::Bystander, &Call::shell("dash", &[], "~/x"));
        });
        races.race("`shword run --env-file .env true`", run_with_env_file);
    }
}

pub(crate) fn run(races: &mut Races<'_>) {
    if has_executable() {
        braces(races);
        globs(races);
        races.race("`shword match --path`, 200 rules", match_rules);
        let templates: [(&[&str], _, _); 4] = [
            (&["template"], Quote::None, 4.0),
            (&["template", "--context", "value"], Quote::None, 6.0),
            (&["template", "--quote", "json"], Quote::Json, 6.0),
            (&["template", "--quote", "shell"], Quote::Shell, 1.0),
        ];
        for (arguments, format, target) in templates {
            let name = format!("`shword {}`", arguments.join(" "));
            races.race(&name, |race| template(race, arguments, format, target));
        }
    }
}

fn braces(races: &mut Races<'_>) {
    let scale = races.inputs.scale;
    let letters = match scale {
        Scale::SMALL => "{a..z}{a..z}",
        Scale::USUAL => "{a..z}{a..z}{a..z}{a..z}",
        _ => "{a..z}{a..z}{a..z}{a..z}{0..9}",
    };
    let numbers = format!("{{1..{}}}", scale.of(1_000_000));
    for (name, text) in [("{1..1000000}", &*numbers), ("{a..z}{a..z}{a..z}{a..z}", letters)] {
        races.race(&format!("`shword expand '{name}'`"), |race| {
            race.current().memory_target = Some(MemoryTarget::TenthOfRival);
            enter(race, Role::Ours(25.0), &expand(scale, &[text]));
            enter(race, Role::Rival, &Call::shell("bash", &[], text));
        });
    }
}

fn globs(races: &mut Races<'_>) {
    let scale = races.inputs.scale;
    races.race("`shword expand -O globstar '**/*.rs'`", |race| {
        let (text, globstar, tree) = ("**/*.rs", ["-O", "globstar"], race.inputs.tree());
        let ours = expand(scale, &[&globstar[..], &[text]].concat());
        enter(race, Role::Ours(1.0), &ours.within(tree));
        enter(race, Role::Rival, &fd(&["-u", "-e", "rs"]).within(tree));
        enter(race, Role::Bystander, &Call::shell("bash", &globstar, text).within(tree));
        glob_crate(race, tree, text);
    });
    races.race("`shword expand '*/*/*.rs'`", |race| {
        let (text, tree) = ("*/*/*.rs", race.inputs.tree());
        enter(race, Role::Ours(1.5), &expand(scale, &[text]).within(tree));
        enter(race, Role::Rival, &Call::shell("bash", &[], text).within(tree));
        glob_crate(race, tree, text);
    });
}

fn match_rules(race: &mut Races<'_>) {
    let rules = crate::rules::ignore_file(200, 0);
    let [paths, expressions] = [race.inputs.paths().join("\n"), crate::rules::for_grep(&rules)]
        .map(|text| {
            let file = tempfile::NamedTempFile::new().unwrap();
            std::fs::write(&file, text + "\n").unwrap();
            file
        });
    let patterns = rules.iter().flat_map(|rule| ["-e", rule]);
    let ours = Call::shword(&["match", "--path"].into_iter().chain(patterns).collect::<Vec<_>>());
    enter(race, Role::Ours(2.0), &ours.reading(paths.path()));
    let grep = Call::peer("grep", &["-E", "-f", expressions.path().to_str().unwrap()]);
    enter(race, Role::Rival, &grep.reading(paths.path()));
}

/// Debian installs it as `fdfind`.
fn fd<'a>(arguments: &[&str]) -> Call<'a> {
    let is_renamed = lines_of(Call::peer("fdfind", &["--version"]).command()).is_some();
    Call { name: "fd", ..Call::peer(if is_renamed { "fdfind" } else { "fd" }, arguments) }
}

fn glob_crate(race: &mut Races<'_>, root: &Path, pattern: &str) {
    let root = format!("{}/", root.display());
    race.enter("glob crate", Role::Bystander, || {
        let found = glob::glob(&(glob::Pattern::escape(&root) + pattern)).unwrap();
        let relative = found.map(|path| path.unwrap().to_str().unwrap()[root.len()..].to_owned());
        let mut paths: Vec<_> = relative.collect();
        paths.sort_unstable();
        paths
    });
}

fn template(race: &mut Races<'_>, arguments: &[&str], format: Quote, target: f64) {
    let file = race.inputs.template(format);
    let most = if format == Quote::Shell { 64_000_000 } else { 16_000_000 };
    race.current().memory_target = Some(MemoryTarget::Bytes(most));
    enter(race, Role::Ours(target), &Call::shword(arguments).reading(file.path()));
    enter(race, Role::Rival, &Call::peer("envsubst", &[]).reading(file.path()));
}

fn run_with_env_file(race: &mut Races<'_>) {
    let folder = tempfile::tempdir().unwrap();
    let line =
        |n| format!("# Service {n}\nHOST_{n}=db{n}.example.org\nURL_{n}=\"pg://${{HOST_{n}}}/\"\n");
    std::fs::write(folder.path().join(".env"), (0..15).map(line).collect::<String>()).unwrap();
    let ours = Call::shword(&["run", "--env-file", ".env", "true"]);
    let bash = Call::peer("bash", &["-c", "set -a; . ./.env; exec true"]);
    enter(race, Role::Ours(1.2), &ours.within(folder.path()));
    enter(race, Role::Rival, &bash.within(folder.path()));
}
