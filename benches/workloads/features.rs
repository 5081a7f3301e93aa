//! The README's table of what each peer can do, found by running them.
#![cfg(all(target_os = "linux", target_env = "gnu"))]

use std::ffi::CString;
use std::fs::{self, File};
use std::process::Command;

use shword::{Expander, ShellOption};

use crate::commands::lines_of;

/// A feature, text that uses it, and bash's fields in this package's directory.
const PROBES: [(&str, &str, &[&str]); 9] = [
    ("Variables", "$F", &["a.tar"]),
    ("Home, defaults", "~/${U:-a}", &["/home/ada/a"]),
    ("Trimming, arithmetic", "${F%.*}$((6*7))", &["a42"]),
    ("Replacing, slicing", "${F/a/b}${F:1:2}", &["b.tar.t"]),
    ("Quotes, splitting", "\"a b\" c", &["a b", "c"]),
    ("Braces", "x{1..2}", &["x1", "x2"]),
    ("Wildcards", "*.toml", &["Cargo.toml"]),
    ("Extglob", "@(Cargo).toml", &["Cargo.toml"]),
    ("Runs commands unasked", "$(echo a)", &["a"]),
];

type Fields = Option<Vec<String>>;

pub(crate) fn check_readme() {
    if lines_of(envsubst_on("")).is_none() {
        return eprintln!("skipped the README's table: GNU envsubst is not installed");
    }
    crate::glibc::prepare(&[("HOME", "/home/ada"), ("F", "a.tar")]);
    let mut table = "| | shword | shellexpand | `wordexp` | globset | envsubst |\n".to_owned();
    table += "|---|---|---|---|---|---|\n";
    for (feature, text, expected) in PROBES {
        let cells = [ours, shellexpand, wordexp, globset, envsubst]
            .map(|peer| if peer(text).is_some_and(|it| it == expected) { "yes" } else { "no" });
        table += &format!("| {feature}: `{text}` | {} |\n", cells.join(" | "));
    }
    assert!(include_str!("../../README.md").contains(&table), "the README should have:\n{table}");
}

fn ours(text: &str) -> Fields {
    Expander::from_env().enable(ShellOption::ExtGlob).expand(text).ok()?.to_strings().ok()
}

fn shellexpand(text: &str) -> Fields {
    Some(vec![shellexpand::full(text).ok()?.into_owned()])
}

fn wordexp(text: &str) -> Fields {
    crate::glibc::words(&CString::new(text).ok()?)
}

/// It only matches, so it is given the names.
fn globset(text: &str) -> Fields {
    let matcher = globset::Glob::new(text).ok()?.compile_matcher();
    let names = fs::read_dir(".").ok()?.map(|entry| entry.ok()?.file_name().into_string().ok());
    Some(names.flatten().filter(|name| matcher.is_match(name)).collect())
}

fn envsubst(text: &str) -> Fields {
    lines_of(envsubst_on(text))?.into_iter().map(|line| String::from_utf8(line).ok()).collect()
}

fn envsubst_on(text: &str) -> Command {
    let input = tempfile::NamedTempFile::new().unwrap();
    fs::write(&input, text).unwrap();
    let mut command = Command::new("envsubst");
    command.stdin(File::open(&input).unwrap());
    command
}
