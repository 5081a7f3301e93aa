//! Dropping, adding, replacing, wrapping and moving stages.

use std::sync::Arc;

use shword_word::ast::Segment;
use shword_word::{Error, ErrorKind, Host, Mode, Result, Scope, Shape, TaggedText};

use super::slot::Wrapper;
use super::{
    Action, FieldStage, Phase, Pipeline, Position, Slot, Stage, Substitution, UserStage, WordStage,
};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Side {
    Before,
    After,
}

/// Each method that returns a `Result` fails, with [`ErrorKind::Unsupported`], if no stage has the
/// name that it is given, or if the result would have no meaning: a stage outside its phase, or
/// braces or splitting after globs, where all is quoted.
impl Pipeline {
    /// Leaves out `stage`. What it would have replaced stays as it is written.
    pub fn without(self, stage: Stage) -> Self {
        let mut slots = self.slots().to_vec();
        let slot = &mut slots[self.index_of(stage)];
        slot.name = stage.name();
        slot.action = Action::Dropped;
        Self::from_slots(slots)
    }

    /// Adds `stage` just before the one called `anchor`.
    pub fn insert_before(self, anchor: impl AsRef<str>, stage: UserStage) -> Result<Self> {
        put(self.slots().to_vec(), stage.0, Side::Before, anchor.as_ref())
    }

    /// Adds `stage` just after the one called `anchor`.
    pub fn insert_after(self, anchor: impl AsRef<str>, stage: UserStage) -> Result<Self> {
        put(self.slots().to_vec(), stage.0, Side::After, anchor.as_ref())
    }

    /// Moves `stage` to just before `anchor`.
    pub fn move_before(self, stage: impl AsRef<str>, anchor: impl AsRef<str>) -> Result<Self> {
        self.moved(stage.as_ref(), Side::Before, anchor.as_ref())
    }

    /// Moves `stage` to just after `anchor`. After one substitution means after them all, since
    /// they share one pass.
    ///
    /// [`Stage::Brace`] can work on fields too. It then expands only the braces, commas and dots
    /// that are written without quotes, and never those in a value.
    pub fn move_after(self, stage: impl AsRef<str>, anchor: impl AsRef<str>) -> Result<Self> {
        self.moved(stage.as_ref(), Side::After, anchor.as_ref())
    }

    /// Puts `new` in the place of `old`, where it is given all that `old` would have been. So a
    /// splitter also splits the lists in operands, a glob stage waits for all words, and a
    /// substitution is offered only the segments of the one that it replaces.
    pub fn replace(self, old: impl AsRef<str>, new: UserStage) -> Result<Self> {
        let UserStage(new) = new;
        self.changed_slot(old.as_ref(), new.name, new.phase, |_| new.action)
    }

    /// Runs `around`, under this `name`, in place of a stage on words, which it is given to call.
    pub fn wrap_words<F>(
        self,
        stage: impl AsRef<str>,
        name: &'static str,
        around: F,
    ) -> Result<Self>
    where
        F: Fn(&dyn WordStage, &[u8]) -> Result<Option<Vec<Vec<u8>>>> + Send + Sync + 'static,
    {
        self.wrapped(stage.as_ref(), name, Wrapper::Words(Arc::new(around)))
    }

    /// Runs `around`, under this `name`, in place of a substitution, which it is given to call.
    pub fn wrap_segments<F>(
        self,
        stage: impl AsRef<str>,
        name: &'static str,
        around: F,
    ) -> Result<Self>
    where
        F: Fn(
            &dyn Substitution,
            &Segment<'_>,
            Mode,
            &mut dyn Host<'_>,
            &mut TaggedText,
        ) -> Result<Option<Shape>>,
        F: Send + Sync + 'static,
    {
        self.wrapped(stage.as_ref(), name, Wrapper::Segments(Arc::new(around)))
    }

    /// Runs `around`, under this `name`, in place of a stage on fields, which it is given to call.
    pub fn wrap_fields<F>(
        self,
        stage: impl AsRef<str>,
        name: &'static str,
        around: F,
    ) -> Result<Self>
    where
        F: Fn(&dyn FieldStage, TaggedText, &mut Scope<'_>) -> Result<Vec<TaggedText>>,
        F: Send + Sync + 'static,
    {
        self.wrapped(stage.as_ref(), name, Wrapper::Fields(Arc::new(around)))
    }

    /// Adds `stage` before the built-in stages of its phase, or for fields at `position`.
    pub(crate) fn with(self, stage: UserStage, position: Position) -> Self {
        let UserStage(slot) = stage;
        let mut slots = self.slots().to_vec();
        let index = match (slot.phase, position) {
            (Phase::Fields, Position::BeforeSplit) => self.index_of(Stage::Split),
            (Phase::Fields, Position::BeforeGlob) => self.index_of(Stage::Glob),
            (Phase::Fields, Position::AfterGlob) => slots.len(),
            (phase, _) => {
                let is_later = |other: &Slot| other.phase >= phase && other.place.is_some();
                slots.iter().position(is_later).unwrap_or(slots.len())
            }
        };
        slots.insert(index, slot);
        Self::from_slots(slots)
    }

    /// A pipeline in which `stage` is the only substitution.
    pub(crate) fn with_only(stage: UserStage) -> Self {
        let built_in = stage.0.as_built_in();
        let places = super::BASH.iter().map(|slot| match slot.place == built_in {
            true => slot.clone(),
            false => Slot { action: Action::Dropped, ..slot.clone() },
        });
        Self::from_slots(built_in.is_none().then_some(stage.0).into_iter().chain(places).collect())
    }

    fn moved(self, stage: &str, side: Side, anchor: &str) -> Result<Self> {
        let mut slots = self.slots().to_vec();
        let mut slot = slots.remove(find(&slots, stage)?);
        if slot.is_called(anchor) {
            return Err(refusal(format!("`{stage}` cannot be moved next to itself"))
                .with_help("name another stage"));
        }
        if slot.as_built_in() == Some(Stage::Brace) {
            slot.phase = match (slots[find(&slots, anchor)?].phase, side) {
                (Phase::Words, _) | (Phase::Segments, Side::Before) => Phase::Words,
                (Phase::Segments, Side::After) | (Phase::Fields, _) => Phase::Fields,
            };
        }
        put(slots, slot, side, anchor)
    }

    fn wrapped(self, stage: &str, name: &'static str, wrapper: Wrapper) -> Result<Self> {
        if self.slots()[find(self.slots(), stage)?].is_dropped() {
            return Err(refusal(format!("`{stage}` was left out, so it cannot be wrapped"))
                .with_help("keep it, or use `replace`"));
        }
        self.changed_slot(stage, name, wrapper.phase(), |inner| {
            Action::Wrapped(wrapper, Arc::new(inner.clone()))
        })
    }

    /// Gives the slot called `old` this `name`, and the action that is made from it.
    fn changed_slot(
        self,
        old: &str,
        name: &'static str,
        phase: Phase,
        action: impl FnOnce(&Slot) -> Action,
    ) -> Result<Self> {
        let mut slots = self.slots().to_vec();
        let index = find(&slots, old)?;
        let slot = &mut slots[index];
        if slot.phase != phase {
            let message = format!("`{old}` works on {}, and `{name}` on {phase}", slot.phase);
            return Err(refusal(message).with_help("give a stage of the same kind"));
        }
        slot.action = action(slot);
        slot.name = name;
        Ok(Self::from_slots(slots))
    }
}

fn put(mut slots: Vec<Slot>, slot: Slot, side: Side, anchor: &str) -> Result<Pipeline> {
    let index = find(&slots, anchor)?;
    let other = slots[index].phase;
    let (is_possible, word) = match side {
        Side::Before => (slot.phase <= other, "before"),
        Side::After => (slot.phase >= other, "after"),
    };
    if !is_possible {
        let name = slot.name;
        let own = slot.phase;
        let message = format!("`{name}`, on {own}, cannot run {word} `{anchor}`, on {other}");
        return Err(refusal(message).with_help("words come first, then segments, then fields"));
    }
    slots.insert(index + usize::from(side == Side::After), slot);
    let mut after_globs = slots.iter().skip_while(|slot| slot.place != Some(Stage::Glob)).skip(1);
    if let Some(late) = after_globs.find(|slot| slot.place.is_some()) {
        let message = format!("`{}` would run after globs, where all is quoted", late.name);
        return Err(refusal(message).with_help("keep `glob` last of the built-in stages"));
    }
    Ok(Pipeline::from_slots(slots))
}

fn find(slots: &[Slot], name: &str) -> Result<usize> {
    slots.iter().position(|slot| slot.is_called(name)).ok_or_else(|| {
        let names: Vec<_> = slots.iter().map(|slot| slot.name).collect();
        refusal(format!("the pipeline has no stage called `{name}`"))
            .with_help(format!("name one of: {}", names.join(", ")))
    })
}

fn refusal(message: String) -> Error {
    Error::new(ErrorKind::Unsupported, message)
}
