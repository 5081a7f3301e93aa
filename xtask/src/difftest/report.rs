//! Counts and prints shrunk disagreements.

use std::collections::{BTreeMap, BTreeSet};

use super::{Disagreement, known};

/// The longest answer that is printed whole.
const WIDTH: usize = 300;

pub(super) struct Report {
    not_shrunk: usize,
    known: BTreeMap<&'static str, Vec<Disagreement>>,
    /// The shortest disagreement of each shape, and how many have that shape.
    unexplained: BTreeMap<String, (Disagreement, usize)>,
}

impl Report {
    pub(super) fn new(total: usize) -> Self {
        Self { not_shrunk: total, known: BTreeMap::new(), unexplained: BTreeMap::new() }
    }

    pub(super) fn add(&mut self, new: Disagreement) {
        self.not_shrunk -= 1;
        if let Some(name) = known::explain(&new) {
            self.known.entry(name).or_default().push(new);
            return;
        }
        let (kept, count) = self.unexplained.entry(shape(&new)).or_insert((new.clone(), 0));
        *count += 1;
        if new.case.to_line().len() < kept.case.to_line().len() {
            *kept = new;
        }
    }

    /// How many different disagreements have no explanation.
    pub(super) fn distinct(&self) -> usize {
        self.unexplained.len()
    }

    pub(super) fn print_disagreements(&self, limit: usize) {
        let mut all: Vec<_> = self.unexplained.values().collect();
        all.sort_by_cached_key(|(it, _)| it.case.to_line().len());
        for (Disagreement { case, bash, ours }, count) in all.into_iter().take(limit) {
            let gap = if ours.message.is_empty() { "" } else { "  # " };
            println!("{}  # ×{count}", case.to_command());
            println!("  bash  {} {:.WIDTH$}", case.to_line(), bash.to_string());
            println!("  ours  {:.WIDTH$}{gap}{}\n", ours.to_string(), ours.message.escape_debug());
        }
    }

    pub(super) fn print_known(&self) {
        for (heading, all) in &self.known {
            let line = |it: &Disagreement| {
                format!("{} {}  # ours: {}", it.case.to_line(), it.bash, it.ours)
            };
            println!("# {heading}");
            all.iter()
                .map(line)
                .collect::<BTreeSet<_>>()
                .iter()
                .for_each(|it| println!("{it:.WIDTH$}"));
        }
    }

    pub(super) fn print_counts(&self) {
        self.known.iter().for_each(|(name, all)| println!("{:7} known: {name}", all.len()));
        let unexplained: usize = self.unexplained.values().map(|(_, count)| count).sum();
        println!("{unexplained:7} unexplained, of {} kinds", self.distinct());
        if self.not_shrunk > 0 {
            println!("{:7} not shrunk: raise --show to see them", self.not_shrunk);
        }
    }
}

/// What two disagreements share if they differ only in names, numbers and values.
fn shape(disagreement: &Disagreement) -> String {
    let case = &disagreement.case;
    let mut text = String::new();
    for c in String::from_utf8_lossy(&case.text).chars() {
        if !c.is_ascii_alphanumeric() || text.ends_with(['@', '\\']) {
            text.push(c);
        } else if !text.ends_with('a') {
            text.push('a');
        }
    }
    let place = std::mem::discriminant(&case.place);
    format!("{text} {place:?} {:?} {:?}", case.options, disagreement.symptom())
}
