//! One pass over a template.

use std::io::{Read, Write};

use memchr::{memchr, memchr3};
use shword_pipeline::Engine;
use shword_syntax::{Grammar, Parser, RawWord};
use shword_word::ast::{Operator, Segment, SegmentKind, Word};
use shword_word::{
    self as word, Budget, ErrorKind, Host, Mode, Origin, Purpose, Quoting, TaggedText,
};

use crate::delimit::{Delimiter, Extent, Rest, likely_len, work_spent};
use crate::encoding::{SHORTEST_SAMPLE, wide_encoding};
use crate::filter::Filter;
use crate::input::{CHUNK, Input};
use crate::memo::Memo;
use crate::report::Report;
use crate::{Diagnostic, Error, Forms, Unset};

/// How far the end of a reference is looked for.
const LONGEST_REFERENCE: usize = 1 << 20;
/// Up to this length, a cut reference is tried again after every read, so that a pipe flows.
const SHORT_REFERENCE: usize = 256;

pub(crate) struct Run<'r> {
    engine: Engine<'r>,
    filter: &'r Filter,
    delimiter: Delimiter<'r>,
    input: Input<'r>,
    writer: &'r mut dyn Write,
    output: Vec<u8>,
    /// What the latest reference expanded to.
    result: TaggedText,
    memo: Memo,
    report: Report,
}

impl<'r> Run<'r> {
    pub(crate) fn new(
        mut engine: Engine<'r>,
        filter: &'r Filter,
        reader: &'r mut dyn Read,
        writer: &'r mut dyn Write,
    ) -> Self {
        Self {
            delimiter: Delimiter::new(&filter.rules, engine.scope().settings()),
            engine,
            filter,
            input: Input::new(reader),
            writer,
            output: Vec::new(),
            result: TaggedText::new(),
            memo: Memo::default(),
            report: Report::default(),
        }
    }

    pub(crate) fn finish(mut self) -> Result<Vec<Diagnostic>, Error> {
        self.input.fill(SHORTEST_SAMPLE).map_err(Error::Read)?;
        if let Some(encoding) = wide_encoding(self.input.pending()) {
            return Err(Error::Encoding(encoding));
        }
        loop {
            self.copy_known();
            if self.output.len() >= 2 * CHUNK {
                self.flush()?;
            } else if !self.input.pending().is_empty() {
                self.reference()?;
            } else if self.input.is_ended() {
                self.flush()?;
                return self.report.into_result();
            } else {
                self.flush()?;
                self.input.fill(1).map_err(Error::Read)?;
            }
        }
    }

    /// Copies text and references that were seen before, until something else comes or the output
    /// is due to be written.
    fn copy_known(&mut self) {
        let (pending, forms) = (self.input.pending(), self.filter.rules.forms);
        let mut rest = pending;
        while self.output.len() < 2 * CHUNK {
            let special = match forms {
                Forms::HereDoc => memchr3(b'$', b'\\', b'`', rest),
                _ => memchr(b'$', rest),
            };
            let text;
            (text, rest) = rest.split_at(special.unwrap_or(rest.len()));
            self.output.extend_from_slice(text);
            let Some(len) = likely_len(rest, forms) else { break };
            let Some(result) = self.memo.get(&rest[..len]) else { break };
            self.output.extend_from_slice(result);
            rest = &rest[len..];
        }
        self.input.consume(pending.len() - rest.len());
    }

    fn flush(&mut self) -> Result<(), Error> {
        if !self.report.has_refused() {
            let written = self.writer.write_all(&self.output).and_then(|()| self.writer.flush());
            written.map_err(Error::Write)?;
        }
        self.output.clear();
        Ok(())
    }

    /// Deals with the special byte that is next, or reads more of what follows it.
    fn reference(&mut self) -> Result<(), Error> {
        let pending = self.input.pending();
        let text = &pending[..pending.len().min(LONGEST_REFERENCE)];
        let is_all = self.input.is_ended() || text.len() == LONGEST_REFERENCE;
        let rest = if is_all { Rest::None } else { Rest::Unread };
        let replaced = match self.delimiter.extent(text, self.input.offset(), rest) {
            Ok(Some(extent)) => self.replace(extent),
            Ok(None) => {
                let more = if text.len() < SHORT_REFERENCE { 1 } else { text.len() };
                return self.input.fill(text.len() + more).map_err(Error::Read);
            }
            Err(error) => Err(error),
        };
        match replaced.map_err(|cause| Error::Reference(self.input.locate(cause)))? {
            Some(len) => {
                self.output.extend_from_slice(self.result.as_bytes());
                self.input.consume(len);
            }
            None => {
                self.output.push(self.input.pending()[0]);
                self.input.consume(1);
            }
        }
        Ok(())
    }

    /// Expands `extent` into `result` and returns its length, unless it is only text.
    fn replace(&mut self, extent: Extent) -> word::Result<Option<usize>> {
        let is_here_doc = self.filter.rules.forms == Forms::HereDoc;
        let is_cut = self.input.pending().len() >= LONGEST_REFERENCE;
        match extent {
            Extent::Text => Ok(None),
            // It may go on past the cut, if only after a line continuation.
            Extent::Reference(len) if len >= LONGEST_REFERENCE - 1 => Err(too_long()),
            Extent::Reference(len) => self.expand(len, None).map_err(|error| error.or_at(0..len)),
            Extent::Rewritten(word) => {
                self.expand(word.span().end, Some(&word)).map_err(|error| error.or_at(word.span()))
            }
            Extent::Open(_) if is_here_doc && is_cut => Err(too_long()),
            Extent::Open(error) if is_here_doc => Err(error),
            Extent::Open(error) => {
                let warning = if is_cut { too_long() } else { error };
                self.report.warn(left_as_text(&warning), &mut self.input);
                Ok(None)
            }
        }
    }

    /// Hands the next `len` bytes to the pipeline, with a budget of their own.
    fn expand(
        &mut self,
        len: usize,
        rewritten: Option<&RawWord<'_>>,
    ) -> word::Result<Option<usize>> {
        let (text, scope) = (&self.input.pending()[..len], self.engine.scope());
        let (settings, known_warnings) = (scope.settings(), scope.warnings().len());
        *scope.budget() = Budget::new(settings.limits);
        let mut parser = Parser::new(settings, scope.budget());
        let parsed = match rewritten {
            Some(word) => parser.parse(word, Grammar::HereDoc),
            None => parser.parse_all(text, Grammar::HereDoc),
        };
        if self.filter.rules.forms != Forms::HereDoc && is_malformed(&parsed) {
            let work = work_spent(scope.budget());
            self.delimiter.waste(work + 3 * len as u64, self.input.offset())?;
            return Ok(None);
        }
        self.result.clear();
        let mode = Mode::new(Quoting::HereDoc, Purpose::Single);
        let expanded = self.engine.host(text).expand(&parsed?, mode, &mut self.result);
        for warning in &self.engine.scope().warnings()[known_warnings..] {
            let cause = word::Error::new(ErrorKind::Parameter, warning.message().to_owned());
            self.report.warn(cause.at(0..len), &mut self.input);
        }
        if rewritten.is_some() {
            self.filter.seen().is_volatile = true;
        }
        self.settle(len, expanded.err()).map(|()| Some(len))
    }

    /// Applies the rule for unset variables to the reference that was just expanded, and remembers
    /// its result if that will hold.
    fn settle(&mut self, len: usize, error: Option<word::Error>) -> word::Result<()> {
        let (mut seen, rule) = (self.filter.take_seen(), self.filter.rules.unset);
        let text = &self.input.pending()[..len];
        if let Some(error) = error {
            // What fails for want of a value counts as unset itself.
            let is_unset = error.kind() == ErrorKind::Unset;
            let may_follow = error.kind() == ErrorKind::Arithmetic && !seen.unset.is_empty();
            if rule == Unset::Expand || seen.lacks_required || !(is_unset || may_follow) {
                return Err(error);
            }
            seen.unset.extend(is_unset.then(|| error.or_at(0..len)));
            self.result.clear();
            self.result.push(text, Origin::Quoted);
        }
        let refused = if rule == Unset::Refuse { seen.unset } else { Vec::new() };
        if seen.is_volatile && !self.engine.scope().assigned().is_empty() {
            self.memo.clear();
        } else if !seen.is_volatile && refused.is_empty() {
            self.memo.insert(text, self.result.as_bytes());
        }
        refused.into_iter().for_each(|cause| self.report.refuse(cause, &mut self.input));
        Ok(())
    }
}

fn is_malformed(parsed: &word::Result<Word<'_>>) -> bool {
    match parsed {
        Ok(word) => has_unknown_transform(word),
        Err(error) => error.kind() == ErrorKind::Syntax,
    }
}

/// Whether `word` is like `${user@host}`, which bash finds malformed only if `user` is set.
fn has_unknown_transform(word: &Word<'_>) -> bool {
    let [Segment { kind: SegmentKind::Parameter(parameter), .. }] = &word.segments[..] else {
        return false;
    };
    let Some(Operator::Transform(letter)) = parameter.operator.as_deref() else { return false };
    !matches!(letter[..], [letter] if b"AEKLPQUaku".contains(&letter))
}

fn too_long() -> word::Error {
    word::Error::new(ErrorKind::Syntax, "this reference does not end within 1 MiB")
        .with_help("close it, or move its text into a variable")
        .at(0..2)
}

/// The warning for a `${NAME…` that is never closed.
fn left_as_text(cause: &word::Error) -> word::Error {
    word::Error::new(ErrorKind::Syntax, format!("{cause}, so the reference stays as text"))
        .with_help("end the reference with }, and close its quotes; in a pattern, write \\' for an apostrophe")
        .at(cause.span().unwrap_or_default())
}
