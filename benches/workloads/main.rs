//! Shword beside its peers, as one table. `cargo xtask bench` runs this.
//!
//! Under `cargo test` it only checks that the answers agree, on small inputs, and that the README
//! is right about the peers.

mod answer;
mod clock;
mod commands;
mod families;
mod family;
mod features;
mod glibc;
mod inputs;
mod long_text;
mod patterns;
mod race;
mod rules;
mod table;
mod words;

use clock::Clock;
use family::{Families, Mode};
#[cfg(all(target_os = "linux", target_env = "gnu"))]
use glibc::with_large_blocks_mapped;
use inputs::{Inputs, Scale};
use race::{Entrants, Outcome, Races};

/// A shared machine is slow for seconds at a time, so only times of one round are compared.
const ROUNDS: usize = 7;
const ROUNDS_OF_GROWTH: usize = 3;

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let filter = arguments.iter().find(|argument| !argument.starts_with('-'));
    let filter = filter.map_or("", String::as_str);
    let has = |flag| arguments.iter().any(|argument| argument == flag);
    if has("--bench") {
        let table = measure(filter, if has("--members") { Mode::TimeAndList } else { Mode::Time });
        print!("\n{table}");
        if has("--write") {
            write_into_page(&table);
        }
    } else {
        check(filter);
    }
}

fn measure(filter: &str, mode: Mode) -> String {
    let inputs = [Scale::USUAL, Scale::TENFOLD].map(Inputs::new);
    let sizes = measure_growth(filter, &inputs);
    let mut races = Races::new(Clock::running(), filter, &inputs[0], Entrants::All);
    (0..ROUNDS).for_each(|_| run_all(&mut races));
    let mut families = Families::new(mode, filter, &inputs[0]);
    families::run(&mut families);
    table::render(&families.finish(), &races.finish(), &sizes)
}

/// Puts `table` in the place of the first table of docs/performance.md.
fn write_into_page(table: &str) {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/performance.md");
    let page = std::fs::read_to_string(path).unwrap();
    let start = page.find("\n|").expect("the page has a table") + 1;
    let end = start + page[start..].find("\n\n").expect("text follows the table") + 1;
    std::fs::write(path, [&page[..start], table, &page[end..]].concat()).unwrap();
}

/// Times shword alone, on one workload at a time so that its two sizes take turns.
fn measure_growth(filter: &str, inputs: &[Inputs; 2]) -> [Vec<Outcome>; 2] {
    let small = Inputs::new(Scale::SMALL);
    let mut rehearsal = Races::new(Clock::stopped(), filter, &small, Entrants::Ours);
    run_sized(&mut rehearsal);
    let workloads = rehearsal.finish();
    let mut sizes =
        inputs.each_ref().map(|it| Races::new(Clock::running(), "", it, Entrants::Ours));
    with_large_blocks_mapped(|| {
        for Outcome { workload, .. } in &workloads {
            sizes.iter_mut().for_each(|races| races.filter = workload);
            (0..ROUNDS_OF_GROWTH).for_each(|_| sizes.iter_mut().for_each(run_sized));
        }
    });
    sizes.map(Races::finish)
}

fn check(filter: &str) {
    let inputs = Inputs::new(Scale::SMALL);
    let mut races = Races::new(Clock::stopped(), filter, &inputs, Entrants::All);
    run_all(&mut races);
    let mut families = Families::new(Mode::Check, filter, &inputs);
    families::run(&mut families);
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    features::check_readme();
    println!("the answers agree on {} workloads", races.finish().len() + families.finish().len());
}

fn run_all(races: &mut Races<'_>) {
    words::run(races);
    patterns::compile(races);
    commands::start_up(races);
    run_sized(races);
}

/// The workloads that have a size.
fn run_sized(races: &mut Races<'_>) {
    long_text::run(races);
    commands::run(races);
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
fn with_large_blocks_mapped(work: impl FnOnce()) {
    work();
}
