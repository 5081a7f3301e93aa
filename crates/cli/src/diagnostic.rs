//! Messages for people: what is wrong, the text with a caret under the cause, and what to do.

use std::fmt;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use bstr::ByteSlice;
use serde_json::json;
use shword::{ErrorKind, Place, Span, Warning};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::json::Text;

/// The columns of an excerpt, and how many of them may go to what precedes the cause.
const EXCERPT_COLUMNS: usize = 68;
const LEAD_COLUMNS: usize = 44;

/// A message can quote a value of any size.
const MESSAGE_COLUMNS: usize = 1000;
const MESSAGE_LINES: usize = 20;

/// An error or a warning, ready to print.
#[derive(Debug)]
pub(crate) struct Diagnostic {
    severity: &'static str,
    /// The name that JSON gives the error.
    kind: &'static str,
    message: String,
    /// The cause, in the text of the command line.
    span: Option<Span>,
    /// The cause, in a file.
    file: Option<(PathBuf, Option<Place>)>,
    excerpt: Option<Excerpt>,
    help: String,
}

impl Diagnostic {
    /// An error of the system's.
    pub(crate) fn error(message: impl AsRef<str>) -> Self {
        Self {
            severity: "error",
            kind: ErrorKind::Io.name(),
            message: message.as_ref().to_owned(),
            span: None,
            file: None,
            excerpt: None,
            help: String::new(),
        }
    }

    /// The error `cause`, whose span is in `text`.
    pub(crate) fn in_text(cause: &shword::Error, text: &[u8]) -> Self {
        let diagnostic = Self::error(cause.message()).at(text, cause.span());
        Self { kind: cause.kind().name(), span: cause.span(), ..diagnostic }
            .with_help(cause.help().unwrap_or_default())
    }

    /// The error `cause`, whose span is in the excerpt of `place`.
    pub(crate) fn in_file(file: &Path, place: Option<&Place>, cause: &shword::Error) -> Self {
        let diagnostic = match place {
            Some(place) => Self::error(format!("{}:{place}: {cause}", file.display()))
                .at(&place.excerpt, cause.span()),
            None => Self::error(format!("{}: {cause}", file.display())),
        };
        Self { kind: cause.kind().name(), file: Some((file.into(), place.cloned())), ..diagnostic }
            .with_help(cause.help().unwrap_or_default())
    }

    pub(crate) fn into_warning(self) -> Self {
        Self { severity: "warning", ..self }
    }

    /// Shows the part of `text` around `span`.
    pub(crate) fn at(self, text: &[u8], span: Option<Span>) -> Self {
        Self { excerpt: span.map(|span| Excerpt::new(text, span)), ..self }
    }

    pub(crate) fn with_help(self, help: &str) -> Self {
        // The library knows no flags, and has words of its own for what these do.
        let flags = [
            ("read it as a .env file", "read a .env file with `--env-file`"),
            ("ask for a partial reading", "pass `--partial`"),
            ("let it follow sourced files", "pass `--follow-source`"),
            ("supply its value yourself", "give it a value yourself, as with `-v NAME=VALUE`"),
        ];
        let help =
            flags.iter().fold(help.to_owned(), |help, (words, flag)| help.replace(words, flag));
        Self { help, ..self }
    }

    /// The reply of `--json`: an error as `batch` gives it, with the place if that is in a file.
    pub(crate) fn to_json(&self) -> serde_json::Value {
        let Span { start, end } = self.span.unwrap_or_default();
        let mut error = json!({ "kind": self.kind, "message": self.message, "span": [start, end] });
        if !self.help.is_empty() {
            error["help"] = json!(self.help);
        }
        if let Some((file, place)) = &self.file {
            error["file"] = json!(Text(file.as_os_str().as_encoded_bytes()));
            if let Some(place) = place {
                error["line"] = json!(place.line);
                error["column"] = json!(place.column);
            }
        }
        json!({ "error": error })
    }

    /// Writes to standard error. If that fails, there is nowhere left to say so.
    pub(crate) fn print(&self) {
        let _ = io::stderr().write_all(self.to_string().as_bytes());
    }
}

/// Prints the warnings that expanding `text` gave.
pub(crate) fn print_warnings(warnings: &[Warning], text: &[u8]) {
    for warning in warnings {
        Diagnostic::error(warning.message()).at(text, warning.span()).into_warning().print();
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: ", self.severity)?;
        for line in self.message.split('\n').take(MESSAGE_LINES) {
            writeln!(f, "{}", head(line.as_bytes(), MESSAGE_COLUMNS))?;
        }
        if let Some(Excerpt { line_number, lead, rest, carets }) = &self.excerpt {
            let gutter = line_number.map_or(String::new(), |number| format!("{number} | "));
            writeln!(f, "  {gutter}{lead}{rest}")?;
            writeln!(f, "  {}{}", " ".repeat(gutter.len() + lead.width()), "^".repeat(*carets))?;
        }
        if !self.help.is_empty() {
            writeln!(f, "help: {}", head(self.help.as_bytes(), MESSAGE_COLUMNS))?;
        }
        Ok(())
    }
}

/// The line on which a span starts, cut to fit a terminal.
#[derive(Debug)]
struct Excerpt {
    /// None if the text has only one line.
    line_number: Option<usize>,
    /// What comes before the span.
    lead: String,
    /// The span and what follows it.
    rest: String,
    carets: usize,
}

impl Excerpt {
    fn new(text: &[u8], span: Span) -> Self {
        let (before, after) = text.split_at(span.start.min(text.len()));
        let lead = tail(before.rsplit_str("\n").next().unwrap_or_default(), LEAD_COLUMNS);
        let line = after.lines().next().unwrap_or_default();
        let room = EXCERPT_COLUMNS.saturating_sub(lead.width());
        let cause = &line[..span.range().len().min(line.len())];
        Self {
            line_number: text.contains(&b'\n').then(|| before.find_iter("\n").count() + 1),
            lead,
            rest: head(line, room),
            carets: head(cause, room).width().max(1),
        }
    }
}

/// The start of `text` as it can be shown in `columns`, and `…` if there is more.
pub(crate) fn head(text: &[u8], columns: usize) -> String {
    fit(text.char_indices(), text, columns).concat()
}

/// The end of `text` as it can be shown in `columns`, after `…` if there is more.
fn tail(text: &[u8], columns: usize) -> String {
    fit(text.char_indices().rev(), text, columns).into_iter().rev().collect()
}

fn fit(
    characters: impl Iterator<Item = (usize, usize, char)>,
    text: &[u8],
    columns: usize,
) -> Vec<String> {
    let mut shown = Vec::new();
    let mut used = 0;
    for (start, end, character) in characters {
        let glyph = glyph(character, &text[start..end]);
        // A combining mark takes no room, but a million of them must not all be shown.
        used += glyph.width().max(1);
        if used > columns {
            shown.push("…".to_owned());
            break;
        }
        shown.push(glyph);
    }
    shown
}

/// What stands for one character, so that a stranger's text cannot steer the terminal.
fn glyph(character: char, bytes: &[u8]) -> String {
    let reorders_text = matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    if character == '\t' {
        " ".to_owned()
    } else if character.width().is_none() || reorders_text || !bytes.is_utf8() {
        bytes.escape_ascii().to_string()
    } else {
        character.to_string()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn excerpt(text: &[u8], span: std::ops::Range<usize>) -> String {
        let printed = Diagnostic::error("e").at(text, Some(span.into())).to_string();
        printed.strip_prefix("error: e\n").unwrap().to_owned()
    }

    #[test]
    fn the_caret_is_under_the_cause() {
        let cases: [(&[u8], _, _); 8] = [
            (b"a ${x} b", 2..6, "  a ${x} b\n    ^^^^\n"),
            ("日本 $語".as_bytes(), 7..11, "  日本 $語\n       ^^^\n"),
            ("e\u{301}\t$x".as_bytes(), 4..6, "  e\u{301} $x\n    ^^\n"),
            (b"\xff\x1b$x", 2..4, "  \\xff\\x1b$x\n          ^^\n"),
            (b"a\nb 'c\r\nd", 4..9, "  2 | b 'c\n        ^^\n"),
            (b"ab", 2..2, "  ab\n    ^\n"),
            (b"ab", 7..9, "  ab\n    ^\n"),
            (b"", 0..0, "  \n  ^\n"),
        ];
        for (text, span, expected) in cases {
            assert_eq!(excerpt(text, span), expected);
        }
    }

    #[test]
    fn long_text_is_cut_on_both_sides() {
        let text = format!("{0}${0}", "a".repeat(1 << 20));
        let (lead, rest) = ("a".repeat(44), "a".repeat(22));
        let expected = format!("  …{lead}${rest}…\n  {}^\n", " ".repeat(45));
        assert_eq!(excerpt(text.as_bytes(), 1 << 20..(1 << 20) + 1), expected);
        assert!(Diagnostic::error(&text).to_string().len() < 1100);
    }
}
