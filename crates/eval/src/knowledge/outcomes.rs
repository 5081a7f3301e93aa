//! The ends of several branches, of which one is real.

use std::collections::hash_map::Entry as Place;
use std::sync::Arc;

use foldhash::HashMap;
use shword_word::Span;

use super::journal::Change;
use super::{Entry, Function, Knowledge, Loss, Mark, ShellState};

/// What some branches changed, each from the same state.
#[derive(Clone, Default)]
pub(crate) struct Outcomes<'a> {
    branches: usize,
    /// What holds in each branch that changed the variable, and how many did. The order is that
    /// of the script.
    variables: Vec<(Arc<str>, Entry, usize)>,
    positions: HashMap<Arc<str>, usize>,
    functions: HashMap<Arc<[u8]>, Function<'a>>,
    shell: Option<ShellState>,
    loss: Option<Loss>,
}

impl Outcomes<'_> {
    /// Counts a branch that changes nothing, such as the missing `else` of an `if`.
    pub(crate) fn add_empty(&mut self) {
        self.branches += 1;
    }

    pub(crate) fn len(&self) -> usize {
        self.variables.len() + self.functions.len()
    }
}

impl<'a> Knowledge<'a> {
    /// Undoes all since `mark`, and adds it to `outcomes` as one branch. Says whether that branch
    /// lost all variables, and no earlier one lost as much.
    pub(crate) fn set_aside(
        &mut self,
        mark: Mark,
        outcomes: &mut Outcomes<'a>,
        span: Span,
    ) -> bool {
        let loss = self.shell().loss.filter(|loss| loss.moment > mark.moment);
        let is_new_loss = loss.map(|it| it.extent) > outcomes.loss.map(|it| it.extent);
        if is_new_loss {
            outcomes.loss = loss;
        }
        outcomes.branches += 1;
        for change in self.rewind(mark) {
            match change {
                Change::Variable(name, slot) => {
                    let entry = self.entry_in(&name, slot);
                    match outcomes.positions.entry(Arc::clone(&name)) {
                        Place::Occupied(position) => {
                            let (_, earlier, count) = &mut outcomes.variables[*position.get()];
                            *earlier = earlier.either(&entry, span);
                            *count += 1;
                        }
                        Place::Vacant(position) => {
                            position.insert(outcomes.variables.len());
                            outcomes.variables.push((name, entry, 1));
                        }
                    }
                }
                Change::Function(name, slot) => {
                    let function = slot.map(|slot| slot.value).unwrap_or_default();
                    let earlier = outcomes.functions.entry(name).or_insert(function.clone());
                    *earlier = earlier.either(&function);
                }
                Change::Shell(slot) => {
                    let earlier = outcomes.shell.as_ref().unwrap_or(&slot.value);
                    outcomes.shell = Some(earlier.either(&slot.value, span));
                }
            }
        }
        is_new_loss
    }

    /// Keeps what holds after each of `outcomes`, and says whether less is known than before.
    pub(crate) fn merge(&mut self, outcomes: &Outcomes<'a>, span: Span) -> bool {
        let mut is_vaguer = false;
        for (name, entry, count) in &outcomes.variables {
            if *count == outcomes.branches {
                self.replace_variable(name, entry.clone());
            } else {
                is_vaguer |= self.widen(name, entry, span);
            }
        }
        for (name, function) in &outcomes.functions {
            let either = self.function(name).either(function);
            is_vaguer |= !either.is_same(self.function(name));
            self.set_function(name, either);
        }
        if let Some(either) = outcomes.shell.as_ref().map(|it| self.shell().either(it, span)) {
            is_vaguer |= either != *self.shell();
            *self.shell_mut() = either;
        }
        if let Some(loss) = outcomes.loss {
            self.lose(loss.span, loss.extent);
        }
        is_vaguer
    }
}
