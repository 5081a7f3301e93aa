//! Sets of 10, 200 and 10,000 rules, and ignore files: building them, and matching the paths.

use std::hint::black_box;

use globset::{GlobSet, GlobSetBuilder};
use ignore::gitignore::{Gitignore, GitignoreBuilder};
use shword::pattern::{IgnoreRules, PatternSet};

use super::path_patterns::for_globset;
use super::plain_patterns::which;
use crate::family::{Families, Targets};
use crate::rules::{GITIGNORES, MIXES, gitignore, ignore_file};

fn globset(rules: &[String]) -> GlobSet {
    let mut builder = GlobSetBuilder::new();
    rules.iter().for_each(|rule| _ = builder.add(for_globset(rule)));
    builder.build().unwrap()
}

pub(super) fn run(families: &mut Families<'_>) {
    sets(families);
    ignore_files(families);
}

fn sets(families: &mut Families<'_>) {
    let inputs = families.inputs;
    let members = || {
        let counts = [10, 200, inputs.scale.of(10_000)].into_iter();
        counts.flat_map(|count| (0..MIXES.len()).map(move |mix| (count, mix)))
    };
    let label = |count, mix: usize| format!("{count} rules, {}", MIXES[mix].0);
    families.family("a set of rules on each path", Targets { mean: 2.0, worst: 1.5 }, |family| {
        for (count, mix) in members() {
            // With many rules the peer takes up to a millisecond a path, so it gets an even sample.
            let stride = if count > 200 { 997 } else { 1 };
            let paths = Vec::from_iter(inputs.paths().iter().step_by(stride).cloned());
            let rules = ignore_file(count, mix);
            let ours = PatternSet::paths(&rules).unwrap();
            let peer = globset(&rules);
            family
                .member(&label(count, mix))
                .ours(|| which(&paths, |path| ours.is_match(path)))
                .peer("GlobSet", || which(&paths, |path| peer.is_match(path)))
                .race();
        }
    });
    // Both match one path, so that no part of the building can be put off.
    families.family("building a set of rules", Targets { mean: 5.0, worst: 2.0 }, |family| {
        let path = "src/build3/foo/index9_09.rs";
        for (count, mix) in members() {
            let rules = ignore_file(count, mix);
            family
                .member(&label(count, mix))
                .ours(|| PatternSet::paths(black_box(&rules)).unwrap().matches(path).len())
                .peer("GlobSet", || globset(black_box(&rules)).matches(path).len())
                .race();
        }
    });
}

fn peer_for(text: &str) -> Gitignore {
    let mut builder = GitignoreBuilder::new("");
    text.lines().for_each(|line| _ = builder.add_line(None, line).unwrap());
    builder.build().unwrap()
}

/// Git's answer: the peer is asked about each folder on the way down, as its own walker asks it.
fn from_the_top(peer: &Gitignore, path: &str) -> bool {
    path.match_indices('/').any(|(end, _)| peer.matched(&path[..end], true).is_ignore())
        || peer.matched(path, false).is_ignore()
}

fn ignore_files(families: &mut Families<'_>) {
    let inputs = families.inputs;
    let members = || {
        let each_kind = |count| {
            let label = move |kind: usize| format!("{count} rules, {}", GITIGNORES[kind].0);
            (0..GITIGNORES.len()).map(move |kind| (label(kind), gitignore(count, kind)))
        };
        [10, 30, 200, inputs.scale.of(1_000)].into_iter().flat_map(each_kind)
    };
    families.family("an ignore file on each path", Targets { mean: 4.0, worst: 1.5 }, |family| {
        // An even sample, as the peer takes microseconds a path.
        let paths = &Vec::from_iter(inputs.paths().iter().step_by(7).cloned());
        for (label, text) in members() {
            let (ours, peer) = (IgnoreRules::parse(&text).unwrap(), peer_for(&text));
            let mut member = family
                .member(&label)
                .ours(|| which(paths, |path| ours.is_ignored(path, false)))
                .peer("Gitignore", || which(paths, |path| from_the_top(&peer, path)));
            // This asks from the bottom up, which gives another answer where a rule takes back.
            if peer.num_whitelists() == 0 {
                let upwards =
                    |path: &str| peer.matched_path_or_any_parents(path, false).is_ignore();
                member = member.peer("Gitignore", move || which(paths, upwards));
            }
            member.race();
        }
    });
    families.family("building an ignore file", Targets { mean: 10.0, worst: 2.0 }, |family| {
        let path = "src/build3/foo/index9_09.rs";
        for (label, text) in members() {
            let ours = || IgnoreRules::parse(black_box(&text)).unwrap().is_ignored(path, false);
            family
                .member(&label)
                .ours(|| usize::from(ours()))
                .peer("Gitignore", || usize::from(from_the_top(&peer_for(black_box(&text)), path)))
                .race();
        }
    });
}
