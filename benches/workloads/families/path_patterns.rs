//! One path pattern on each of the paths. All three entrants read these alike.

use shword::pattern::PathPattern;

use super::plain_patterns::which;
use crate::family::{Families, Targets};

const PATTERNS: [&str; 24] = [
    "**/*.rs",
    "**/*.{c,h}",
    "**/*.{jpg,png,gif}",
    "**/*",
    "src/**",
    "src/**/*.rs",
    "{src,lib}/**/*.{c,h,rs}",
    "docs/*/*.md",
    "*/*/*.toml",
    "*/*/build/*",
    "**/cache/**",
    "**/{foo,target}/**",
    "**/build/*.{md,txt}",
    "**/*test*",
    "**/test*.rs",
    "**/*_[0-4][05].*",
    "**/index*/**/*.png",
    "assets/**/{stream,buffer}*.{png,jpg}",
    "lib/layer?/**/*_9?.*",
    "{src/**/*.rs,docs/**/*.md,**/*.toml}",
    "**/[a-f]*[0-9]/**/*.t{xt,oml}",
    "**/token12345_45.c",
    "src/query1{0,1,2}/{foo,cache}/*",
    "{docs,assets}/**/*1*2*.???",
];

/// `text` for globset, with `*` kept to its folder.
pub(super) fn for_globset(text: &str) -> globset::Glob {
    globset::GlobBuilder::new(text).literal_separator(true).build().unwrap()
}

pub(super) fn run(families: &mut Families<'_>) {
    let inputs = families.inputs;
    families.family("a path pattern on each path", Targets { mean: 4.0, worst: 2.0 }, |family| {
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
