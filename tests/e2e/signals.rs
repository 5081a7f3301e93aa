//! What a signal leaves behind, and where it goes. FIFOs keep the scripts in step, not sleeps.

use std::process::Command;

use crate::executable::script;

#[test]
fn a_timed_command_and_a_fifo_end_with_shword() {
    for (signal, status) in [("TERM", 143), ("HUP", 129), ("ALRM", 142)] {
        // `cat` returns only when every process that holds `alive` open has ended.
        let text = format!(
            "mkdir tmp; mkfifo alive
            TMPDIR=tmp shword expand --allow-commands --transport fifo --limit command-ms=600000 \
                '<(:) $(exec >alive; ls tmp | wc -l; sleep 600 & sleep 600)' &
            {{ read count; kill -{signal} $!; cat; }} <alive
            wait $!; echo $count $?; ls tmp"
        );
        assert_eq!(script(&text), format!("1 {status}\n"));
    }
}

#[test]
fn an_ignored_signal_stays_ignored() {
    let text = "(trap '' HUP; exec shword expand --allow-commands '$(kill -HUP $PPID; echo on)')";
    assert_eq!(script(text), "on\n");
}

#[test]
fn run_becomes_the_program() {
    let text = r#"shword run "sh -c 'echo \$\$'" >id & wait; [ $! = $(<id) ] && echo same"#;
    assert_eq!(script(text), "same\n");
}

#[test]
fn run_passes_signals_on_while_it_has_to_stay() {
    let text = r#"mkdir tmp; mkfifo ready; export TMPDIR=tmp
        echo 'trap "exit 9" TERM; echo >ready; while :; do sleep 0.05; done' >traps
        echo 'echo >ready; exec sleep 600' >dies
        for program in traps dies; do
            shword run --allow-commands --transport fifo "sh $program <(:)" &
            read <ready; kill -TERM $!; wait $!; echo $?
        done; ls tmp"#;
    assert_eq!(script(text), "9\n143\n");
}

#[test]
fn the_program_has_the_callers_signals_and_streams() {
    let text = r#"trap '' PIPE CHLD; shword run "bash -c 'trap -p PIPE; [ -e /dev/fd/0 ] || echo closed'" <&-"#;
    assert_eq!(script(text), "trap -- '' SIGPIPE\nclosed\n");
}

#[test]
fn a_producer_whose_reader_has_gone_does_not_time_out() {
    let text = r#"shword run --allow-commands --transport fifo --limit command-ms=1500 \
        'sh -c "head -n1 \$0; sleep 1.6" <(while echo y; do :; done)'; echo $?"#;
    assert_eq!(script(text), "y\n0\n");
}

#[test]
fn a_script_of_these_tests_inherits_no_ignored_signal() {
    let name = "signals::a_timed_command_and_a_fifo_end_with_shword";
    let mut nohup = Command::new("bash");
    nohup.args(["-c", "trap '' HUP TERM ALRM; exec \"$0\" --exact \"$1\""]);
    let output = nohup.arg(std::env::current_exe().unwrap()).arg(name).output().unwrap();
    assert!(String::from_utf8_lossy(&output.stdout).contains("ok. 1 passed"), "{output:?}");
}
