//! Times a family: twenty or more varied texts of one kind, each beside the same peers.
//!
//! A family is judged by the geometric mean of its members' ratios, and by its worst member.

use std::hint::black_box;
use std::time::{Duration, Instant};

use crate::answer::Answer;
use crate::inputs::Inputs;
use crate::table::{duration, ratio};

const FEWEST_MEMBERS: usize = 20;

/// A shorter sample says more about the timer than about the code.
const SHORTEST_SAMPLE: Duration = Duration::from_micros(300);

/// The entrants of a member take turns for this long, and for [`FEWEST_ROUNDS`] at least.
const TIME_PER_MEMBER: Duration = Duration::from_millis(120);
const FEWEST_ROUNDS: usize = 3;

/// What a run does once the answers are seen to agree.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mode {
    /// Nothing.
    Check,
    /// Takes times.
    Time,
    /// Takes times, and prints those of each member.
    TimeAndList,
}

/// How many times as fast as the best peer shword should be.
#[derive(Clone, Copy)]
pub(crate) struct Targets {
    pub(crate) mean: f64,
    pub(crate) worst: f64,
}

/// One run of the families.
pub(crate) struct Families<'a> {
    pub(crate) inputs: &'a Inputs,
    mode: Mode,
    filter: &'a str,
    finished: Vec<Family>,
}

impl<'a> Families<'a> {
    pub(crate) fn new(mode: Mode, filter: &'a str, inputs: &'a Inputs) -> Self {
        Self { inputs, mode, filter, finished: Vec::new() }
    }

    /// Runs the family `name`, unless the filter leaves it out. `members` races each of them.
    pub(crate) fn family(
        &mut self,
        name: &str,
        targets: Targets,
        members: impl FnOnce(&mut Family),
    ) {
        if !name.contains(self.filter) {
            return;
        }
        let mut family =
            Family { name: name.to_owned(), targets, mode: self.mode, timings: Vec::new() };
        members(&mut family);
        assert!(family.timings.len() >= FEWEST_MEMBERS, "{name} needs {FEWEST_MEMBERS} members");
        self.finished.push(family);
    }

    pub(crate) fn finish(self) -> Vec<Family> {
        self.finished
    }
}

/// The seconds that one call took for a member, in shword and in the best peer.
pub(crate) struct Timing {
    pub(crate) our_seconds: f64,
    pub(crate) peer_seconds: f64,
    peer: &'static str,
}

/// A family and the timings of its members so far.
pub(crate) struct Family {
    pub(crate) name: String,
    pub(crate) targets: Targets,
    mode: Mode,
    timings: Vec<Timing>,
}

impl Family {
    /// Starts a member. `label` names it in messages: its text will do.
    pub(crate) fn member(&mut self, label: &str) -> Member<'_> {
        let label = label.escape_debug().take(70).collect();
        Member { family: self, label, ours: None, peers: Vec::new() }
    }

    pub(crate) fn timings(&self) -> &[Timing] {
        &self.timings
    }

    /// The peers that were the best for some member.
    pub(crate) fn peers(&self) -> Vec<&'static str> {
        let mut peers: Vec<_> = self.timings.iter().map(|timing| timing.peer).collect();
        peers.sort_unstable();
        peers.dedup();
        peers
    }

    pub(crate) fn geometric_mean(&self, figure: impl Fn(&Timing) -> f64) -> f64 {
        let logarithms = self.timings.iter().map(|timing| figure(timing).ln());
        (logarithms.sum::<f64>() / self.timings.len() as f64).exp()
    }

    pub(crate) fn worst_ratio(&self) -> f64 {
        let ratios = self.timings.iter().map(|timing| timing.peer_seconds / timing.our_seconds);
        ratios.fold(f64::INFINITY, f64::min)
    }
}

/// One text of a family, with shword and the peers that are timed on it.
#[must_use = "a member does nothing until `race` is called"]
pub(crate) struct Member<'a> {
    family: &'a mut Family,
    label: String,
    ours: Option<Entrant<'a>>,
    peers: Vec<Entrant<'a>>,
}

impl<'a> Member<'a> {
    /// Enters shword. The time includes the dropping of the result.
    pub(crate) fn ours<T: Answer>(self, run: impl FnMut() -> T + 'a) -> Self {
        self.ours_with(run, |result| result)
    }

    /// Like [`ours`](Self::ours), for a result that `answer` must first make comparable.
    /// `answer` is not timed.
    pub(crate) fn ours_with<T, A: Answer>(
        mut self,
        run: impl FnMut() -> T + 'a,
        answer: impl FnOnce(T) -> A,
    ) -> Self {
        self.ours = Some(Entrant::new("shword", run, answer));
        self
    }

    /// Enters a peer. Of several, the fastest on this member counts.
    pub(crate) fn peer<T: Answer>(self, name: &'static str, run: impl FnMut() -> T + 'a) -> Self {
        self.peer_with(name, run, |result| result)
    }

    /// Like [`peer`](Self::peer), for a result that `answer` must first make comparable.
    pub(crate) fn peer_with<T, A: Answer>(
        mut self,
        name: &'static str,
        run: impl FnMut() -> T + 'a,
        answer: impl FnOnce(T) -> A,
    ) -> Self {
        self.peers.push(Entrant::new(name, run, answer));
        self
    }

    /// Panics unless all the answers agree, and then takes the times.
    pub(crate) fn race(self) {
        let Self { family, label, ours, mut peers } = self;
        let mut ours = ours.expect("shword is entered");
        for peer in &peers {
            assert!(
                peer.digest == ours.digest,
                "{}: {} disagrees on {label}",
                family.name,
                peer.name
            );
        }
        let began = Instant::now();
        let mut rounds = 0;
        while family.mode != Mode::Check
            && (rounds < FEWEST_ROUNDS || began.elapsed() < TIME_PER_MEMBER)
        {
            ours.take_turn();
            peers.iter_mut().for_each(Entrant::take_turn);
            rounds += 1;
        }
        let peer =
            peers.iter().min_by(|a, b| a.best.total_cmp(&b.best)).expect("a peer is entered");
        if family.mode == Mode::TimeAndList {
            let [our_time, peer_time] = [ours.best, peer.best].map(duration);
            let times_as_fast = ratio(peer.best / ours.best);
            println!("{times_as_fast:>6}× {our_time:>9} {peer_time:>9} {:12} {label}", peer.name);
        }
        family.timings.push(Timing {
            our_seconds: ours.best,
            peer_seconds: peer.best,
            peer: peer.name,
        });
    }
}

struct Entrant<'a> {
    name: &'static str,
    digest: u64,
    /// Makes this many calls in a row.
    repeat: Box<dyn FnMut(u32) + 'a>,
    calls_per_sample: u32,
    /// The least seconds per call so far. Noise only ever adds.
    best: f64,
}

impl<'a> Entrant<'a> {
    fn new<T, A: Answer>(
        name: &'static str,
        mut run: impl FnMut() -> T + 'a,
        answer: impl FnOnce(T) -> A,
    ) -> Self {
        let digest = answer(run()).digest();
        let repeat = Box::new(move |calls| (0..calls).for_each(|_| drop(black_box(run()))));
        Self { name, digest, repeat, calls_per_sample: 1, best: f64::INFINITY }
    }

    /// Takes one sample that is long enough to count.
    fn take_turn(&mut self) {
        loop {
            let start = Instant::now();
            (self.repeat)(self.calls_per_sample);
            let elapsed = start.elapsed();
            if elapsed >= SHORTEST_SAMPLE {
                self.best = self.best.min(elapsed.as_secs_f64() / f64::from(self.calls_per_sample));
                return;
            }
            self.calls_per_sample *= 2;
        }
    }
}
