//! Holds the parser of scripts to `bash -n`: both accept a text, or both refuse it. And unless the
//! parser notes an accident, bash prints the same commands for the text in a substitution.

use std::collections::BTreeSet;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use shword::ast::{CommandForm, SegmentKind};
use shword::syntax::script::{self, Argument, CommandKind, Role, Script, Visitor};
use shword::syntax::{Grammar, Parser, RawWord};
use shword::{Budget, Settings, ShellOption};
use shword_cases::{Bash, installed_scripts};

use super::generate;

/// Compares `count` generated scripts and the installed ones. It prints up to `show`
/// disagreements, and counts them all.
pub(super) fn compare(bash: &Bash, seed: u64, count: u64, show: usize) -> crate::Result<usize> {
    let folder = tempfile::tempdir()?;
    let judge = Judge { bash, file: folder.path().join("script") };
    let (mut accepted, mut disagreements) = (0, 0);
    let mut shown = BTreeSet::new();
    for number in 0..count {
        let text = generate::script(seed, number);
        let settings = settings(number % 2 == 0);
        accepted += u64::from(is_accepted(&text, &settings));
        if judge.disagrees(&text, &settings)? {
            disagreements += 1;
            if shown.len() < show {
                let small = judge.shrink(text, &settings)?;
                let verdict = judge.verdict(&small, &settings)?.unwrap_or_default();
                shown.insert(format!("{verdict} {}", small.escape_ascii()));
            }
        }
    }
    shown.iter().for_each(|line| println!("{line}"));
    println!("seed {seed}: {count} scripts, {accepted} of them valid, {disagreements} disagree");
    Ok(disagreements + compare_installed(&judge)?)
}

fn compare_installed(judge: &Judge<'_>) -> crate::Result<usize> {
    let paths = installed_scripts();
    let mut disagreements = 0;
    for path in &paths {
        if judge.disagrees(&fs::read(path)?, &settings(true))? {
            println!("bash and we disagree on {}", path.display());
            disagreements += 1;
        }
    }
    println!("{} installed scripts, {disagreements} disagree", paths.len());
    Ok(disagreements)
}

fn settings(has_extglob: bool) -> Settings {
    let mut settings = Settings::new();
    if has_extglob {
        settings.options = settings.options.with(ShellOption::ExtGlob);
    }
    settings
}

fn is_accepted(text: &[u8], settings: &Settings) -> bool {
    let script = Parser::new(settings, &mut Budget::default()).script(text);
    script.is_ok_and(|script| script.error().is_none())
}

/// The arguments of each simple command in a script and in its substitutions, in sorted order.
struct Commands<'p> {
    settings: &'p Settings,
    all: Vec<Vec<Vec<u8>>>,
    has_accident: bool,
}

impl<'p> Commands<'p> {
    fn of(text: &[u8], settings: &'p Settings) -> Option<Self> {
        let mut commands = Self { settings, all: Vec::new(), has_accident: false };
        let script = Parser::new(settings, &mut Budget::default()).script(text);
        script.and_then(|script| commands.add(script)).ok()?;
        commands.all.sort_unstable();
        Some(commands)
    }

    fn add(&mut self, script: Script<'_>) -> shword::Result<()> {
        self.has_accident |= script.accident().is_some();
        script::walk_list(self, &script.checked()?.list)
    }
}

impl<'a> Visitor<'a> for Commands<'_> {
    fn command(&mut self, command: &script::Command<'a>) -> shword::Result<()> {
        if let CommandKind::Simple(simple) = &command.kind {
            // What follows a `(` is printed in bash's own layout.
            let start = |text: &[u8]| text.iter().copied().take_while(|&it| it != b'(').collect();
            let words = simple.arguments.iter().map(|argument| match argument {
                Argument::Word(word) => start(word.text()),
                Argument::Assignment(it) => it.name.as_bytes().to_vec(),
            });
            self.all.push(words.collect());
        }
        script::walk_command(self, command)
    }

    fn word(&mut self, word: &RawWord<'a>, role: Role) -> shword::Result<()> {
        let mut budget = Budget::default();
        let mut parser = Parser::new(self.settings, &mut budget);
        // Bash leaves a body as it is written.
        if role == Role::HereDoc {
            return Ok(());
        }
        let mut segments = parser.parse(word, Grammar::Word)?.segments;
        while let Some(segment) = segments.pop() {
            match segment.kind {
                SegmentKind::DoubleQuoted(inner) => segments.extend(inner.segments),
                SegmentKind::Command(CommandForm::Parens, text) | SegmentKind::Process(_, text) => {
                    self.add(parser.substitution(&text)?)?;
                }
                _ => {}
            }
        }
        Ok(())
    }
}

struct Judge<'b> {
    bash: &'b Bash,
    file: PathBuf,
}

impl Judge<'_> {
    fn disagrees(&self, text: &[u8], settings: &Settings) -> io::Result<bool> {
        self.verdict(text, settings).map(|verdict| verdict.is_some())
    }

    /// How bash and the parser disagree on `text`, if they do.
    fn verdict(&self, text: &[u8], settings: &Settings) -> io::Result<Option<&'static str>> {
        let text = &[text, b"\n\n# the end\n"].concat();
        // To bash 5.2, `${ ls; }` is a parameter with a bad name.
        let is_newer =
            text.windows(3).any(|it| it.starts_with(b"${") && b" \t\n|".contains(&it[2]));
        let script = Parser::new(settings, &mut Budget::default()).script(text);
        if is_newer || script.is_ok_and(|script| script.accident().is_some()) {
            return Ok(None);
        }
        Ok(match (is_accepted(text, settings), self.bash_accepts(text, settings)?) {
            (true, false) => Some("only we accept"),
            (false, true) => Some("only we refuse"),
            (true, true) if self.prints_otherwise(text, settings)? => Some("bash changes"),
            _ => None,
        })
    }

    /// Whether bash, with `text` in a substitution, would run other commands than the parser finds.
    fn prints_otherwise(&self, text: &[u8], settings: &Settings) -> io::Result<bool> {
        let text = [b": $( :\n", text, b")\n"].concat();
        let Some(written) = Commands::of(&text, settings).filter(|it| !it.has_accident) else {
            return Ok(false);
        };
        let output = self.run(&text, settings, "--pretty-print")?;
        // Bash prints `$(a; time )`, and never reads that with its `)`.
        let printed = Commands::of(&output.stdout, settings);
        Ok(output.stderr.is_empty() && printed.is_some_and(|it| it.all != written.all))
    }

    /// Has bash read `text` with `flag`, which must keep it from running anything.
    fn run(&self, text: &[u8], settings: &Settings, flag: &str) -> io::Result<Output> {
        fs::write(&self.file, text)?;
        let extglob = if settings.options.has(ShellOption::ExtGlob) { "-O" } else { "+O" };
        let mut bash = Command::new(self.bash.program());
        bash.env_clear().args([flag, extglob, "extglob"]).arg(&self.file).output()
    }

    /// After a mistake in `[[ … ]]`, bash stops reading, with the status 0 and at times no
    /// message. So `-v` has it print each line that it reads, which shows if it came to the end.
    fn bash_accepts(&self, text: &[u8], settings: &Settings) -> io::Result<bool> {
        let output = self.run(text, settings, "-nv")?;
        let printed = String::from_utf8_lossy(&output.stderr);
        let mut complaints =
            printed.lines().filter(|it| Path::new(it.split(':').next().unwrap_or(it)) == self.file);
        Ok(output.status.success()
            && printed.contains("# the end\n")
            && complaints.all(|line| line.contains("warning")))
    }

    /// Takes out ever smaller parts of `text`, as long as the disagreement stays.
    fn shrink(&self, mut text: Vec<u8>, settings: &Settings) -> io::Result<Vec<u8>> {
        for len in [64, 16, 8, 5, 4, 3, 2, 1] {
            let mut start = 0;
            while start + len <= text.len() {
                let smaller = [&text[..start], &text[start + len..]].concat();
                if self.disagrees(&smaller, settings)? {
                    text = smaller;
                } else {
                    start += len.div_ceil(4);
                }
            }
        }
        Ok(text)
    }
}
