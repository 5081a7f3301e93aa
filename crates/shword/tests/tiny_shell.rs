//! The example shell beside bash, which also tests `eval::host`.
#![cfg(unix)]

#[path = "../examples/tiny_shell.rs"]
#[expect(dead_code, reason = "its `main` is not called")]
mod example;

use std::fs::File;
use std::io::Seek;
use std::path::Path;

use example::streams::{Streams, file_with};
use shword::{Expander, Limit, Limits};

/// The output and the status of `script`, when `shell` gets it as its input in a new folder.
fn outcome(script: &str, shell: impl FnOnce(&Path, [File; 3]) -> i32) -> (String, i32) {
    let folder = tempfile::tempdir().unwrap();
    let [input, mut output, errors] = [script, "", ""].map(|it| file_with(it.as_bytes()).unwrap());
    let streams = [input, output.try_clone().unwrap(), errors];
    let status = shell(&folder.path().canonicalize().unwrap(), streams);
    output.rewind().unwrap();
    (std::io::read_to_string(output).unwrap(), status)
}

fn in_tiny(script: &str, limits: Limits) -> (String, i32) {
    outcome(script, |folder, streams| {
        let expander = Expander::from_env().directory(folder).limits(limits);
        example::run(expander, Streams(streams.map(Into::into))).unwrap()
    })
}

fn in_bash(script: &str) -> (String, i32) {
    outcome(script, |folder, [input, output, errors]| {
        let mut bash = std::process::Command::new("bash");
        bash.current_dir(folder).stdin(input).stdout(output).stderr(errors);
        bash.status().unwrap().code().unwrap()
    })
}

#[test]
fn it_runs_a_page_of_scripts_as_bash_does() {
    for script in include_str!("tiny_shell.txt").split("\n\n") {
        let expected = in_bash(script);
        assert!(!expected.0.is_empty(), "{script}");
        assert_eq!(in_tiny(script, Limits::new()), expected, "{script}");
    }
}

/// Each command has a budget that copying the array even once would pass.
#[test]
fn a_large_array_changes_in_place() {
    let script = "declare -A m; for ((i = 0; i < 80000; i++)); do m[k$i]=1; a+=(1); done
        echo ${#m[@]} ${#a[@]} ${m[k79999]}";
    assert_eq!(in_tiny(script, Limits::tight()).0, "80000 80000 1\n");
}

#[test]
fn each_command_has_its_own_budget_and_status() {
    let script = "x=$(exit 3); for ((i = 0; i < 60000; i++)); do false; true; ((n += $?)); done
        echo $i $n
        echo {1..20}
        echo $?";
    assert_eq!(in_tiny(script, Limits::tight().with(Limit::Fields, 10)).0, "60000 0\n1\n");
}
