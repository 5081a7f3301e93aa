//! An inspection as `shword inspect --json` prints it, for any format of serde.
//!
//! Each item is made as it is written, since there may be a million.

// `object!` names the type of each field after the field.
#![allow(non_camel_case_types)]

use base64::prelude::{BASE64_STANDARD, Engine};
use serde::{Serialize, Serializer};
use shword_word::{Error, Field, Fields, Span};

use crate::{
    Assignment, Candidate, Choices, Command, Glob, Hazard, Inspection, Invocation, Mention,
    Outcome, Reason, Redirection, Usage, Word,
};

/// An inspection with the text that it is about.
#[derive(Clone, Copy, Debug)]
pub struct Report<'a> {
    inspection: &'a Inspection,
    source: &'a [u8],
    has_invocations: bool,
}

impl<'a> Report<'a> {
    /// The report on the words of `source`, which has four lists.
    pub fn of_words(inspection: &'a Inspection, source: &'a [u8]) -> Self {
        Self { inspection, source, has_invocations: false }
    }

    /// The report on the script `source`, which also has `invocations`.
    pub fn of_script(inspection: &'a Inspection, source: &'a [u8]) -> Self {
        Self { inspection, source, has_invocations: true }
    }
}

/// Bytes: a string if they are UTF-8, and otherwise `{"base64":"…"}`. A format that is not
/// [human-readable](Serializer::is_human_readable) gets them as bytes.
#[derive(Clone, Copy, Debug)]
pub struct Text<'a>(pub &'a [u8]);

impl Serialize for Text<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match std::str::from_utf8(self.0) {
            Ok(text) => serializer.serialize_str(text),
            Err(_) if !serializer.is_human_readable() => serializer.serialize_bytes(self.0),
            Err(_) => serializer.collect_map([("base64", BASE64_STANDARD.encode(self.0))]),
        }
    }
}

/// An error or a warning: `kind`, `message`, `span` and `help`.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Problem<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    kind: Option<&'a str>,
    message: &'a str,
    span: [usize; 2],
    #[serde(skip_serializing_if = "Option::is_none")]
    help: Option<&'a str>,
}

impl<'a> Problem<'a> {
    /// A problem with no help. A warning has no `kind`.
    pub fn new(kind: Option<&'a str>, message: &'a str, span: Option<Span>) -> Self {
        Self { kind, message, span: pair(span.unwrap_or_default()), help: None }
    }

    /// All of `error`.
    pub fn error(error: &'a Error) -> Self {
        let problem = Self::new(Some(error.kind().name()), error.message(), error.span());
        Self { help: error.help(), ..problem }
    }
}

/// Makes a struct of these fields on the spot. A field after the `;` is left out if it is `None`.
macro_rules! object {
    ($($name:ident: $value:expr),* $(; $($optional:ident: $maybe:expr),*)?) => {{
        #[derive(Serialize)]
        struct Object<$($name,)* $($($optional,)*)?> {
            $($name: $name,)*
            $($(#[serde(skip_serializing_if = "Option::is_none")] $optional: Option<$optional>,)*)?
        }
        Object { $($name: $value,)* $($($optional: $maybe,)*)? }
    }};
}

impl Serialize for Report<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Inspection { variables, commands, globs, words, invocations, .. } = self.inspection;
        let invocations = Each(invocations.iter().map(|it| Listed(it, self.source)));
        object! {
            variables: Each(variables.iter().map(|it| self.variable(it))),
            commands: Each(commands.iter().map(command)),
            globs: Each(globs.iter().map(glob)),
            words: Each(words.iter().map(|it| self.word(it)));
            invocations: self.has_invocations.then_some(invocations)
        }
        .serialize(serializer)
    }
}

impl<'a> Report<'a> {
    fn written(self, span: Span) -> Text<'a> {
        Text(self.source.get(span.range()).unwrap_or_default())
    }

    fn variable(self, it: &'a Mention) -> impl Serialize {
        let default = if let Usage::Default(operand) = it.usage { Some(operand) } else { None };
        object! {
            name: &it.name, usage: it.usage.name(), span: pair(it.span), hidden: it.is_hidden;
            default: default.map(|operand| self.written(operand))
        }
    }

    fn word(self, it: &'a Word) -> impl Serialize {
        object! {
            text: self.written(it.span), span: pair(it.span),
            hazards: Each(it.hazards.iter().map(hazard));
            fields: it.outcome.fields().ok().map(list),
            unknown: if let Outcome::Unknown(it) = &it.outcome { Some(reason(it)) } else { None },
            error: match &it.outcome { Outcome::Fails(it) => Some(Problem::error(it)), _ => None }
        }
    }
}

/// An invocation, with the script that it is in. It is a type of its own since it holds others.
struct Listed<'a>(&'a Invocation, &'a [u8]);

impl Serialize for Listed<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(it, script) = *self;
        let source = it.file.as_ref().map_or(script, |file| &file.text);
        let arguments = it.arguments.iter().map(move |argument| {
            let fields = argument.outcome.fields();
            object! {
                text: Text(source.get(argument.span.range()).unwrap_or_default()),
                span: pair(argument.span),
                fields: fields.ok().map(list), choices: argument.choices.as_ref().map(choices);
                unknown: fields.err().map(reason)
            }
        });
        let unknown = it.arguments.iter().find_map(|argument| argument.outcome.fields().err());
        let known = it.arguments.iter().filter_map(|argument| argument.outcome.fields().ok());
        object! {
            span: pair(it.span),
            program: it.program().ok().flatten().map(text),
            kind: it.callee.map(crate::Callee::name),
            argv: unknown.is_none().then(|| Each(known.flat_map(Fields::iter).map(text))),
            arguments: Each(arguments),
            assignments: Each(it.assignments.iter().map(assignment)),
            redirections: Each(it.redirections.iter().map(redirection)),
            directories: it.directories.as_ref().map(|all| Each(all.iter().map(|it| Text(it)))),
            runs: it.runs.as_ref().map(|runs| Each(runs.iter().map(move |it| Listed(it, script)))),
            piped_from: &it.piped_from,
            file: it.file.as_ref().map(|file| Text(&file.path));
            unknown: unknown.map(reason)
        }
        .serialize(serializer)
    }
}

fn choices(all: &Choices) -> impl Serialize {
    Each(all.iter().map(|list| Each(list.iter().map(candidate))))
}

fn candidate(it: &Candidate) -> impl Serialize {
    #[derive(Serialize)]
    #[serde(untagged)]
    enum Field<'a, P> {
        Text(Text<'a>),
        Glob { glob: Text<'a> },
        Parts { parts: P },
    }
    let parts = match it {
        Candidate::Text(text) => return Field::Text(Text(text)),
        Candidate::Glob(pattern) => return Field::Glob { glob: Text(pattern) },
        Candidate::Parts(parts) => &parts[..],
        _ => &[None],
    };
    Field::Parts { parts: Each(parts.iter().map(|part| part.as_deref().map(Text))) }
}

fn assignment(it: &Assignment) -> impl Serialize {
    #[derive(Serialize)]
    #[serde(untagged)]
    enum Value<T, L> {
        Text(T),
        List(L),
    }
    let fields = it.value.fields();
    let value =
        |fields| if it.is_list { Value::List(list(fields)) } else { Value::Text(only(fields)) };
    object! {
        span: pair(it.span), name: &it.name, operator: it.operator.text(),
        value: fields.ok().map(value);
        unknown: fields.err().map(reason)
    }
}

fn redirection(it: &Redirection) -> impl Serialize {
    let target = it.target.fields();
    object! {
        span: pair(it.span), operator: it.operator.text(), descriptor: it.descriptor,
        target: target.ok().and_then(only), access: it.access.name(),
        choices: it.choices.as_ref().map(choices);
        unknown: target.err().map(reason)
    }
}

fn command(it: &Command) -> impl Serialize {
    object! {
        kind: it.kind.name(), text: Text(&it.text), span: pair(it.span), hidden: it.is_hidden
    }
}

fn glob(it: &Glob) -> impl Serialize {
    object! { pattern: it.pattern.as_deref().map(Text), span: pair(it.span) }
}

fn hazard(it: &Hazard) -> impl Serialize {
    object! { kind: it.kind.name(), span: pair(it.span), settled: it.is_settled }
}

fn reason(it: &Reason) -> impl Serialize {
    object! { kind: it.name(), message: it.to_string() }
}

fn text(field: Field<'_>) -> Text<'_> {
    Text(field.as_bytes())
}

fn only(fields: &Fields) -> Option<Text<'_>> {
    fields.get(0).map(text)
}

fn list(fields: &Fields) -> impl Serialize {
    Each(fields.iter().map(text))
}

fn pair(span: Span) -> [usize; 2] {
    [span.start, span.end]
}

/// A list whose items are made as they are written.
struct Each<I>(I);

impl<I: Iterator<Item: Serialize> + Clone> Serialize for Each<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.clone())
    }
}
