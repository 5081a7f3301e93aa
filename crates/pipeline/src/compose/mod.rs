//! Which stages run, and in what order: the built-in ones, and the caller's own.

mod bound;
mod edit;
mod expander;
mod slot;
mod stage;
mod traits;

use std::fmt;
use std::sync::Arc;

pub(crate) use bound::Bound;
pub use slot::UserStage;
pub(crate) use slot::{Action, Phase, Slot};
pub use stage::Stage;
pub use traits::{FieldStage, Position, Substitution, WordStage};

/// The stages of an expansion, in order. The default is bash's.
///
/// Stages run in three phases: first those that rewrite the text of a word, then the
/// substitutions, in one pass from left to right, and last those that work on fields. A stage is
/// named by a [`Stage`] or by its own name. [`Expander::pipeline`](crate::Expander::pipeline)
/// puts a pipeline to work.
///
/// ```
/// use shword_pipeline::{Expander, Pipeline, Stage};
///
/// let pipeline = Pipeline::bash().without(Stage::Glob).move_after(Stage::Brace, Stage::Param)?;
/// assert_eq!(pipeline.to_string(), "tilde, param, arith, cmdsubst, procsubst → brace → split");
///
/// let expander = Expander::new().variables([("n", "3")]).pipeline(pipeline);
/// assert_eq!(expander.expand("{1..$n}")?, ["1", "2", "3"]);
/// # Ok::<(), shword_word::Error>(())
/// ```
#[derive(Clone, Default)]
#[must_use]
pub struct Pipeline {
    /// `None` for bash's own, which has short cuts that a changed pipeline cannot take.
    changed: Option<Arc<Slots>>,
}

/// The slots of a pipeline, sorted by phase, and what is asked of them for each word or segment.
struct Slots {
    all: Vec<Slot>,
    first_substitution: usize,
    first_field_stage: usize,
    /// Whether only the stages on words differ from bash's.
    is_standard_after_words: bool,
    sees_plain_text: bool,
}

static BASH: [Slot; 8] = [
    Slot::built_in(Stage::Brace),
    Slot::built_in(Stage::Tilde),
    Slot::built_in(Stage::Param),
    Slot::built_in(Stage::Arith),
    Slot::built_in(Stage::CmdSubst),
    Slot::built_in(Stage::ProcSubst),
    Slot::built_in(Stage::Split),
    Slot::built_in(Stage::Glob),
];

impl Pipeline {
    /// The built-in stages, in bash's order.
    pub const fn bash() -> Self {
        Self { changed: None }
    }

    /// The names of the stages that run, in order.
    pub fn names(&self) -> impl Iterator<Item = &'static str> {
        self.running().map(|slot| slot.name)
    }

    fn from_slots(mut all: Vec<Slot>) -> Self {
        all.sort_by_key(|slot| slot.phase);
        let first_substitution = all.partition_point(|slot| slot.phase < Phase::Segments);
        let first_field_stage = all.partition_point(|slot| slot.phase < Phase::Fields);
        let later_stages = all[first_substitution..].iter().map(Slot::as_built_in);
        let is_standard_after_words = later_stages.eq(BASH[1..].iter().map(Slot::as_built_in));
        let sees_plain_text = all[first_substitution..first_field_stage]
            .iter()
            .any(|slot| slot.place.is_none() && !slot.is_dropped());
        let slots = Slots {
            all,
            first_substitution,
            first_field_stage,
            is_standard_after_words,
            sees_plain_text,
        };
        Self { changed: Some(Arc::new(slots)) }
    }

    fn slots(&self) -> &[Slot] {
        self.changed.as_ref().map_or(&BASH, |slots| &slots.all)
    }

    fn running(&self) -> impl Iterator<Item = &Slot> {
        self.slots().iter().filter(|slot| !slot.is_dropped())
    }

    /// The slots of one phase, in order.
    #[inline]
    pub(crate) fn phase(&self, phase: Phase) -> &[Slot] {
        let (substitutions, fields) = match &self.changed {
            Some(slots) => (slots.first_substitution, slots.first_field_stage),
            None => (Stage::Tilde as usize, Stage::Split as usize),
        };
        match phase {
            Phase::Words => &self.slots()[..substitutions],
            Phase::Segments => &self.slots()[substitutions..fields],
            Phase::Fields => &self.slots()[fields..],
        }
    }

    /// The slot of `stage`, whatever has become of it.
    pub(crate) fn place_of(&self, stage: Stage) -> &Slot {
        &self.slots()[self.index_of(stage)]
    }

    fn index_of(&self, stage: Stage) -> usize {
        let index = self.slots().iter().position(|slot| slot.place == Some(stage));
        index.expect("a built-in stage keeps its slot even when it is dropped or replaced")
    }

    /// Whether nothing was changed.
    #[inline]
    pub fn is_bash(&self) -> bool {
        self.changed.is_none()
    }

    /// Whether the built-in stages, in bash's order, do all substitution and make all fields.
    #[inline]
    pub(crate) fn is_standard_after_words(&self) -> bool {
        self.changed.as_ref().is_none_or(|slots| slots.is_standard_after_words)
    }

    /// Whether a stage of the caller's has to be offered plain text.
    #[inline]
    pub(crate) fn sees_plain_text(&self) -> bool {
        self.changed.as_ref().is_some_and(|slots| slots.sees_plain_text)
    }
}

/// As `brace → tilde, param → split`: commas stand between the substitutions, which share one pass.
impl fmt::Display for Pipeline {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut previous = None;
        for slot in self.running() {
            f.write_str(match (previous, slot.phase) {
                (None, _) => "",
                (Some(Phase::Segments), Phase::Segments) => ", ",
                _ => " → ",
            })?;
            write!(f, "{slot}")?;
            previous = Some(slot.phase);
        }
        Ok(())
    }
}

impl fmt::Debug for Pipeline {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Pipeline({self})")
    }
}
