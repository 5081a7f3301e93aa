//! One workload's entrants, who must all give the same answer before any time counts.

use crate::answer::Answer;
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
    /// A peer that only shows the scale, and runs only in the first round.
    Bystander,
}

pub(crate) struct Entry {
    pub(crate) name: &'static str,
    pub(crate) role: Role,
    /// Its time in each round. A program that is not installed has none.
    pub(crate) seconds: Vec<f64>,
    pub(crate) peak_bytes: Option<u64>,
}

impl Entry {
    pub(crate) fn new(name: &'static str, role: Role, first: Option<f64>) -> Self {
        Self { name, role, seconds: first.into_iter().collect(), peak_bytes: None }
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

/// The races at one size. Running one again is another round of it.
pub(crate) struct Races<'a> {
    pub(crate) clock: Clock,
    pub(crate) inputs: &'a Inputs,
    pub(crate) filter: &'a str,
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
        let digest = answer.digest();
        let first = *self.answer.get_or_insert(digest);
        assert!(first == digest, "{name} disagrees on {}", self.current().workload);
    }

    /// Whether `name` is already entered. If a target depends on it, it is timed again.
    pub(crate) fn repeat(&mut self, name: &str, time: impl FnOnce(&Clock) -> f64) -> bool {
        let entries = &mut self.outcomes[self.current].entries;
        let Some(entry) = entries.iter_mut().find(|entry| entry.name == name) else { return false };
        if entry.role != Role::Bystander && !entry.seconds.is_empty() {
            entry.seconds.push(time(&self.clock));
        }
        true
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

    pub(crate) fn finish(self) -> Vec<Outcome> {
        self.outcomes
    }
}
