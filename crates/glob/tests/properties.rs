//! Holds path patterns, sets of them and the lazy glob to the plain glob, on a tree in memory.

use std::collections::BTreeSet;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use shword_glob::{FileSystem, Globber, MemoryFileSystem, has_wildcards};
use shword_pattern::{PathOptions, PathPattern, PatternSet};
use shword_word::{Budget, Fields, Options, ShellOption};

const DIRECTORIES: [&str; 7] = ["", "a/", "b/", ".a/", "a/b/", "a/.a/", "a/.a/a/"];
const FILES: [&str; 13] =
    ["ab", "ba", "a.b", ".b", "bb", "é", "7", "07", "a40", "41b", "-3", "{a,b}", "a,b}"];

/// Every path of the tree. Those of directories end in a slash.
fn all_paths() -> Vec<String> {
    let files = DIRECTORIES.iter().flat_map(|at| FILES.map(|name| format!("{at}{name}")));
    files.chain(DIRECTORIES[1..].iter().map(|&it| it.to_owned())).collect()
}

fn shell_options(dotglob: bool, extglob: bool) -> Options {
    let chosen = [(ShellOption::DotGlob, dotglob), (ShellOption::ExtGlob, extglob)];
    let on = chosen.into_iter().filter(|it| it.1).map(|it| it.0);
    on.fold(Options::new().with(ShellOption::GlobStar), Options::with)
}

/// What bash finds: braces first, then a glob of each word, or the word itself if it exists.
fn found_by_glob(files: &MemoryFileSystem, pattern: &str, options: Options) -> BTreeSet<String> {
    let mut fields = Fields::new();
    for word in shword_brace::expand(pattern).unwrap() {
        let plain = word.replace('\\', "");
        if has_wildcards(word.as_bytes(), options) {
            let globber = Globber::new(files).options(options);
            globber.expand(word.as_bytes(), &mut Budget::default(), &mut fields).unwrap();
        } else if !plain.is_empty() && files.exists(plain.as_ref()) {
            fields.push(plain.as_bytes());
        }
    }
    fields.to_strings().unwrap().iter().map(|path| tidy(path)).collect()
}

fn tidy(path: &str) -> String {
    let names: Vec<_> = path.split('/').filter(|name| !name.is_empty()).collect();
    let root = if path.starts_with('/') { "/" } else { "" };
    format!("{root}{}", names.join("/"))
}

const LEAVES: &[&str] = &[
    "a",
    "a",
    "b",
    "b",
    "*",
    "*",
    "*",
    "**",
    "/",
    "/",
    "/",
    "**/",
    "/**",
    "*/",
    "?",
    ".",
    "[ab]",
    "[!a]",
    "é",
    "{a..b}",
    "{5..8}",
    "{01..99}",
    "{-9..99..2}",
    "{100..1..3}",
    r"\{",
    "}",
    ",",
    "[",
    "]",
];

fn patterns() -> impl Strategy<Value = String> {
    let leaves = vec(select(LEAVES), 0..4).prop_map(|pieces| pieces.concat());
    let nested = leaves.prop_recursive(2, 8, 2, |inner| {
        let kind = select(&["{", "{", "{", "{", "{", "@(", "?(", "+(", "!("]);
        (inner.clone(), kind, vec(inner.clone(), 2..4), inner).prop_map(
            |(before, open, all, after)| {
                let (between, close) = if open == "{" { (",", "}") } else { ("|", ")") };
                format!("{before}{open}{}{close}{after}", all.join(between))
            },
        )
    });
    nested.prop_filter("few enough words to list", |pattern| {
        // On Windows `//a/b` is a share, which the tree in memory does not have.
        let is_share = |word: String| cfg!(windows) && word.starts_with("//");
        let words = || shword_brace::expand(pattern).unwrap();
        words().nth(120).is_none() && !words().any(is_share)
    })
}

fn config() -> ProptestConfig {
    let cases = if std::env::var_os("PROPTEST_CASES").is_some() {
        ProptestConfig::default().cases
    } else {
        300
    };
    let rng_seed = RngSeed::Fixed(1);
    ProptestConfig {
        cases,
        rng_seed,
        failure_persistence: None,
        max_local_rejects: u32::MAX,
        ..ProptestConfig::default()
    }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn a_path_matches_if_the_glob_finds_it(
        pattern in patterns(),
        dotglob in prop::bool::weighted(0.3),
        extglob in prop::bool::weighted(0.9),
    ) {
        // Bash does not look in the top directory for `**//a`. A path pattern does.
        prop_assume!(!shword_brace::expand(&pattern).unwrap().any(|word| word.starts_with("**/") && word.contains("*//")));
        let paths = all_paths();
        let found = found_by_glob(&paths.iter().collect(), &pattern, shell_options(dotglob, extglob));
        let found: BTreeSet<_> = found.iter().map(|path| path.trim_start_matches("./")).collect();
        let names = shword_pattern::Options::default().extglob(extglob);
        let options = PathOptions::from(names).dotglob(dotglob);
        let single = PathPattern::with_options(&pattern, &options).unwrap();
        // So many more ways through the braces that they are matched as a graph.
        let widened = format!("{{x{}/y,{pattern}}}", "{/,z/}".repeat(7));
        let is_self_contained = shword_brace::expand(&widened).unwrap().skip(128).eq(shword_brace::expand(&pattern).unwrap());
        let graph = PathPattern::with_options(&widened, &options).unwrap();
        let set = PatternSet::paths_with_options(["none", &pattern], &options).unwrap();
        for path in paths.iter().flat_map(|path| [path.clone(), format!("/{path}")]) {
            let expected = found.contains(&*tidy(&path));
            prop_assert_eq!(single.is_match(&path), expected, "{}", path);
            prop_assert_eq!(set.matches(&path), Vec::from_iter(expected.then_some(1)), "{}", path);
            prop_assert!(!is_self_contained || graph.is_match(&path) == expected, "graph: {}", path);
        }
    }

    #[test]
    fn the_lazy_glob_finds_the_same_paths_once_each(
        patterns in vec(patterns(), 1..3),
        dotglob in prop::bool::weighted(0.3),
    ) {
        let files: MemoryFileSystem = all_paths().iter().collect();
        let files = files.with_link("b/a", "../a").with_link("aa", "b").with_link("a/a", "none");
        let options = shell_options(dotglob, true);
        let expected: BTreeSet<_> = patterns.iter().flat_map(|it| found_by_glob(&files, it, options)).collect();
        let found = Globber::new(&files).options(options).iter(&patterns);
        let mut found: Vec<_> = found.map(|path| tidy(path.unwrap().to_str().unwrap())).collect();
        found.sort();
        // `/a` and `//a` are different ways to write a path, and both are given.
        found.dedup_by(|a, b| a == b && a.starts_with('/'));
        prop_assert_eq!(found, Vec::from_iter(expected));
    }
}
