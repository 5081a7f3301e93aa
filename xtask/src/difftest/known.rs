//! The differences from bash that docs/differences.md describes.
//!
//! Only shrunk cases come here, so whatever a case still holds is needed for the disagreement.

use shword::{Value, Variable};
use shword_cases::{Outcome, Place};

use super::Disagreement;
use super::signs::{LIST, has};

/// A documented difference.
struct Known {
    /// Its heading in docs/differences.md.
    heading: &'static str,
    /// Whether a disagreement is this one. Keep it narrow: what it covers goes unseen.
    covers: fn(&Disagreement) -> bool,
}

const KNOWN: &[Known] = &[
    Known {
        heading: "The bytes 0x01 and 0x7f in the input",
        covers: |it| {
            it.row_has(r"\\x01|\\x7f") || it.text_has(r"[\x01\x7f]|\$'.*\\(0*1|177|c[aA?])")
        },
    },
    Known {
        heading: "The bytes 0x01 and 0x7f in bash's answer",
        covers: |it| has(&it.bash.to_string(), r"‹01›|‹7f›|\\x01|\\x7f") && it.row_has(r"@|\*"),
    },
    Known {
        heading: "The mark of empty quotes",
        covers: |it| {
            let is_beside_star = it.is_quoted() && it.has_list() && it.text_has(r"\*\]?[^}\]]");
            let is_edited = it.text_has(r#"".*\$\{\d[#%/^,~:@]"#)
                || it.is_pattern() && it.text_has(r#"".*\$\{.*[#%/^,~:@=]|\$\{.*[-+]~"#);
            (is_beside_star || is_edited || it.text_has(r#"\$\{.*[-+].*(''|"")"#))
                && match (&it.bash.outcome, &it.ours.outcome) {
                    (Outcome::Matched(false), Outcome::Matched(true)) => true,
                    (Outcome::Fields(bash), Outcome::Fields(ours)) => {
                        bash.len() < ours.len() && bash.concat() == ours.concat()
                    }
                    _ => false,
                }
        },
    },
    Known {
        heading: "A change of case in invalid UTF-8",
        covers: |it| it.has_invalid_value() && it.text_has(r"\$\{.*([~^,]|@[UuL])"),
    },
    Known {
        heading: "An IFS outside ASCII",
        covers: |it| {
            !it.ifs().is_ascii()
                && it.case.locale != "C"
                && (it.has_invalid_value() || has(&it.bash.to_string(), "‹[89a-f].›"))
        },
    },
    Known {
        heading: "Quoted text beside a list",
        covers: |it| {
            let unprotected = |byte: &u8| br#":=~<>["'\"#.contains(byte) && it.ifs().contains(byte);
            let has_number = it.ifs().iter().any(|byte| b"-0123456789".contains(byte))
                && it.text_has(r"\$(\(\(|\[|\{?[#?])");
            it.is_quoted()
                && it.has_list()
                && it.ifs().iter().chain(b" ").any(|&byte| it.bash_loses(byte))
                && (it.text_has(r"\\ ") || has_number || it.case.text.iter().any(unprotected))
        },
    },
    Known {
        heading: "Spaces that bash makes up, under an odd IFS",
        covers: |it| {
            let has_two_lists = it.text_has(r"\*\]\}.*\$\{?[@*]|\$\{?[@*].*\*\]\}")
                || it.has_list() && it.text_has(r"\$\{?\*|\[\*\]");
            let edits_arguments = it.row_has("='[@*]'") && it.text_has(r"\$\{!\w+[#%:@]");
            let edits_star = it.case.place != Place::Words
                && it.text_has(r"\$\{.*[-+].*\$\{(\*/|(\*|\w\[\*\])@)|\$\{\*/.*/.*\$");
            it.row_has("IFS=(;| ⇒)") && (has_two_lists || edits_arguments || edits_star)
                || it.row_has("IFS=") && it.text_has(r"(@|@\])@[Aa]\}")
        },
    },
    Known {
        heading: "A list in a replacement inside a quoted operand",
        covers: |it| {
            let outer = r#"\$\{.*([-+=]|[#%/].*")"#;
            it.is_quoted()
                && it.text_has(&format!(r"{outer}.*\$\{{.*/.*/.*({LIST}|\$\{{!)"))
                && it.has_list()
        },
    },
    Known {
        heading: "Two lists in a here-document",
        covers: |it| it.case.place == Place::HereDoc && it.has_list() && it.row_has(r"\*"),
    },
    Known {
        heading: "A wildcard that is in IFS",
        covers: |it| {
            let is_wildcard = |byte| b"*?[".contains(byte) && it.case.text.contains(byte);
            it.ifs().iter().any(is_wildcard) && it.row_has("files |nullglob|failglob")
        },
    },
    Known {
        heading: "An expansion that assigns to its own variable",
        covers: |it| {
            let is_read = |name| {
                it.text_has(&format!(r"\$\{{[!#]?{name}[\[:#%/^,~]"))
                    || it.row_has(&format!(r"='?{name}\b.*⇒.*\$\{{(!\w|r)[\[:#%/^,~]"))
            };
            // Assigning the same value again changes nothing that the answers show.
            let is_reassigned = |name: &&String| it.text_has(&format!(r"\$\{{.*[{{:\[]{name}:?="));
            let reassigned = it.case.variables.keys().filter(is_reassigned);
            it.bash.assigned.keys().chain(it.ours.assigned.keys()).chain(reassigned).any(is_read)
                && it.bash.outcome != it.ours.outcome
        },
    },
    Known {
        heading: "A subscript with a side effect",
        covers: |it| {
            it.bash.assigned != it.ours.assigned
                && it.row_has(r"\w\[[^⇒;}]*(\+\+|--|=)[^⇒;}]*\]|=\w\+\+.*\w\[")
                && it.text_has(
                    r"\$\{!\w+[#%/^,~:@]|\]@[Aa]\}|\]([-+*/%&|^<>]+=|\+\+|--)|(\+\+|--)\w\[",
                )
        },
    },
    Known {
        heading: "A backslash at the end of a value",
        covers: |it| {
            (it.row_has(r"\\'.*⇒.*⇒") || it.text_has(r"(echo|printf) .*\\"))
                && (it.text_has(r#"[$`].*["'\\][*?\[]|\*\*/\$"#)
                    || it.text_has(r#"[$`].*"\$"#) && it.row_has(r"='[*?\[]"))
                && it.row_has("files |nullglob|failglob|globstar")
        },
    },
    Known {
        heading: "A nameref to an array or an element",
        covers: |it| {
            let edits_name = it.text_has(r"\$\{!r[#%/^,~:@]")
                && (it.row_has("nounset") || it.text_has(r"\$\{!r(:|@[^UuLQEPKk]|.*\$)"));
            it.row_has(r"declare -n r='\w\[[@*]\]'") && it.text_has(r"\$\{")
                || it.row_has(r"declare -n r='\w\[") && it.text_has(r"\$\{r:?=")
                || it.row_has("declare -n r=") && edits_name
        },
    },
    Known {
        heading: "Text that is read as a list in an operand",
        covers: |it| {
            let outer = if it.is_pattern() { "" } else { r"\$\{.*" };
            let is_read = |(name, variable): (&String, &Variable<'_>)| {
                matches!(variable.value, Value::Scalar(_))
                    && it.text_has(&format!(r"{outer}\$\{{{name}\[[@*]\][^}}]"))
            };
            (it.is_quoted() || it.row_has("IFS=")) && it.case.variables.iter().any(is_read)
        },
    },
    Known { heading: "An expansion between two tildes", covers: |it| it.text_has(r"=~.*[$`].*=~") },
    Known {
        heading: "An IFS that is assigned in the word",
        covers: |it| it.bash.assigned.contains_key("IFS") && it.text_has(r".\$\{IFS:?="),
    },
    Known {
        heading: "A huge number of arguments",
        covers: |it| it.text_has(r"\$\{(!\w|[@*]):.*:") && it.row_has(r"\d{19}"),
    },
    Known { heading: "A backslash at the end of the text", covers: |it| it.text_has(r"\n.*\\$") },
    Known {
        heading: "Braces",
        covers: |it| it.ours.message.starts_with("limit") && it.text_has(r"\d{9}\.\.|\.\.-?\d{9}"),
    },
    Known { heading: "Patterns", covers: |it| it.text_has(r"\[=.=\]\]") },
    Known {
        heading: "A NUL escape inside double quotes",
        covers: |it| it.text_has(r#"".*\$\{.*\$'.*\\(0|400|x0|c[ @`])"#),
    },
    Known {
        heading: "A pattern in a here-document",
        covers: |it| {
            let has = |part| it.text_has(&format!(r"\$\{{.*[#%/^,:].*{part}"));
            it.case.place == Place::HereDoc
                && (it.bash.outcome == Outcome::Error && has(r"\$\(")
                    || has(r#"".*\\""#)
                    || has(r#"\$\{.*\$'.*["'}\\*?].*'"#))
        },
    },
    Known {
        heading: "A bad substitution inside another",
        covers: |it| {
            [&it.bash, &it.ours].iter().any(|answer| answer.outcome == Outcome::Error)
                && it.text_has(r"\$\{.*\$\{[^\w!#@*?$-]")
        },
    },
    Known {
        heading: "The gaps of a list in an operand or a pattern",
        covers: |it| {
            let list = r"\$\{?[@*]|\[[@*]\]|\$\{!";
            let is_inside =
                it.is_pattern() && it.text_has(list) || it.text_has(&format!(r"\$\{{.+({list})"));
            let is_deep = it.text_has(&format!(r"\$\{{.+\$\{{.+({list})"));
            (it.row_has("IFS=") && is_inside || is_deep) && it.differs_only_in_gaps()
        },
    },
    Known {
        heading: "What bash 5.3 added",
        covers: |it| it.bash.outcome == Outcome::Error && it.text_has(r"\$\{[ \t\n|]"),
    },
    Known {
        heading: "Operators in an assignment or a pattern",
        covers: |it| {
            matches!(it.case.place, Place::Assignment | Place::Pattern(_))
                && it.bash.outcome == Outcome::Error
                && it.text_has(r"\$\(\(.*\$[{\[][^(]*\).*\)\)")
        },
    },
];

/// The heading of the documented difference that explains `disagreement`.
pub(super) fn explain(disagreement: &Disagreement) -> Option<&'static str> {
    let covers = |known: &&Known| (known.covers)(disagreement);
    let is_ours = disagreement.ours.outcome == Outcome::Panic;
    KNOWN.iter().find(covers).filter(|_| !is_ours).map(|known| known.heading)
}

#[test]
fn each_filter_has_its_heading_in_the_page() {
    let page = shword_cases::repository().join("docs/differences.md");
    let page = std::fs::read_to_string(page).unwrap().replace('`', "");
    for Known { heading, .. } in KNOWN {
        assert!(page.contains(&format!("## {heading}\n")), "{heading}");
    }
}
