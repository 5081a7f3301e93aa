//! Holds the parser of scripts to `bash -n`: both accept a text, or both refuse it.

use std::collections::BTreeSet;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::process::Command;

use shword::syntax::Parser;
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
                let verdict = if is_accepted(&small, &settings) { "accept" } else { "refuse" };
                shown.insert(format!("only we {verdict} {}", small.escape_ascii()));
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

struct Judge<'b> {
    bash: &'b Bash,
    file: PathBuf,
}

impl Judge<'_> {
    fn disagrees(&self, text: &[u8], settings: &Settings) -> io::Result<bool> {
        let text = &[text, b"\n\n# the end\n"].concat();
        // To bash 5.2, `${ ls; }` is a parameter with a bad name.
        let is_newer =
            text.windows(3).any(|it| it.starts_with(b"${") && b" \t\n|".contains(&it[2]));
        Ok(!is_newer && self.bash_accepts(text, settings)? != is_accepted(text, settings))
    }

    /// After a mistake in `[[ … ]]`, bash stops reading, with the status 0 and at times no
    /// message. So `-v` has it print each line that it reads, which shows if it came to the end.
    fn bash_accepts(&self, text: &[u8], settings: &Settings) -> io::Result<bool> {
        fs::write(&self.file, text)?;
        let extglob = if settings.options.has(ShellOption::ExtGlob) { "-O" } else { "+O" };
        let mut bash = Command::new(self.bash.program());
        let output = bash.env_clear().args([extglob, "extglob", "-nv"]).arg(&self.file).output()?;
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
