//! `.env` files of 10 to 1,000 keys, from their bytes to their pairs.

use std::hint::black_box;

use fastrand::Rng;
use shword::Expander;
use shword::varfile::dotenv;

use crate::family::{Families, Targets};

const SIZES: [usize; 4] = [10, 40, 200, 1000];
const WORDS: [&str; 12] = [
    "db", "host", "port", "redis", "mail", "secret", "api", "timeout", "log", "level", "cache",
    "url",
];

/// Writes the line for a key. `earlier` is a key of a line above it.
type Style = fn(&mut Rng, &str, &str) -> String;

/// Only what dotenvy reads the same way: no bare blanks in a value, and no operators.
const STYLES: [(&str, Style); 7] = [
    ("short values", |rng, key, _| format!("{key}={}\n", short_value(rng))),
    ("long tokens", |rng, key, _| format!("{key}={}\n", token(rng, 20..200))),
    ("quoted", |rng, key, _| match rng.bool() {
        true => format!("export {key}=\"{}\"\n", words(rng, 4, " ")),
        false => format!("export {key}='{}'\n", token(rng, 8..40)),
    }),
    ("comments", |rng, key, _| {
        format!("\n# {}\n{key}={} # {}\n", words(rng, 9, " "), short_value(rng), words(rng, 2, " "))
    }),
    ("references", |rng, key, earlier| match rng.usize(..3) {
        0 => format!("{key}=https://${{{earlier}}}/{}\n", words(rng, 2, "/")),
        _ => format!("{key}={}\n", short_value(rng)),
    }),
    ("escapes", |rng, key, _| {
        format!("{key}=\"{}\\n\\\"{}\\\"\"\n", token(rng, 20..60), token(rng, 4..9))
    }),
    ("CRLF", |rng, key, _| format!("{key}={}\r\n", short_value(rng))),
];

fn words(rng: &mut Rng, count: usize, gap: &str) -> String {
    (0..count).map(|_| WORDS[rng.usize(..WORDS.len())]).collect::<Vec<_>>().join(gap)
}

fn token(rng: &mut Rng, len: std::ops::Range<usize>) -> String {
    (0..rng.usize(len)).map(|_| rng.alphanumeric()).collect()
}

fn short_value(rng: &mut Rng) -> String {
    match rng.usize(..4) {
        0 => rng.u16(..).to_string(),
        1 => rng.bool().to_string(),
        2 => String::new(),
        _ => words(rng, 3, "."),
    }
}

fn file(keys: usize, style: Style) -> String {
    let rng = &mut Rng::with_seed(keys as u64);
    let mut text = "APP_DOMAIN=example.org\n".to_owned();
    for number in 1..keys {
        let key = format!("{}_{number}", words(rng, 2, "_").to_uppercase());
        text += &style(rng, &key, "APP_DOMAIN");
    }
    text
}

pub(super) fn run(families: &mut Families<'_>) {
    families.family("`.env` files", Targets { mean: 4.0, worst: 3.0 }, |family| {
        // shword also looks for each key in the environment, which dotenvy's iterator does not.
        let expander = Expander::from_env();
        for (keys, (name, style)) in
            SIZES.into_iter().flat_map(|it| STYLES.map(|style| (it, style)))
        {
            let text = file(keys, style);
            let ours = || dotenv::from_bytes(black_box(&text), &expander).unwrap();
            let peer = || {
                let pairs = dotenvy::from_read_iter(black_box(text.as_bytes()));
                pairs.collect::<Result<Vec<_>, _>>().unwrap()
            };
            family
                .member(&format!("{keys} keys, {name}"))
                .ours_with(ours, |file| lines(file.iter()))
                .peer_with("dotenvy", peer, |pairs| {
                    lines(pairs.iter().map(|(key, value)| (key.as_str(), value.as_bytes())))
                })
                .race();
        }
    });
}

fn lines<'p>(pairs: impl Iterator<Item = (&'p str, &'p [u8])>) -> Vec<Vec<u8>> {
    pairs.map(|(key, value)| [key.as_bytes(), b"=", value].concat()).collect()
}
