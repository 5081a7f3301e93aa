//! A complete automaton from regex-automata, for small patterns without `!(…)` that are used a lot.
//!
//! It reads subjects in which each byte is a character. Once built it never changes, so threads
//! share it without a lock.

use regex_automata::Anchored;
use regex_automata::MatchKind;
use regex_automata::dfa::{Automaton as _, StartKind, dense};
use regex_automata::nfa::thompson::{self, NFA, Transition};
use regex_automata::util::primitives::StateID;
use regex_automata::util::start;

use super::program::{Program, Step, StepId};
use super::search::Machine;
use crate::syntax::Atom;
use crate::work::Work;
use crate::{Encoding, Error, Options};

const MOST_STEPS: usize = 128;
const MOST_BYTES: usize = 32 << 10;
/// The most that testing one character against all the atoms may cost.
const MOST_ATOM_COST: usize = 2_000;

#[derive(Debug)]
pub(super) struct Dense {
    dfa: dense::DFA<Vec<u32>>,
    start: StateID,
}

impl Dense {
    /// The automaton for `program`, unless that would be too large, and the work that it took.
    pub(super) fn build(program: &Program, options: &Options) -> (Option<Self>, usize) {
        let steps = &program.steps;
        if steps.len() > MOST_STEPS || steps.iter().any(|step| matches!(step, Step::Nested { .. }))
        {
            return (None, 0);
        }
        let atom_cost: usize = steps
            .iter()
            .map(|step| if let Step::One(atom, _) = step { atom.cost(options) } else { 0 })
            .sum();
        if atom_cost > MOST_ATOM_COST {
            return (None, 0);
        }
        let dense = to_nfa(program, options).and_then(|nfa| Self::determinize(&nfa));
        let transitions = dense.as_ref().map_or(MOST_BYTES, |dense| dense.dfa.memory_usage()) / 4;
        (dense, 10_000 + 256 * atom_cost + transitions * (30 + steps.len()))
    }

    fn determinize(nfa: &NFA) -> Option<Self> {
        let config = dense::Config::new()
            .match_kind(MatchKind::All)
            .start_kind(StartKind::Anchored)
            .accelerate(false)
            .dfa_size_limit(Some(MOST_BYTES));
        let dfa = dense::Builder::new().configure(config).build_from_nfa(nfa).ok()?;
        let start = dfa.start_state(&start::Config::new().anchored(Anchored::Yes)).ok()?;
        Some(Self { dfa, start })
    }
}

/// Translates `program` step for step, so that both have the same numbering.
fn to_nfa(program: &Program, options: &Options) -> Option<NFA> {
    let id = |step: StepId| StateID::must(step as usize);
    let mut builder = thompson::Builder::new();
    builder.start_pattern().ok()?;
    let mut stars = Vec::new();
    for step in &program.steps {
        let added = match step {
            Step::Accept => builder.add_match(),
            Step::One(atom, next) => builder.add_sparse(transitions(atom, id(*next), options)),
            Step::Star(next) => {
                builder.add_union(vec![id(*next)]).inspect(|&star| stars.push(star))
            }
            Step::Fork(all) => builder.add_union(all.iter().copied().map(id).collect()),
            Step::Nested { .. } => return None,
        };
        added.ok()?;
    }
    for star in stars {
        let any = builder.add_range(Transition { start: 0, end: u8::MAX, next: star }).ok()?;
        builder.patch(star, any).ok()?;
    }
    let start = id(program.start);
    builder.finish_pattern(start).ok()?;
    builder.build(start, start).ok()
}

/// The runs of one-byte characters that `atom` matches.
fn transitions(atom: &Atom, next: StateID, options: &Options) -> Vec<Transition> {
    let last = if options.encoding == Encoding::Bytes { u8::MAX } else { 0x7f };
    let mut runs: Vec<Transition> = Vec::new();
    for byte in (0..=last).filter(|&byte| atom.matches(byte.into(), options)) {
        match runs.last_mut() {
            Some(run) if run.end + 1 == byte => run.end = byte,
            _ => runs.push(Transition { start: byte, end: byte, next }),
        }
    }
    runs
}

impl Machine for &Dense {
    type State = StateID;
    const WORK_PER_BYTE: usize = 2;

    #[inline]
    fn encoding(&self) -> Encoding {
        Encoding::Bytes
    }

    #[inline]
    fn start(&self) -> StateID {
        self.start
    }

    #[inline]
    fn next(&mut self, state: StateID, c: char, _: &mut Work) -> Result<StateID, Error> {
        Ok(self.dfa.next_state(state, c as u8))
    }

    #[inline]
    fn accepts(&self, state: StateID) -> bool {
        self.dfa.is_match_state(self.dfa.next_eoi_state(state))
    }

    #[inline]
    fn is_dead(&self, state: StateID) -> bool {
        self.dfa.is_dead_state(state)
    }

    #[inline]
    fn fingerprint(&self, state: StateID) -> u64 {
        state.as_u32().into()
    }
}
