//! Path patterns and sets. `shword-glob` has the property tests that hold them to a real glob.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use shword_pattern::{ErrorKind, Options, PathOptions, PathPattern, Pattern, PatternSet};

/// Each row is a pattern, paths that match it, and paths that do not.
#[track_caller]
fn check(options: &PathOptions, table: &[(&str, &str, &str)]) {
    for &(text, matching, others) in table {
        let pattern = PathPattern::with_options(text, options).unwrap();
        let set = PatternSet::paths_with_options([text], options).unwrap();
        for (paths, expected) in [(matching, true), (others, false)] {
            for path in paths.split_whitespace() {
                assert_eq!(pattern.is_match(path), expected, "{text} on {path}");
                assert_eq!(set.is_match(path), expected, "a set of {text} on {path}");
            }
        }
    }
}

#[test]
fn folders_and_hidden_names() {
    let table = [
        (
            "src/*.rs",
            "src/a.rs ./src/a.rs ././src//a.rs src/d.rs/",
            "src/x/a.rs src/.a.rs /src/a.rs",
        ),
        ("./src/*", "src/a ./src/a", "src src/ src/. src/.."),
        ("**/*.c", "a.c x/y/a.c", ".x/a.c x/.y/a.c ../a.c x/../a.c /a.c"),
        ("/**/a", "/a /x/a //x/a", "a x/a"),
        ("a/**", "a/ a/b a/b/c", "a ab/c a/.b"),
        ("*/", "a/", "a a/b/"),
        ("../*", "../a ./../a", "a .x/a"),
        (".*/**/.*", ".a/.b .a/x/.b", "../.b .a/.. .a/.x/.b"),
        ("**/@(a|.b)/**/c", "a/.b/c x/a/y/c", "a/.x/c c"),
        ("**/@(a|.b)/**/.b/**", "a/.b/c .b/.b/c", "a/.b .b/c"),
        ("a**b/c", "ab/c axb/c", "a/b/c"),
        ("", "", "a / ./"),
    ];
    check(&PathOptions::default(), &table);
    assert!(!PathPattern::new("**").unwrap().is_match(""));
}

#[test]
fn braces() {
    let table = [
        ("{src/*,doc}/a.{c,h}", "src/x/a.c doc/a.h", "src/a.c doc/x/a.h"),
        ("*{,.bak}", "a a.bak", ".bak"),
        ("{*,a}*/b", "b x/y/b ax/b", "x/c"),
        ("+({a,b})", "aa b", "ab"),
        ("!({a,b})", "a b c", ""),
        ("v{1..2000000000}.*", "v1.a v2000000000.", "v0.a v01.a v2000000001.a v+1.a"),
        ("{-100..2000000000..7}", "-100 -2 5 1999999993", "-107 0 -0 05 1999999994"),
        ("{0001..9999}{1..100}", "00011 9999100", "0001 000011 00010"),
        (r"\{a,b}", "{a,b}", "a"),
        ("[!a]{[!a],x}{1..99}", "éé1 éx99", "é1"),
        ("a*!(b){1..99}", "a ac7", "b7"),
    ];
    check(&PathOptions::default(), &table);
}

#[test]
fn braces_are_not_listed() {
    let table = [
        ("{a,b}", "ab"),
        ("{a/,b/}", "a/b/"),
        ("{a,b}/", "a/b/"),
        ("{a,b,}", "ab"),
        ("{a*,b?}", "axbx"),
        ("{*,a}", "aa"),
        ("{a/,b,c}", "a/c"),
        ("{1..2000000000}-", "17-4-"),
        ("{a,b}@(c|d)", "acbd"),
        ("{?,*}", "ab"),
        ("{[a],[b]}", "ab"),
        ("{a,b}{.,}", "a.b"),
    ];
    for (braces, two_words) in table {
        let pattern = PathPattern::new(braces.repeat(40) + "z").unwrap();
        let budget = &mut 20_000_000;
        assert_eq!(
            pattern.is_match_within(two_words.repeat(20) + "z", budget),
            Ok(true),
            "{braces}"
        );
        assert_eq!(
            pattern.is_match_within(two_words.repeat(20) + "y", budget),
            Ok(false),
            "{braces}"
        );
    }
}

#[test]
fn options() {
    let default = PathOptions::default;
    check(
        &default().dotglob(true),
        &[("**/*", ".a .a/.b", ". .. a/../b"), ("*{01..99}", ".07", ".7")],
    );
    check(&default().ignore_case(true), &[("Src/**/k*.É", "SRC/x/K.é src/\u{212a}.É", "src/a.é")]);
    check(&default().backslash_separators(true), &[("a/**/*.c", r".\a\b/c.c", r"a\.b\c.c")]);
    check(&default().backslash_separators(false), &[("*", r"a\b", "a/b")]);
    check(&default().braces(false), &[("{a,b}", "{a,b}", "a")]);
    check(&default().globstar(false), &[("**/a", "x/a", "a x/y/a")]);
    check(&Options::default().extglob(false).into(), &[("@({a,b})", "@(a) @(b)", "a")]);
}

#[test]
fn a_refusal_names_its_rule() {
    let too_deep = "{a,".repeat(300) + &"}".repeat(300);
    for (rule, kind) in
        [("+({1..2000000000})", ErrorKind::TooManyWords), (&too_deep, ErrorKind::TooDeep)]
    {
        let error = PatternSet::paths(["a", "b", rule]).unwrap_err();
        assert_eq!((error.kind(), error.rule()), (kind, Some(2)));
    }
    let too_deep = "@(".repeat(300) + &")".repeat(300);
    assert_eq!(PatternSet::new(["a", &too_deep]).unwrap_err().rule(), Some(1));
}

#[test]
fn the_work_for_a_path_barely_depends_on_the_number_of_rules() {
    let forms = ["**/*.eN", "**/nameN/**", "a/long/shared/folder/xN/*", "**/*wN-*z*", "dN/*.[ch]"];
    let work = |count: usize| {
        let rules = (0..count).map(|n| forms[n % forms.len()].replace('N', &n.to_string()));
        let (set, mut left) = (PatternSet::paths(rules).unwrap(), u64::MAX);
        for path in ["a/long/shared/folder/x2/y/name1.e1", "d4/w3-a.rs", "src/lib.c"] {
            assert_eq!(set.is_match_within(path, &mut left), Ok(false));
        }
        u64::MAX - left
    };
    assert!(work(10_000) <= 3 * work(10), "{} and {}", work(10_000), work(10));
}

fn joined(pieces: &'static [&str], most: usize) -> impl Strategy<Value = String> {
    vec(select(pieces), 0..most).prop_map(|pieces| pieces.concat())
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_set_agrees_with_its_rules(
        rules in vec(joined(&["a", "ab", "abababab", "K", "é", "/", "*", "*", "**/", "?", "[ab]", "@(a|bb)", "?(k)", "\0"], 7), 0..30),
        subjects in vec(joined(&["a", "b", "ab", "abababab", "k", "\u{212a}", "É", "é", "/", "\0"], 7), 30),
        ignore_case in any::<bool>(),
    ) {
        let options = Options::default().ignore_case(ignore_case);
        let path_options = PathOptions::from(options.clone());
        let plain: Vec<_> = rules.iter().map(|it| Pattern::with_options(it, &options).unwrap()).collect();
        let paths: Vec<_> = rules.iter().map(|it| PathPattern::with_options(it, &path_options).unwrap()).collect();
        let plain_set = PatternSet::with_options(&rules, &options).unwrap();
        let path_set = PatternSet::paths_with_options(&rules, &path_options).unwrap();
        for subject in &subjects {
            let expected = Vec::from_iter((0..rules.len()).filter(|&n| plain[n].is_match(subject)));
            prop_assert_eq!(plain_set.is_match(subject), !expected.is_empty());
            prop_assert_eq!(plain_set.matches(subject), expected);
            let expected = Vec::from_iter((0..rules.len()).filter(|&n| paths[n].is_match(subject)));
            prop_assert_eq!(path_set.matches(subject), expected);
        }
    }

    /// A path of eight bytes or more is first judged by its ends, which must hold however it is spelt.
    #[test]
    fn a_long_path_matches_as_its_untidy_spellings_do(
        text in joined(&["ab", "ab", "abc", "/", "/", "*", "**/", "/**", "{ab,c}", "{ab/,abc}", "[ac]", "?"], 7),
        paths in vec(vec(select(&["ab", "ab", "abc", "c", "abab", "ababc"][..]), 2..6), 40),
    ) {
        let pattern = PathPattern::new(&text).unwrap();
        let set = PatternSet::paths([&text]).unwrap();
        for names in paths {
            // Neither end of this one is as the pattern has it.
            let expected = set.is_match(names.join(&"/".repeat(70)));
            for path in [names.join("/"), names.join("//"), format!("./{}", names.join("/"))] {
                prop_assert_eq!((pattern.is_match(&path), set.is_match(&path)), (expected, expected), "{}", path);
            }
        }
    }

    #[test]
    fn a_pattern_gives_the_same_answers_once_it_is_used_a_lot(
        text in joined(&["a", "ab", "abab", "*", "*", "?", "[ab]", "[!a]", "@(a|bb)", "?(b)", "+(ab)", "!(a*)", "é"], 7),
        subjects in vec(joined(&["a", "a", "b", "ab", "abab", "abab", "B", "é"], 9), 30),
        ignore_case in prop::bool::weighted(0.2),
    ) {
        let compile = || Pattern::with_options(&text, &Options::default().ignore_case(ignore_case)).unwrap();
        let used = compile();
        used.is_match("a".repeat(10_000));
        for subject in subjects {
            prop_assert_eq!(used.is_match(&subject), compile().is_match(&subject), "{}", subject);
        }
    }

    #[test]
    fn no_bytes_cause_a_panic(
        text in vec(select(&b"{{}},,..//[]()|!@*?\\:-019a\xc3\xa9"[..]), 0..16),
        path in vec(select(&b"//.a19-\\\xc3\xa9"[..]), 0..8),
    ) {
        let pattern = PathPattern::new(&text).unwrap();
        prop_assert_eq!(PatternSet::paths([&text]).unwrap().is_match(&path), pattern.is_match(&path));
    }
}
