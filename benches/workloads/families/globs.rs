//! Globs in the tree of files, on one thread: all their matches, and only the first.

use std::path::PathBuf;

use crate::family::{Families, Targets};

const PATTERNS: [&str; 20] = [
    "**/*.md",
    "**/*.rs",
    "**/*",
    "**/*test*",
    "**/*_[0-4][05].*",
    "**/cache/*.c",
    "**/build*/*.toml",
    "src/**/*.rs",
    "lib/**/token*",
    "docs/**/foo/*",
    "assets/*/**/*.[pg]??",
    "*/*/*.rs",
    "*/*/*/*.png",
    "*/*",
    "*/index*/*",
    "src/*/build/*.[ch]",
    "lib/[a-m]*/*_?1.*",
    "docs/query0/*",
    "*/the0/*/*",
    "src/foo0/**/*.*",
];

fn sorted(mut paths: Vec<PathBuf>) -> Vec<Vec<u8>> {
    paths.sort_unstable();
    paths.into_iter().map(|path| path.into_os_string().into_encoded_bytes()).collect()
}

pub(super) fn run(families: &mut Families<'_>) {
    let inputs = families.inputs;
    let in_tree = |pattern| format!("{}/{pattern}", inputs.tree().display());
    families.family("all matches of a glob", Targets { mean: 2.0, worst: 1.5 }, |family| {
        for pattern in PATTERNS {
            let text = &in_tree(pattern);
            let peer = || glob::glob(text).unwrap().map(Result::unwrap).collect();
            family
                .member(pattern)
                .ours_with(|| shword::glob::glob(text).unwrap(), sorted)
                .peer_with("glob", peer, sorted)
                .race();
        }
    });
    // The two go through a tree in different orders, so any match will do.
    families.family("the first match of a glob", Targets { mean: 1.5, worst: 1.0 }, |family| {
        for pattern in PATTERNS {
            let text = &in_tree(pattern);
            let all = shword::glob::glob(text).unwrap();
            let checked = |first: Option<PathBuf>| {
                assert!(first.iter().all(|it| all.contains(it)), "{first:?} is no {pattern}");
                first.iter().count()
            };
            let peer = || glob::glob(text).unwrap().next().map(Result::unwrap);
            family
                .member(pattern)
                .ours_with(|| shword::glob::iter(text).next().map(Result::unwrap), checked)
                .peer_with("glob", peer, checked)
                .race();
        }
    });
}
