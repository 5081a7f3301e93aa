//! Takes times. Each is the best of a turn of samples, since noise only ever adds.

use std::fs::File;
use std::hint::black_box;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use criterion::{Criterion, SamplingMode};

/// A shorter sample says more about the timer than about the code.
const SHORTEST_SAMPLE: Duration = Duration::from_millis(1);

/// How long an entrant is sampled in one round, unless a single sample takes longer.
const TURN: Duration = Duration::from_millis(60);

/// All its times are in seconds. A stopped one runs nothing, and gives no number.
pub(crate) struct Clock(Option<Criterion>);

impl Clock {
    pub(crate) fn running() -> Self {
        let criterion = Criterion::default().sample_size(10).nresamples(2_000);
        Self(Some(criterion.warm_up_time(TURN / 2).measurement_time(TURN * 2)))
    }

    pub(crate) fn stopped() -> Self {
        Self(None)
    }

    /// Like [`call`](Self::call), with Criterion choosing the samples and reporting on them.
    pub(crate) fn report<T>(&mut self, name: [&str; 2], mut run: impl FnMut() -> T) -> f64 {
        let Some(criterion) = &mut self.0 else { return f64::NAN };
        let mut best = Best::new();
        let mut group = criterion.benchmark_group(name[0]);
        group.sampling_mode(SamplingMode::Flat).bench_function(name[1], |bencher| {
            bencher.iter_custom(|calls| best.sample(calls, &mut run));
        });
        group.finish();
        best.0
    }

    /// The time of one call of `run`, with the dropping of its result.
    pub(crate) fn call<T>(&self, mut run: impl FnMut() -> T) -> f64 {
        let (mut best, mut calls, began) = (Best::new(), 1, Instant::now());
        while self.0.is_some() && began.elapsed() < TURN {
            if best.sample(calls, &mut run) < SHORTEST_SAMPLE {
                calls *= 2;
            }
        }
        best.0
    }

    /// The time from the start of a process to its end. What it prints is thrown away.
    pub(crate) fn process(&self, command: impl Fn() -> Command) -> f64 {
        let (mut best, began) = (f64::NAN, Instant::now());
        while self.0.is_some() && began.elapsed() < TURN {
            let mut command = command();
            // Grep stops at its first match if it sees that it writes to `/dev/null`.
            let sink =
                File::options().write(true).open("/dev/zero").map_or(Stdio::null(), Stdio::from);
            let start = Instant::now();
            assert!(command.stdout(sink).status().unwrap().success(), "{command:?}");
            best = best.min(start.elapsed().as_secs_f64());
        }
        best
    }
}

/// The least time per call so far.
struct Best(f64);

impl Best {
    fn new() -> Self {
        Self(f64::NAN)
    }

    /// Times `calls` calls in a row.
    fn sample<T>(&mut self, calls: u64, run: &mut impl FnMut() -> T) -> Duration {
        let start = Instant::now();
        (0..calls).for_each(|_| drop(black_box(run())));
        let elapsed = start.elapsed();
        if elapsed >= SHORTEST_SAMPLE {
            self.0 = self.0.min(elapsed.as_secs_f64() / calls as f64);
        }
        elapsed
    }
}
