//! Shword beside its peers, as one table. `cargo xtask bench` runs this.
//!
//! Under `cargo test` it only checks that the answers agree, on small inputs, and that the README
//! is right about the peers.

mod clock;
mod commands;
mod features;
mod glibc;
mod inputs;
mod long_text;
mod patterns;
mod race;
mod table;
mod words;

use clock::Clock;
#[cfg(all(target_os = "linux", target_env = "gnu"))]
use glibc::with_large_blocks_mapped;
use inputs::{Inputs, Scale};
use race::{Entrants, Races};

/// A shared machine is slow for seconds at a time, so each entrant's turns are spread over the run.
const ROUNDS: usize = 7;

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let filter = arguments.iter().find(|argument| !argument.starts_with('-'));
    let filter = filter.map_or("", String::as_str);
    if arguments.iter().any(|argument| argument == "--bench") {
        measure(filter);
    } else {
        check(filter);
    }
}

fn measure(filter: &str) {
    let inputs = [Scale::USUAL, Scale::TENFOLD].map(Inputs::new);
    let alone = |inputs| Races::new(Clock::running(), filter, inputs, Entrants::Ours);
    let mut sizes = inputs.each_ref().map(alone);
    with_large_blocks_mapped(|| {
        (0..ROUNDS).for_each(|_| sizes.iter_mut().for_each(long_text::run))
    });
    let mut usual = Races::new(Clock::running(), filter, &inputs[0], Entrants::All);
    for _ in 0..ROUNDS {
        run_all(&mut usual);
        sizes.iter_mut().for_each(patterns::match_paths);
        sizes.iter_mut().for_each(commands::run);
    }
    print!("\n{}", table::render(&usual.finish(), &sizes.map(Races::finish)));
}

fn check(filter: &str) {
    let inputs = Inputs::new(Scale::SMALL);
    let mut races = Races::new(Clock::stopped(), filter, &inputs, Entrants::All);
    run_all(&mut races);
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    features::check_readme();
    println!("the answers agree on {} workloads", races.finish().len());
}

fn run_all(races: &mut Races<'_>) {
    words::run(races);
    patterns::compile(races);
    commands::start_up(races);
    long_text::run(races);
    patterns::match_paths(races);
    commands::run(races);
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
fn with_large_blocks_mapped(work: impl FnOnce()) {
    work();
}
