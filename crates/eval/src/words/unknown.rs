//! Results that are not known, and what is still sure of them.

use shword_syntax::{Grammar, Parser, RawWord};
use shword_word::ast::{
    Access, Join, Name, Operator, Parameter, Segment, SegmentKind, Subscript, Word,
};
use shword_word::{Attribute, Error, Fields, Span};

use crate::knowledge::Shape;
use crate::report::{Outcome, Reason};
use crate::run::Shell;

/// A result, or why it is not known.
pub(crate) type Maybe<T> = Result<T, Unknown>;

#[derive(Clone, Debug)]
pub(crate) struct Unknown {
    pub(crate) reason: Reason,
    /// Where in the script the knowledge was lost. For `a=$(date); b=$a`, that is `$(date)` twice.
    pub(crate) span: Span,
    pub(crate) form: Form,
    /// What its first field is sure to begin with: `a=` for `"a=$x"`.
    pub(crate) start: Vec<u8>,
    /// The error, if the expansion is sure to fail.
    pub(crate) failure: Option<Error>,
}

/// What is sure of an unknown result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Form {
    /// One field of digits.
    Number,
    OneField,
    AnyFields,
}

impl Unknown {
    pub(crate) fn new(reason: Reason, span: Span) -> Self {
        Self { reason, span, form: Form::AnyFields, start: Vec::new(), failure: None }
    }

    /// Whether it may be taken for an option: `"$x"` may, and `"a$x"` may not.
    pub(crate) fn may_be_option(&self) -> bool {
        self.form != Form::Number && self.start.first().is_none_or(|first| b"-+".contains(first))
    }

    /// What a variable holds once it is assigned this.
    pub(crate) fn shape(&self) -> Shape {
        if self.form == Form::Number { Shape::Number } else { Shape::Text }
    }
}

pub(crate) fn outcome_of(fields: Maybe<Fields>) -> Outcome {
    match fields {
        Ok(fields) => Outcome::Known(fields),
        Err(Unknown { failure: Some(error), .. }) => Outcome::Fails(error),
        Err(unknown) => Outcome::Unknown(unknown.reason),
    }
}

impl Shell<'_> {
    /// Adds what is sure of `word` whatever its variables hold. With no `grammar` it is an argument.
    pub(super) fn describe(
        &self,
        unknown: &mut Unknown,
        word: &RawWord<'_>,
        grammar: Option<Grammar>,
    ) {
        // The trial has paid for parsing this already.
        let mut budget = self.budget.clone();
        let mut parser = Parser::new(self.trials.settings(), &mut budget);
        let Ok(parsed) = parser.parse(word, grammar.unwrap_or(Grammar::Word)) else { return };
        let is_split_plainly = grammar.is_some()
            || self.knowledge.look_up("IFS").1.is_none() && !self.knowledge.has_own("IFS");
        unknown.form = match &parsed.segments[..] {
            [Segment { kind: SegmentKind::DoubleQuoted(inner), .. }] if self.is_number(inner) => {
                Form::Number
            }
            _ if is_split_plainly && self.is_number(&parsed) => Form::Number,
            _ if grammar.is_some() || is_one_field(&parsed) => Form::OneField,
            _ => Form::AnyFields,
        };
        unknown.start.clear();
        push_fixed_start(&parsed, &mut unknown.start, b"*?[{(+@!");
    }

    fn is_number(&self, word: &Word<'_>) -> bool {
        let [only] = &word.segments[..] else { return false };
        let SegmentKind::Parameter(Parameter { reference, access, operator: None, .. }) =
            &only.kind
        else {
            return matches!(only.kind, SegmentKind::Arithmetic(_));
        };
        match (access, &reference.name) {
            (Access::Length, _) => true,
            (
                Access::Bare | Access::Braced,
                Name::ArgCount | Name::LastStatus | Name::ShellPid | Name::BackgroundPid,
            ) => true,
            (Access::Bare | Access::Braced, Name::Variable(name))
                if reference.subscript.is_none() =>
            {
                let entry = self.knowledge.entry(name);
                entry.shape() == Shape::Number && !entry.variable.attributes.has(Attribute::Nameref)
            }
            _ => false,
        }
    }
}

/// Appends the text of `word` up to its first expansion or unquoted byte of `special`, and says
/// whether that was all of it.
fn push_fixed_start(word: &Word<'_>, start: &mut Vec<u8>, special: &[u8]) -> bool {
    word.segments.iter().all(|segment| match &segment.kind {
        SegmentKind::Literal(text) => {
            let fixed = text.iter().take_while(|byte| !special.contains(byte)).count();
            start.extend_from_slice(&text[..fixed]);
            fixed == text.len()
        }
        SegmentKind::Quoted(text) => {
            start.extend_from_slice(text);
            true
        }
        SegmentKind::DoubleQuoted(inner) => push_fixed_start(inner, start, b""),
        _ => false,
    })
}

fn is_one_field(word: &Word<'_>) -> bool {
    word.segments.iter().all(|segment| match &segment.kind {
        SegmentKind::Literal(text) => !text.iter().any(|byte| b"*?[{(".contains(byte)),
        SegmentKind::Quoted(_) | SegmentKind::Tilde(_) | SegmentKind::Process(..) => true,
        SegmentKind::DoubleQuoted(inner) => !may_hold_a_list(inner),
        _ => false,
    })
}

/// Whether `word` can be several fields even in double quotes, as `"$@"` is.
fn may_hold_a_list(word: &Word<'_>) -> bool {
    word.segments.iter().any(|segment| {
        let SegmentKind::Parameter(Parameter { reference, access, operator, .. }) = &segment.kind
        else {
            return false;
        };
        let is_list = reference.name == Name::Args(Join::At)
            || matches!(reference.subscript.as_deref(), Some(Subscript::All(Join::At)));
        is_list && *access != Access::Length
            || matches!(access, Access::Indirect | Access::Names(Join::At))
            || matches!(operator.as_deref(), Some(Operator::Test { word, .. }) if may_hold_a_list(word))
    })
}
