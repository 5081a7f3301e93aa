//! A look at every branch of a word's tree, which evaluates nothing.
//!
//! A trial follows one path through `${x:+$((n++))}`, and if `x` is not known that may be the wrong
//! one. The survey finds all that any path can do: here, read `x`, and read and assign `n`. Its
//! spans are in the running text.

mod arithmetic;
mod commands;
mod findings;
mod parameter;
mod text;

use foldhash::HashSet;
use shword_word::ast::{Segment, SegmentKind, Word};
use shword_word::{Budget, Limit, Result, Settings, Span};

use super::Substitution;
use crate::findings::{HazardKind, Usage};
use crate::state::Knowledge;
pub(crate) use findings::Findings;
pub(crate) use text::has_written_wildcards;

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

/// What a survey does with the commands of a substitution.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Commands {
    /// It goes into them, for the variables and commands that are written there.
    Walked,
    /// It hands them to the caller, who follows them as a script.
    HandedOver,
}

/// The survey of one word, or of a part of one.
pub(crate) struct Survey<'s> {
    source: &'s [u8],
    settings: &'s Settings,
    knowledge: &'s Knowledge<'s>,
    budget: &'s mut Budget,
    commands: Commands,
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
        knowledge: &'s Knowledge<'s>,
        budget: &'s mut Budget,
        commands: Commands,
    ) -> Self {
        Self {
            source,
            settings,
            knowledge,
            budget,
            commands,
            zone: Zone::Shell,
            is_hidden: false,
            seen_subscripts: HashSet::default(),
            found: Findings::default(),
        }
    }

    pub(crate) fn word(&mut self, word: &Word<'_>) -> Result<()> {
        self.budget.spend(Limit::Work, word.segments.len() * WORK_PER_SEGMENT)?;
        self.deeper(|survey| word.segments.iter().try_for_each(|it| survey.segment(it)))
    }

    fn deeper(&mut self, walk: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        self.budget.enter()?;
        let walked = walk(self);
        self.budget.leave();
        walked
    }

    pub(crate) fn segment(&mut self, segment: &Segment<'_>) -> Result<()> {
        let span = segment.span;
        match &segment.kind {
            SegmentKind::Literal(_) | SegmentKind::Quoted(_) => Ok(()),
            SegmentKind::DoubleQuoted(inner) | SegmentKind::Subscript(inner) => self.word(inner),
            SegmentKind::Tilde(prefix) => match shword_tilde::variable_of(prefix, self.settings) {
                Some(name) => self.variable(name, Usage::Read, span),
                None => Ok(()),
            },
            SegmentKind::Parameter(parameter) => self.parameter(parameter, span),
            SegmentKind::Arithmetic(expression) => self.arithmetic(expression),
            _ => match Substitution::of(segment) {
                Some(substitution) => self.command(substitution),
                None => self.hazard(HazardKind::Malformed, span),
            },
        }
    }
}
