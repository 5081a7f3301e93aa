//! Stands in for globs without the `glob` feature: a field that may be a pattern is an error.

use shword_word::{Budget, Options, Origin, Result, Scope, ShellOption, Span, TaggedText};

use super::Results;
use crate::Expander;
use crate::optional::{may_be_pattern, missing};
use crate::walk::Walk;

/// There never is one.
pub(super) enum PendingGlob {}

impl PendingGlob {
    pub(super) fn new<'t>(
        runs: impl Iterator<Item = (&'t [u8], Origin)>,
        _: usize,
        span: Span,
        options: Options,
        _: &mut Budget,
    ) -> Result<Option<Self>> {
        refuse_pattern(runs, options).map(|()| None).map_err(|error| error.at(span))
    }
}

fn refuse_pattern<'t>(
    runs: impl Iterator<Item = (&'t [u8], Origin)>,
    options: Options,
) -> Result<()> {
    let unquoted = runs.filter(|(_, origin)| *origin != Origin::Quoted);
    let unquoted: Vec<_> = unquoted.flat_map(|(bytes, _)| bytes).copied().collect();
    // The `[` of `[ -f file ]` is a word of its own.
    if options.has(ShellOption::NoGlob) || unquoted == b"[" || !may_be_pattern(&unquoted) {
        return Ok(());
    }
    Err(missing("glob", "an unquoted wildcard"))
}

pub(crate) fn glob_field(
    expander: &Expander<'_>,
    field: TaggedText,
    _: &mut Scope<'_>,
) -> Result<Vec<TaggedText>> {
    refuse_pattern(field.runs(), expander.settings.options)?;
    Ok(vec![field])
}

impl Walk<'_, '_> {
    pub(super) fn glob(&mut self, _: &mut Results) -> Result<()> {
        Ok(())
    }
}
