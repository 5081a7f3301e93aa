//! What a disagreement shows, by which a documented difference is recognised.

use regex_lite::Regex;
use shword::Value;
use shword_cases::{Answer, Outcome, Place};

use super::Disagreement;

/// A list with `@`, as it is written in the text.
pub(super) const LIST: &str = r"\$\{?@|\[@\]|\$\{!\w+@\}";

pub(super) fn has(text: &str, pattern: &str) -> bool {
    Regex::new(&format!("(?s){pattern}")).expect("a valid expression").is_match(text)
}

impl Disagreement {
    pub(super) fn text_has(&self, pattern: &str) -> bool {
        has(&String::from_utf8_lossy(&self.case.text), pattern)
    }

    /// Looks in the setup and the text, as a table has them.
    pub(super) fn row_has(&self, pattern: &str) -> bool {
        has(&self.case.to_line(), pattern)
    }

    /// Whether the text holds a list with `@`, or a value names one.
    pub(super) fn has_list(&self) -> bool {
        self.text_has(LIST) || self.row_has(r"='(@|\w\[@\])'")
    }

    /// Whether bash's fields hold `byte` less often than ours.
    pub(super) fn bash_loses(&self, byte: u8) -> bool {
        let count = |outcome: &Outcome| match outcome {
            Outcome::Fields(fields) => {
                Some(fields.iter().flatten().filter(|&&it| it == byte).count())
            }
            _ => None,
        };
        count(&self.bash.outcome).is_some_and(|bash| Some(bash) < count(&self.ours.outcome))
    }

    /// Whether the answers are the same but for spaces, `IFS` and where fields end.
    pub(super) fn differs_only_in_gaps(&self) -> bool {
        let is_kept = |byte: &u8| !b" []'".contains(byte) && !self.ifs().contains(byte);
        let bare = |answer: &Answer| {
            answer
                .to_string()
                .replace("‹n›", " ")
                .replace("‹t›", " ")
                .bytes()
                .filter(is_kept)
                .collect::<Vec<_>>()
        };
        match (&self.case.place, &self.bash.outcome, &self.ours.outcome) {
            (Place::Pattern(subject), Outcome::Matched(_), Outcome::Matched(_)) => {
                !subject.iter().any(is_kept)
            }
            _ => bare(&self.bash) == bare(&self.ours),
        }
    }

    pub(super) fn is_pattern(&self) -> bool {
        matches!(self.case.place, Place::Pattern(_))
    }

    pub(super) fn is_quoted(&self) -> bool {
        self.case.place == Place::HereDoc || self.text_has("\"")
    }

    pub(super) fn has_invalid_value(&self) -> bool {
        self.row_has(r"\\x[89a-f]|‹[89a-f].›")
    }

    pub(super) fn ifs(&self) -> &[u8] {
        match self.case.variables.get("IFS").map(|ifs| &ifs.value) {
            Some(Value::Scalar(ifs)) => ifs,
            _ => b"",
        }
    }
}
