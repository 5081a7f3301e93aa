//! The short path by itself, for callers that have another way to go on where it gives up.

use shword_syntax::token::{Region, Tokens};
use shword_word::{Budget, Fields, Limit, Limits, Settings, Variable, Variables};

use super::write::Writer;
use super::{Surroundings, write_arguments};
use crate::Context;

/// The fields of `text` with bash's stages, if it is simple: only quotes, `~/`, plain arithmetic and
/// variables that hold text, with nothing to split or glob. It has no effect but on the `budget`.
///
/// At `None`, only an [`Expander`](crate::Expander) has the answer or the error. That is also so for
/// an unset variable with no default, and which other texts give `None` may change.
pub fn expand_simple(
    context: Context,
    text: &[u8],
    variables: &dyn Variables,
    settings: &Settings,
    budget: &mut Budget,
) -> Option<Fields> {
    let world = Given { variables, settings };
    let mut writer = Writer::new(&world, text.len())?;
    let mut fields = Fields::with_capacity(0, text.len() + 32);
    let written = match context.rules().short_path? {
        Region::Argument => write_arguments(&mut writer, text, &mut fields),
        Region::Unquoted => {
            fields.write(|out| writer.whole_word(&mut Tokens::new(text), Region::Unquoted, out))
        }
        _ => None,
    };
    budget.spend(Limit::Work, text.len() + writer.work_done()).ok()?;
    written?;
    budget.spend(Limit::Bytes, fields.iter().map(|field| field.as_bytes().len()).sum()).ok()?;
    Some(fields)
}

struct Given<'a> {
    variables: &'a dyn Variables,
    settings: &'a Settings,
}

impl Surroundings for Given<'_> {
    fn limits(&self) -> Option<&Limits> {
        self.settings.naming.is_none().then_some(&self.settings.limits)
    }

    fn has_fixed_variables(&self) -> bool {
        self.variables.is_fixed()
    }

    fn variable(&self, name: &str) -> Option<Variable<'_>> {
        self.variables.get(name)
    }

    fn variables(&self) -> &dyn Variables {
        self.variables
    }

    fn settings(&self) -> &Settings {
        self.settings
    }

    fn takes_unset_for_empty(&self) -> bool {
        false
    }
}
