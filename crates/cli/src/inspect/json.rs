//! An inspection as JSON. Each item is made as it is written, since there may be a million.

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};
use serde_json::{Value, json};
use shword::inspect::{Command, Glob, Hazard, Inspection, Mention, Outcome, Usage, Word};
use shword::{Fields, Span};

use crate::json::{Problem, Text};

pub(super) struct Report<'a> {
    inspection: &'a Inspection,
    source: &'a [u8],
}

impl<'a> Report<'a> {
    pub(super) fn new(inspection: &'a Inspection, source: &'a [u8]) -> Self {
        Self { inspection, source }
    }

    fn written(&self, span: Span) -> Text<'a> {
        Text(self.source.get(span.range()).unwrap_or_default())
    }

    fn variable(&self, mention: &Mention) -> Value {
        let Mention { name, usage, span, is_hidden, .. } = mention;
        let mut value = json!({ "name": name, "usage": usage.name(), "span": pair(*span), "hidden": is_hidden });
        if let Usage::Default(operand) = usage {
            value["default"] = json!(self.written(*operand));
        }
        value
    }

    fn word(&self, word: &'a Word) -> WordReport<'a> {
        let verdict = match &word.outcome {
            Outcome::Known(fields) => Verdict::Fields(AllFields(fields)),
            Outcome::Fails(error) => Verdict::Error(Problem::error(error)),
            Outcome::Unknown(reason) => {
                Verdict::Unknown(json!({ "kind": reason.name(), "message": reason.to_string() }))
            }
            _ => Verdict::Unknown(json!({})),
        };
        let hazards = word.hazards.iter().map(hazard).collect();
        WordReport { text: self.written(word.span), span: pair(word.span), verdict, hazards }
    }
}

impl Serialize for Report<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Inspection { variables, commands, globs, words, .. } = self.inspection;
        let mut map = serializer.serialize_map(Some(4))?;
        map.serialize_entry("variables", &Each(variables.iter().map(|it| self.variable(it))))?;
        map.serialize_entry("commands", &Each(commands.iter().map(command)))?;
        map.serialize_entry("globs", &Each(globs.iter().map(glob)))?;
        map.serialize_entry("words", &Each(words.iter().map(|it| self.word(it))))?;
        map.end()
    }
}

#[derive(Serialize)]
struct WordReport<'a> {
    text: Text<'a>,
    span: [usize; 2],
    #[serde(flatten)]
    verdict: Verdict<'a>,
    hazards: Vec<Value>,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum Verdict<'a> {
    Fields(AllFields<'a>),
    Unknown(Value),
    Error(Problem<'a>),
}

struct AllFields<'a>(&'a Fields);

impl Serialize for AllFields<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.iter().map(|field| Text(field.as_bytes())))
    }
}

struct Each<I>(I);

impl<I: Iterator<Item: Serialize> + Clone> Serialize for Each<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.clone())
    }
}

fn command(command: &Command) -> Value {
    let Command { kind, text, span, is_hidden, .. } = command;
    json!({ "kind": kind.name(), "text": Text(text), "span": pair(*span), "hidden": is_hidden })
}

fn glob(glob: &Glob) -> Value {
    json!({ "pattern": glob.pattern.as_deref().map(Text), "span": pair(glob.span) })
}

fn hazard(hazard: &Hazard) -> Value {
    json!({ "kind": hazard.kind.name(), "span": pair(hazard.span), "settled": hazard.is_settled })
}

fn pair(span: Span) -> [usize; 2] {
    [span.start, span.end]
}
