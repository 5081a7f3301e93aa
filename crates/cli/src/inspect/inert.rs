//! The expander for `--vars`. It refuses commands and globs, whose results it could only make up.

use shword::ast::Segment;
use shword::glob::{MemoryFileSystem, has_wildcards};
use shword::{
    Error, ErrorKind, Expander, FieldStage, Host, Mode, Position, Result, Scope, Settings, Shape,
    ShellOption, Stage, Substitution, TaggedText,
};

use crate::options::FileOptions;

/// Under `--partial` a command is no error, since the evaluator passes it over.
pub(super) fn expander(settings: Settings, files: &FileOptions) -> Expander<'static> {
    let expander = Expander::new()
        .settings(settings)
        .file_system(MemoryFileSystem::default())
        .field_stage(Position::BeforeGlob, Refusal);
    if files.is_partial() { expander } else { expander.substitution(Refusal) }
}

struct Refusal;

impl Substitution for Refusal {
    fn substitute(
        &self,
        segment: &Segment<'_>,
        _: Mode,
        _: &mut dyn Host<'_>,
        _: &mut TaggedText,
    ) -> Result<Option<Shape>> {
        match Stage::of(&segment.kind) {
            Some(Stage::CmdSubst | Stage::ProcSubst) => Err(refused("runs no command")),
            _ => Ok(None),
        }
    }
}

impl FieldStage for Refusal {
    fn apply(&self, field: TaggedText, scope: &mut Scope<'_>) -> Result<Vec<TaggedText>> {
        let pattern = shword::param::pattern_text(field.runs());
        if !scope.has(ShellOption::NoGlob) && has_wildcards(&pattern, scope.settings().options) {
            return Err(refused("reads no directory for a glob"));
        }
        Ok(vec![field])
    }
}

fn refused(what: &str) -> Error {
    Error::new(ErrorKind::Denied, format!("`shword inspect` {what}"))
        .with_help("write the value out; for a command, `--partial` leaves the variable unknown")
}
