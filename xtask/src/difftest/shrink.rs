//! Shrinks many disagreements side by side, so that their candidates share a bash process.

use std::collections::HashMap;
use std::mem::{Discriminant, discriminant};

use shword_cases::{Case, Outcome};

use super::generate::can_agree;
use super::smaller::{PASSES, size};
use super::{Disagreement, Judge, Verdict};

/// How many candidates of one disagreement are tried at once. Those after a success are wasted.
const STRIDE: usize = 6;

impl Disagreement {
    /// What shrinking must keep, so as not to slide from one fault to another: which sides fail.
    pub(super) fn symptom(&self) -> [Option<Discriminant<Outcome>>; 2] {
        [&self.bash, &self.ours].map(|answer| match &answer.outcome {
            Outcome::Fields(_) | Outcome::Matched(_) => None,
            failure => Some(discriminant(failure)),
        })
    }
}

pub(super) struct Shrinker {
    judge: Judge,
    /// By the case's line. Shrinking converges, so the same small cases come up again and again.
    verdicts: HashMap<String, Verdict>,
}

impl Shrinker {
    pub(super) fn new(judge: Judge) -> Self {
        Self { judge, verdicts: HashMap::new() }
    }

    pub(super) fn shrink(&mut self, batch: &[Disagreement]) -> crate::Result<Vec<Disagreement>> {
        let mut searches: Vec<_> = batch.iter().cloned().map(Search::new).collect();
        loop {
            let mut wanted = HashMap::new();
            for search in &mut searches {
                wanted.extend(search.advance(&self.verdicts).map(|it| (it.to_line(), it.clone())));
            }
            if wanted.is_empty() {
                return Ok(searches.into_iter().map(|search| search.best).collect());
            }
            let (lines, cases): (Vec<_>, Vec<_>) = wanted.into_iter().unzip();
            self.verdicts.extend(lines.into_iter().zip(self.judge.compare(cases)?));
        }
    }
}

/// Goes round the passes until none of them finds a smaller case.
struct Search {
    best: Disagreement,
    pass: usize,
    candidates: Vec<Case>,
    next: usize,
    /// How many passes have ended since the last success.
    idle: usize,
}

impl Search {
    fn new(best: Disagreement) -> Self {
        let mut search = Self { best, pass: 0, candidates: Vec::new(), next: 0, idle: 0 };
        search.list_candidates();
        search
    }

    fn list_candidates(&mut self) {
        let limit = size(&self.best.case);
        self.candidates = PASSES[self.pass % PASSES.len()](&self.best.case);
        self.candidates.retain(|candidate| size(candidate) < limit && can_agree(candidate));
    }

    /// Goes as far as `verdicts` allow, and gives the cases whose verdicts it needs next.
    fn advance(&mut self, verdicts: &HashMap<String, Verdict>) -> impl Iterator<Item = &Case> {
        while self.idle <= PASSES.len() {
            let Some(candidate) = self.candidates.get(self.next) else {
                (self.pass, self.idle, self.next) = (self.pass + 1, self.idle + 1, 0);
                self.list_candidates();
                continue;
            };
            match verdicts.get(&candidate.to_line()) {
                // Going on from the same place spares the candidates that have just failed.
                Some(Verdict::Disagreed(it)) if it.symptom() == self.best.symptom() => {
                    (self.best, self.idle) = (Disagreement::clone(it), 0);
                    self.list_candidates();
                }
                None if candidate.is_tame() => break,
                _ => self.next += 1,
            }
        }
        let left = if self.idle <= PASSES.len() { &self.candidates[self.next..] } else { &[] };
        let unknown =
            left.iter().filter(|it| it.is_tame() && !verdicts.contains_key(&it.to_line()));
        unknown.take(STRIDE).collect::<Vec<_>>().into_iter()
    }
}
