use shword_word::{Budget, Result, Variables};

use crate::plan::{Plan, PlannedWord, plan_text};
use crate::short::{Prepared, Program};
use crate::utf8::into_string;
use crate::{Context, Engine, Expander, Expansion};

/// Text that [`Expander::parse`] has parsed. Its patterns and arithmetic are compiled only once.
///
/// Expanding it fails as [`Expander::expand_as`] does.
#[derive(Clone, Debug)]
pub struct Parsed<'v> {
    expander: Expander<'v>,
    context: Context,
    text: Vec<u8>,
    words: Vec<PlannedWord<'static>>,
    short: Option<Program>,
}

impl<'v> Parsed<'v> {
    pub(crate) fn new(expander: Expander<'v>, context: Context, text: &[u8]) -> Result<Self> {
        let mut plan = Plan::new();
        plan_text(&expander, context, text, &mut Budget::new(expander.settings.limits), &mut plan)?;
        let short = Program::new(&expander, context, &plan, text.len());
        let words = plan.into_iter().map(PlannedWord::into_owned).collect();
        Ok(Self { expander, context, text: text.to_vec(), words, short })
    }

    /// Expands the text with the variables of the expander that parsed it.
    #[inline]
    pub fn expand(&self) -> Result<Expansion> {
        self.expand_with(self.expander.current_variables())
    }

    /// Expands the text with `variables` in place of the expander's.
    #[inline]
    pub fn expand_with(&self, variables: &dyn Variables) -> Result<Expansion> {
        let world = Prepared { expander: &self.expander, variables, refuses_unset: false };
        if let Some(fields) = self.short.as_ref().and_then(|short| short.fields(&world)) {
            return Ok(Expansion::of_fields(fields, &self.expander.settings));
        }
        self.walk(variables)
    }

    /// Like [`expand`](Self::expand) and then [`Expansion::into_string`].
    #[inline]
    pub fn string(&self) -> Result<String> {
        let world = Prepared::new(&self.expander);
        match self.short.as_ref().and_then(|short| short.single_field(&world)) {
            Some(field) => into_string(field),
            None => self.walk(world.variables)?.into_string(),
        }
    }

    fn walk(&self, variables: &dyn Variables) -> Result<Expansion> {
        let mut engine = Engine::new(&self.expander, variables);
        let fields = engine.walk(self.context, &self.text, None).planned(&self.words)?;
        Ok(engine.finish(fields))
    }
}
