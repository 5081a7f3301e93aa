//! The stage alone, by both transports.
#![cfg(unix)]

use std::fs;
use std::os::unix::fs::{FileTypeExt, PermissionsExt};
use std::path::PathBuf;
use std::process::Command;

use shword_cmdsubst::{BashRunner, RecordingRunner, Runner, Streams};
use shword_procsubst::{Processes, Transport};
use shword_word::ast::Direction::{self, Read, Write};
use shword_word::{ErrorKind, Field, Limit, Limits, Result, Scope, Settings, VariableMap};

const TRANSPORTS: [Transport; 2] = [Transport::DevFd, Transport::Fifo];

fn open_with(
    runner: Option<&dyn Runner>,
    settings: &Settings,
    (command, direction, transport): (&str, Direction, Transport),
) -> Result<(Processes, PathBuf)> {
    let (mut processes, variables) = (Processes::default(), VariableMap::new());
    let mut scope = Scope::with_settings(&variables, settings);
    let path = processes.open(command.as_bytes(), direction, transport, runner, &mut scope)?;
    Ok((processes, Field::new(&path).to_path_buf()))
}

fn open(command: &str, direction: Direction, transport: Transport) -> (Processes, PathBuf) {
    let runner = BashRunner::new().streams(Streams::Null);
    open_with(Some(&runner), &Settings::new(), (command, direction, transport)).unwrap()
}

#[test]
fn paths_lead_to_the_runner() {
    let runner = RecordingRunner::new().with_output("list", "a\nb\n");
    let table = TRANSPORTS.map(|transport| {
        let (_processes, path) =
            open_with(Some(&runner), &Settings::new(), ("list", Read, transport)).unwrap();
        let is_pipe = fs::metadata(&path).unwrap().file_type().is_fifo();
        let (in_dev_fd, text) = (path.starts_with("/dev/fd"), fs::read_to_string(&path).unwrap());
        format!("{transport:?} <(list) => pipe: {is_pipe}, in /dev/fd: {in_dev_fd}, {text:?}")
    });
    insta::assert_snapshot!(table.join("\n"));
}

#[test]
fn refusals_have_their_kinds() {
    let (bash, settings) = (BashRunner::new(), Settings::new());
    for transport in TRANSPORTS {
        let kind = |runner, text| {
            open_with(runner, &settings, (text, Read, transport)).unwrap_err().kind()
        };
        assert_eq!(kind(None, "true"), ErrorKind::Denied);
        assert_eq!(kind(Some(&bash), "if"), ErrorKind::Syntax);
    }
}

#[test]
fn a_program_reads_more_than_a_pipe_holds() {
    for transport in TRANSPORTS {
        let (processes, path) = open("head -c 1000000 /dev/zero", Read, transport);
        let mut cat = Command::new("cat");
        processes.pass_to(cat.arg(path));
        assert_eq!(cat.output().unwrap().stdout.len(), 1_000_000);
        processes.finish().unwrap();
    }
}

#[test]
fn finish_waits_for_a_writer_while_the_command_object_lives() {
    for transport in TRANSPORTS {
        let copy = tempfile::NamedTempFile::new().unwrap();
        let command = format!("sleep 0.2; cat >'{}'", copy.path().display());
        let (processes, path) = open(&command, Write, transport);
        let mut writer = Command::new("sh");
        processes.pass_to(writer.args(["-c", "head -c 100000 /dev/zero >\"$0\""]).arg(path));
        assert!(writer.status().unwrap().success());
        processes.finish().unwrap();
        assert_eq!(fs::read(copy.path()).unwrap().len(), 100_000);
    }
}

#[test]
fn unused_paths_do_not_hang() {
    for transport in TRANSPORTS {
        for (command, direction) in [("yes", Read), ("sleep 600", Read), ("cat", Write)] {
            open(command, direction, transport).0.finish().unwrap();
        }
    }
    let (processes, path) = open("sleep 600", Write, Transport::Fifo);
    drop(processes);
    assert!(!path.exists());
}

#[test]
fn other_children_do_not_get_the_pipe() {
    let (_processes, path) = open("echo secret", Read, Transport::DevFd);
    assert!(!Command::new("cat").arg(path).output().unwrap().status.success());
}

#[test]
fn a_fifo_is_private_and_is_removed() {
    let (processes, path) = open("true", Read, Transport::Fifo);
    let directory = path.parent().unwrap();
    assert_eq!(fs::metadata(directory).unwrap().permissions().mode() & 0o777, 0o700);
    drop(processes);
    assert!(!directory.exists());
}

#[test]
fn the_time_limit_ends_the_command_and_is_reported() {
    let mut settings = Settings::new();
    settings.limits = Limits::new().with(Limit::CommandMillis, 500);
    for transport in TRANSPORTS {
        let job = ("sleep 600 | cat", Read, transport);
        let (processes, path) = open_with(Some(&BashRunner::new()), &settings, job).unwrap();
        assert_eq!(fs::read(path).unwrap(), b"");
        assert_eq!(processes.finish().unwrap_err().kind(), ErrorKind::Limit(Limit::CommandMillis));
    }
}
