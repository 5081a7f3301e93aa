//! Patterns that pay from a [`Budget`].

use shword_pattern::{ErrorKind, Options, Pattern};
use shword_word::{Budget, Error, Limit, Result};

const WORK_PER_PATTERN: usize = 500;
const WORK_PER_PATTERN_BYTE: usize = 50;

#[derive(Debug)]
pub(crate) struct Matcher<'p>(Pattern<'p>);

impl<'p> Matcher<'p> {
    pub(crate) fn new(text: &'p [u8], options: &Options, budget: &mut Budget) -> Result<Self> {
        budget.spend(
            Limit::Work,
            WORK_PER_PATTERN + text.len().saturating_mul(WORK_PER_PATTERN_BYTE),
        )?;
        Pattern::with_options(text, options).map(Self).map_err(|error| refusal(&error, budget))
    }

    pub(crate) fn into_owned(self) -> Matcher<'static> {
        Matcher(self.0.into_owned())
    }

    #[inline]
    pub(crate) fn is_match(&self, name: &[u8], budget: &mut Budget) -> Result<bool> {
        let answer = self.0.metered(budget.work_counter()).is_match(name);
        answer.map_err(|error| refusal(&error, budget))
    }
}

pub(crate) fn refusal(error: &shword_pattern::Error, budget: &Budget) -> Error {
    match error.kind() {
        ErrorKind::TooDeep => budget.limits().exceeded(Limit::Depth),
        ErrorKind::OutOfWork => budget.limits().exceeded(Limit::Work),
        _ => error.clone().into(),
    }
}
