//! `${…}`: its parameter, its operator and their operands.

use std::ops::Range;

use shword_word::ast::{
    Access, Condition, Join, Name, Occurrence, Operator, Parameter, Reference, SegmentKind,
    Subscript, Word,
};
use shword_word::{Error, ErrorKind, Result, ShellOption, Span, is_name_byte};

use super::header::{self, Parsed};
use super::{Found, Region, Tildes, WordParser};
use crate::bytes::{ByteSet, is_escapable_in_double_quotes};
use crate::raw::{Edit, RawWord};
use crate::scan::{BracePart, Enclosure};
use crate::token::Sign;

/// Patterns and replacements are read this way, whatever quotes are around their `${…}`.
const UNQUOTED: Region = Region::Bare(Tildes::AtStart);

impl<'a> WordParser<'a, '_> {
    /// Applies a rule of the [`header`] grammar at `at`.
    #[inline]
    pub(super) fn read<T>(
        &self,
        at: usize,
        rule: impl FnOnce(&'a [u8]) -> Parsed<'a, T>,
    ) -> Option<(T, usize)> {
        let (rest, found) = rule(&self.text[at..]).ok()?;
        Some((found, self.text.len() - rest.len()))
    }

    pub(super) fn braced_parameter(&mut self, at: usize, region: Region) -> Result<Found<'a>> {
        let Some((parameter, name_end)) = self.subject(at + 2)? else {
            return Err(self.bad_substitution(at, at + 2, region));
        };
        if self.byte(name_end) == Some(b'}') {
            return Ok((SegmentKind::Parameter(parameter), name_end + 1));
        }
        let Some((sign, start)) = self.sign_after(&parameter, name_end) else {
            return Err(self.bad_substitution(at, name_end, region));
        };
        self.with_operator(at, parameter, sign, start, region)
    }

    /// Completes the `${` at `at` with the operator `sign`, whose operands begin at `start`.
    #[inline]
    pub(super) fn with_operator(
        &mut self,
        at: usize,
        mut parameter: Parameter<'a>,
        sign: Sign,
        start: usize,
        region: Region,
    ) -> Result<Found<'a>> {
        let takes_pattern = matches!(sign, Sign::Trim(..) | Sign::Replace(_) | Sign::Case(..));
        let part = if takes_pattern { BracePart::Pattern } else { BracePart::Word };
        let end = self.scan(|s| s.brace_end(at..at + 2, start, part, region.enclosure()))?;
        parameter.operator = Some(self.up_to(end, |parser| parser.operator(sign, start, region))?);
        Ok((SegmentKind::Parameter(parameter), end + 1))
    }

    /// What the expansion is about: all that stands before the operator.
    #[inline]
    pub(super) fn subject(&mut self, at: usize) -> Result<Option<(Parameter<'a>, usize)>> {
        let prefixed = match self.byte(at) {
            Some(b'#') => self.length(at)?,
            Some(b'!') => self.indirection(at)?,
            _ => None,
        };
        if prefixed.is_some() {
            return Ok(prefixed);
        }
        Ok(self.reference(at)?.map(|(name, end)| (Parameter::new(name, Access::Braced, None), end)))
    }

    fn length(&mut self, at: usize) -> Result<Option<(Parameter<'a>, usize)>> {
        let reference = self.reference(at + 1)?.filter(|&(_, end)| self.byte(end) == Some(b'}'));
        Ok(reference.map(|(name, end)| (Parameter::new(name, Access::Length, None), end)))
    }

    fn indirection(&mut self, at: usize) -> Result<Option<(Parameter<'a>, usize)>> {
        if let Some(((name, join), end)) = self.read(at, header::name_listing) {
            let prefix = Reference { name, subscript: None };
            return Ok(Some((Parameter::new(prefix, Access::Names(join), None), end)));
        }
        let is_indirect = self.byte(at + 1).is_some_and(|byte| match byte {
            b'#' | b'?' => !self.settings.options.has(ShellOption::Posix),
            _ => is_name_byte(byte) || byte == b'@' || byte == b'*',
        });
        let reference = if is_indirect { self.reference(at + 1)? } else { None };
        Ok(reference.map(|(reference, end)| {
            let lists_keys = matches!(reference.subscript.as_deref(), Some(Subscript::All(_)))
                && self.byte(end) == Some(b'}');
            let access = if lists_keys { Access::Keys } else { Access::Indirect };
            (Parameter::new(reference, access, None), end)
        }))
    }

    #[inline]
    pub(crate) fn reference(&mut self, at: usize) -> Result<Option<(Reference<'a>, usize)>> {
        let Some((name, end)) = self.read(at, header::braced_name) else { return Ok(None) };
        if !matches!(name, Name::Variable(_)) || self.byte(end) != Some(b'[') {
            return Ok(Some((Reference { name, subscript: None }, end)));
        }
        let subscript = self.subscript(end)?;
        Ok(subscript.map(|(subscript, end)| (Reference { name, subscript: Some(subscript) }, end)))
    }

    fn subscript(&mut self, at: usize) -> Result<Option<(Box<Subscript<'a>>, usize)>> {
        if let Some((join, end)) = self.read(at, header::all_elements) {
            return Ok(Some((Box::new(Subscript::All(join)), end)));
        }
        let end = self.scan(|scanner| scanner.subscript_end(at + 1))?;
        let Some(end) = end.filter(|&end| end > at + 1) else { return Ok(None) };
        let text = self.slice(at + 1..end);
        let index = self.expression(at + 1..end)?;
        Ok(Some((Box::new(Subscript::Element { text, index }), end + 1)))
    }

    /// The sign at `at` and the offset after it, if one is there that can follow `parameter`.
    pub(super) fn sign_after(&self, parameter: &Parameter<'_>, at: usize) -> Option<(Sign, usize)> {
        let (sign, length) = Sign::read(&self.text[at..])?;
        self.accepts(parameter, sign, at + length).then_some((sign, at + length))
    }

    /// Whether `sign`, which ends at `end`, can follow `parameter`.
    fn accepts(&self, parameter: &Parameter<'_>, sign: Sign, end: usize) -> bool {
        match (&parameter.reference.name, parameter.access, sign) {
            (Name::ArgCount | Name::LastStatus | Name::Flags, _, Sign::Case(..))
            | (Name::Args(Join::At), Access::Indirect, Sign::Case(..)) => false,
            // Bash takes `${!1@}` for a list of the names that begin with `1`, and refuses it.
            (_, Access::Indirect, Sign::Transform) => self.byte(end) != Some(b'}'),
            // Bash takes `${#%}` for the length of a parameter `%`, and refuses it.
            (Name::ArgCount, Access::Braced, _) => {
                !matches!(self.text[end - 2..], [b'#', b'%' | b'=' | b'+' | b'/', b'}', ..])
            }
            _ => true,
        }
    }

    /// The operator whose operands run from `start` to the end of the text.
    pub(super) fn operator(
        &mut self,
        sign: Sign,
        start: usize,
        region: Region,
    ) -> Result<Box<Operator<'a>>> {
        let all = start..self.text.len();
        Ok(Box::new(match sign {
            Sign::Test(condition, missing) => {
                Operator::Test { condition, missing, word: self.test_word(all, condition, region)? }
            }
            Sign::Trim(end, extent) => {
                Operator::Trim { end, extent, pattern: self.lazy_word(all, UNQUOTED)? }
            }
            Sign::Case(case, reach) => {
                Operator::Case { case, reach, pattern: self.lazy_word(all, UNQUOTED)? }
            }
            Sign::Transform => Operator::Transform(self.slice(all)),
            Sign::Slice => return self.slice_operator(all),
            Sign::Replace(occurrence) => return self.replace_operator(all, occurrence, region),
        }))
    }

    fn slice_operator(&mut self, all: Range<usize>) -> Result<Box<Operator<'a>>> {
        let colon = self.scan(|scanner| scanner.offset_end(all.start))?;
        let offset = self.expression(all.start..colon.unwrap_or(all.end))?;
        let length = colon.map(|colon| self.expression(colon + 1..all.end)).transpose()?;
        Ok(Box::new(Operator::Slice { offset, length }))
    }

    fn replace_operator(
        &mut self,
        all: Range<usize>,
        occurrence: Occurrence,
        outer: Region,
    ) -> Result<Box<Operator<'a>>> {
        // The pattern cannot be empty there, so a `/` at its start is part of it.
        let from = all.start + usize::from(self.byte(all.start) == Some(b'/'));
        let slash = self.scan(|scanner| scanner.pattern_end(from))?;
        let pattern = self.lazy_word(all.start..slash.unwrap_or(all.end), UNQUOTED)?;
        let rest = slash.map_or(all.end, |at| at + 1)..all.end;
        let has_subscript = outer.is_in_arithmetic() && self.text[rest.clone()].contains(&b'[');
        let region = if has_subscript { Region::ArithmeticReplacement } else { UNQUOTED };
        let replacement = self.lazy_word(rest, region)?;
        Ok(Box::new(Operator::Replace { occurrence, pattern, replacement }))
    }

    fn expression(&mut self, range: Range<usize>) -> Result<Word<'a>> {
        self.lazy_word(range.clone(), self.arithmetic_region(range))
    }

    #[inline]
    fn test_word(
        &mut self,
        all: Range<usize>,
        condition: Condition,
        outer: Region,
    ) -> Result<Word<'a>> {
        let quoted = if outer.is_in_arithmetic() {
            Region::ArithmeticOperand
        } else {
            Region::QuotedOperand
        };
        match (condition, outer) {
            (Condition::Require, _) => self.lazy_word(all, UNQUOTED),
            (_, Region::ArithmeticReplacement) => self.lazy_word(all, outer),
            (Condition::Assign, Region::Bare(_) | Region::Key) => {
                self.lazy_word(all, Region::Bare(Tildes::InAssignedOperand))
            }
            (_, Region::Bare(Tildes::InAssignment | Tildes::InAssignedOperand)) => {
                let is_posix = self.settings.options.has(ShellOption::Posix);
                let tildes =
                    if is_posix { Tildes::InAssignedOperand } else { Tildes::InAssignment };
                self.lazy_word(all, Region::Bare(tildes))
            }
            (_, Region::Bare(_) | Region::Key) => self.lazy_word(all, UNQUOTED),
            _ if self.text[all.clone()].contains(&b'"') => self
                .without_inner_quotes(all.clone(), quoted)
                .or_else(|error| self.deferred(error, all)),
            _ => self.lazy_word(all, quoted),
        }
    }

    /// In `"${x-"$a"b}"`, bash first takes out the inner quotes and then reads what is left: `$ab`.
    fn without_inner_quotes(&mut self, all: Range<usize>, region: Region) -> Result<Word<'a>> {
        let stripped = RawWord::new(self.text, all.clone(), &self.inner_quotes(all.start)?);
        let offset = self.offset;
        let outer = self.to_source;
        let to_source = |span| {
            let Span { start, end } = stripped.source_span(span);
            let span = Span::new(start + offset, end + offset);
            outer.map_or(span, |outer| outer(span))
        };
        let text = stripped.text();
        let mut parser = WordParser::new(text, self.settings, self.budget).mapped(&to_source);
        parser.rewritings = self.rewritings + 1;
        let mut word = parser.word(0..text.len(), region)?.into_owned();
        word.span = self.span(all);
        Ok(word)
    }

    /// The double quotes from `start` on, and the backslashes between them that escape nothing.
    fn inner_quotes(&mut self, start: usize) -> Result<Vec<Edit>> {
        const STOPS: ByteSet = ByteSet::new(b"\"\\`$");
        let mut edits = Vec::new();
        let mut is_inside = false;
        let mut is_in_backticks = false;
        let mut at = STOPS.find(self.text, start);
        while at < self.text.len() {
            let mut next = at + 1;
            match (self.text[at], self.byte(next)) {
                (b'\\', escaped) => {
                    if is_inside && !escaped.is_some_and(is_escapable_in_double_quotes) {
                        edits.push(Edit::remove(at..next));
                    }
                    next += 1;
                }
                (b'`', _) => is_in_backticks = !is_in_backticks,
                _ if is_in_backticks => {}
                (b'"', _) => {
                    edits.push(Edit::remove(at..next));
                    is_inside = !is_inside;
                }
                _ => next = self.scan(|scanner| scanner.skip_dollar(at, Enclosure::Double))?,
            }
            at = STOPS.find(self.text, next);
        }
        Ok(edits)
    }

    /// The error for the `${` at `open`, which makes no sense from `fault` on.
    #[cold]
    fn bad_substitution(&mut self, open: usize, fault: usize, region: Region) -> Error {
        let part = BracePart::Start;
        let enclosure = region.enclosure();
        let end = match self.scan(|s| s.brace_end(open..open + 2, open + 2, part, enclosure)) {
            Ok(end) => end + 1,
            Err(unclosed) => return unclosed,
        };
        let (problem, help) = if fault == open + 2 {
            ("no parameter is named", "begin with a name, as in ${name} or ${name[0]}")
        } else {
            (
                "no operator begins this way",
                "follow the name with } or an operator such as :- # % /",
            )
        };
        bad_substitution(problem, help).at(self.span(open..end))
    }
}

pub(super) fn bad_substitution(problem: &str, help: &'static str) -> Error {
    Error::new(ErrorKind::Syntax, format!("bad substitution: {problem}")).with_help(help)
}
