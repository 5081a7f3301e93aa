//! Which stages run: the built-in ones, and the caller's own.

use std::sync::Arc;

use shword_word::ast::{Segment, SegmentKind};
use shword_word::{Host, Mode, Result, Scope, Shape, TaggedText};

/// A built-in stage, in the order in which they run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Stage {
    /// `{a,b}` and `{1..9}`.
    Brace,
    /// `~` and `~user`.
    Tilde,
    /// `$x` and `${…}`.
    Param,
    /// `$((…))`. Subscripts and offsets are evaluated even without it.
    Arith,
    /// `$(…)`, backticks and `$(<file)`.
    CmdSubst,
    /// `<(…)` and `>(…)`.
    ProcSubst,
    /// Field splitting on `IFS`. The items of `"$@"` stay apart even without it.
    Split,
    /// Patterns to file names.
    Glob,
}

impl Stage {
    /// The name of the stage's crate, such as `param`.
    pub const fn name(self) -> &'static str {
        ["brace", "tilde", "param", "arith", "cmdsubst", "procsubst", "split", "glob"]
            [self as usize]
    }

    /// The stage that substitutes segments of this kind. Text and quotes have none.
    #[inline]
    pub fn of(kind: &SegmentKind<'_>) -> Option<Self> {
        match kind {
            SegmentKind::Tilde(_) => Some(Self::Tilde),
            SegmentKind::Parameter(_) => Some(Self::Param),
            SegmentKind::Arithmetic(_) => Some(Self::Arith),
            SegmentKind::Command(..) | SegmentKind::File(_) => Some(Self::CmdSubst),
            SegmentKind::Process(..) => Some(Self::ProcSubst),
            _ => None,
        }
    }
}

/// A stage of your own that turns the text of a word into words, before braces expand.
pub trait WordStage: Send + Sync {
    /// The words that take the place of `word`, or `None` to leave it. Both are shell text, with
    /// quotes and `$` still in them, so what comes from data should be quoted.
    fn rewrite(&self, word: &[u8]) -> Result<Option<Vec<Vec<u8>>>>;
}

/// A stage of your own that is offered each segment before the built-in stages are.
pub trait Substitution: Send + Sync {
    /// Appends what `segment` stands for to `out` and returns its shape, or returns `None` to pass
    /// it on. `host` has the variables, and expands any words inside the segment.
    fn substitute(
        &self,
        segment: &Segment<'_>,
        mode: Mode,
        host: &mut dyn Host<'_>,
        out: &mut TaggedText,
    ) -> Result<Option<Shape>>;
}

/// A stage of your own that turns one field into any number of them.
pub trait FieldStage: Send + Sync {
    /// The fields that take the place of `field`.
    fn apply(&self, field: TaggedText, scope: &mut Scope<'_>) -> Result<Vec<TaggedText>>;
}

/// Where a [`FieldStage`] runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Position {
    /// On each word after substitution.
    BeforeSplit,
    /// On each field, while it may still be a pattern.
    BeforeGlob,
    /// On each result. All of it counts as quoted.
    AfterGlob,
}

#[derive(Clone, Default)]
pub(crate) struct Stages {
    /// A bit for each built-in stage that is left out.
    dropped: u8,
    pub(crate) on_words: Vec<Arc<dyn WordStage>>,
    pub(crate) on_segments: Vec<Arc<dyn Substitution>>,
    pub(crate) on_fields: Vec<(Position, Arc<dyn FieldStage>)>,
}

impl Stages {
    #[inline]
    pub(crate) fn has(&self, stage: Stage) -> bool {
        self.dropped & (1 << stage as u8) == 0
    }

    pub(crate) fn remove(&mut self, stage: Stage) {
        self.dropped |= 1 << stage as u8;
    }

    /// Whether segments are all substituted by the built-in stages, and fields made by them.
    #[inline]
    pub(crate) fn are_standard(&self) -> bool {
        self.dropped == 0 && self.on_segments.is_empty() && self.on_fields.is_empty()
    }

    /// Runs the caller's stages for `position`.
    pub(crate) fn apply(
        &self,
        position: Position,
        mut fields: Vec<TaggedText>,
        scope: &mut Scope<'_>,
    ) -> Result<Vec<TaggedText>> {
        for (_, stage) in self.on_fields.iter().filter(|(at, _)| *at == position) {
            for field in std::mem::take(&mut fields) {
                fields.extend(stage.apply(field, scope)?);
            }
        }
        Ok(fields)
    }
}
