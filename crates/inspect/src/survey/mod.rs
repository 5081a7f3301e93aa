//! A walk over every branch of a word's tree, which evaluates nothing.

mod arithmetic;
mod findings;
mod parameter;
mod text;

use std::collections::HashSet;

use shword_word::ast::{Segment, SegmentKind, Word};
use shword_word::{Budget, Limit, Result, Settings, Span, Variables};

use crate::{CommandKind, HazardKind, Usage};
pub(crate) use findings::Effects;
use findings::Findings;

const WORK_PER_SEGMENT: usize = 30;

/// Whose text is being walked.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Zone {
    Shell,
    /// The name in `$(<file)`, whose assignments are lost.
    FileName,
    /// A command. It is listed as a whole, so the walk only looks for what is written inside.
    Command,
}

/// The survey of one word.
pub(crate) struct Survey<'s> {
    source: &'s [u8],
    settings: &'s Settings,
    supplied: &'s dyn Variables,
    budget: &'s mut Budget,
    zone: Zone,
    /// Whether the text being walked came from a value.
    is_hidden: bool,
    /// A subscript is walked as a key and as an index, so one inside it is met again and again.
    seen_subscripts: HashSet<(Span, Zone, String, Vec<u8>)>,
    pub(crate) found: Findings,
}

impl<'s> Survey<'s> {
    pub(crate) fn new(
        source: &'s [u8],
        settings: &'s Settings,
        supplied: &'s dyn Variables,
        budget: &'s mut Budget,
    ) -> Self {
        let (zone, seen_subscripts, found) = (Zone::Shell, HashSet::new(), Findings::default());
        Self { source, settings, supplied, budget, zone, is_hidden: false, seen_subscripts, found }
    }

    fn word(&mut self, word: &Word<'_>) -> Result<()> {
        self.budget.spend(Limit::Work, word.segments.len() * WORK_PER_SEGMENT)?;
        self.deeper(|survey| word.segments.iter().try_for_each(|it| survey.segment(it)))
    }

    fn deeper(&mut self, walk: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        self.budget.enter()?;
        let walked = walk(self);
        self.budget.leave();
        walked
    }

    fn segment(&mut self, segment: &Segment<'_>) -> Result<()> {
        let span = segment.span;
        match &segment.kind {
            SegmentKind::Literal(_) | SegmentKind::Quoted(_) => Ok(()),
            SegmentKind::DoubleQuoted(inner) | SegmentKind::Subscript(inner) => self.word(inner),
            SegmentKind::Tilde(prefix) => match &**prefix {
                b"" => self.mention("HOME", Usage::Read, span),
                b"+" => self.mention("PWD", Usage::Read, span),
                b"-" => self.mention("OLDPWD", Usage::Read, span),
                _ => Ok(()),
            },
            SegmentKind::Parameter(parameter) => self.parameter(parameter, span),
            SegmentKind::Arithmetic(expression) => self.arithmetic(expression),
            other => match CommandKind::of(other) {
                Some((kind, text)) => self.command(kind, text, span),
                None => self.hazard(HazardKind::Malformed, span),
            },
        }
    }
}
