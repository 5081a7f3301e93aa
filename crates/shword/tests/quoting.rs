//! `split`, `quote` and `join`, against their peers and against real shells.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use shword::{ErrorKind, join, quote, split};

const PIECES: &[&str] = &[
    "a",
    "b=",
    "c+=",
    "é",
    "à",
    " ",
    "\t",
    "\n",
    "\r",
    "'",
    "\"",
    "\\",
    "$",
    "$x",
    "${",
    "`",
    "#",
    "~",
    "*",
    "?",
    "[",
    "]",
    "{",
    "}",
    ",",
    "..",
    "(",
    ")",
    ";",
    "&",
    "|",
    "<",
    ">",
    "!",
    "^",
    "%",
    "@",
    ":",
    "-",
    "+",
    "if",
    "time",
    "in",
    "\u{1}",
    "\u{7f}",
    "\u{81}",
    "a long run of plain text",
];

fn text(most_pieces: usize) -> impl Strategy<Value = String> {
    vec(select(PIECES), 0..most_pieces).prop_map(|pieces| pieces.concat())
}

fn config(cases: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(1);
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

#[test]
fn split_agrees_with_its_peers_where_they_agree() {
    let quoting = vec(select(&["a", "é", " ", "\n", "'", "\"", "\\", "$", "#"][..]), 0..10);
    let lines = prop_oneof![text(12), quoting.prop_map(|pieces| pieces.concat())];
    proptest!(config(20_000), |(line in lines)| {
        let theirs = shlex::split(&line);
        if theirs == shell_words::split(&line).ok() {
            prop_assert_eq!(split(&line).ok(), theirs);
        }
    });
}

#[test]
fn split_follows_bash_where_its_peers_differ() {
    assert_eq!(split(r"a\").unwrap(), [r"a\"]);
    assert_eq!(split("a \\\n b").unwrap(), ["a", "b"]);
    assert_eq!(split("a \\\n# b").unwrap(), ["a"]);
}

#[test]
fn errors_point_at_their_cause() {
    let place = |error: shword::Error| (error.kind(), error.span().unwrap().range());
    assert_eq!(place(split(r#"é "a" "b'c'"#).unwrap_err()), (ErrorKind::Syntax, 7..8));
    assert_eq!(place(split("a 'b' c'd").unwrap_err()), (ErrorKind::Syntax, 7..8));
    assert_eq!(place(quote("ab\0").unwrap_err()), (ErrorKind::Encoding, 2..3));
    assert!(join(["a", "\0"]).unwrap_err().message().starts_with("word 2 "));
}

#[test]
fn only_what_needs_quotes_gets_them() {
    let line = "./x.sh --a=b,c d=e if user@host:/100% +x";
    assert_eq!(join(line.split(' ')).unwrap(), line);
    assert_eq!(join(["a+=b", "1"]).unwrap(), "'a+=b' 1");
    assert_eq!(join(["1=b"]).unwrap(), "1=b");
    assert_eq!(join([""; 0]).unwrap(), "");
}

#[test]
fn split_reads_back_what_is_joined() {
    proptest!(config(5_000), |(words in vec(text(5), 0..5))| {
        prop_assert_eq!(&split(&join(&words).unwrap()).unwrap(), &words);
        let quoted: Vec<_> = words.iter().map(|word| quote(word).unwrap()).collect();
        prop_assert_eq!(&split(&quoted.join(" ")).unwrap(), &words);
    });
}

/// What `shell` prints for `script`, or `None` if it is not installed.
#[cfg(unix)]
fn output_of(shell: &str, script: &str) -> Option<String> {
    let ran = std::process::Command::new(shell).args(["-c", script]).output();
    let ran = ran.inspect_err(|error| eprintln!("skipped, since {shell} does not start: {error}"));
    Some(String::from_utf8(ran.ok()?.stdout).unwrap())
}

#[cfg(unix)]
#[test]
fn shells_read_back_what_is_joined() {
    proptest!(config(20), |(words in vec(text(5), 200..300))| {
        let script = format!(r"printf '%s\0' {}", join(&words).unwrap());
        for printed in ["bash", "dash"].iter().filter_map(|shell| output_of(shell, &script)) {
            prop_assert_eq!(printed.split_terminator('\0').collect::<Vec<_>>(), words.clone());
        }
    });
}

#[cfg(unix)]
#[test]
fn a_first_word_is_the_name_of_the_command() {
    let reserved = output_of("bash", "compgen -k").unwrap();
    for name in reserved.lines().chain(["a=b", "a+=b", "a[0]=b", "_=", "#"]) {
        let line = join([name, "x"]).unwrap();
        let script = format!(r#"command_not_found_handle() {{ echo "$*"; }}; PATH=/none; {line}"#);
        assert_eq!(output_of("bash", &script).unwrap(), format!("{name} x\n"));
    }
}
