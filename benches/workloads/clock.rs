//! Takes times. Each is the best of many, since noise only ever adds.

use std::hint::black_box;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use criterion::{Criterion, SamplingMode};

/// A shorter sample says more about the timer than about the code.
const SHORTEST_SAMPLE: Duration = Duration::from_millis(1);

/// A process is run this often at least, and then until it has had its time.
const FEWEST_RUNS: usize = 5;
const TIME_PER_PROCESS: Duration = Duration::from_secs(2);

/// All its times are in seconds. A stopped one runs nothing, and gives no number.
pub(crate) struct Clock(Option<Criterion>);

impl Clock {
    pub(crate) fn running() -> Self {
        let criterion = Criterion::default()
            .sample_size(40)
            .nresamples(2_000)
            .warm_up_time(Duration::from_millis(300))
            .measurement_time(Duration::from_secs(1));
        Self(Some(criterion))
    }

    pub(crate) fn stopped() -> Self {
        Self(None)
    }

    /// The time of one call of `run`, with the dropping of its result.
    pub(crate) fn call<T>(&mut self, name: [&str; 2], mut run: impl FnMut() -> T) -> f64 {
        let Some(criterion) = &mut self.0 else { return f64::NAN };
        let mut best = f64::INFINITY;
        let mut sample = |calls: u64| {
            let start = Instant::now();
            (0..calls).for_each(|_| drop(black_box(run())));
            let elapsed = start.elapsed();
            if elapsed >= SHORTEST_SAMPLE {
                best = best.min(elapsed.as_secs_f64() / calls as f64);
            }
            elapsed
        };
        let mut group = criterion.benchmark_group(name[0]);
        if sample(1) > 20 * SHORTEST_SAMPLE {
            group.sample_size(10);
        }
        group.sampling_mode(SamplingMode::Flat);
        group.bench_function(name[1], |bencher| bencher.iter_custom(&mut sample));
        group.finish();
        best
    }

    /// The time from the start of a process to its end. What it prints is thrown away.
    pub(crate) fn process(&self, command: impl Fn() -> Command) -> f64 {
        let (mut best, mut runs, began) = (f64::NAN, 0, Instant::now());
        while self.0.is_some() && (runs < FEWEST_RUNS || began.elapsed() < TIME_PER_PROCESS) {
            let (mut command, start) = (command(), Instant::now());
            assert!(command.stdout(Stdio::null()).status().unwrap().success(), "{command:?}");
            (best, runs) = (best.min(start.elapsed().as_secs_f64()), runs + 1);
        }
        best
    }
}
