//! The job of listing the variables that a template needs.

use std::collections::HashSet;

use shword_word::ast::{
    Access, Condition, Name, Operator, Parameter, SegmentKind, Subscript, Word,
};
use shword_word::{Result, Span, is_name, is_name_byte};

use crate::Diagnostic;
use crate::delimit::Reference;
use crate::input::Input;
use crate::output::Piece;
use crate::pass::{Job, Reuse, Surroundings};
use crate::renderer::Rules;

/// The variables that a template refers to, in any branch.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Listing {
    /// In the order of the template. A variable comes once for each way in which it is used.
    pub mentions: Vec<Mention>,
    /// The references that are never closed, and so are text.
    pub warnings: Vec<Diagnostic>,
}

/// The first place where a variable is used in some way.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mention {
    /// The variable.
    pub name: String,
    /// How it is used.
    pub usage: Usage,
    /// The line, from 1.
    pub line: u64,
    /// The column, from 1, in characters.
    pub column: u64,
}

/// How a template uses a variable.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Usage {
    /// `$NAME`, or any operator but those below.
    Read,
    /// `${NAME:-text}` or `${NAME:=text}`, with the text as it is written.
    Default(Vec<u8>),
    /// `${NAME:?}`.
    Required,
}

impl Usage {
    /// The usage's name in JSON, such as `default`.
    pub const fn name(&self) -> &'static str {
        match self {
            Self::Read => "read",
            Self::Default(_) => "default",
            Self::Required => "required",
        }
    }
}

pub(crate) struct Lister<'l> {
    rules: &'l Rules,
    known: HashSet<(String, Usage)>,
    pub(crate) mentions: Vec<Mention>,
}

impl Job for Lister<'_> {
    fn take(&mut self, reference: &Reference<'_>, at: Surroundings<'_, '_>) -> Result<Reuse> {
        self.word(&reference.word, at.input);
        Ok(Reuse::Yes(Piece::Text, Vec::new()))
    }
}

impl<'l> Lister<'l> {
    pub(crate) fn new(rules: &'l Rules) -> Self {
        Self { rules, known: HashSet::new(), mentions: Vec::new() }
    }

    fn word(&mut self, word: &Word<'_>, input: &Input<'_>) {
        for segment in &word.segments {
            match &segment.kind {
                SegmentKind::Parameter(parameter) if self.rules.expands(parameter) => {
                    self.parameter(parameter, segment.span, input);
                }
                SegmentKind::DoubleQuoted(inner) | SegmentKind::Subscript(inner) => {
                    self.word(inner, input);
                }
                SegmentKind::Arithmetic(expression) if self.rules.is_here_doc() => {
                    self.arithmetic(expression, input);
                }
                _ => {}
            }
        }
    }

    fn parameter(&mut self, parameter: &Parameter<'_>, span: Span, input: &Input<'_>) {
        let operator = parameter.operator.as_deref();
        let usage = match operator {
            _ if parameter.access == Access::Indirect => Usage::Read,
            Some(Operator::Test { condition: Condition::Require, .. }) => Usage::Required,
            Some(Operator::Test {
                condition: Condition::Default | Condition::Assign,
                word,
                ..
            }) => Usage::Default(input.pending()[word.span.range()].to_vec()),
            _ => Usage::Read,
        };
        match (&parameter.reference.name, parameter.access) {
            (_, Access::Names(_)) => {}
            (Name::Variable(name), _) => self.mention(name, usage, span.start, input),
            _ => {}
        }
        if let Some(Subscript::Element { index, .. }) = parameter.reference.subscript.as_deref() {
            // A bare name here may be the key of an associative array, so it is not listed.
            self.word(index, input);
        }
        match operator {
            Some(Operator::Test { word, .. }) => self.word(word, input),
            Some(Operator::Trim { pattern, .. } | Operator::Case { pattern, .. }) => {
                self.word(pattern, input);
            }
            Some(Operator::Replace { pattern, replacement, .. }) => {
                self.word(pattern, input);
                self.word(replacement, input);
            }
            // A bare name here is most often a default that lacks its dash.
            Some(Operator::Slice { offset, length }) => {
                [offset].into_iter().chain(length).for_each(|word| self.word(word, input));
            }
            _ => {}
        }
    }

    /// In `$((N + 1))`, a name needs no `$`.
    fn arithmetic(&mut self, expression: &Word<'_>, input: &Input<'_>) {
        for segment in &expression.segments {
            let SegmentKind::Literal(text) = &segment.kind else { continue };
            let mut at = segment.span.start;
            // The `ff` of `16#ff` is part of a number.
            for token in text.split(|&byte| !is_name_byte(byte) && byte != b'#') {
                if is_name(token) {
                    self.mention(&String::from_utf8_lossy(token), Usage::Read, at, input);
                }
                at += token.len() + 1;
            }
        }
        self.word(expression, input);
    }

    fn mention(&mut self, name: &str, usage: Usage, at: usize, input: &Input<'_>) {
        if self.known.insert((name.to_owned(), usage.clone())) {
            let (line, column) = input.line_and_column(at);
            self.mentions.push(Mention { name: name.to_owned(), usage, line, column });
        }
    }
}
