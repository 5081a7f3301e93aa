//! Substitutions that hold commands: they run if they may, and otherwise leave a doubt.

use std::borrow::Cow;

use shword_word::ast::{Segment, SegmentKind};
use shword_word::{Host, Limit, Mode, Result, Shape, TaggedText, is_name_byte};

use super::World;
use super::definitions::{self, Definitions};
use crate::report::{CommandKind, Reason};

/// Beyond its text, noting a command takes about this many bytes, and this much work.
const COST_PER_COMMAND: usize = 100;

/// Whether a trial may hand commands to the pipeline, whose own gate comes after this.
#[derive(Default)]
pub(crate) enum Permit {
    #[default]
    Withheld,
    Granted {
        functions: Definitions,
        /// The variables that are not known, so that a command must not use them.
        unknown: Vec<Vec<u8>>,
    },
    /// A command is running.
    InUse,
}

impl Permit {
    pub(super) fn is_in_use(&self) -> bool {
        matches!(self, Self::InUse)
    }

    /// `command` after the definitions of the functions that it needs, since the bash that runs it
    /// has not read the script. `None` if it may not run.
    fn completed(&self, command: &[u8]) -> Option<Vec<u8>> {
        let Self::Granted { functions, unknown } = self else { return None };
        let mut text = command.to_vec();
        let mut left: Vec<_> = functions.iter().collect();
        while let Some(position) = left.iter().position(|(name, _)| mentions(&text, name)) {
            text = [&left.swap_remove(position).1.as_ref()?[..], b"\n", &text].concat();
        }
        (!unknown.iter().any(|name| mentions(&text, name))).then_some(text)
    }
}

/// Whether `name` stands in `text`, and not only as a part of a longer name.
fn mentions(text: &[u8], name: &[u8]) -> bool {
    let is_edge =
        |at: Option<usize>| at.and_then(|at| text.get(at)).is_none_or(|&it| !is_name_byte(it));
    memchr::memmem::find_iter(text, name)
        .any(|at| is_edge(at.checked_sub(1)) && is_edge(Some(at + name.len())))
}

impl World {
    pub(super) fn command(
        &self,
        segment: &Segment<'_>,
        mode: Mode,
        host: &mut dyn Host<'_>,
        out: &mut TaggedText,
    ) -> Result<Option<Shape>> {
        let Some((kind, text)) = CommandKind::of(&segment.kind) else { return Ok(None) };
        host.scope().budget().spend(Limit::Work, COST_PER_COMMAND + text.len())?;
        let definitions =
            self.notes().definitions.clone().filter(|_| kind == CommandKind::Substitution);
        if let Some(text) =
            definitions.map(|it| definitions::printed(text, &it, host)).transpose()?.flatten()
        {
            out.push(&text, mode.result_origin());
            return Ok(Some(Shape::Text));
        }
        let mut notes = self.notes();
        notes.has_commands = true;
        let Some(completed) = notes.permit.completed(text).filter(|_| notes.doubt.is_none()) else {
            if notes.permit.is_in_use() {
                // This is in the name of a `$(<file)`.
                return Ok(None);
            }
            notes.doubt(Reason::Command);
            if notes.commands.insert((kind, text.to_vec())) {
                host.scope().budget().spend(Limit::Bytes, COST_PER_COMMAND + text.len())?;
            }
            return Ok(Some(Shape::Text));
        };
        let permit = std::mem::replace(&mut notes.permit, Permit::InUse);
        drop(notes);
        let mut segment = segment.clone();
        if let SegmentKind::Command(_, text) | SegmentKind::Process(_, text) = &mut segment.kind {
            *text = Cow::Owned(completed);
        }
        let shape = host.substitute(&segment, mode, out);
        let mut notes = self.notes();
        notes.permit = permit;
        notes.status = host.scope().exit_status();
        notes.status_lost = None;
        shape.map(Some)
    }
}
