//! The commands of a script as text for people: each as it would be typed, with its real values.

use std::io::{self, Write};

use shword::Span;
use shword::inspect::{
    Access, Assignment, Candidate, Choices, Invocation, Outcome, Reason, Redirection,
};
use shword::quote::quote;

use crate::diagnostic::head;

/// The columns that one value may take.
const VALUE_COLUMNS: usize = 80;
const MOST_FIELDS: usize = 40;
const MOST_CHOICES: usize = 6;

pub(super) fn write(
    invocations: &[Invocation],
    source: &[u8],
    out: &mut impl Write,
) -> io::Result<()> {
    if invocations.is_empty() {
        return writeln!(out, "no commands");
    }
    let newlines: Vec<_> = memchr::memchr_iter(b'\n', source).collect();
    let start = invocations.iter().find_map(|it| it.directories.as_deref());
    let columns = (newlines.len() + 1).to_string().len();
    Page { script: source, newlines, columns, out }.list(invocations, start, 0)
}

struct Page<'p, W> {
    script: &'p [u8],
    newlines: Vec<usize>,
    /// The width of the line numbers.
    columns: usize,
    out: &'p mut W,
}

impl<W: Write> Page<'_, W> {
    /// Writes `invocations`, which stand behind `depth` wrappers. Their directories are shown where
    /// they are not those of the `start`.
    fn list(
        &mut self,
        invocations: &[Invocation],
        start: Option<&[Vec<u8>]>,
        depth: usize,
    ) -> io::Result<()> {
        for invocation in invocations {
            let source = invocation.file.as_ref().map_or(self.script, |file| &file.text);
            let mut line = Line { source, parts: Vec::new(), notes: Vec::new() };
            line.parts.extend((!invocation.piped_from.is_empty()).then(|| "|".to_owned()));
            invocation.assignments.iter().for_each(|it| line.assignment(it));
            invocation
                .arguments
                .iter()
                .for_each(|it| line.add("", (&it.outcome, &it.choices), it.span));
            invocation.redirections.iter().for_each(|it| line.redirection(it));
            let at = invocation.span.start;
            let number = match &invocation.file {
                _ if depth > 0 => String::new(),
                Some(file) => {
                    let number =
                        memchr::memchr_iter(b'\n', file.text.get(..at).unwrap_or_default()).count()
                            + 1;
                    format!("{}:{number}", head(&file.path, VALUE_COLUMNS))
                }
                None => (self.newlines.partition_point(|&newline| newline < at) + 1).to_string(),
            };
            let (columns, indent) = (self.columns, "  ".repeat(depth));
            let (arrow, words) = (if depth > 0 { "→ " } else { "" }, line.parts.join(" "));
            writeln!(
                self.out,
                "{number:>columns$}  {indent}{arrow}{words}{}",
                remark(invocation, start)
            )?;
            line.notes
                .iter()
                .try_for_each(|note| writeln!(self.out, "{:columns$}      {indent}{note}", ""))?;
            self.list(
                invocation.runs.as_deref().unwrap_or_default(),
                invocation.directories.as_deref(),
                depth + 1,
            )?;
        }
        Ok(())
    }
}

/// What follows the words of `invocation`: that it may be anything, or that it has left the `start`.
fn remark(invocation: &Invocation, start: Option<&[Vec<u8>]>) -> String {
    let is_text = |it: &Candidate| matches!(it, Candidate::Text(_));
    let names = invocation.arguments.first().and_then(|it| it.choices.as_ref());
    let is_one_of_a_few =
        names.is_some_and(|all| all.iter().all(|list| list.first().is_some_and(is_text)));
    match invocation.directories.as_deref() {
        _ if invocation.program().is_err() && !is_one_of_a_few => "   (any command)".to_owned(),
        directories if directories == start => String::new(),
        Some(all) => format!("   (in {})", either(all.iter().map(|it| typed(it)))),
        None => "   (in any directory)".to_owned(),
    }
}

/// `a or b`, with only the first few.
fn either(all: impl ExactSizeIterator<Item = String>) -> String {
    let more = all.len().saturating_sub(MOST_CHOICES);
    let shown = all.take(MOST_CHOICES).chain((more > 0).then(|| format!("{more} more")));
    shown.collect::<Vec<_>>().join(" or ")
}

/// What a word may be, unless that says no more than that it is one field.
fn shown(choices: &Choices) -> Option<String> {
    let candidate = |it: &Candidate| match it {
        Candidate::Text(text) => typed(text),
        Candidate::Glob(pattern) => format!("names like {}", head(pattern, VALUE_COLUMNS)),
        Candidate::Parts(parts) => parts
            .iter()
            .take(MOST_FIELDS)
            .map(|it| it.as_deref().map_or("…".to_owned(), typed))
            .collect(),
        _ => "…".to_owned(),
    };
    let list = |list: &Vec<Candidate>| match list
        .iter()
        .take(MOST_FIELDS)
        .map(candidate)
        .collect::<Vec<_>>()
    {
        fields if fields.is_empty() => "nothing".to_owned(),
        fields => fields.join(" "),
    };
    Some(either(choices.iter().map(list))).filter(|it| it != "…")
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
    fn add(&mut self, prefix: &str, (outcome, choices): (&Outcome, &Option<Choices>), span: Span) {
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
            Err(reason) => {
                self.add_unknown(outcome, reason, choices.as_ref().and_then(shown), span)
            }
        }
    }

    fn add_unknown(
        &mut self,
        outcome: &Outcome,
        reason: &Reason,
        choices: Option<String>,
        span: Span,
    ) {
        // What `xargs` adds is written nowhere.
        let text = self.source.get(span.range()).filter(|it| !it.is_empty());
        let written = format!("‹{}›", head(text.unwrap_or("…".as_bytes()), VALUE_COLUMNS));
        let why = if let Outcome::Fails(error) = outcome {
            format!("it fails: {error}")
        } else {
            reason.to_string()
        };
        let why = head(why.as_bytes(), 2 * VALUE_COLUMNS);
        self.notes.push(match choices {
            Some(choices) => format!("{written} is {choices}: {why}"),
            None => format!("{written}: {why}"),
        });
        self.parts.push(written);
    }

    fn assignment(&mut self, it: &Assignment) {
        let is_list = it.is_list && it.value.fields().is_ok();
        let prefix = format!("{}{}{}", it.name, it.operator.text(), if is_list { "(" } else { "" });
        self.add(&prefix, (&it.value, &None), it.span);
        self.parts.last_mut().filter(|_| is_list).into_iter().for_each(|part| part.push(')'));
    }

    fn redirection(&mut self, it: &Redirection) {
        let descriptor = it.descriptor.filter(|&number| number != it.operator.default_descriptor());
        let operator = if it.access == Access::Text { "<<<" } else { it.operator.text() };
        let descriptor = descriptor.map(|number| number.to_string()).unwrap_or_default();
        self.add(&format!("{descriptor}{operator}"), (&it.target, &it.choices), it.span);
    }
}
