//! `<(…)` and `>(…)`, by both transports.

use std::fs;

use shword::Expander;
use shword::procsubst::Transport;

use crate::executable::{Run, directory_with, shword};

const TRANSPORTS: [&str; 2] = ["--transport=dev-fd", "--transport=fifo"];

#[test]
fn a_program_gets_working_paths() {
    let directory = directory_with(&[("a", "2\n1\n"), ("b", "1\n2\n")]);
    let cases = [
        ("diff <(sort a) <(sort b)", ""),
        ("cat <(echo 1) <(echo 2) <(cat <(echo 3))", "1\n2\n3\n"),
        ("dd status=none if=<(echo middle)", "middle\n"),
        ("cat ${x:-<(echo operand)}", "operand\n"),
        ("head -n1 <(yes)", "y\n"),
        ("true <(sleep 600) >(cat)", ""),
        ("cp a >(sort)", "1\n2\n"),
    ];
    for transport in TRANSPORTS {
        for (text, expected) in cases {
            let mut run = shword(&["run", "--allow-commands", transport, text]);
            assert_eq!(run.current_dir(&directory).run().success(), expected, "{transport} {text}");
        }
    }
}

#[test]
fn writers_have_finished_when_run_returns() {
    for transport in TRANSPORTS {
        let directory = directory_with(&[]);
        // They let go of the streams, so that only `shword` itself waits for them.
        let text = "tee >(exec >one 2>&-; sleep 0.2; cat) >(exec >two 2>&-; tr a b)";
        let mut run = shword(&["run", "--allow-commands", transport, text]);
        assert_eq!(run.current_dir(&directory).run_on("a").success(), "a");
        let read = |name| fs::read_to_string(directory.path().join(name)).unwrap();
        assert_eq!([read("one"), read("two")], ["a", "b"]);
    }
}

#[test]
fn the_result_keeps_its_paths_alive() {
    for transport in [Transport::DevFd, Transport::Fifo] {
        let expander =
            Expander::new().variables([("x", "hi")]).allow_commands().transport(transport);
        let expansion = expander.expand("<(echo $x)").unwrap();
        assert_eq!(fs::read(&expansion.to_paths()[0]).unwrap(), b"hi\n");
        let same = expander.expand("cmp -s <(echo $x) <(echo hi)").unwrap();
        assert!(same.run().unwrap().success());
    }
}
