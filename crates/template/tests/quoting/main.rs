//! `Quote`: for any document and any value there is an error, or bash or a real parser reads the
//! result with the same structure and the value as text.
//!
//! `QUOTING_CASES` and `QUOTING_SEED` make the generated tests longer, or other ones.

mod json;
mod shell;
mod xml;

use std::io::{self, Read};

use fastrand::Rng;
use shword_pipeline::Expander;
use shword_template::{Quote, Renderer};

/// Stands for the value in the document that a result is compared with.
const PLAIN: &str = "zQz";

/// Hands out its text a few bytes at a time.
struct Trickle<'t>(&'t [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = buffer.len().min(3);
        self.0.read(&mut buffer[..len])
    }
}

/// `template` with `value` for each `•`, or the error. The size of the reads changes neither.
fn render(quote: Quote, template: &str, value: &str) -> Result<String, String> {
    let template = template.replace('•', "${V}");
    let renderer = Renderer::new(Expander::new().variables([("V", value)]));
    let renderer = renderer.only("V").unwrap().quote(quote);
    let (at_once, mut in_pieces) = (renderer.render_bytes(&template), Vec::new());
    let trickled = renderer.render(Trickle(template.as_bytes()), &mut in_pieces);
    assert_eq!(at_once.as_ref().ok(), trickled.ok().map(|_| &in_pieces), "{template:?} {value:?}");
    at_once.map(|text| String::from_utf8(text).unwrap()).map_err(|error| error.to_string())
}

/// Checks templates with a value each. For a refusal, `expected` is a `✗` and a part of the error.
#[track_caller]
fn check(quote: Quote, cases: &[(&str, &str, &str)]) {
    for &(template, value, expected) in cases {
        match (render(quote, template, value), expected.strip_prefix('✗')) {
            (Err(error), Some(part)) => assert!(error.contains(part), "{template:?}: {error}"),
            (result, _) => assert_eq!(result.as_deref(), Ok(expected), "{template:?}"),
        }
    }
}

/// Rules by which text is made. Each has a letter, and `‹x›` stands for a choice of the rule `x`.
/// The first choice of a rule is the one that ends a derivation.
type Grammar = [(char, &'static [&'static str])];

fn derive(rng: &mut Rng, grammar: &Grammar, text: &str, depth: u32) -> String {
    let mut parts = text.split(['‹', '›']);
    let mut derived = parts.next().unwrap().to_owned();
    while let (Some(name), Some(after)) = (parts.next(), parts.next()) {
        let (_, choices) = grammar.iter().find(|(letter, _)| name.starts_with(*letter)).unwrap();
        let choice = choices[if depth == 0 { 0 } else { rng.usize(..choices.len()) }];
        derived += &derive(rng, grammar, choice, depth.saturating_sub(1));
        derived += after;
    }
    derived
}

/// Has `judge` see generated templates, each with a value made of `scraps` and with its result. Most
/// must have a result, or a renderer that refuses everything would pass.
fn hold_to(
    quote: Quote,
    (grammar, scraps): (&Grammar, &[&str]),
    count: u64,
    judge: impl Fn(&str, &str, &str),
) {
    let setting = |name| std::env::var(name).ok().map(|text| text.parse::<u64>().unwrap());
    let count = setting("QUOTING_CASES").unwrap_or(count);
    let rng = &mut Rng::with_seed(setting("QUOTING_SEED").unwrap_or(1));
    let mut results = 0;
    for _ in 0..count {
        let depth = rng.u32(2..8);
        let template = derive(rng, grammar, "‹s›", depth);
        let value: String =
            (0..rng.usize(..5)).map(|_| scraps[rng.usize(..scraps.len())]).collect();
        if let Ok(result) = render(quote, &template, &value) {
            judge(&template, &value, &result);
            results += 1;
        }
    }
    assert!(results > count / 2, "only {results} of {count} have a result");
}
