//! One workload's entrants, who must all give the same answer before any time counts.

use std::borrow::Cow;
use std::hash::{DefaultHasher, Hash, Hasher};

use crate::clock::Clock;
use crate::inputs::{Inputs, Scale};

/// Who takes part.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Entrants {
    All,
    Ours,
}

/// An entrant's part in a race.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    /// Shword, which should be this many times as fast as the best rival.
    Ours(f64),
    /// A peer that the target is set against.
    Rival,
    /// A peer that only shows the scale.
    Bystander,
}

pub(crate) struct Entry {
    pub(crate) name: &'static str,
    pub(crate) role: Role,
    /// None for a program that is not installed.
    pub(crate) seconds: Option<f64>,
    /// The part of `seconds` that is not the workload's, such as a loop around it.
    overhead: Option<f64>,
    pub(crate) peak_bytes: Option<u64>,
}

impl Entry {
    pub(crate) fn new(name: &'static str, role: Role, seconds: Option<f64>) -> Self {
        Self { name, role, seconds, overhead: None, peak_bytes: None }
    }
}

/// The most memory that shword may take.
#[derive(Clone, Copy)]
pub(crate) enum MemoryTarget {
    TenthOfRival,
    Bytes(u64),
}

pub(crate) struct Outcome {
    pub(crate) workload: String,
    pub(crate) entries: Vec<Entry>,
    pub(crate) memory_target: Option<MemoryTarget>,
}

/// The races at one size. Each may be run again, and then keeps each entrant's best time.
pub(crate) struct Races<'a> {
    pub(crate) clock: Clock,
    pub(crate) inputs: &'a Inputs,
    filter: &'a str,
    entrants: Entrants,
    outcomes: Vec<Outcome>,
    /// Which of the outcomes is that of the current race.
    current: usize,
    /// The hash of the first answer in the current race.
    answer: Option<u64>,
}

impl<'a> Races<'a> {
    pub(crate) fn new(
        clock: Clock,
        filter: &'a str,
        inputs: &'a Inputs,
        entrants: Entrants,
    ) -> Self {
        Self { clock, inputs, filter, entrants, outcomes: Vec::new(), current: 0, answer: None }
    }

    /// Runs the race of `workload`, unless the filter leaves it out.
    pub(crate) fn race(&mut self, workload: &str, enter: impl FnOnce(&mut Self)) {
        if !workload.contains(self.filter) {
            return;
        }
        self.current = self.outcomes.iter().take_while(|it| it.workload != workload).count();
        if self.current == self.outcomes.len() {
            let workload = workload.to_owned();
            self.outcomes.push(Outcome { workload, entries: Vec::new(), memory_target: None });
        }
        self.answer = None;
        enter(self);
    }

    pub(crate) fn admits(&self, role: Role) -> bool {
        self.entrants == Entrants::All || matches!(role, Role::Ours(_))
    }

    pub(crate) fn current(&mut self) -> &mut Outcome {
        &mut self.outcomes[self.current]
    }

    /// Panics unless `answer` is that of the entrants before `name`.
    pub(crate) fn check(&mut self, name: &str, answer: &impl Answer) {
        let mut hasher = DefaultHasher::new();
        answer.for_each_field(&mut |field| field.hash(&mut hasher));
        let first = *self.answer.get_or_insert(hasher.finish());
        assert!(first == hasher.finish(), "{name} disagrees on {}", self.current().workload);
    }

    /// Times `name` again if it is already entered, and says whether it is.
    pub(crate) fn repeat(&mut self, name: &str, time: impl FnOnce(&Clock) -> f64) -> bool {
        let entries = &mut self.outcomes[self.current].entries;
        let Some(entry) = entries.iter_mut().find(|entry| entry.name == name) else { return false };
        entry.seconds = entry.seconds.map(|best| best.min(time(&self.clock)));
        true
    }

    /// Times the overhead of `name`. The best such time comes off its own best in the end.
    pub(crate) fn deduct(&mut self, name: &str, time: impl FnOnce(&Clock) -> f64) {
        let mut entries = self.outcomes[self.current].entries.iter_mut();
        if let Some(entry) = entries.find(|entry| entry.name == name && entry.seconds.is_some()) {
            entry.overhead = Some(time(&self.clock).min(entry.overhead.unwrap_or(f64::INFINITY)));
        }
    }

    /// Enters a function.
    pub(crate) fn enter<T: Answer>(
        &mut self,
        name: &'static str,
        role: Role,
        mut run: impl FnMut() -> T,
    ) {
        if !self.admits(role) || self.repeat(name, |clock| clock.call(&mut run)) {
            return;
        }
        self.check(name, &run());
        let size = match (self.entrants, self.inputs.scale) {
            (Entrants::All, _) => "",
            (_, Scale::TENFOLD) => " at 10×",
            _ => " at 1×",
        };
        let group = self.current().workload.clone() + size;
        let seconds = Some(self.clock.report([&group, name], run));
        self.current().entries.push(Entry::new(name, role, seconds));
    }

    pub(crate) fn finish(mut self) -> Vec<Outcome> {
        for entry in self.outcomes.iter_mut().flat_map(|outcome| &mut outcome.entries) {
            entry.seconds = entry.seconds.map(|best| best - entry.overhead.unwrap_or(0.0));
        }
        self.outcomes
    }
}

/// A result that can be compared with one of another type.
pub(crate) trait Answer {
    fn for_each_field(&self, visit: &mut dyn FnMut(&[u8]));
}

impl Answer for shword::Expansion {
    fn for_each_field(&self, visit: &mut dyn FnMut(&[u8])) {
        self.iter().for_each(|field| visit(field.as_bytes()));
    }
}

impl<T: AsRef<[u8]>> Answer for Vec<T> {
    fn for_each_field(&self, visit: &mut dyn FnMut(&[u8])) {
        self.iter().for_each(|field| visit(field.as_ref()));
    }
}

impl Answer for String {
    fn for_each_field(&self, visit: &mut dyn FnMut(&[u8])) {
        visit(self.as_bytes());
    }
}

impl Answer for Cow<'_, str> {
    fn for_each_field(&self, visit: &mut dyn FnMut(&[u8])) {
        visit(self.as_bytes());
    }
}

impl Answer for usize {
    fn for_each_field(&self, visit: &mut dyn FnMut(&[u8])) {
        visit(&self.to_le_bytes());
    }
}
