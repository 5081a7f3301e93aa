//! `shword template -o`, where it meets descriptors, rights and signals.

use std::process::{Command, Stdio};

use crate::executable::{Run, directory_with, shword};

/// Runs `script` in a folder that holds the template `in`. There, `fill` is `shword template`, and
/// `plain fill` is the same without the powers of root. A script exits with 77 to skip its test.
#[track_caller]
fn check(script: &str, expected: &str) {
    const FUNCTIONS: &str = r#"
        fill() { $prefix "$0" template -v A=1 "$@"; }
        plain() {
            local prefix=
            [ $UID != 0 ] || prefix='setpriv --bounding-set=-all --inh-caps=-all'
            "$@"
        }
        [ $UID != 0 ] || setpriv --bounding-set=-all true || exit 77
    "#;
    let directory = directory_with(&[("in", "$A\n")]);
    let mut bash = Command::new("bash");
    bash.args(["-c", &format!("{FUNCTIONS}{script}")]).arg(shword(&[""]).get_program());
    let ran = bash.current_dir(&directory).stdout(Stdio::piped()).stderr(Stdio::piped()).run();
    if ran.status == 77 {
        return eprintln!("skipped: {}", ran.stderr);
    }
    assert_eq!(ran.stdout, expected, "{}", ran.stderr);
}

#[test]
fn any_name_for_a_descriptor_writes_through_it() {
    let script = "ln -s /dev/fd folder; ln -s folder/1 link
        { echo a; for name in /dev/stdout link /dev/./fd/1; do fill in -o $name; done; echo z; } >log
        cat log";
    check(script, "a\n1\n1\n1\nz\n");
}

#[test]
fn a_descriptor_that_is_not_open_is_an_error() {
    let script = "for n in 3 4 9; do fill in -o /dev/fd/$n 3>&- 4>&- 9>&-; echo $?; done
        fill in -o /dev/stdout >&-; echo $?; cat in";
    check(script, "1\n1\n1\n1\n$A\n");
}

#[test]
fn input_that_cannot_be_read_is_not_empty() {
    let script = "echo old >out
        fill -o out <&-; fill -o out 0>/dev/null; fill /dev/stdin -o out <&-; cat out";
    check(script, "old\n");
}

#[test]
fn the_result_is_not_appended_to_the_template_without_end() {
    check("ulimit -f 100; fill in -o /dev/stdout >>in; echo $?; cat in", "1\n$A\n");
}

#[test]
fn access_lists_and_attributes_are_the_old_files() {
    let script = "cp in listed; chmod 640 in listed
        setfacl -m u:12345:r listed && setfattr -n user.note -v hi listed || exit 77
        setfacl -d -m u:23456:rw .
        show() { getfacl -c in listed; getfattr -d in listed; }
        before=$(show); fill in -o listed; fill in -o in
        [ \"$before\" = \"$(show)\" ] && cat in listed";
    check(script, "1\n1\n");
}

#[test]
fn a_file_of_another_owner_gives_nobody_a_new_right() {
    let script = "cp in open; cp in program; cp in shared
        chown 12345:12345 open program shared || exit 77
        chmod 666 open; chmod 6755 program; chmod 664 shared
        for name in open program shared; do plain fill in -o $name; done
        stat -c '%a %u' open program shared; cat open program shared";
    check(script, "666 12345\n755 0\n644 0\n1\n1\n1\n");
}

#[test]
fn a_file_in_a_closed_folder_is_written_in_place_once_the_result_is_whole() {
    let script = "mkdir d; echo older >d/short; : >d/long; chmod 555 d
        echo '$A ${U?}' | plain fill -o d/short; cat d/short
        plain fill in -o d/short; plain fill in -o d/long; cat d/short d/long; chmod 755 d";
    check(script, "older\n1\n1\n");
}

#[test]
fn relative_paths_work_below_a_folder_that_cannot_be_searched() {
    let script = r#"top=$PWD; mkdir -p p/q/r; cp in p/q; cd p/q; chmod 0 "$top/p"
        plain fill in -o r/out; cat r/out
        run() { $prefix "$0" "$@"; }; plain run expand -C r '* ${PWD#*/p/}'; chmod 700 "$top/p""#;
    check(script, "1\nout\nq/r\n");
}

#[test]
fn a_signal_leaves_no_draft() {
    let script = r#"mkfifo pipe; echo old >out; exec 3<>pipe
        "$0" template pipe -o out & until ls .shword-* >/dev/null 2>&1; do sleep 0.01; done
        kill -TERM $!; wait $!; echo $?; ls -A; cat out"#;
    check(script, "143\nin\nout\npipe\nold\n");
}

#[test]
fn standard_output_by_name_ends_quietly_when_its_reader_goes() {
    let text = "seq 200000 >in; mkfifo fifo
        shword template in -o /dev/stdout 2>err | head -1; echo ${PIPESTATUS[0]}; cat err
        head -1 fifo >/dev/null & shword template in -o fifo; echo $?";
    assert_eq!(crate::executable::script(text), "1\n0\n1\n");
}
