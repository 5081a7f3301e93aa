//! Sets of 10, 200 and 10,000 rules: building them, and matching the paths.

use std::hint::black_box;

use globset::{GlobSet, GlobSetBuilder};
use shword::pattern::PatternSet;

use super::path_patterns::for_globset;
use super::plain_patterns::which;
use crate::family::{Families, Targets};
use crate::rules::{MIXES, ignore_file};

fn globset(rules: &[String]) -> GlobSet {
    let mut builder = GlobSetBuilder::new();
    rules.iter().for_each(|rule| _ = builder.add(for_globset(rule)));
    builder.build().unwrap()
}

pub(super) fn run(families: &mut Families<'_>) {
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
