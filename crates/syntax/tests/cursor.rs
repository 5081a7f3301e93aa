//! `ScriptCursor`. The places themselves are held to bash in the tests of `shword-template`.

use shword_syntax::ScriptCursor;
use shword_word::{ErrorKind, Result};

/// What is written for `value` after `script`, which comes a byte at a time.
fn inserted(script: &str, value: &str) -> Result<String> {
    let (mut cursor, mut written) = (ScriptCursor::new(), Vec::new());
    script.bytes().for_each(|byte| cursor.advance(&[byte]));
    cursor.insert(value.as_bytes(), &mut written).map(|()| String::from_utf8(written).unwrap())
}

#[test]
fn what_is_still_open_decides_the_quoting() {
    let cases = [
        ("", r"'$'\'''"),
        ("a # it's\nif b; then c \"", r"\$'"),
        ("a \"$(case b in b) c '", r"$'\''"),
        ("a $'", r"$\'"),
        ("[[ a == ", r"'$'\'''"),
        ("a=(b\n", r#"'$'"'"''"#),
        ("a <<E\nb\n", r"\$'"),
        ("a $(b <<'E'\n", "$'"),
        ("a <<E\nE\n# ", "$'"),
    ];
    for (script, expected) in cases {
        assert_eq!(inserted(script, "$'").as_deref(), Ok(expected), "{script}");
    }
}

#[test]
fn a_value_is_refused_if_what_follows_could_let_it_out() {
    let cases =
        [("a $(b <<E\n", "E c"), ("a <<E\n", "b\nE"), ("a `", "b c"), ("((", "b"), ("a \\", "b")];
    for (script, value) in cases {
        assert_eq!(inserted(script, value).unwrap_err().kind(), ErrorKind::Unsupported, "{script}");
    }
}

#[test]
fn a_refusal_changes_neither_the_script_nor_the_cursor() {
    let (mut cursor, mut script) = (ScriptCursor::new(), b"a <<E\n".to_vec());
    cursor.advance(&script);
    cursor.insert(b"E\n", &mut script).unwrap_err();
    cursor.insert(b"$b", &mut script).unwrap();
    assert_eq!(script, b"a <<E\n\\$b");
}
