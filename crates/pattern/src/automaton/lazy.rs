//! A deterministic automaton that is built as the subject asks for it. It runs every pattern.
//!
//! A state is the set of steps that are waiting for a character. After `a`, the pattern `*ab` waits
//! at its `*`, its `a` and its `b`. The first time that a state meets a character, the next state is
//! worked out and remembered. Making them all beforehand will not do, since `*a????????????????????`
//! has a million.
//!
//! A `!(…)` waits together with a state of its inside, which lives in the same table. The pattern
//! goes on wherever that state does not accept.

use std::sync::Arc;

use foldhash::HashMap;

use super::Direction;
use super::program::{ACCEPT, Condition, Program, Step, StepId};
use crate::work::{Result, Work};
use crate::{Encoding, Options};

/// Twice the index of a state, plus one if it accepts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct State(u32);

impl State {
    /// No match can come of it.
    pub(super) const DEAD: Self = Self(0);
    const UNKNOWN: Self = Self(u32::MAX);

    #[inline]
    fn index(self) -> usize {
        self.0 as usize / 2
    }

    #[inline]
    pub(super) fn accepts(self) -> bool {
        self.0 & 1 == 1
    }
}

/// A waiting step, with the state of its inside if it is [`Step::Nested`].
type Thread = (StepId, State);

/// Each byte has a column in the table. A character of several bytes goes through a hash map.
const COLUMNS: usize = 256;
/// The size from which the table is emptied of all but the states in use.
const CACHE_BYTES: usize = if cfg!(test) { 16 << 10 } else { 8 << 20 };
const WORK_PER_STATE: usize = 700;
const WORK_PER_TRANSITION: usize = 60;
const WORK_PER_THREAD: usize = 40;

/// The states and transitions that have been needed so far.
#[derive(Debug, Default)]
pub(super) struct Cache {
    threads: Vec<Arc<[Thread]>>,
    ids: HashMap<Arc<[Thread]>, State>,
    table: Vec<State>,
    wide: HashMap<(State, char), State>,
    /// The first state for each step that starts an automaton, and each kind of [`Start`].
    starts: HashMap<(StepId, Start), State>,
    bytes: usize,
    /// The bytes that survived the last emptying.
    kept_bytes: usize,
    /// How often the table has been emptied.
    generation: u32,
    /// For each step, the last closure that reached it.
    reached: Vec<u64>,
    closures: u64,
}

/// What may read the first character.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Start {
    Anything,
    LiteralOnly,
}

impl Cache {
    fn intern(&mut self, threads: &[Thread]) -> State {
        if let Some(&state) = self.ids.get(threads) {
            return state;
        }
        let accepts = threads.first().is_some_and(|thread| thread.0 == ACCEPT);
        let state = State(self.threads.len() as u32 * 2 + u32::from(accepts));
        let threads: Arc<[Thread]> = threads.into();
        self.bytes += size_of_val(&*threads) + COLUMNS * size_of::<State>() + 64;
        self.table.resize(self.table.len() + COLUMNS, State::UNKNOWN);
        self.ids.insert(Arc::clone(&threads), state);
        self.threads.push(threads);
        state
    }

    /// Copies `state` over from `old`, with the states inside it.
    fn adopt(&mut self, state: State, old: &Self, copies: &mut HashMap<State, State>) -> State {
        if let Some(&copy) = copies.get(&state) {
            return copy;
        }
        let mut threads = old.threads[state.index()].to_vec();
        for (_, inside) in threads.iter_mut().filter(|thread| thread.1 != State::DEAD) {
            *inside = self.adopt(*inside, old, copies);
        }
        threads.sort_unstable();
        let copy = self.intern(&threads);
        copies.insert(state, copy);
        copy
    }
}

/// A program at work on a cache.
pub(super) struct Lazy<'a> {
    program: &'a Program,
    options: &'a Options,
    cache: &'a mut Cache,
    pub(super) start: State,
}

impl<'a> Lazy<'a> {
    pub(super) fn new(
        program: &'a Program,
        options: &'a Options,
        cache: &'a mut Cache,
        start: Start,
        work: &mut Work,
    ) -> Result<Self> {
        if cache.threads.is_empty() {
            work.spend(WORK_PER_STATE + program.steps.len() * WORK_PER_THREAD)?;
            cache.reached = vec![0; program.steps.len()];
            cache.intern(&[]);
        }
        let mut lazy = Self { program, options, cache, start: State::DEAD };
        lazy.start = lazy.first_state(program.start, start, work)?;
        Ok(lazy)
    }

    fn first_state(&mut self, step: StepId, start: Start, work: &mut Work) -> Result<State> {
        if let Some(&state) = self.cache.starts.get(&(step, start)) {
            return Ok(state);
        }
        let state = self.close(Vec::new(), vec![step], start, work)?;
        self.cache.starts.insert((step, start), state);
        Ok(state)
    }

    pub(super) fn encoding(&self) -> Encoding {
        self.options.encoding
    }

    /// Reads the character at the end of `text` that `direction` starts from, and gives the next
    /// state and the character's width. Any state but that one and the start may be forgotten.
    #[inline(always)]
    pub(super) fn read(
        &mut self,
        state: State,
        text: &[u8],
        direction: Direction,
        work: &mut Work,
    ) -> Result<(State, usize)> {
        let byte = if direction == Direction::Forward { text[0] } else { text[text.len() - 1] };
        match self.row(state)[usize::from(byte)] {
            State::UNKNOWN => self.read_character(state, text, direction, work),
            next => Ok((next, 1)),
        }
    }

    #[inline(never)]
    fn read_character(
        &mut self,
        state: State,
        text: &[u8],
        direction: Direction,
        work: &mut Work,
    ) -> Result<(State, usize)> {
        let Some((c, width)) = direction.character(text, self.encoding()) else {
            return Ok((State::DEAD, 1));
        };
        Ok((self.known(state, c).map_or_else(|| self.learn(state, c, work), Ok)?, width))
    }

    /// The state after each byte, as far as it is known. One that is not known is not `DEAD`.
    #[inline]
    pub(super) fn row(&self, state: State) -> &[State] {
        &self.cache.table[state.index() * COLUMNS..][..COLUMNS]
    }

    /// Whether `state` accepts whatever follows, as `a*` does after its `a`.
    pub(super) fn accepts_all(&self, state: State) -> bool {
        let is_last_star =
            |&(id, _): &Thread| matches!(self.program.steps[id as usize], Step::Star(ACCEPT));
        self.cache.threads[state.index()].iter().any(is_last_star)
    }

    /// A number other than zero that no different live state has had, even before an emptying.
    #[inline]
    pub(super) fn fingerprint(&self, state: State) -> u64 {
        u64::from(self.cache.generation) << 32 | u64::from(state.0)
    }

    /// The index into the table for `c` in `state`, if `c` is one byte.
    fn cell(&self, state: State, c: char) -> Option<usize> {
        (c.is_ascii() || self.encoding() == Encoding::Bytes)
            .then(|| state.index() * COLUMNS + c as usize)
    }

    fn known(&self, state: State, c: char) -> Option<State> {
        match self.cell(state, c) {
            Some(cell) => Some(self.cache.table[cell]).filter(|&next| next != State::UNKNOWN),
            None => self.cache.wide.get(&(state, c)).copied(),
        }
    }

    /// Works out a transition of the outermost automaton, making room first.
    #[cold]
    fn learn(&mut self, mut state: State, c: char, work: &mut Work) -> Result<State> {
        if self.cache.bytes > CACHE_BYTES + 2 * self.cache.kept_bytes {
            let mut old = std::mem::take(self.cache);
            self.cache.reached = std::mem::take(&mut old.reached);
            self.cache.closures = old.closures;
            self.cache.generation = old.generation.wrapping_add(1);
            self.cache.intern(&[]);
            let mut copies = HashMap::default();
            self.start = self.cache.adopt(self.start, &old, &mut copies);
            state = self.cache.adopt(state, &old, &mut copies);
            self.cache.kept_bytes = self.cache.bytes;
            work.spend(self.cache.bytes)?;
        }
        self.transition(state, c, work)
    }

    /// The state after `c`. No state is forgotten.
    pub(super) fn transition(&mut self, state: State, c: char, work: &mut Work) -> Result<State> {
        if let Some(next) = self.known(state, c) {
            return Ok(next);
        }
        let (mut waiting, mut entered) = (Vec::new(), Vec::new());
        for &(id, inside) in Arc::clone(&self.cache.threads[state.index()]).iter() {
            match self.program.steps[id as usize] {
                Step::One(ref atom, next) => {
                    work.spend(atom.cost(self.options))?;
                    entered.extend(atom.matches(c, self.options).then_some(next));
                }
                Step::Star(_) => entered.push(id),
                Step::Nested { condition, next, .. } => {
                    work.spend(WORK_PER_THREAD)?;
                    let inside = self.transition(inside, c, work)?;
                    let must_fail = condition == Condition::Fails;
                    waiting.extend((must_fail || inside != State::DEAD).then_some((id, inside)));
                    entered.extend((inside.accepts() != must_fail).then_some(next));
                }
                Step::Accept | Step::Fork(_) => {}
            }
        }
        let next = self.close(waiting, entered, Start::Anything, work)?;
        if let Some(cell) = self.cell(state, c) {
            self.cache.table[cell] = next;
        } else {
            self.cache.wide.insert((state, c), next);
            self.cache.bytes += 32;
        }
        Ok(next)
    }

    /// The state of `waiting` and of all that can be reached from `entered` without reading.
    fn close(
        &mut self,
        mut waiting: Vec<Thread>,
        mut entered: Vec<StepId>,
        start: Start,
        work: &mut Work,
    ) -> Result<State> {
        self.cache.closures += 1;
        // The closure of an inside can run in the middle of this one, but shares only `ACCEPT`.
        let closure = self.cache.closures;
        while let Some(id) = entered.pop() {
            work.spend(WORK_PER_THREAD / 4)?;
            if std::mem::replace(&mut self.cache.reached[id as usize], closure) == closure {
                continue;
            }
            match self.program.steps[id as usize] {
                Step::One(ref atom, _) if start == Start::LiteralOnly && atom.is_wildcard() => {}
                Step::Star(_) | Step::Nested { condition: Condition::Fails, .. }
                    if start == Start::LiteralOnly => {}
                Step::Accept | Step::One(..) => waiting.push((id, State::DEAD)),
                Step::Star(next) => {
                    waiting.push((id, State::DEAD));
                    entered.push(next);
                }
                Step::Fork(ref all) => entered.extend(all),
                Step::Nested { condition, inside, next } => {
                    let inside = self.first_state(inside, start, work)?;
                    waiting.push((id, inside));
                    entered.extend(
                        (condition == Condition::Fails && !inside.accepts()).then_some(next),
                    );
                }
            }
        }
        work.spend(3 * waiting.len() * waiting.len().max(1).ilog2() as usize)?;
        waiting.sort_unstable();
        waiting.dedup();
        let known_states = self.cache.threads.len();
        let state = self.cache.intern(&waiting);
        let storing = (self.cache.threads.len() - known_states) * WORK_PER_STATE;
        work.spend(WORK_PER_TRANSITION + waiting.len() * WORK_PER_THREAD + storing)?;
        Ok(state)
    }
}
