//! Splitting, replacing and trimming one large value.

use std::cell::LazyCell;
use std::hint::black_box;

use regex::Regex;
use shword::{Context, Expander, ShellOption};

use crate::race::{Races, Role};

/// Each expansion, with a regex and a replacement that do the same.
const LIKE_REGEXES: [(&str, &str, &str); 2] =
    [("${text//[aeiou]/}", "[aeiou]", ""), ("${text//+([[:space:]])/ }", "[[:space:]]+", " ")];

pub(crate) fn run(races: &mut Races<'_>) {
    let (inputs, limits) = (races.inputs, races.inputs.scale.limits());
    let text = LazyCell::new(|| inputs.text());
    let ours = |race: &mut Races<'_>, context, word: &str, target| {
        let expander = Expander::new().variables([("text", *text)]).limits(limits);
        let expander = expander.enable(ShellOption::NoGlob).enable(ShellOption::ExtGlob);
        race.enter("shword", Role::Ours(target), || expander.expand_as(context, word).unwrap());
    };
    races.race("split `$text`", |race| {
        ours(race, Context::Words, "$text", 1.0 / 1.5);
        race.enter("split_ascii_whitespace", Role::Rival, || {
            black_box(*text).split_ascii_whitespace().collect::<Vec<_>>()
        });
    });
    races.race("`${text//foo/bar}`", |race| {
        ours(race, Context::Assignment, "${text//foo/bar}", 1.0 / 1.2);
        race.enter("str::replace", Role::Rival, || black_box(*text).replace("foo", "bar"));
    });
    for (word, regex, replacement) in LIKE_REGEXES {
        races.race(&format!("`{word}`"), |race| {
            ours(race, Context::Assignment, word, 1.0);
            let regex = Regex::new(regex).unwrap();
            race.enter("regex", Role::Rival, || regex.replace_all(&text, replacement));
        });
    }
    // Both sides end with text of their own.
    races.race("`${text##*q}`", |race| {
        ours(race, Context::Assignment, "${text##*q}", 1.0);
        let regex = Regex::new("(?s)^.*q").unwrap();
        race.enter("regex", Role::Rival, || {
            text[regex.find(&text).map_or(0, |found| found.end())..].to_owned()
        });
    });
    races.race("`${text%%zzz*}`", |race| {
        ours(race, Context::Assignment, "${text%%zzz*}", 1.0);
        let regex = Regex::new("(?s)zzz.*").unwrap();
        race.enter("regex", Role::Rival, || {
            text[..regex.find(&text).map_or(text.len(), |found| found.start())].to_owned()
        });
    });
}
