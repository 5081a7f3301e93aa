//! The seeded generator of cases.

mod grammar;
mod state;

use clap::ValueEnum;
use fastrand::Rng;
use shword_cases::{Case, Place};

use self::grammar::derive;

/// A kind of case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(super) enum Group {
    Brace,
    Tilde,
    Quote,
    Param,
    Nested,
    Arrays,
    Split,
    Names,
    Arith,
    Pattern,
    Replace,
    Glob,
    Bytes,
    Commands,
    Malformed,
}

impl Group {
    /// The rule of the grammar to start from, and how deep to go.
    fn start(self) -> (&'static str, u32) {
        match self {
            Self::Brace => ("‹brace-word›", 4),
            Self::Tilde => ("‹tilde-word›", 3),
            Self::Quote => ("‹quote-word›", 4),
            Self::Param => ("‹one-expansion›", 4),
            Self::Nested => ("‹nested›", 8),
            Self::Arrays => ("‹list-word›", 5),
            Self::Split => ("‹split-word›", 4),
            Self::Names => ("‹names-word›", 4),
            Self::Arith => ("‹arith-word›", 5),
            Self::Pattern => ("‹pattern›", 5),
            Self::Replace => ("‹replace-word›", 6),
            Self::Glob => ("‹path›", 5),
            Self::Bytes => ("‹bytes-word›", 5),
            Self::Commands => ("‹command-word›", 4),
            Self::Malformed => ("‹any-word›", 5),
        }
    }
}

/// The generator of the case with this `number`, which depends on no other case.
fn rng_of(seed: u64, number: u64) -> Rng {
    Rng::with_seed(Rng::with_seed(seed).u64(..).wrapping_add(number)).fork()
}

/// A script for `bash -n`. In half of them, a token is added or some bytes are gone.
pub(super) fn script(seed: u64, number: u64) -> Vec<u8> {
    let rng = &mut rng_of(seed, number);
    let depth = rng.u32(4..10);
    let mut text = derive(rng, "‹script›", depth);
    if rng.bool() {
        let start = rng.usize(..=text.len());
        let end = text.len().min(start + rng.usize(..4));
        text.splice(start..end, derive(rng, "‹script-damage›", 1));
    }
    text
}

/// What a generated program may do.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd)]
pub(super) enum Reach {
    /// Only what touches variables.
    Variables,
    /// It also has rare forms of builtins, which a strict reading may refuse.
    Builtins,
    /// It also starts stand-ins, and has pipes and redirections.
    Programs,
    /// It also evaluates values that may hide a command.
    Hostile,
}

/// A script that ends, and that starts only the programs of the stage.
pub(super) fn program(seed: u64, number: u64, reach: Reach) -> Vec<u8> {
    let rng = &mut rng_of(seed, number);
    let depth = rng.u32(4..8);
    let text = String::from_utf8_lossy(&derive(rng, "‹run›", depth)).into_owned();
    let outside = match reach {
        Reach::Variables => ":",
        Reach::Builtins => "‹run-inside›",
        Reach::Programs => "‹run-outside›",
        Reach::Hostile => "‹run-hostile›",
    };
    let text = fill(&text, '¤', |_| String::from_utf8_lossy(&derive(rng, outside, 6)).into());
    let text = text.replace('¤', ":");
    let text = text.replace('§', if reach < Reach::Programs { "4" } else { "$(¶)" });
    let call = |tag| match reach {
        Reach::Variables | Reach::Builtins => pick(rng, &["true", "false"]).to_owned(),
        _ => format!("program t{tag}"),
    };
    let mut text = fill(&text, '¶', call);
    while let Some((before, rest)) = text.rsplit_once('⟦') {
        let (inside, after) = rest.split_once('⟧').expect("each bracket is closed");
        text = format!("{before}'{}'{after}", inside.replace('\'', r"'\''"));
    }
    text.into_bytes()
}

/// `text` with what `filling` gives for each `mark`, by its number.
fn fill(text: &str, mark: char, mut filling: impl FnMut(usize) -> String) -> String {
    let mut parts = text.split(mark);
    let first = parts.next().unwrap_or_default().to_owned();
    parts.enumerate().fold(first, |filled, (number, part)| filled + &filling(number) + part)
}

/// The case with this `number`. It is always tame.
pub(super) fn case(seed: u64, number: u64, group: Option<Group>) -> Case {
    let rng = &mut rng_of(seed, number);
    let group = group.unwrap_or_else(|| {
        // Commands take ten times as long as other cases.
        let first = pick(rng, Group::value_variants());
        if first == Group::Commands && rng.u8(..4) > 0 { Group::Nested } else { first }
    });
    loop {
        let (start, depth) = group.start();
        let mut case = Case { text: derive(rng, start, depth), ..Case::default() };
        if group == Group::Malformed {
            (0..rng.u8(1..3)).for_each(|_| damage(rng, &mut case.text));
        }
        case.place = place(rng, group);
        state::furnish(rng, group, &mut case);
        if case.text.len() <= 120 && can_agree(&case) && case.is_tame() {
            return case;
        }
    }
}

/// Whether the case keeps clear of what differs from one process to the next.
pub(super) fn can_agree(case: &Case) -> bool {
    // Braces and lost quotes can bring `$` next to what follows them.
    let text: Vec<_> = case.text.iter().filter(|byte| !b"{,\"\n".contains(byte)).copied().collect();
    !(0..text.len()).any(|at| {
        matches!(
            text[at..],
            [b'$', b'$' | b'-' | b'_', ..]
                | [b'$', b'#' | b'!', b'$' | b'-' | b'_', ..]
                | [b'$', b'}' | b'\\', b'$' | b'-' | b'_', ..]
                | [b'$', b'!', b'B' | b'E' | b'L' | b'P' | b'S' | b'T' | b'U', ..]
        )
    })
}

fn place(rng: &mut Rng, group: Group) -> Place {
    match (group, rng.u8(..20)) {
        (Group::Pattern, _) => Place::Pattern(derive(rng, "‹subject›", 3)),
        (Group::Brace | Group::Glob, _) | (_, 0..13) => Place::Words,
        (_, 13..16) => Place::Assignment,
        (_, 16..19) => Place::HereDoc,
        _ => Place::Pattern(derive(rng, "‹value›", 2)),
    }
}

/// Drops, adds or replaces a byte, or cuts the text short.
fn damage(rng: &mut Rng, text: &mut Vec<u8>) {
    let at = rng.usize(..=text.len());
    let next = text.len().min(at + 1);
    let stray = pick(rng, b"${}[]()\"'\\:!#%/@*-+=?~,.^ ");
    match rng.u8(..8) {
        0..3 => drop(text.drain(at..next)),
        3..6 => text.insert(at, stray),
        6 => drop(text.splice(at..next, [stray])),
        _ => text.truncate(next),
    }
}

fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

#[test]
fn each_command_that_the_evaluator_knows_is_generated() {
    let all: Vec<_> = (0..3000).flat_map(|number| program(1, number, Reach::Programs)).collect();
    let words: std::collections::HashSet<_> = all.split(|it| b" \n;()".contains(it)).collect();
    for name in shword::eval::command_names() {
        assert!(words.contains(name), "builtins.txt lacks {}", name.escape_ascii());
    }
}
