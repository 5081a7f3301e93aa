//! One pass over a template: text is copied, and each reference goes to a [`Job`].

use std::io::{Read, Write};

use memchr::{memchr, memchr3};
use shword_syntax::{Ending, Refusal};
use shword_word::{self as word, Budget, ErrorKind, Settings};

use crate::comments::Line;
use crate::delimit::{Delimiter, Found, Reference, Rest, likely_len};
use crate::encoding::Decoder;
use crate::input::Input;
use crate::memo::Memo;
use crate::output::{Output, Piece};
use crate::renderer::Rules;
use crate::report::Report;
use crate::{Comments, Diagnostic, Error, Forms};

/// How far the end of a reference is looked for.
const LONGEST_REFERENCE: usize = 1 << 20;
/// Up to this length, a cut reference is tried again after every read, so that a pipe flows.
const SHORT_REFERENCE: usize = 256;

/// What is done with references: filling them in, or listing them.
pub(crate) trait Job {
    /// Appends what stands for `reference` to the output. Spans count from its start.
    fn take(&mut self, reference: &Reference<'_>, at: Surroundings<'_, '_>) -> word::Result<Reuse>;
}

/// What a [`Job`] has to work with.
pub(crate) struct Surroundings<'s, 'p> {
    /// Its pending text starts with the reference.
    pub(crate) input: &'s Input<'p>,
    pub(crate) output: &'s mut Output<'p>,
    pub(crate) report: &'s mut Report,
    pub(crate) budget: Budget,
}

/// Whether a result can stand for the same reference further on.
pub(crate) enum Reuse {
    Yes(Piece, Vec<u8>),
    No,
    /// No, and since a variable may have changed, neither can any earlier result.
    NothingSoFar,
}

/// Copies `template` to `writer`, with what `job` makes of its references. Returns the warnings.
pub(crate) fn run(
    rules: &Rules,
    settings: &Settings,
    job: &mut dyn Job,
    template: &mut dyn Read,
    writer: &mut dyn Write,
) -> Result<Vec<Diagnostic>, Error> {
    let mut decoder = Decoder::new(template)?;
    let pass = Pass {
        rules,
        job,
        delimiter: Delimiter::new(rules, settings),
        output: Output::new(writer, decoder.byte_order(), rules.quote, &settings.limits),
        input: Input::new(&mut decoder),
        line: Line::Blank,
        memo: Memo::default(),
        report: Report::default(),
    };
    pass.finish()
}

struct Pass<'p> {
    rules: &'p Rules,
    job: &'p mut dyn Job,
    delimiter: Delimiter<'p>,
    input: Input<'p>,
    output: Output<'p>,
    /// Followed only under [`Comments::Skip`].
    line: Line,
    memo: Memo,
    report: Report,
}

impl Pass<'_> {
    fn finish(mut self) -> Result<Vec<Diagnostic>, Error> {
        loop {
            self.copy_known();
            if self.output.is_due() {
                self.flush(Ending::Open)?;
            } else if !self.input.pending().is_empty() {
                self.next_reference()?;
            } else if self.input.is_ended() {
                self.flush(Ending::Final)?;
                return self.report.into_result();
            } else {
                self.flush(Ending::Open)?;
                self.read(1)?;
            }
        }
    }

    /// Copies text, and the results of references that were seen before, until a new reference
    /// comes or the output is due to be written.
    fn copy_known(&mut self) {
        let Rules { forms, comments, .. } = *self.rules;
        let pending = self.input.pending();
        let mut rest = pending;
        while !self.output.is_due() {
            let special = match forms {
                Forms::HereDoc => memchr3(b'$', b'\\', b'`', rest),
                _ => memchr(b'$', rest),
            };
            let text;
            (text, rest) = rest.split_at(special.unwrap_or(rest.len()));
            self.output.push(text);
            if comments == Comments::Skip {
                self.line = self.line.after_text(text);
                if self.line == Line::Comment && !rest.is_empty() {
                    self.output.push(&rest[..1]);
                    rest = &rest[1..];
                    continue;
                }
            }
            let Some(len) = likely_len(rest, forms) else { break };
            let Some((piece, result)) = self.memo.get(&rest[..len]) else { break };
            let source = self.input.offset() + (pending.len() - rest.len()) as u64;
            self.output.push_piece(piece, result, source);
            self.line = Line::after_reference(&rest[..len]);
            rest = &rest[len..];
        }
        self.input.consume(pending.len() - rest.len());
    }

    fn read(&mut self, len: usize) -> Result<(), Error> {
        self.input.fill(len, self.output.first_waiting()).map_err(Error::Read)
    }

    fn flush(&mut self, ending: Ending) -> Result<(), Error> {
        if self.report.has_refused() {
            self.output.discard();
            return Ok(());
        }
        let written = self.output.flush(ending).map_err(|refusal| self.locate(refusal))?;
        written.map_err(Error::Write)
    }

    fn locate(&mut self, Refusal { source, cause }: Refusal) -> Error {
        self.input.rewind(source);
        let len = likely_len(self.input.pending(), self.rules.forms).unwrap_or(1);
        Error::Reference(self.input.locate(cause.at(0..len)))
    }

    /// Deals with the special byte that is next, or reads more of what follows it.
    fn next_reference(&mut self) -> Result<(), Error> {
        let taken = self.take();
        if taken.is_err() || self.report.has_refused() {
            self.output.give_up().map_err(|refusal| self.locate(refusal))?;
        }
        let taken = taken.map_err(|cause| Error::Reference(self.input.locate(cause)))?;
        let pending = self.input.pending();
        let Some(len) = taken else {
            let more = if pending.len() < SHORT_REFERENCE { 1 } else { pending.len() };
            return self.read(pending.len() + more);
        };
        self.line = Line::after_reference(&pending[..len]);
        self.input.consume(len);
        Ok(())
    }

    /// Writes what the pending text starts with, and gives its length. `None` asks for more text.
    fn take(&mut self) -> word::Result<Option<usize>> {
        let Self { input, output, report, .. } = self;
        let text = &input.pending()[..input.pending().len().min(LONGEST_REFERENCE)];
        let is_too_long = text.len() == LONGEST_REFERENCE;
        let rest = if input.is_ended() || is_too_long { Rest::None } else { Rest::Unread };
        let reference = match self.delimiter.find(text, input.offset(), rest)? {
            Found::Cut => return Ok(None),
            // It may go on past the cut, if only after a line continuation.
            Found::Reference(found) if found.text.len() >= LONGEST_REFERENCE - 1 => {
                return Err(too_long());
            }
            Found::Reference(found) => found,
            Found::Malformed(cause) if self.rules.is_here_doc() || self.rules.forms.is_value() => {
                let is_open = is_too_long && cause.message().ends_with("never closed");
                return Err(if is_open { too_long() } else { cause });
            }
            found => {
                if let Found::Malformed(cause) = found {
                    report.warn(left_as_text(&if is_too_long { too_long() } else { cause }), input);
                }
                output.push(&text[..1]);
                return Ok(Some(1));
            }
        };
        let budget = self.delimiter.budget();
        let reuse = self.job.take(&reference, Surroundings { input, output, report, budget });
        match reuse.map_err(|error| error.or_at(0..reference.text.len()))? {
            Reuse::Yes(piece, result) if !reference.depends_on_line => {
                self.memo.insert(reference.text, piece, &result);
            }
            Reuse::NothingSoFar => self.memo.clear(),
            Reuse::Yes(..) | Reuse::No => {}
        }
        Ok(Some(reference.text.len()))
    }
}

fn too_long() -> word::Error {
    word::Error::new(ErrorKind::Syntax, "this reference does not end within 1 MiB")
        .with_help("close it, or move its text into a variable")
        .at(0..2)
}

/// The warning for a `${NAME…` that is never closed.
fn left_as_text(cause: &word::Error) -> word::Error {
    word::Error::new(ErrorKind::Syntax, format!("{cause}, so the reference stays as text"))
        .with_help("end it with }, and close its quotes; in a pattern, write \\' for an apostrophe")
        .at(cause.span().unwrap_or_default())
}
