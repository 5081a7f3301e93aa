//! Substitutions leave no descriptor, child or FIFO behind.
//!
//! `SHWORD_LEAK_ROUNDS=10000 cargo test -p shword-tests --test leaks` makes the run longer.
#![cfg(target_os = "linux")]

use std::path::PathBuf;
use std::{fs, thread};

use shword::cmdsubst::{BashRunner, Streams};
use shword::procsubst::Transport;
use shword::{Expander, Limit, Limits, Settings};

const THREADS: usize = 8;

/// Texts, and whether they expand.
const TEXTS: &[(&str, bool)] = &[
    ("$(echo a) `exit 3` $(</dev/null) $(</no/such/file)", true),
    ("<(echo unread) <(yes)", true),
    (">(cat)", true),
    ("<(echo a) >(cat) ${x:?}", false),
    ("<(echo a) $(fi)", false),
    ("<(fi)", false),
    ("$(yes)", false),
];

fn expander(transport: Transport, command_millis: u64) -> Expander<'static> {
    let mut settings = Settings::new();
    settings.limits =
        Limits::new().with(Limit::Bytes, 100_000).with(Limit::CommandMillis, command_millis);
    let runner = BashRunner::new().streams(Streams::Null);
    Expander::new().settings(settings).runner(runner).transport(transport)
}

fn entries(directory: &str) -> Vec<PathBuf> {
    fs::read_dir(directory).unwrap().map(|entry| entry.unwrap().path()).collect()
}

/// The children of this process, zombies included.
fn children() -> usize {
    let parent_line = format!("\nPPid:\t{}\n", std::process::id());
    let statuses =
        entries("/proc").into_iter().flat_map(|it| fs::read_to_string(it.join("status")));
    statuses.filter(|status| status.contains(&parent_line)).count()
}

/// Drops results unread, and returns the FIFOs that they named.
fn churn(rounds: usize) -> Vec<PathBuf> {
    let expanders = [Transport::DevFd, Transport::Fifo]
        .map(|transport| [expander(transport, u64::MAX), expander(transport, 600_000)]);
    let mut fifos = Vec::new();
    let cases = TEXTS.iter().cycle().zip(expanders.as_flattened().iter().cycle());
    for (&(text, expands), expander) in cases.take(rounds) {
        let result = expander.expand(text);
        assert_eq!(result.is_ok(), expands, "{text}: {result:?}");
        let paths = result.iter().flat_map(|expansion| expansion.to_paths());
        fifos.extend(paths.filter(|path| path.ends_with("fifo")));
    }
    fifos
}

/// While other threads hold pipes, a command has the descriptors that it had with none about.
fn check_isolation(descriptors_alone: &[String]) {
    for transport in [Transport::DevFd, Transport::Fifo] {
        let expander = expander(transport, u64::MAX);
        let held = expander.expand("cmp -s <(echo a) <(echo a)").unwrap();
        assert_eq!(descriptors_of_a_command(), descriptors_alone);
        assert!(held.run().unwrap().success());
    }
}

fn descriptors_of_a_command() -> Vec<String> {
    let listing = expander(Transport::DevFd, u64::MAX).expand("$(ls /proc/self/fd)");
    listing.unwrap().to_strings().unwrap()
}

/// One test, because the counts are of the whole process.
#[test]
fn nothing_is_left_behind() {
    let rounds = std::env::var("SHWORD_LEAK_ROUNDS").map_or(320, |text| text.parse().unwrap());
    let descriptors_alone = descriptors_of_a_command();
    let census = || (entries("/proc/self/fd").len(), children());
    let before = census();

    let fifos: Vec<_> = thread::scope(|scope| {
        let work = || {
            check_isolation(&descriptors_alone);
            let fifos = churn(rounds / THREADS);
            check_isolation(&descriptors_alone);
            fifos
        };
        let workers = [(); THREADS].map(|()| scope.spawn(work));
        workers.into_iter().flat_map(|worker| worker.join().unwrap()).collect()
    });

    assert_eq!(census(), before);
    assert!(!fifos.is_empty());
    assert!(fifos.iter().all(|fifo| !fifo.parent().unwrap().exists()));
}
