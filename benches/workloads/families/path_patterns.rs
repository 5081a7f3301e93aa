//! One path pattern on each of the paths. All three entrants read these alike.

use shword::pattern::PathPattern;

use super::plain_patterns::which;
use crate::family::{Families, Targets};

const PATTERNS: [&str; 29] = [
    // The filters that start a CI job.
    "**",
    "docs/**",
    "*.md",
    "Cargo.lock",
    "**/Cargo.toml",
    ".github/workflows/*.{yml,yaml}",
    "packages/*/src/**",
    "{docs/**,**/*.md}",
    // The inputs of a build.
    "**/*.rs",
    "**/*.{c,h}",
    "**/*.{png,jpg,jpeg,gif,svg,webp}",
    "src/**/*.rs",
    "{src,lib}/**/*.{c,h}",
    "lib/*/build/**/*.h",
    "src/cache1/*",
    "*/*/*.toml",
    "assets/**/*[0-9].png",
    "**/index*.*",
    // Which files are tests.
    "**/test*.rs",
    "**/*_test.go",
    "**/*.{test,spec}.{js,ts}",
    "{src,lib,app,test}/**/*.{test,spec}.{js,jsx,mjs,cjs,ts,tsx,mts,cts,vue}",
    "**/*test*/**/*.rs",
    // What a linter leaves out.
    "**/node_modules/**",
    "**/build/**",
    "**/{target,cache}/**",
    "**/[Bb]uild/**",
    "**/*.py[cod]",
    "**/*.min.*",
];

/// `text` for globset, with `*` kept to its folder.
pub(super) fn for_globset(text: &str) -> globset::Glob {
    globset::GlobBuilder::new(text).literal_separator(true).build().unwrap()
}

pub(super) fn run(families: &mut Families<'_>) {
    let inputs = families.inputs;
    families.family("a path pattern on each path", Targets { mean: 4.0, worst: 1.2 }, |family| {
        let paths = inputs.paths();
        for text in PATTERNS {
            let ours = PathPattern::new(text).unwrap();
            let globset = for_globset(text).compile_matcher();
            family
                .member(text)
                .ours(|| which(paths, |path| ours.is_match(path)))
                .peer("globset", || which(paths, |path| globset.is_match(path)))
                .peer("fast-glob", || which(paths, |path| fast_glob::glob_match(text, path)))
                .race();
        }
    });
}
