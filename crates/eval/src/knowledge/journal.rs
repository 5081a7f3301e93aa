//! The record of old values, by which a stretch of a script is undone or made doubtful.
//!
//! A [`Mark`] is a point that the script may have stopped at. After one, each variable is saved
//! before its first change, so the journal holds the state at every mark that is still open.

use std::sync::Arc;

use shword_word::{Span, Value, Variable};

use super::{Cause, Entry, Function, Knowledge, LOCALE, Owner, Shape, ShellState, bash_own};

/// Beyond its text, an element or a variable takes about this many bytes.
const BYTES_PER_ITEM: usize = 64;

/// A value, with readings of the knowledge's clock.
#[derive(Clone)]
pub(super) struct Slot<T> {
    pub(super) value: T,
    pub(super) made_at: usize,
    pub(super) set_at: usize,
}

impl<T> Slot<T> {
    pub(super) fn new(value: T, now: usize) -> Self {
        Self { value, made_at: now, set_at: now }
    }
}

/// What something was before it changed.
pub(super) enum Change<'a> {
    Variable(Arc<str>, Option<Slot<Entry>>),
    Function(Arc<[u8]>, Option<Slot<Function<'a>>>),
    Shell(Slot<ShellState>),
}

impl Change<'_> {
    /// Whether this is the first change of its thing since `moment`.
    fn is_first_since(&self, moment: usize) -> bool {
        match self {
            Self::Variable(_, old) => old.as_ref().is_none_or(|old| old.set_at < moment),
            Self::Function(_, old) => old.as_ref().is_none_or(|old| old.set_at < moment),
            Self::Shell(old) => old.set_at < moment,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Mark {
    position: usize,
    pub(crate) moment: usize,
    saving_before: usize,
}

impl<'a> Knowledge<'a> {
    pub(super) fn tick(&mut self) -> usize {
        self.clock += 1;
        self.clock
    }

    pub(crate) fn has_changed_since(&self, name: &str, moment: usize) -> bool {
        self.variables.get(name).is_some_and(|slot| slot.set_at >= moment)
    }

    /// Keeps the state as it is now, until [`close`](Self::close) or [`undo`](Self::undo).
    pub(crate) fn mark(&mut self) -> Mark {
        let moment = self.tick();
        let saving_before = std::mem::replace(&mut self.saving_since, moment);
        Mark { position: self.journal.len(), moment, saving_before }
    }

    /// Lets go of the states at `mark` and at all later marks.
    pub(crate) fn close(&mut self, mark: Mark) {
        self.keep_first_changes(mark.position, mark.saving_before);
        self.saving_since = mark.saving_before;
    }

    fn keep_first_changes(&mut self, position: usize, moment: usize) {
        let mut later = self.journal.split_off(position);
        later.retain(|change| moment > 0 && change.is_first_since(moment));
        self.journal.append(&mut later);
    }

    /// Goes back to the state at `mark`, and gives what was changed as it was at the end.
    pub(super) fn rewind(&mut self, mark: Mark) -> Vec<Change<'a>> {
        self.keep_first_changes(mark.position, mark.moment);
        self.saving_since = mark.saving_before;
        let mut changes = self.journal.split_off(mark.position);
        for change in &mut changes {
            match change {
                Change::Variable(name, old) => {
                    self.has_locale_changed |= LOCALE.contains(&&**name);
                    *old = match old.take() {
                        Some(slot) => self.variables.insert(Arc::clone(name), slot),
                        None => self.variables.remove(name),
                    };
                }
                Change::Function(name, old) => {
                    *old = match old.take() {
                        Some(slot) => self.functions.insert(Arc::clone(name), slot),
                        None => self.functions.remove(name),
                    };
                }
                Change::Shell(old) => std::mem::swap(old, &mut self.shell),
            }
        }
        changes
    }

    /// Goes back to the state at `mark`, as the end of a subshell does.
    pub(crate) fn undo(&mut self, mark: Mark) {
        self.rewind(mark);
    }

    /// Keeps only what holds now, at `mark`, and at each mark between them. The text at `span`
    /// decides which of these states is real. Variables for which `is_exempt` holds stay as they are.
    /// Gives the number of changes that it looked at.
    pub(crate) fn doubt_since(
        &mut self,
        mark: Mark,
        span: Span,
        is_exempt: fn(&str) -> bool,
    ) -> usize {
        let changes = mark.position..self.journal.len();
        for position in changes.clone() {
            match &self.journal[position] {
                Change::Variable(name, _) if is_exempt(name) => {}
                Change::Variable(name, old) => {
                    let (name, old) = (Arc::clone(name), old.clone());
                    let earlier = self.entry_in(&name, old);
                    self.widen(&name, &earlier, span);
                }
                Change::Function(name, old) => {
                    let earlier = old.as_ref().map(|slot| slot.value.clone()).unwrap_or_default();
                    self.set_function(&Arc::clone(name), self.function(name).either(&earlier));
                }
                Change::Shell(old) => {
                    let state = self.shell().either(&old.value, span);
                    *self.shell_mut() = state;
                }
            }
        }
        changes.len()
    }

    /// Allows that `name` may also be `other`, and says whether less is known of it now.
    pub(super) fn widen(&mut self, name: &str, other: &Entry, span: Span) -> bool {
        let current = self.entry(name);
        let mut either = current.either(other, span);
        // After `[ -e f ] && local x`, it is not known whether the function hides an `x`.
        if !shword_word::is_name(name.as_bytes()) && current.owner != other.owner {
            either = either.with_doubt(Cause::At(span), either.shape().max(Shape::Text));
        }
        let is_vaguer = either.is_vaguer_than(&current);
        if is_vaguer || either.owner != current.owner {
            self.replace_variable(name, either);
        }
        is_vaguer
    }

    /// What would be known of `name` if it had `slot`.
    pub(super) fn entry_in(&mut self, name: &Arc<str>, slot: Option<Slot<Entry>>) -> Entry {
        let current = match slot {
            Some(slot) => self.variables.insert(Arc::clone(name), slot),
            None => self.variables.remove(name),
        };
        let entry = self.entry(name);
        match current {
            Some(slot) => self.variables.insert(Arc::clone(name), slot),
            None => self.variables.remove(name),
        };
        entry
    }

    pub(super) fn replace_variable(&mut self, name: &str, entry: Entry) {
        self.has_locale_changed |= name.starts_with('L') && LOCALE.contains(&name);
        let now = self.tick();
        let old = match self.variables.get_mut(name) {
            Some(slot) => {
                let made_at = if slot.value.owner == Owner::Caller { now } else { slot.made_at };
                Some(std::mem::replace(slot, Slot { value: entry, made_at, set_at: now }))
            }
            None => {
                self.copied += 2 * BYTES_PER_ITEM + name.len();
                self.variables.insert(name.into(), Slot::new(entry, now))
            }
        };
        if self.saving_since > old.as_ref().map_or(0, |old| old.set_at) {
            self.journal.push(Change::Variable(name.into(), old));
        }
    }

    /// The variable `name`, to change it in place. The caller has seen that it is known.
    pub(crate) fn variable_mut(&mut self, name: &str) -> &mut Variable<'static> {
        let is_ours = |slot: &Slot<Entry>| {
            slot.set_at >= self.saving_since && slot.value.owner == Owner::Script
        };
        // Copying each time would make a run of `+=` quadratic.
        let is_watched = LOCALE.contains(&name) || bash_own::steers_the_shell(name);
        if is_watched || !self.variables.get(name).is_some_and(is_ours) {
            let entry = Entry { owner: Owner::Script, ..self.entry(name) };
            self.copied += size_of_value(&entry.variable.value);
            self.set(name, entry);
        }
        let now = self.clock;
        let slot = self.variables.get_mut(name).expect("the variable was set just above");
        slot.set_at = now;
        &mut slot.value.variable
    }

    pub(crate) fn set_function(&mut self, name: &[u8], function: Function<'a>) {
        let slot = Slot::new(function, self.tick());
        let old = self.functions.insert(name.into(), slot);
        if self.saving_since > old.as_ref().map_or(0, |old| old.set_at) {
            self.journal.push(Change::Function(name.into(), old));
        }
    }

    pub(crate) fn shell_mut(&mut self) -> &mut ShellState {
        if self.saving_since > self.shell.set_at {
            self.journal.push(Change::Shell(self.shell.clone()));
        }
        self.shell.set_at = self.clock;
        &mut self.shell.value
    }
}

/// About how many bytes a copy of `value` takes.
pub(crate) fn size_of_value(value: &Value<'_>) -> usize {
    let size = |text: &[u8]| BYTES_PER_ITEM + text.len();
    match value {
        Value::Scalar(text) => text.len(),
        Value::Indexed(array) => array.values().map(|text| size(text)).sum(),
        Value::Associative(array) => array.iter_inserted().map(|it| size(it.0) + size(it.1)).sum(),
        _ => 0,
    }
}
