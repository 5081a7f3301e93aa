//! An inspection as text for people.

use std::io::{self, Write};

use shword::explain::Excerpt;
use shword::inspect::{CommandKind, Hazard, Inspection, Mention, Outcome, Usage, Word};
use shword::{Fields, Span};

use crate::diagnostic::head;

/// The columns that a piece of shell text may take.
const TEXT_COLUMNS: usize = 200;
const MOST_FIELDS: usize = 10;

pub(super) fn write(
    inspection: &Inspection,
    source: &[u8],
    out: &mut impl Write,
) -> io::Result<()> {
    let Inspection { variables, commands, globs, words, .. } = inspection;
    let span_columns = 2 * source.len().to_string().len() + "..".len();
    let mut report = Report { source, span_columns, out };
    report.section("variables", variables, Report::variable)?;
    report.section("commands", commands, |report, command| {
        let note = match command.kind {
            CommandKind::Possible => " (may hide a command)",
            _ => hidden(command.is_hidden),
        };
        let text = head(&command.text, TEXT_COLUMNS);
        report.row(command.span, command.kind.name(), &format!("{text}{note}"))
    })?;
    report.section("globs", globs, |report, glob| match &glob.pattern {
        Some(pattern) => report.row(glob.span, "pattern", &head(pattern, TEXT_COLUMNS)),
        None => report.row(glob.span, "unknown", &report.written(glob.span)),
    })?;
    report.section("words", words, Report::word)
}

struct Report<'a> {
    source: &'a [u8],
    span_columns: usize,
    out: &'a mut dyn Write,
}

impl Report<'_> {
    fn section<T>(
        &mut self,
        title: &str,
        items: &[T],
        row: fn(&mut Self, &T) -> io::Result<()>,
    ) -> io::Result<()> {
        writeln!(self.out, "{title}:{}", if items.is_empty() { " none" } else { "" })?;
        items.iter().try_for_each(|item| row(self, item))
    }

    fn row(&mut self, span: Span, label: &str, text: &str) -> io::Result<()> {
        writeln!(self.out, "  {:1$}  {label:8}  {text}", span.to_string(), self.span_columns)
    }

    fn written(&self, span: Span) -> String {
        head(self.source.get(span.range()).unwrap_or_default(), TEXT_COLUMNS)
    }

    fn variable(&mut self, mention: &Mention) -> io::Result<()> {
        let Mention { name, usage, span, is_hidden, .. } = mention;
        let name = head(name.as_bytes(), TEXT_COLUMNS);
        let text = match usage {
            Usage::Default(operand) if operand.range().is_empty() => format!("{name}, or nothing"),
            Usage::Default(operand) => format!("{name}, or {}", self.written(*operand)),
            _ => format!("{name}{}", hidden(*is_hidden)),
        };
        self.row(*span, usage.name(), &text)
    }

    fn word(&mut self, word: &Word) -> io::Result<()> {
        let (label, detail) = match &word.outcome {
            Outcome::Known(fields) => ("known", format!(" → {}", some_of(fields))),
            Outcome::Fails(error) => ("fails", reason(error.message())),
            Outcome::Unknown(why) => ("unknown", reason(&why.to_string())),
            _ => ("unknown", String::new()),
        };
        self.row(word.span, label, &(self.written(word.span) + &detail))?;
        word.hazards.iter().try_for_each(|&Hazard { span, kind, is_settled, .. }| {
            let state = if is_settled { ", settled" } else { "" };
            self.row(span, "hazard", &format!("{} ({}{state})", self.written(span), kind.name()))
        })
    }
}

fn hidden(is_hidden: bool) -> &'static str {
    if is_hidden { " (hidden in a value)" } else { "" }
}

fn reason(message: &str) -> String {
    format!(" ({})", head(message.as_bytes(), TEXT_COLUMNS))
}

fn some_of(fields: &Fields) -> String {
    let first = fields.iter().take(MOST_FIELDS).map(|field| Excerpt::new(field).to_string());
    let first = first.collect::<Vec<_>>().join(" ");
    match fields.len() {
        0 => "no field".to_owned(),
        1..=MOST_FIELDS => first,
        count => format!("{first} … {} more", count - MOST_FIELDS),
    }
}
