//! The parser alone.

use shword_syntax::{Parser, parse_word};
use shword_word::{Budget, Error, Settings};

fn blame(text: &str, error: &Error) -> String {
    format!("{text} ✗ {error} at {:?}\n", &text[error.span().unwrap().range()])
}

fn parse_each(texts: &[&str]) -> String {
    let line = |text: &&str| match parse_word(text) {
        Ok(word) => format!("{text} → {word}\n"),
        Err(error) => blame(text, &error),
    };
    texts.iter().map(line).collect()
}

#[test]
fn quotes_and_tildes() {
    insta::assert_snapshot!(parse_each(&[
        r#"a\ b'$c'"$d\e""#,
        r#"$'\t'$"x""#,
        "~ann/~",
        "dirs=~:~+/x",
        r#"~"ann""#,
        "it's",
    ]));
}

#[test]
fn parameters() {
    insta::assert_snapshot!(parse_each(&[
        "$name$10${10}$",
        "${#list[@]}${!prefix*}${!list[@]}${!name}",
        "${a:-${b:=c}}",
        r#""${a:-'b' "c"}""#,
        "${a//b/c}${a%%'}'}",
        "${a:i?1:2:n}",
        "${a b}",
        "${a:-${}}",
        "x${a",
    ]));
}

#[test]
fn commands_and_arithmetic() {
    insta::assert_snapshot!(parse_each(&[
        "$(case x in a) echo ')';; esac)",
        "$(cat <<END\n)\nEND\n)",
        "$(echo # )\n)",
        r"`echo \`pwd\``",
        "$(< notes.txt)<(sort)",
        "$((1 + (2)))$[list[$i]]",
        "$((cd /) && pwd)",
        "$(echo",
        "${ echo }; }x${|REPLY=}\n}",
        "${ echo }",
    ]));
}

#[test]
fn word_boundaries() {
    let line = |text: &str| {
        let (settings, mut budget) = (Settings::new(), Budget::default());
        let (mut parser, mut words, mut start) = (Parser::new(&settings, &mut budget), vec![], 0);
        loop {
            match parser.next_word(text.as_bytes(), start) {
                Ok(None) => return format!("{text:?} → {words:?}\n"),
                Ok(Some(word)) => {
                    start = word.span().end;
                    words.push(String::from_utf8_lossy(word.text()).into_owned());
                }
                Err(error) => return blame(text, &error),
            }
        }
    };
    let texts = ["a 'b c'\t${d:- e}", "a#b #c\nd", "a\\\nb $'\\x41'", "a; b", "@(a|b)"];
    insta::assert_snapshot!(texts.map(line).concat());
}
