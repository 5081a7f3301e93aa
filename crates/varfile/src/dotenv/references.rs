//! The escapes and references in a value of the standard dialect.

use memchr::{memchr, memchr2, memmem};
use shword_pipeline::Context;
use shword_syntax::{Grammar, Parser};
use shword_word::ast::{Access, Condition, Missing, Name, Operator, Parameter, SegmentKind, Word};
use shword_word::{Attribute, Error, Limit, Result, Span, Variable, Variables, is_name, name_len};

use super::Dialect;
use super::key::key_end;
use super::loader::Loader;

const FOR_A_DEFAULT: &str = "for a default, write ${NAME:-text}, with a dash";
const QUOTE_IT: &str = "if the $ is text, as in a password, put single quotes around the value";

/// The quotes around a value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Quotes {
    None,
    Double,
}

impl Loader<'_> {
    /// Appends what the text at `span` stands for to the value.
    pub(super) fn expand(&mut self, span: Span, quotes: Quotes) -> Result<()> {
        let text = &self.text[..span.end];
        let mut at = span.start;
        loop {
            let rest = &text[at..];
            let special = match quotes {
                Quotes::None => memchr(b'$', rest),
                Quotes::Double => memchr2(b'$', b'\\', rest),
            };
            self.value.extend_from_slice(&rest[..special.unwrap_or(rest.len())]);
            let Some(len) = special else { return Ok(()) };
            at += len;
            let (byte, len) = match text[at..] {
                [b'\\', b'n', ..] => (b'\n', 2),
                [b'\\', b't', ..] => (b'\t', 2),
                [b'\\', b'r', ..] => (b'\r', 2),
                [b'\\', escaped @ (b'"' | b'\\' | b'$'), ..] => (escaped, 2),
                [b'\\', b'\n', ..] => {
                    self.warn_of_continuation(at);
                    (b'\\', 1)
                }
                [b'$', ..] if self.dialect != Dialect::Literal => {
                    if quotes == Quotes::None && text[..at].ends_with(b"\\") {
                        let help =
                            "use double quotes, or `--env-dialect node`, if \\$ stands for $";
                        self.warn(at - 1, "outside quotes this \\ is text, and escapes no $", help);
                    }
                    let rest = Span::new(at, span.end);
                    at += self.reference(rest, quotes).map_err(|error| error.or_at(at..at + 1))?;
                    continue;
                }
                _ => (text[at], 1),
            };
            self.value.push(byte);
            at += len;
        }
    }

    /// For the backslash at `at`, which ends a line.
    pub(super) fn warn_of_continuation(&mut self, at: usize) {
        if self.dialect == Dialect::Standard {
            let help = "put the value on one line; if the \\ is text, put single quotes around it";
            self.warn(at, "this \\ stays as it is written, and joins no lines as in a shell", help);
        }
    }

    /// Appends what the `$` at the start of `rest` begins, and gives the length of that.
    fn reference(&mut self, rest: Span, quotes: Quotes) -> Result<usize> {
        let text = &self.text[rest.range()];
        let len = match text {
            [_, b'{', ..] => return self.braced(rest, quotes),
            [_, b'$', ..] => {
                let help = "put single quotes around the value, or use `--env-dialect compose` \
                            if $$ stands for one $";
                self.warn(rest.start, "this $$ stays as it is written", help);
                2
            }
            _ => {
                let len = 1 + name_len(&text[1..]);
                if len > 1 {
                    if self.push_variable(self.name(Span::new(rest.start + 1, rest.start + len)))? {
                        return Ok(len);
                    }
                    let message = "no variable has the name after this $, so both stay as written";
                    self.warn(rest.start, message, QUOTE_IT);
                }
                len
            }
        };
        self.value.extend_from_slice(&text[..len]);
        Ok(len)
    }

    fn braced(&mut self, rest: Span, quotes: Quotes) -> Result<usize> {
        let text = &self.text[..rest.end];
        let key = key_in_braces(text, rest.start + 2);
        let name = self.name(key);
        let has_dot = name.as_bytes().get(name_len(name.as_bytes())) == Some(&b'.');
        // Any key can be named, so `${my-key}` is bash's "`my`, or else `key`" only if it is unset.
        if !name.is_empty() && text.get(key.end) == Some(&b'}') {
            let len = key.end + 1 - rest.start;
            if self.push_variable(name)? {
                return Ok(len);
            }
            if has_dot {
                let message = "no key has the name in this ${…}, so it stays as written";
                self.warn(rest.start, message, QUOTE_IT);
                self.value.extend_from_slice(&text[rest.start..=key.end]);
                return Ok(len);
            }
        }
        let source = &text[rest.start..];
        let in_file = |error: Error| match error.span() {
            Some(span) => error.at(rest.start + span.start..rest.start + span.end),
            None => error,
        };
        let parsed = if has_dot || !is_name(name.as_bytes()) && self.get(name).is_some() {
            self.parse_with_key(source, name)
        } else {
            self.parse(source)
        };
        let Some(word) = parsed.map_err(|error| in_file(with_dotenv_help(error)))? else {
            self.value.push(b'$');
            return Ok(1);
        };
        match self.chosen_operand(&word) {
            Some(operand) => {
                let operand = Span::new(rest.start + operand.start, rest.start + operand.end);
                self.expand(operand, quotes)?;
            }
            None => self.apply_operator(source, &word, rest.start).map_err(in_file)?,
        }
        Ok(word.span.end)
    }

    fn parse<'t>(&mut self, source: &'t [u8]) -> Result<Option<Word<'t>>> {
        Parser::new(self.expander.current_settings(), &mut self.budget)
            .value_reference(source, Grammar::Template)
    }

    /// Parses a reference such as `${log.level:-info}`, whose `key` is no name to the parser.
    fn parse_with_key(&mut self, source: &[u8], key: &str) -> Result<Option<Word<'static>>> {
        self.budget.spend(Limit::Work, source.len() / 8)?;
        let mut renamed = source.to_vec();
        renamed[2..2 + key.len()].fill(b'_');
        let mut word = self.parse(&renamed)?.map(Word::into_owned);
        let first = word.as_mut().and_then(|word| word.segments.first_mut());
        if let Some(SegmentKind::Parameter(parameter)) = first.map(|segment| &mut segment.kind) {
            parameter.reference.name = Name::Variable(key.to_owned().into());
        }
        Ok(word)
    }

    /// The default or the alternative of `word`, if that is its result. Such text has the escapes
    /// and the rule for `$` of the value around it, which the pipeline does not know.
    fn chosen_operand(&self, word: &Word<'_>) -> Option<Span> {
        let Parameter { reference, access: Access::Braced, operator, .. } = parameter_of(word)?
        else {
            return None;
        };
        let (Name::Variable(name), None) = (&reference.name, &reference.subscript) else {
            return None;
        };
        let Operator::Test { condition, missing, word } = operator.as_deref()? else { return None };
        let variable = self.get(name);
        if variable.as_ref().is_some_and(|found| found.attributes.has(Attribute::Nameref)) {
            return None;
        }
        let text = self.text_of(name).ok()?;
        let has_value = text.is_some_and(|text| *missing == Missing::Unset || !text.is_empty());
        matches!(
            (condition, has_value),
            (Condition::Default, false) | (Condition::Alternative, true)
        )
        .then_some(word.span)
    }

    /// Has the pipeline expand `word`, which is at the start of `source` and at `at` in the file.
    fn apply_operator(&mut self, source: &[u8], word: &Word<'_>, at: usize) -> Result<()> {
        let expander = self.expander.clone().variables(&*self);
        let mut engine = expander.engine();
        *engine.scope().budget() = self.budget.clone();
        let result = engine.expand_parsed(Context::Value, source, word)?;
        let scope = engine.scope();
        let budget = scope.budget().clone();
        let assigned = scope.assigned().clone();
        let has_warning = !scope.warnings().is_empty();
        drop(engine);
        drop(expander);

        self.budget = budget;
        self.budget.spend(Limit::Bytes, result.as_bytes().len())?;
        self.value.extend_from_slice(result.as_bytes());
        self.assigned.extend(assigned.iter().map(|(name, it)| (name, Variable::clone(it))));
        let operator = parameter_of(word).and_then(|parameter| parameter.operator.as_deref());
        let is_slice = matches!(operator, Some(Operator::Slice { length: None, .. }));
        if is_slice && result.as_bytes().is_empty() {
            self.warn(at, "this ${NAME:offset} is a slice, and gives nothing", FOR_A_DEFAULT);
        } else if has_warning && matches!(operator, Some(Operator::Slice { .. })) {
            self.warn(at, "this ${NAME:offset} is a slice, and no default", FOR_A_DEFAULT);
        } else if has_warning {
            self.warn(at, "bash would complain about this reference", "check its subscript");
        }
        Ok(())
    }
}

/// The key at `start`. It may hold colons and dashes, but a `:-` after it is an operator.
fn key_in_braces(text: &[u8], start: usize) -> Span {
    let end = key_end(text, start);
    Span::new(start, memmem::find(&text[start..end], b":-").map_or(end, |len| start + len))
}

fn parameter_of<'w, 'a>(word: &'w Word<'a>) -> Option<&'w Parameter<'a>> {
    match &word.segments.first()?.kind {
        SegmentKind::Parameter(parameter) => Some(parameter),
        _ => None,
    }
}

/// The parser's remedy is `$$`, which is not an escape here.
fn with_dotenv_help(error: Error) -> Error {
    match error.kind() {
        shword_word::ErrorKind::Syntax => error.with_help(
            "write ${NAME} or ${NAME:-default}; if the $ is text, put single quotes around the value",
        ),
        _ => error,
    }
}
