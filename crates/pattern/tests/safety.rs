//! Hostile patterns get an answer or a refusal, for a bounded amount of work.

use std::ops::ControlFlow;

use shword_pattern::Extent::{Longest, Shortest};
use shword_pattern::{Anchor, Error, ErrorKind, Metered, Options, Pattern};

const DEFAULT_BUDGET: u64 = 1_000_000_000;

/// Runs a search, and tells whether it found anything.
type Search = fn(Metered, &str) -> Result<bool, Error>;

const SEARCHES: [(&str, Search); 8] = [
    ("case", |mut pattern, subject| pattern.is_match(subject)),
    ("#", |mut pattern, subject| Ok(pattern.prefix(subject, Shortest)?.is_some())),
    ("##", |mut pattern, subject| Ok(pattern.prefix(subject, Longest)?.is_some())),
    ("%", |mut pattern, subject| Ok(pattern.suffix(subject, Shortest)?.is_some())),
    ("%%", |mut pattern, subject| Ok(pattern.suffix(subject, Longest)?.is_some())),
    ("/#", |mut pattern, subject| Ok(pattern.find_at(subject, Anchor::Start)?.is_some())),
    ("/%", |mut pattern, subject| Ok(pattern.find_at(subject, Anchor::End)?.is_some())),
    ("//", |mut pattern, subject| {
        let mut is_found = false;
        pattern.for_each_match(subject, |_| {
            is_found = true;
            ControlFlow::Continue(())
        })?;
        Ok(is_found)
    }),
];

fn work(text: &str, search: Search, subject: &str) -> u64 {
    let mut left = DEFAULT_BUDGET;
    search(Pattern::new(text).unwrap().metered(&mut left), subject).unwrap();
    DEFAULT_BUDGET - left
}

#[test]
fn work_is_linear_in_the_subject() {
    let texts =
        ["*a*a*a*a*a*a*a*b", "+(a|aa)+(a|aa)b", "*(*(*(a)))b", "!(*a)!(*a)!(*a)b", "@(a|a*b)"];
    // Only the long subjects get a table.
    let subjects = [(9_000, ""), (1_000, "b"), (1_000, "é")];
    for (text, (step, tail)) in texts.into_iter().flat_map(|text| subjects.map(|s| (text, s))) {
        for (name, search) in SEARCHES {
            let [small, medium, large] =
                [1, 2, 3].map(|steps| work(text, search, &("a".repeat(steps * step) + tail)));
            // With quadratic work, the second step would be 5/3 of the first.
            let (first, second) = (medium - small, large - medium);
            assert!(second <= first + first / 20, "{text} {name} {tail}: {first} then {second}");
            let for_a_million = small + second * (1_000_000 / step as u64);
            assert!(for_a_million < DEFAULT_BUDGET / 5, "{text} {name} {tail}: {for_a_million}");
        }
    }
}

#[test]
fn every_search_stops_when_the_budget_is_spent() {
    let subject = "a".repeat(100_000);
    for (text, (name, search)) in ["a*", "+(a)"].into_iter().flat_map(|t| SEARCHES.map(|s| (t, s)))
    {
        let refused = search(Pattern::new(text).unwrap().metered(&mut 1_000), &subject);
        assert_eq!(refused.unwrap_err().kind(), ErrorKind::OutOfWork, "{text} {name}");
    }
}

#[test]
fn an_automaton_with_too_many_states_is_refused() {
    let subject: String = (0..5_000_u32).map(|count| format!("{count:b}")).collect();
    let pattern = Pattern::new("*1????????????????????").unwrap();
    let refused = pattern.metered(&mut 5_000_000).prefix(subject, Longest);
    assert_eq!(refused.unwrap_err().kind(), ErrorKind::OutOfWork);
}

fn on_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(2 << 20).spawn(test).unwrap().join().unwrap();
}

fn nested(open: &str, depth: usize) -> String {
    open.repeat(depth) + "a" + &")".repeat(depth)
}

#[test]
fn the_deepest_patterns_fit_a_small_stack() {
    on_small_stack(|| {
        let texts = ["@(", "+(", "!(", "*!(", "*@(|"].map(|open| nested(open, 200));
        for text in texts.into_iter().chain(["*!(b)".repeat(200)]) {
            for options in [Options::default(), Options::default().literal_slashes(true)] {
                let pattern = Pattern::with_options(&text, &options).unwrap();
                for ((name, search), subject) in SEARCHES.into_iter().zip(["a", "é"].iter().cycle())
                {
                    let result = search(pattern.metered(&mut { DEFAULT_BUDGET }), subject);
                    assert!(result.is_ok(), "{name} {text}");
                }
            }
        }
    });
}

#[test]
fn deeper_patterns_are_refused() {
    on_small_stack(|| {
        for text in [nested("@(", 201), nested("@(", 100_000), "*!(a)".repeat(10_000)] {
            assert_eq!(Pattern::new(&text).unwrap_err().kind(), ErrorKind::TooDeep);
        }
    });
    let shallow = Options::default().max_depth(1);
    assert!(Pattern::with_options("@(a)@(b)", &shallow).is_ok());
    assert!(Pattern::with_options("@(@(a))", &shallow).is_err());
}

#[test]
fn floods_of_openers_are_literal_text() {
    for (opener, count) in [("@(", 100_000), ("[", 1 << 20), ("[[:", 30_000), ("[[.", 30_000)] {
        let text = opener.repeat(count);
        let pattern = Pattern::new(&text).unwrap();
        assert_eq!(pattern.metered(&mut { DEFAULT_BUDGET }).is_match("a"), Ok(false));
        let text = opener.repeat(100);
        assert!(Pattern::new(&text).unwrap().is_match(&text));
    }
}

#[test]
fn a_pattern_is_shared_by_threads_and_by_its_own_visitor() {
    let pattern = Pattern::new("é!(*é*)").unwrap().into_owned();
    let subject = "éab".repeat(100);
    std::thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| {
                let mut count = 0;
                let visit = |found| {
                    count += pattern.find_iter(&subject[found]).count();
                    ControlFlow::Continue(())
                };
                pattern.metered(&mut { DEFAULT_BUDGET }).for_each_match(&subject, visit).unwrap();
                assert_eq!(count, 100);
            });
        }
    });
}
