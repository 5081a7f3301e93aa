//! Expands the words of a script, as far as they are known.

mod attempt;
mod conditions;
mod inspect;
mod simple;
mod unknown;

use shword_pipeline::Context;
use shword_syntax::script::Role;
use shword_syntax::{Grammar, Parser, RawWord};
use shword_word::ast::{Segment, SegmentKind};
use shword_word::{Fields, Host, Span, TaggedText};

pub(crate) use attempt::Subject;
pub(crate) use unknown::{Form, Maybe, Unknown, outcome_of};

use crate::report::Reason;
use crate::run::{Flow, Shell};

/// The grammar of a word in `role`. `None` stands for an argument, whose braces come first.
pub(crate) fn grammar_of(role: Role) -> Option<Grammar> {
    match role {
        Role::Fields => None,
        Role::Assignment => Some(Grammar::Assignment),
        Role::Arithmetic => Some(Grammar::Arithmetic),
        Role::Subscript => Some(Grammar::Key),
        Role::HereDoc => Some(Grammar::HereDoc),
        _ => Some(Grammar::Word),
    }
}

/// Whether `text` is its own expansion, whatever the options and variables are.
fn is_plain(text: &[u8]) -> bool {
    let is_special = |byte: &u8| {
        matches!(
            byte,
            b'$' | b'`'
                | b'\\'
                | b'\''
                | b'"'
                | b'~'
                | b'*'
                | b'?'
                | b'['
                | b'{'
                | b'('
                | b'<'
                | b'>'
        )
    };
    // A bracket alone, as in `[ -n x ]`, is no pattern.
    !text.iter().any(is_special) || text == b"["
}

impl Shell<'_> {
    /// The fields of `word` in `context`.
    pub(crate) fn expand(&mut self, context: Context, word: &RawWord<'_>) -> Flow<Maybe<Fields>> {
        let is_argument = context == Context::Words;
        if let Some(fields) = self.expand_simple(context, word)? {
            let fields = Ok(fields);
            self.record_word(word.span(), &fields, Default::default())?;
            return Ok(fields);
        }
        let text = self.source.text;
        let subject = Subject::Word(word, (!is_argument).then(|| context.grammar()));
        let (fields, details) =
            self.attempt_in_detail(subject, |engine, observer| match observer {
                Some(observer) => engine.observe_word(context, text, word, observer),
                None => engine.expand_word(context, text, word),
            })?;
        self.record_word(word.span(), &fields, details)?;
        Ok(fields)
    }

    /// `word` without its quotes, if it has no expansion, and no brace or wildcard outside them.
    fn unquoted(&self, word: &RawWord<'_>) -> Option<Vec<u8>> {
        // If it passes a limit here, it does in its trial too.
        let mut budget = self.budget.clone();
        let parsed = Parser::new(self.trials.settings(), &mut budget)
            .parse(word, Grammar::Assignment)
            .ok()?;
        let is_fixed = |segment: &Segment<'_>| match &segment.kind {
            SegmentKind::Literal(text) => is_plain(text) && **text != *b"[",
            _ => true,
        };
        parsed.segments.iter().all(is_fixed).then(|| shword_quote::unquote(&parsed))?
    }

    /// `word` as the right side of an assignment.
    pub(crate) fn expand_value(&mut self, word: &RawWord<'_>) -> Flow<Maybe<Vec<u8>>> {
        Ok(self.expand(Context::Assignment, word)?.map(Fields::into_bytes))
    }

    /// `word` as one string, with its quoted parts marked.
    pub(crate) fn expand_text(&mut self, word: &RawWord<'_>) -> Flow<Maybe<TaggedText>> {
        let text = self.source.text;
        let subject = Subject::Word(word, Some(Grammar::Word));
        let (expanded, details) =
            self.attempt_in_detail(subject, |engine, _| engine.substitute_word(text, word))?;
        if self.mode.is_inspecting() {
            let fields = expanded.clone().map(|text| Fields::from_iter([text.as_bytes()]));
            self.record_word(word.span(), &fields, details)?;
        }
        Ok(expanded)
    }

    /// `text` expanded as the key of an array: no braces, tildes, splitting or globs.
    pub(crate) fn expand_key(&mut self, subject: Subject<'_>) -> Flow<Maybe<Vec<u8>>> {
        let text = subject.text();
        self.attempt(subject, |engine, _| engine.host(text).expand_key(text))
    }

    /// The value of the expression that `subject` expands to.
    pub(crate) fn arithmetic(&mut self, subject: Subject<'_>) -> Flow<Maybe<i64>> {
        let source = self.source.text;
        self.attempt(subject, |engine, _| {
            let scope = engine.scope();
            let mut parser = Parser::new(scope.settings(), scope.budget());
            match subject {
                Subject::Word(word, _) => {
                    let expression = parser.parse(word, Grammar::Arithmetic)?;
                    engine.host(source).evaluate(&expression)
                }
                Subject::Value(text, ..) => {
                    let expression = parser.parse_all(text, Grammar::Arithmetic)?;
                    engine.host(text).evaluate(&expression)
                }
            }
        })
    }

    /// `value`, which the text at `span` gave, evaluated as arithmetic.
    pub(crate) fn evaluate(&mut self, value: &Maybe<Vec<u8>>, span: Span) -> Flow<Maybe<i64>> {
        match value {
            Ok(text) => {
                let subject = Subject::Value(text, Grammar::Arithmetic, span);
                self.attempt(subject, |engine, _| engine.host(b"").evaluate_value(text))
            }
            Err(unknown) => {
                if unknown.form != Form::Number {
                    self.evaluate_unknown(span)?;
                }
                Ok(Err(Unknown { form: Form::Number, ..unknown.clone() }))
            }
        }
    }

    /// Bash evaluates a value at `span` that is not known. Were it `a[$(ls)]`, `ls` would run.
    ///
    /// When a file is read, such a value is taken to be a number, as a program is taken to assign
    /// nothing. Otherwise `$(($(nproc) + 1))` would make every variable unknown.
    pub(crate) fn evaluate_unknown(&mut self, span: Span) -> Flow {
        if self.mode.is_inspecting() {
            self.list_any_command(self.source.site(span), self.place(span), Reason::Hazard)?;
            self.knowledge.lose(self.place(span), crate::knowledge::Extent::Numbers);
            self.may_abort(self.place(span));
        }
        Ok(())
    }
}
