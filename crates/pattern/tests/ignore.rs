//! Ignore files, held to `git check-ignore`.
#![cfg(feature = "paths")]

use std::fs;
use std::path::Path;
use std::process::Command;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{RngSeed, TestRunner};
use shword_pattern::{ErrorKind, IgnoreRules};

/// Each row is a file, paths that it ignores, and paths that it does not. A `/` marks a directory.
const TABLE: &[(&str, &str, &str)] = &[
    ("*.o", "a.o x/.a.o .x/a.o a.o/b ./a.o x//a.o x/../a.o", "a.c a.o/../b ../a.o /a.o ."),
    ("/a\nb/c", "a a/x b/c", "x/a x/b/c"),
    ("build/", "build/ x/build/ build/a", "build x/build"),
    ("a/**", "a/b a/b/c", "a a/"),
    ("a/**\n!a/b/", "a/b/c a/b", "a/b/"),
    ("a/**/b", "a/b a/x/.y/b", "b x/a/b"),
    ("*.o\n!keep.o\nx/keep.o", "a.o x/keep.o", "keep.o y/keep.o"),
    ("out/\n!out/keep", "out/keep", "keep"),
    ("/*\n!/src\n/src/*\n!/src/a", "b src/b", "src/ src/a src/a/b"),
    ("#a\n\\#b\n\\!c", "#b !c", "#a c"),
    ("\u{feff}a  \r\n\r\nb\r", "a b", "c"),
    ("a\rb", "", "a b"),
    ("*(copy)*\n{a,b}", "x(copy).txt {a,b}", "precious.txt a"),
    ("[a\nb\\\n./c\nd//e", "", "[a b c d/e"),
    ("[z-a]\nx[/y]", "z xy", "a m k/xy"),
];

#[test]
fn the_rules_of_git() {
    for (text, ignored, kept) in TABLE {
        let rules = IgnoreRules::parse(text).unwrap();
        for (paths, expected) in [(ignored, true), (kept, false)] {
            for path in paths.split_whitespace() {
                let (bare, is_dir) = (path.trim_end_matches('/'), path.ends_with('/'));
                assert_eq!(rules.is_ignored(Path::new(bare), is_dir), expected, "{text:?}: {path}");
                assert_eq!(rules.is_ignored(path, false), expected, "{text:?}: {path}");
            }
        }
    }
}

#[test]
fn an_absolute_path_is_judged_from_the_folder_of_the_file() {
    let rules = IgnoreRules::parse("/a\nwork/").unwrap().relative_to("/work/app");
    let paths = ["/work/app/a", "a", "/work/app/b", "/work/apple/a", "/a"];
    assert_eq!(paths.map(|path| rules.is_ignored(path, false)), [true, true, false, false, false]);
}

#[test]
fn a_file_in_utf_16_is_refused() {
    let error = IgnoreRules::parse(b"\xff\xfea\0\n\0").unwrap_err();
    assert_eq!((error.kind(), error.rule(), error.span()), (ErrorKind::Nul, Some(0), Some(3..4)));
}

const FOLDERS: [&str; 7] = ["", "a/", "b/", ".a/", "a/a/", "a/b/", "a/b/a/"];
const FILES: [&str; 17] = [
    "ab", "aa", "ba", ".b", "a.b", "z", "A", "é", "-", "]", "[a", "!a", "#a", "a ", "\\", "\x0c",
    "0",
];
const PIECES: &str = r"a a a a b b b ab * * * * ** **/ **/ /** *** / / / / ? ? . z é ! # - \ \/ \a \! [ [ ] ] ^
    [ab] [!a] [a-c] [z-a] []] [/a] [!/] [--/] [/-9] [a-] [[:alpha:]] [[:space:]] [[:punct:]-z] [[:word:]] [: :] [[=a=]] [[.a.]] @(a) {a,b}";

fn lines() -> impl Strategy<Value = String> {
    let pieces = select(Vec::from_iter(PIECES.split_whitespace()));
    let ends = select(&["", "", "", "", "/", "/", " ", "\\ ", "\r", " \r"]);
    let line = (select(&["", "", "", "!", "!", "/", "!/"]), vec(pieces, 1..5), ends);
    // Against its manual, git takes the stars of `a**/b` for a `**` between slashes.
    let has_stars_after_text = |line: &str| {
        let (text, rest) = line.split_at(line.find(['*', '?', '[', '\\']).unwrap_or(0));
        rest.starts_with("**") && !text.is_empty() && text != "!" && !text.ends_with('/')
    };
    line.prop_map(|(start, pieces, end)| format!("{start}{}{end}\n", pieces.concat()))
        .prop_filter("git follows its manual", move |line| !has_stars_after_text(line))
}

/// Git in `folder`, with no settings but its own.
fn git(folder: &Path) -> Command {
    let mut git = Command::new("git");
    git.env_clear().envs(std::env::var_os("PATH").map(|path| ("PATH", path)));
    git.env("GIT_CONFIG_NOSYSTEM", "1").current_dir(folder);
    git
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "it needs names that only Linux tells apart")]
fn git_names_the_same_line_for_every_path() {
    let folder = tempfile::tempdir().unwrap();
    let root = folder.path();
    if git(root).args(["init", "--quiet"]).output().is_err() {
        return eprintln!("skipped: git is not installed");
    }
    let mut paths = Vec::from_iter(FOLDERS[1..].iter().map(|it| it[..it.len() - 1].to_owned()));
    for folder in FOLDERS {
        fs::create_dir_all(root.join(folder)).unwrap();
        paths.extend(FILES.map(|name| format!("{folder}{name}")));
    }
    fs::write(root.join(".git/paths"), paths.join("\0")).unwrap();
    let config = ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    };
    let outcome = TestRunner::new(config).run(&vec(lines(), 1..12), |lines| {
        fs::write(root.join(".gitignore"), lines.concat()).unwrap();
        let input = fs::File::open(root.join(".git/paths")).unwrap();
        let answer = git(root).args(["check-ignore", "-vnz", "--stdin"]).stdin(input).output();
        let answer = String::from_utf8(answer.unwrap().stdout).unwrap();
        let fields = Vec::from_iter(answer.split_terminator('\0'));
        assert_eq!(fields.len(), 4 * paths.len());
        let rules = IgnoreRules::parse(lines.concat()).unwrap();
        for (path, from_git) in paths.iter().zip(fields.chunks(4)) {
            let rule = rules.deciding_rule(path, root.join(path).is_dir());
            let ours = rule.map(|rule| [rule.line().to_string(), rule.to_string()]);
            prop_assert_eq!(ours.unwrap_or_default(), &from_git[1..3], "{}", path);
        }
        Ok(())
    });
    outcome.unwrap();
}
