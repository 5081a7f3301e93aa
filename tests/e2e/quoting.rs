//! `shword split` and `shword quote`.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

use crate::executable::{Run, shword};

#[test]
fn split_prints_words_and_expands_nothing() {
    assert_eq!(shword(&["split", "~ $HOME 'a b'", "é*"]).run().success(), "~\n$HOME\na b\né*\n");
    assert_eq!(shword(&["split", "-0", "--", "-a ''"]).run().success(), "-a\0\0");
}

#[test]
fn an_open_quote_prints_no_word_and_is_pointed_at() {
    let message = shword(&["split", "fine", "größe \"b"]).run().failure(1);
    assert_eq!(message.lines().collect::<Vec<_>>()[1..3], ["  größe \"b", "        ^"]);
}

#[test]
fn quote_takes_all_after_the_first_word_as_words() {
    let printed = shword(&["quote", "ls", "--help", "--", "é é"]).run().success();
    assert_eq!(printed, "ls --help -- 'é é'\n");
    assert_eq!(shword(&["quote", "--", "-h", "--"]).run().success(), "-h --\n");
    assert_eq!(shword(&["quote"]).run().success(), "\n");
}

#[test]
fn bytes_need_not_be_utf8() {
    let run = |args: [&[u8]; 2]| shword(&args.map(OsStr::from_bytes)).run().success();
    assert_eq!(run([b"quote", b"a\xff"]), "'a\\xff'\n");
    assert_eq!(run([b"split", b"\\\xff '\xfe'"]), "\\xff\n\\xfe\n");
}
