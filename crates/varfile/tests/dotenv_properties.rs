//! What holds for any `.env` file.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use shword_pipeline::{Context, Expander};
use shword_varfile::dotenv::{Dialect, Reader};

const SCRAPS: &[&str] = &[
    "\n",
    "\nA=",
    "\nB = ",
    "\nexport C=\"",
    "A",
    "=",
    " ",
    "\t",
    "#",
    "\"",
    "'",
    "\\",
    "$",
    "$A",
    "${",
    "${U:-",
    "${A/",
    "}",
    "{",
    ":",
    "0",
    "n",
    "é",
    "-",
    ".",
];
/// What means the same in a `.env` file and in the value context.
const VALUE_TEXT: &[&str] = &[
    "x",
    "'",
    "\\",
    "{",
    "}",
    "é",
    "${E}",
    "$E.",
    "${U}",
    "${U:-$E.}",
    "${E:+a{b}}",
    "${E^^}",
    "${U:=1}",
    "${E/n/$E}",
    "$1",
    "$(a)",
];

fn dialects() -> impl Strategy<Value = Dialect> {
    select(vec![Dialect::Standard, Dialect::Compose, Dialect::Literal, Dialect::Node])
}

fn text_of(pieces: &'static [&str]) -> impl Strategy<Value = String> {
    vec(select(pieces), 0..16).prop_map(|pieces| pieces.concat())
}

fn environment() -> Expander<'static> {
    Expander::new().variables([("E", "env")])
}

/// The pairs and the warnings, or the error.
fn outcome(dialect: Dialect, bytes: impl AsRef<[u8]>) -> String {
    match Reader::new().dialect(dialect).read_bytes(bytes, &environment()) {
        Ok(file) => format!("{:?} {:?}", file.iter().collect::<Vec<_>>(), file.warnings()),
        Err(error) => error.to_string(),
    }
}

fn value_of_key(dialect: Dialect, text: &str) -> Vec<u8> {
    let file = Reader::new().dialect(dialect).read_bytes(text, &environment()).unwrap();
    file.value("KEY").unwrap().to_vec()
}

proptest! {
    #[test]
    fn any_text_can_be_written_in_double_quotes(text in "[^\0]*", dialect in dialects()) {
        prop_assume!(dialect != Dialect::Node);
        let escapes = [("\\", "\\\\"), ("\"", "\\\""), ("$", "\\$"), ("\r", "\\r")];
        let escaped = escapes.iter().fold(text.clone(), |text, (from, to)| text.replace(from, to));
        prop_assert_eq!(value_of_key(dialect, &format!("KEY=\"{escaped}\"")), text.as_bytes());
    }

    #[test]
    fn any_text_can_be_written_as_a_shell_quotes_it(text in "[a'\"\\\\$# \n]*") {
        for apostrophe in [r"'\''", r#"'"'"'"#] {
            let line = format!("KEY='{}'", text.replace('\'', apostrophe));
            prop_assert_eq!(value_of_key(Dialect::Standard, &line), text.as_bytes());
        }
    }

    #[test]
    fn a_password_loses_no_character(password in "[a-z0-9$][a-z0-9$!#%&*()\\\\'\"`~}]*") {
        prop_assert_eq!(value_of_key(Dialect::Standard, &format!("KEY={password}")), password.as_bytes());
    }

    #[test]
    fn references_give_what_the_value_context_gives(text in text_of(VALUE_TEXT)) {
        let expected = environment().expand_as(Context::Value, format!(".{text}")).unwrap();
        let found = value_of_key(Dialect::Standard, &format!("KEY=.{text}"));
        prop_assert_eq!(found, expected.into_fields().into_bytes());
    }

    #[test]
    fn the_way_a_file_is_saved_changes_nothing(text in text_of(SCRAPS), dialect in dialects()) {
        let text = format!("A=1\n{text}");
        let clean = outcome(dialect, format!("{text}\n"));
        let windows = format!("\u{feff}{}\r\n", text.replace('\n', "\r\n"));
        let utf16: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
        prop_assert_eq!(&outcome(dialect, &text), &clean);
        prop_assert_eq!(&outcome(dialect, windows), &clean);
        prop_assert_eq!(&outcome(dialect, utf16), &clean);
    }

    #[test]
    fn every_error_has_a_place_and_a_remedy(text in text_of(SCRAPS), dialect in dialects()) {
        if let Err(error) = Reader::new().dialect(dialect).read_bytes(&text, &environment()) {
            prop_assert!(error.place().is_some() && error.cause().help().is_some(), "{error}");
        }
    }
}
