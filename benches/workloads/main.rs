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
use inputs::Scale;
use race::{Entrants, Races};

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let filter = arguments.iter().find(|argument| !argument.starts_with('-'));
    let is_timed = arguments.iter().any(|argument| argument == "--bench");
    let mut clock = if is_timed { Clock::running() } else { Clock::stopped() };
    let scale = if is_timed { Scale::USUAL } else { Scale::SMALL };

    let mut races = Races::new(&mut clock, filter, scale, Entrants::All);
    words::run(&mut races);
    patterns::compile(&mut races);
    commands::start_up(&mut races);
    run_sized(&mut races);
    let usual = races.finish();
    if is_timed {
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        glibc::map_large_blocks_afresh();
        let sizes = [Scale::USUAL, Scale::TENFOLD].map(|scale| {
            let mut races = Races::new(&mut clock, filter, scale, Entrants::Ours);
            run_sized(&mut races);
            races.finish()
        });
        print!("\n{}", table::render(&usual, &sizes));
    } else {
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        features::check_readme();
        println!("the answers agree on {} workloads", usual.len());
    }
}

/// The workloads that have a size.
fn run_sized(races: &mut Races<'_>) {
    long_text::run(races);
    patterns::match_paths(races);
    commands::run(races);
}
