//! The commands of a script as text for people: each as it would be typed, with its real values.

use std::io::{self, Write};

use shword::Span;
use shword::inspect::{Access, Assignment, Invocation, Outcome, Reason, Redirection};
use shword::quote::quote;

use crate::diagnostic::head;

/// The columns that one value may take.
const VALUE_COLUMNS: usize = 80;
const MOST_FIELDS: usize = 40;

pub(super) fn write(
    invocations: &[Invocation],
    source: &[u8],
    out: &mut impl Write,
) -> io::Result<()> {
    if invocations.is_empty() {
        return writeln!(out, "no commands");
    }
    let newlines: Vec<_> =
        source.iter().enumerate().filter(|it| *it.1 == b'\n').map(|it| it.0).collect();
    let columns = (newlines.len() + 1).to_string().len();
    for invocation in invocations {
        let number = newlines.partition_point(|&newline| newline < invocation.span.start) + 1;
        let mut line = Line { source, parts: Vec::new(), notes: Vec::new() };
        invocation.assignments.iter().for_each(|it| line.assignment(it));
        invocation.arguments.iter().for_each(|it| line.add("", &it.outcome, it.span));
        invocation.redirections.iter().for_each(|it| line.redirection(it));
        let note = if invocation.program().is_err() { "   (any command)" } else { "" };
        writeln!(out, "{number:>columns$}  {}{note}", line.parts.join(" "))?;
        line.notes.iter().try_for_each(|note| writeln!(out, "{:columns$}      {note}", ""))?;
    }
    Ok(())
}

/// `value` as it would be typed: in quotes only if it needs them.
fn typed(value: &[u8]) -> String {
    let is_plain = |byte: &u8| byte.is_ascii_alphanumeric() || b"%+,-./:=@_".contains(byte);
    let needs_no_quotes =
        !value.is_empty() && value.iter().all(is_plain) || matches!(value, b"[" | b"]");
    head(&if needs_no_quotes { value.to_vec() } else { quote(value) }, VALUE_COLUMNS)
}

/// One command, and below it why some of its parts are not known.
struct Line<'s> {
    source: &'s [u8],
    parts: Vec<String>,
    notes: Vec<String>,
}

impl Line<'_> {
    /// Adds the fields of `outcome` after `prefix`, or else what is written at `span`.
    fn add(&mut self, prefix: &str, outcome: &Outcome, span: Span) {
        match outcome.fields() {
            Ok(fields) if fields.is_empty() && prefix.is_empty() => {}
            Ok(fields) => {
                let mut shown: Vec<_> =
                    fields.iter().take(MOST_FIELDS).map(|it| typed(it.as_bytes())).collect();
                if fields.len() > MOST_FIELDS {
                    shown.push(format!("… {} more", fields.len() - MOST_FIELDS));
                }
                self.parts.push(format!("{prefix}{}", shown.join(" ")));
            }
            Err(reason) => self.add_unknown(outcome, reason, span),
        }
    }

    fn add_unknown(&mut self, outcome: &Outcome, reason: &Reason, span: Span) {
        let written =
            format!("‹{}›", head(self.source.get(span.range()).unwrap_or_default(), VALUE_COLUMNS));
        let why = if let Outcome::Fails(error) = outcome {
            format!("it fails: {error}")
        } else {
            reason.to_string()
        };
        self.notes.push(format!("{written}: {}", head(why.as_bytes(), 2 * VALUE_COLUMNS)));
        self.parts.push(written);
    }

    fn assignment(&mut self, it: &Assignment) {
        let is_list = it.is_list && it.value.fields().is_ok();
        let prefix = format!("{}{}{}", it.name, it.operator.text(), if is_list { "(" } else { "" });
        self.add(&prefix, &it.value, it.span);
        self.parts.last_mut().filter(|_| is_list).into_iter().for_each(|part| part.push(')'));
    }

    fn redirection(&mut self, it: &Redirection) {
        let descriptor = it.descriptor.filter(|&number| number != it.operator.default_descriptor());
        let operator = if it.access == Access::Text { "<<<" } else { it.operator.text() };
        let descriptor = descriptor.map(|number| number.to_string()).unwrap_or_default();
        self.add(&format!("{descriptor}{operator}"), &it.target, it.span);
    }
}
