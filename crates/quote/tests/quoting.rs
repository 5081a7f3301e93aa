//! Quoting and its removal, alone.

use shword_quote::{decode_ansi_c, double_quote, quote, unquote};
use shword_word::{Encoding, Field, Locale};

#[test]
fn for_reuse() {
    let line = |text: &[u8]| {
        let mut doubled = Vec::new();
        double_quote(&Locale::C_UTF8, text, &mut doubled);
        format!("{:?} → {} {}\n", Field::new(text), Field::new(&quote(text)), Field::new(&doubled))
    };
    let texts: [&[u8]; 7] = [b"", b"a b", b"it's", b"'", b"$x `y`", b"tab\t", b"\xc3\xa9\xff"];
    insta::assert_snapshot!(texts.map(line).concat());
}

#[test]
fn ansi_c_escapes() {
    let line = |text: &str| {
        let decode = |encoding| decode_ansi_c(text.as_bytes(), encoding);
        let (utf8, bytes) = (decode(Encoding::Utf8), decode(Encoding::Bytes));
        format!("{text} → {:?}, in C {:?}\n", Field::new(&utf8), Field::new(&bytes))
    };
    let texts = [r"\t\e\\\'", r"\101\x42\x{43}", r"\u00e9", r"\cA\c?", r"a\0b", r"\q\x"];
    insta::assert_snapshot!(texts.map(line).concat());
}

#[test]
fn removal_gives_up_at_an_expansion() {
    let unquoted = |text| unquote(&shword_syntax::parse_word(text).unwrap());
    assert_eq!(unquoted(r#"a\ 'b'"\"c""#).as_deref(), Some(&b"a b\"c"[..]));
    assert_eq!(unquoted(r#""$a""#), None);
}
