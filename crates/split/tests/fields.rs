//! Field splitting alone.

use shword_split::Ifs;
use shword_word::Origin::{Break, Expanded, Literal, Quoted};
use shword_word::{Encoding, Fields, Origin, TaggedText};

#[test]
fn values() {
    let cases = [
        (" \t\n", "  one\ttwo \n"),
        ("", "one two"),
        (":", ":one::two:"),
        (": ", " one : two  :: three "),
        (": ", " :one"),
        (",;", "one,;two"),
        ("\r", "one\r\rtwo"),
        ("é", "oneétwoèthree"),
    ];
    let line = |(ifs, text)| format!("{ifs:?} {text:?} → {:?}\n", Ifs::new(ifs).split_bytes(text));
    insta::assert_snapshot!(cases.map(line).concat());
}

#[test]
fn only_expanded_runs_are_split() {
    let cases: [&[(&str, Origin)]; 6] = [
        &[("a b", Literal), (" c d", Expanded), (" e", Quoted)],
        &[("", Quoted)],
        &[("", Expanded)],
        &[("", Quoted), (" a ", Expanded), ("", Quoted)],
        &[("a", Quoted), (" ", Break), ("", Quoted), (" ", Break), ("b", Quoted)],
        &[("a", Expanded), (" ", Break), (" ", Break), ("b", Expanded)],
    ];
    let line = |runs: &[(&str, Origin)]| {
        let mut text = TaggedText::new();
        runs.iter().for_each(|(bytes, origin)| text.push(bytes.as_bytes(), *origin));
        let fields: Vec<_> = Ifs::default().split(&text).iter().map(ToString::to_string).collect();
        format!("{text} → {fields:?}\n")
    };
    insta::assert_snapshot!(cases.map(line).concat());
}

#[test]
fn in_the_c_locale_each_byte_of_ifs_is_a_delimiter() {
    assert_eq!(
        Ifs::with_encoding("é".as_bytes(), Encoding::Bytes).split_bytes("aéb"),
        ["a", "", "b"]
    );
}

#[test]
fn long_text_splits_alike_wherever_its_blocks_end() {
    let words = ["a", "è€", "😀bc", "", &"long".repeat(40)].repeat(9).join("é");
    for shift in 0..70 {
        let text = format!("{}{words}", "x".repeat(shift));
        assert_eq!(Ifs::new("é").split_bytes(&text), text.split('é').collect::<Fields>());
        let text = text.replace('é', " \t");
        assert_eq!(Ifs::default().split_bytes(&text), text.split_whitespace().collect::<Fields>());
    }
}
