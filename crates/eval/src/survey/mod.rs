//! A walk over every branch of a word's tree, which evaluates nothing.

mod arithmetic;
mod commands;
mod findings;
mod parameter;
mod text;

use foldhash::HashSet;
use shword_word::ast::{CommandForm, Segment, SegmentKind, Word};
use shword_word::{Budget, Limit, Result, Settings, Span, Variables};

use crate::report::{CommandKind, HazardKind, Usage};
pub(crate) use findings::{Findings, Nested, Shell};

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

/// The survey of one word. Its spans are in the script.
pub(crate) struct Survey<'s> {
    source: &'s [u8],
    settings: &'s Settings,
    variables: &'s dyn Variables,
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
        variables: &'s dyn Variables,
        budget: &'s mut Budget,
        commands: Commands,
    ) -> Self {
        Self {
            source,
            settings,
            variables,
            budget,
            commands,
            zone: Zone::Shell,
            is_hidden: false,
            seen_subscripts: HashSet::default(),
            found: Findings::default(),
        }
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
            SegmentKind::Tilde(prefix) => match shword_tilde::variable_of(prefix, self.settings) {
                Some(name) => self.variable(name, Usage::Read, span),
                None => Ok(()),
            },
            SegmentKind::Command(CommandForm::Braces | CommandForm::Reply, text) => {
                self.command(CommandKind::Substitution, Shell::Same, text, span)
            }
            SegmentKind::Parameter(parameter) => self.parameter(parameter, span),
            SegmentKind::Arithmetic(expression) => self.arithmetic(expression),
            other => match CommandKind::of(other) {
                Some((kind, text)) => self.command(kind, Shell::Subshell, text, span),
                None => self.hazard(HazardKind::Malformed, span),
            },
        }
    }
}
