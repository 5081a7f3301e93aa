//! Short texts, from scratch on each call and parsed once.

use std::hint::black_box;
use std::process::Command;

use shword::{Context, Expander, VariableMap};

use crate::clock::Clock;
use crate::commands::lines_of;
use crate::race::{Entry, Races, Role};

/// How often a shell expands the text in one run.
const LOOP_TURNS: usize = 1000;
const COPIES_PER_TURN: usize = 10;

pub(crate) fn run(races: &mut Races<'_>) {
    races.race("five operators", |race| {
        let text = r#""${path##*/}" "${path%.*}" "${path//\//_}" "${name^^}" "${path:5:12}""#;
        let path = "/usr/local/share/doc/example/archive.tar.gz";
        let variables = [("path", path), ("name", "release_candidate")];
        ours(race, text, &variables, [8.0, 20.0]);
        shell(race, "bash", Role::Rival, text, &variables);
    });
    races.race("arithmetic", |race| {
        let text = "$(( (a*31 + b) % 1000003 ^ (c << 3) ))";
        let variables = [("a", "12345"), ("b", "678"), ("c", "9")];
        ours(race, text, &variables, [1.0, 4.0]);
        shell(race, "dash", Role::Rival, text, &variables);
        shell(race, "bash", Role::Bystander, text, &variables);
    });
}

fn ours(race: &mut Races<'_>, text: &str, variables: &[(&str, &str)], targets: [f64; 2]) {
    let expander = Expander::new().variables(variables.iter().copied().collect::<VariableMap>());
    let parsed = expander.parse(Context::Words, text).unwrap();
    race.enter("one-shot", Role::Ours(targets[0]), || expander.expand(black_box(text)).unwrap());
    race.enter("parsed", Role::Ours(targets[1]), || black_box(&parsed).expand().unwrap());
}

/// A shell's time is that of a loop over `: text`, less that of the same loop over `:`.
fn shell(
    race: &mut Races<'_>,
    name: &'static str,
    role: Role,
    text: &str,
    variables: &[(&str, &str)],
) {
    let script = |body: String| {
        let mut command = Command::new(name);
        let assign = |(name, value): &(&str, &str)| format!("{name}={value}; ");
        let assignments: String = variables.iter().map(assign).collect();
        command.env("LC_ALL", "C.UTF-8").arg("-c").arg(assignments + &body);
        command
    };
    let time = |clock: &Clock| {
        let [with_text, without] = [text, ""].map(|text| {
            let body = format!(": {text}; ").repeat(COPIES_PER_TURN);
            let body = format!("i=0; while [ $((i += 1)) -le {LOOP_TURNS} ]; do {body} done");
            clock.process(|| script(body.clone()))
        });
        (with_text - without) / (LOOP_TURNS * COPIES_PER_TURN) as f64
    };
    if !race.repeat(name, time) {
        let answer = lines_of(script(format!("printf '%s\\n' {text}")));
        answer.iter().for_each(|answer| race.check(name, answer));
        let seconds = answer.map(|_| time(&race.clock));
        race.current().entries.push(Entry::new(name, role, seconds));
    }
}
