//! One place in a pipeline, and what stands in it.

use std::fmt;
use std::sync::Arc;

use shword_word::ast::Segment;
use shword_word::{Host, Mode, Result, Scope, Shape, TaggedText};

use super::{FieldStage, Stage, Substitution, WordStage};
use crate::Context;

/// What a stage works on. The phases run in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Phase {
    Words,
    Segments,
    Fields,
}

impl fmt::Display for Phase {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Words => "the text of words",
            Self::Segments => "segments",
            Self::Fields => "fields",
        })
    }
}

/// A stage of your own, of any of the three kinds, to put into a [`Pipeline`](crate::Pipeline).
#[derive(Clone)]
pub struct UserStage(pub(crate) Slot);

impl UserStage {
    /// A stage on the text of words.
    pub fn words(stage: impl WordStage + 'static) -> Self {
        Self::new(stage.name(), Phase::Words, Action::Words(Arc::new(stage)))
    }

    /// A stage on segments.
    pub fn segments(stage: impl Substitution + 'static) -> Self {
        Self::new(stage.name(), Phase::Segments, Action::Segments(Arc::new(stage)))
    }

    /// A stage on fields.
    pub fn fields(stage: impl FieldStage + 'static) -> Self {
        Self::new(stage.name(), Phase::Fields, Action::Fields(Arc::new(stage)))
    }

    fn new(name: &'static str, phase: Phase, action: Action) -> Self {
        Self(Slot { name, place: None, phase, action })
    }
}

/// A built-in stage, where one of your own could stand.
impl From<Stage> for UserStage {
    fn from(stage: Stage) -> Self {
        Self(Slot { place: None, ..Slot::built_in(stage) })
    }
}

impl fmt::Debug for UserStage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("UserStage").field(&self.0.name).finish()
    }
}

#[derive(Clone)]
pub(crate) struct Slot {
    pub(crate) name: &'static str,
    /// The built-in stage whose place this is, even if that is dropped, replaced or wrapped.
    pub(crate) place: Option<Stage>,
    pub(crate) phase: Phase,
    pub(crate) action: Action,
}

#[derive(Clone)]
pub(crate) enum Action {
    BuiltIn(Stage),
    Dropped,
    Words(Arc<dyn WordStage>),
    Segments(Arc<dyn Substitution>),
    Fields(Arc<dyn FieldStage>),
    Wrapped(Wrapper, Arc<Slot>),
}

/// A closure that runs in place of a stage, and is given that stage to call.
#[derive(Clone)]
pub(crate) enum Wrapper {
    Words(Arc<AroundWords>),
    Segments(Arc<AroundSegments>),
    Fields(Arc<AroundFields>),
}

type AroundWords = dyn Fn(&dyn WordStage, &[u8]) -> Result<Option<Vec<Vec<u8>>>> + Send + Sync;

type AroundSegments = dyn Fn(
        &dyn Substitution,
        &Segment<'_>,
        Mode,
        &mut dyn Host<'_>,
        &mut TaggedText,
    ) -> Result<Option<Shape>>
    + Send
    + Sync;

type AroundFields =
    dyn Fn(&dyn FieldStage, TaggedText, &mut Scope<'_>) -> Result<Vec<TaggedText>> + Send + Sync;

impl Wrapper {
    pub(super) fn phase(&self) -> Phase {
        match self {
            Self::Words(_) => Phase::Words,
            Self::Segments(_) => Phase::Segments,
            Self::Fields(_) => Phase::Fields,
        }
    }
}

impl Slot {
    pub(super) const fn built_in(stage: Stage) -> Self {
        let phase = match stage {
            Stage::Brace => Phase::Words,
            Stage::Tilde | Stage::Param | Stage::Arith | Stage::CmdSubst | Stage::ProcSubst => {
                Phase::Segments
            }
            Stage::Split | Stage::Glob => Phase::Fields,
        };
        Self { name: stage.name(), place: Some(stage), phase, action: Action::BuiltIn(stage) }
    }

    /// The built-in stage that stands here, with nothing around it.
    #[inline]
    pub(crate) fn as_built_in(&self) -> Option<Stage> {
        match self.action {
            Action::BuiltIn(stage) => Some(stage),
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn is_dropped(&self) -> bool {
        matches!(self.action, Action::Dropped)
    }

    /// The stage inside any wrappers.
    pub(crate) fn innermost(&self) -> &Self {
        match &self.action {
            Action::Wrapped(_, inner) => inner.innermost(),
            _ => self,
        }
    }

    pub(crate) fn runs_in(&self, context: Context) -> bool {
        match &self.action {
            Action::BuiltIn(_) => self.phase == Phase::Segments || context == Context::Words,
            Action::Dropped => false,
            Action::Words(stage) => stage.runs_in(context),
            Action::Segments(_) => true,
            Action::Fields(stage) => stage.runs_in(context),
            Action::Wrapped(_, inner) => inner.runs_in(context),
        }
    }

    /// Whether `name` is that of this stage, of one that it wraps, or of the one that it replaced.
    pub(super) fn is_called(&self, name: &str) -> bool {
        self.name == name
            || self.place.is_some_and(|stage| stage.name() == name)
            || matches!(&self.action, Action::Wrapped(_, inner) if inner.is_called(name))
    }
}

impl fmt::Display for Slot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.action {
            Action::Wrapped(_, inner) => write!(f, "{}({inner})", self.name),
            _ => f.write_str(self.name),
        }
    }
}
