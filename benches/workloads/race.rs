//! One workload's entrants, who must all give the same answer before any time counts.

use std::borrow::Cow;
use std::hash::{DefaultHasher, Hash, Hasher};

use crate::clock::Clock;
use crate::inputs::Scale;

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
    pub(crate) peak_bytes: Option<u64>,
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

/// The races at one size.
pub(crate) struct Races<'a> {
    pub(crate) clock: &'a mut Clock,
    pub(crate) scale: Scale,
    filter: &'a str,
    entrants: Entrants,
    outcomes: Vec<Outcome>,
    /// The hash of the first answer in the current race.
    answer: Option<u64>,
}

impl<'a> Races<'a> {
    pub(crate) fn new(
        clock: &'a mut Clock,
        filter: Option<&'a String>,
        scale: Scale,
        entrants: Entrants,
    ) -> Self {
        let filter = filter.map_or("", String::as_str);
        Self { clock, scale, filter, entrants, outcomes: Vec::new(), answer: None }
    }

    /// Runs the race of `workload`, unless the filter leaves it out.
    pub(crate) fn race(&mut self, workload: &str, enter: impl FnOnce(&mut Self)) {
        if workload.contains(self.filter) {
            let workload = workload.to_owned();
            self.outcomes.push(Outcome { workload, entries: Vec::new(), memory_target: None });
            self.answer = None;
            enter(self);
        }
    }

    pub(crate) fn admits(&self, role: Role) -> bool {
        self.entrants == Entrants::All || matches!(role, Role::Ours(_))
    }

    pub(crate) fn current(&mut self) -> &mut Outcome {
        self.outcomes.last_mut().expect("entrants are entered inside `race`")
    }

    /// Panics unless `answer` is that of the entrants before `name`.
    pub(crate) fn check(&mut self, name: &str, answer: &impl Answer) {
        let mut hasher = DefaultHasher::new();
        answer.for_each_field(&mut |field| field.hash(&mut hasher));
        let first = *self.answer.get_or_insert(hasher.finish());
        assert!(first == hasher.finish(), "{name} disagrees on {}", self.current().workload);
    }

    /// Enters a function.
    pub(crate) fn enter<T: Answer>(
        &mut self,
        name: &'static str,
        role: Role,
        mut run: impl FnMut() -> T,
    ) {
        if self.admits(role) {
            self.check(name, &run());
            let size = match (self.entrants, self.scale) {
                (Entrants::All, _) => "",
                (_, Scale::TENFOLD) => " at 10×",
                _ => " at 1×",
            };
            let group = self.current().workload.clone() + size;
            let seconds = Some(self.clock.call([&group, name], run));
            self.current().entries.push(Entry { name, role, seconds, peak_bytes: None });
        }
    }

    pub(crate) fn finish(self) -> Vec<Outcome> {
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
