//! What all subcommands have in common: help, wrong calls, and trouble with the output.

use crate::executable::{Run, shword};

/// A call of each subcommand that prints, with its input.
const PRINTING: &[(&[&str], &str)] = &[
    (&["expand", "a"], ""),
    (&["expand", "--json", "{1..50000}"], ""),
    (&["explain", "a"], ""),
    (&["inspect", "a"], ""),
    (&["inspect", "--json", "{1..50000}"], ""),
    (&["match", "a"], "a\n"),
    (&["batch"], r#"{"input":"a"}"#),
    (&["template"], "$HOME"),
    (&["completions", "bash"], ""),
    (&["--help"], ""),
];

#[test]
fn help_has_examples() {
    for subcommand in
        ["expand", "explain", "inspect", "match", "run", "template", "batch", "completions"]
    {
        assert!(shword(&["--help"]).run().success().contains(subcommand));
        assert!(shword(&[subcommand, "--help"]).run().success().contains("Examples:"));
    }
    let version = format!("shword {}\n", env!("CARGO_PKG_VERSION"));
    assert_eq!(shword(&["--version"]).run().success(), version);
}

#[test]
fn completions_know_the_options() {
    for shell in ["bash", "zsh", "fish"] {
        assert!(shword(&["completions", shell]).run().success().contains("globstar"), "{shell}");
    }
}

#[test]
fn a_wrong_call_says_what_would_be_right() {
    let cases: &[(&[&str], &str)] = &[
        (&[], "Usage:"),
        (&["expnad", "a"], "'expand'"),
        (&["expand"], "<TEXT>"),
        (&["expand", "--alow-commands", "a"], "'--allow-commands'"),
        (&["expand", "-O", "globstra", "a"], "similar value exists: 'globstar'"),
        (&["expand", "--no", "bracexpand", "a"], "similar value exists: 'braceexpand'"),
        (&["expand", "--limit", "feilds=1", "a"], "similar value exists: 'fields'"),
        (&["expand", "--limit", "fields=-1", "a"], "whole number"),
        (&["expand", "--limit", "fields", "a"], "whole number"),
        (&["expand", "--limit", "depth=18446744073709551615", "a"], "smaller"),
        (&["expand", "-v", "x", "a"], "NAME=VALUE"),
        (&["expand", "-v", "1x=a", "a"], "digit"),
        (&["expand", "-C", "/no/such/directory", "a"], "/no/such/directory"),
        (&["expand", "-C", "/dev/null", "a"], "not a directory"),
        (&["expand", "-0", "--json", "a"], "cannot be used with"),
    ];
    for (args, hint) in cases {
        let message = shword(args).run().failure(2);
        assert!(message.contains(hint), "{args:?}: {message}");
    }
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    for (args, input) in PRINTING {
        let (_, writer) = std::io::pipe().unwrap();
        shword(args).stdout(writer).run_on(input).success();
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    for (args, input) in PRINTING {
        let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
        let status = if args[0] == "match" { 2 } else { 1 };
        let message = shword(args).stdout(full).run_on(input).failure(status);
        assert!(message.contains("cannot write"), "{args:?}: {message}");
    }
}

#[test]
fn run_passes_on_the_status() {
    let cases = [
        ("true", 0),
        ("$nothing", 0),
        ("sh -c 'exit 7'", 7),
        ("no-such-program", 127),
        ("/dev/null", 126),
        ("true ${x:?}", 1),
    ];
    for (text, status) in cases {
        assert_eq!(shword(&["run", text]).run().status, status, "{text}");
    }
}

#[test]
fn run_gives_the_program_its_streams_directory_and_environment() {
    let cases: &[(&[&str], &str)] = &[
        (&["cat"], "input"),
        (&["-v", "x=a; b", "printf %s, $x"], "a;,b,"),
        (&["-C", "/", "pwd"], "/\n"),
        (&["printenv HOME"], "/h\n"),
        (&["-v", "HOME=/other", "printenv HOME"], "/other\n"),
        (&["-i", "sh -c 'echo ${HOME-unset}'"], "unset\n"),
    ];
    for (args, expected) in cases {
        assert_eq!(shword(&["run"]).args(*args).run_on("input").success(), *expected, "{args:?}");
    }
}

#[test]
fn the_manual_page_has_every_option_that_help_has() {
    let page = shword(&["man"]).run().success();
    assert!(page.starts_with(".TH shword 1") && page.is_ascii());
    for subcommand in ["expand", "explain", "inspect", "match", "run", "template", "batch"] {
        let (_, rest) =
            page.split_once(&format!(".SH \"SHWORD {}\"", subcommand.to_uppercase())).unwrap();
        let section = rest.split("\n.SH").next().unwrap().replace("\\-", "-");
        let help = shword(&[subcommand, "--help"]).run().success();
        let options = help.split(|it: char| it != '-' && !it.is_ascii_lowercase());
        for option in options.filter(|it| it.starts_with("--")) {
            assert!(section.contains(option), "{subcommand} {option}");
        }
    }
}
