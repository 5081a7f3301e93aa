//! Holds every way of matching to a naive matcher.

use std::collections::BTreeSet;
use std::ops::{ControlFlow, Range};

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use super::Automaton;
use crate::syntax::{self, Node, Operator};
use crate::work::Work;
use crate::{Anchor, Encoding, Extent, Options, Pattern};

type Offsets = BTreeSet<usize>;

/// The definition of each node, as the byte offsets at which it can end.
struct Naive<'a> {
    subject: &'a [u8],
    options: &'a Options,
}

impl Naive<'_> {
    fn sequence(&self, nodes: &[Node], start: usize) -> Offsets {
        nodes.iter().fold(Offsets::from([start]), |starts, node| {
            starts.into_iter().flat_map(|start| self.node(node, start)).collect()
        })
    }

    fn node(&self, node: &Node, start: usize) -> Offsets {
        let any_of = |all: &[Vec<Node>], start| -> Offsets {
            all.iter().flat_map(|nodes| self.sequence(nodes, start)).collect()
        };
        match node {
            Node::One(atom) => {
                let next = self.options.encoding.first(&self.subject[start..]);
                let next = next.filter(|&(c, _)| atom.matches(c, self.options));
                next.map(|(_, width)| start + width).into_iter().collect()
            }
            Node::Star => self.onwards(start),
            Node::NonEmpty(nodes) => &self.sequence(nodes, start) - &Offsets::from([start]),
            Node::Group(Operator::Not, all) => &self.onwards(start) - &any_of(all, start),
            Node::Group(operator, all) => {
                let mut ends = any_of(all, start);
                let mut pending =
                    Vec::from_iter(ends.iter().copied().filter(|_| operator.repeats()));
                while let Some(start) = pending.pop() {
                    pending.extend(any_of(all, start).into_iter().filter(|&end| ends.insert(end)));
                }
                ends.extend(operator.may_be_skipped().then_some(start));
                ends
            }
        }
    }

    /// The offsets of all characters from `start` on, and that of the end.
    fn onwards(&self, start: usize) -> Offsets {
        let next = |&at: &usize| Some(at + self.options.encoding.first(&self.subject[at..])?.1);
        std::iter::successors(Some(start), next).collect()
    }
}

#[derive(Debug, PartialEq)]
struct Answers {
    is_match: bool,
    prefixes: [Option<usize>; 2],
    suffixes: [Option<usize>; 2],
    matches: Vec<Range<usize>>,
}

fn expected(nodes: &[Node], subject: &[u8], options: &Options) -> Answers {
    let naive = Naive { subject, options };
    let ends_by_start: Vec<_> =
        naive.onwards(0).into_iter().map(|start| (start, naive.sequence(nodes, start))).collect();
    let (mut suffixes, mut matches) = (Offsets::new(), Vec::<Range<usize>>::new());
    for (start, ends) in &ends_by_start {
        suffixes.extend(ends.contains(&subject.len()).then_some(start));
        if *start < subject.len() && matches.last().is_none_or(|last| last.end <= *start) {
            matches.extend(ends.last().map(|&end| *start..end));
        }
    }
    let prefixes = &ends_by_start[0].1;
    Answers {
        is_match: suffixes.contains(&0),
        prefixes: [prefixes.first().copied(), prefixes.last().copied()],
        suffixes: [suffixes.last().copied(), suffixes.first().copied()],
        matches,
    }
}

/// The answers of `pattern`, with the matches of `automaton`, which takes none of bash's shortcuts.
fn actual(pattern: &Pattern, automaton: &Automaton, subject: &[u8]) -> Answers {
    let mut matches = Vec::new();
    let mut keep = |found| {
        matches.push(found);
        ControlFlow::Continue(())
    };
    automaton.leftmost_longest(subject, &mut Work(&mut { u64::MAX }), &mut keep).unwrap();
    let extents = [Extent::Shortest, Extent::Longest];
    Answers {
        is_match: pattern.is_match(subject),
        prefixes: extents.map(|extent| pattern.prefix(subject, extent)),
        suffixes: extents.map(|extent| pattern.suffix(subject, extent)),
        matches,
    }
}

/// Checks a new pattern, and the same once it has been used enough to have its automata.
fn check(text: &str, subjects: &[String], options: &Options) {
    let parsed = syntax::parse(text.as_bytes(), options).unwrap();
    let pattern = Pattern::with_options(text, options).unwrap();
    let automaton = Automaton::new(text.as_bytes(), options).unwrap();
    let cases: Vec<_> = subjects
        .iter()
        .map(|subject| (subject, expected(&parsed.nodes, subject.as_bytes(), options)))
        .collect();
    for state in ["new", "used"] {
        if state == "used" {
            actual(&pattern, &automaton, &[b'a'; super::tree::HOT]);
        }
        for (subject, expected) in &cases {
            assert_eq!(
                &actual(&pattern, &automaton, subject.as_bytes()),
                expected,
                "{state} {subject}"
            );
            if !parsed.facts.minds_neighbours && !subject.is_empty() && !text.is_empty() {
                assert_eq!(Vec::from_iter(pattern.find_iter(subject)), expected.matches);
                let start = pattern.find_at(subject, Anchor::End).map(|found| found.start);
                assert_eq!(start, expected.suffixes[1]);
            }
        }
    }
}

#[test]
fn a_table_leaves_wide_characters_to_the_lazy_automaton() {
    let subjects = ["x😀😀ab", "😀éabx", "éab", "abxxab", "xxa", "ab1ab"].map(String::from);
    for text in ["*??ab*", "*[!x]?ab*", "*[[:digit:]]ab*b", "*a?[!a]ab*"] {
        check(text, &subjects, &Options::default());
    }
}

fn joined(pieces: &'static [&str], count: Range<usize>) -> impl Strategy<Value = String> {
    vec(select(pieces), count).prop_map(|pieces| pieces.concat())
}

fn patterns() -> impl Strategy<Value = String> {
    let leaves = &["a", "a", "b", "b", "*", "*", "?", "é", ".", "[ab]", "[!a]", "[[:lower:]]"];
    joined(leaves, 0..4).prop_recursive(3, 12, 2, |inner| {
        (inner.clone(), select(&['@', '?', '*', '+', '!']), vec(inner.clone(), 1..3), inner)
            .prop_map(|(before, operator, all, after)| {
                format!("{before}{operator}({}){after}", all.join("|"))
            })
    })
}

fn options() -> impl Strategy<Value = Options> {
    (select(&[Encoding::Bytes, Encoding::Utf8]), prop::bool::weighted(0.2))
        .prop_map(|(encoding, fold)| Options::default().encoding(encoding).ignore_case(fold))
}

fn seeded(cases: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(1);
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn any_pattern_on_short_subjects(
        text in patterns(),
        subjects in vec(joined(&["a", "a", "a", "b", "b", "B", "é"], 0..7), 6),
        options in options(),
    ) {
        check(&text, &subjects, &options);
    }

    #[test]
    fn simple_patterns(
        text in joined(&["a", "a", "b", "ab", "é", "*", r"\."], 0..7),
        subjects in vec(joined(&["a", "a", "b", "ab", "é", "."], 0..24), 3),
    ) {
        check(&text, &subjects, &Options::default());
    }

    #[test]
    fn no_bytes_cause_a_panic(
        text in vec(select(&b"[]()|!@*?+\\:.=-^a\xc3\xa9\xff"[..]), 0..12),
        subject in vec(select(&b"[]a.\xc3\xa9\xff"[..]), 0..6),
        options in options(),
    ) {
        let pattern = Pattern::with_options(&text, &options).unwrap();
        let anchored = [Anchor::Start, Anchor::End].map(|anchor| pattern.find_at(&subject, anchor));
        for found in pattern.find_iter(&subject).chain(anchored.into_iter().flatten()) {
            assert!(subject.get(found).is_some());
        }
        assert!(Pattern::with_options(&crate::escape(&text), &options).unwrap().is_match(&text));
    }
}

proptest! {
    #![proptest_config(seeded(2))]

    #[test]
    fn long_subjects(
        narrow in joined(&["a", "a", "b", "b", "c"], 256..330),
        wide in joined(&["a", "a", "b", "b", "é"], 130..140),
    ) {
        let subjects = [narrow, wide];
        for text in [
            "a", "aba", "ab*", "*bb", "[ab]", "+([ab])", "+([!c])", "+(?)", "*(a)", "ab+(?)x",
            "@(a|a*x)", "@(c|a*([ab])ca)", "c!(*c*)c", "cc*a?????b",
        ] {
            check(text, &subjects, &Options::default());
        }
    }
}
