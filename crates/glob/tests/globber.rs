//! Outcomes, limits, threads, locales, and what is asked of the file system.

#[cfg_attr(unix, expect(dead_code, reason = "nothing here is on disk"))]
mod common;

use std::cmp::Ordering;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use common::{matches, options};
use shword_glob::{FileSystem, Globber, MemoryFileSystem, Visitor, has_wildcards};
use shword_word::{Budget, Encoding, ErrorKind, Fields, Limit, Limits, Locale, LocaleRules};

#[test]
fn which_words_are_patterns() {
    for word in ["*", "a?", "[a]", "[]", "@(a)", "+(", "a/(", r"\\*", "[a/[b]"] {
        assert!(has_wildcards(word.as_bytes(), options("")), "{word}");
        assert!(!has_wildcards(word.as_bytes(), options("noglob")), "{word}");
    }
    for word in ["", "a", "[", "][", "[a/]", r"\*", r"[a\]", r"a\b", r"a\", "(a)", r"@\(a)"] {
        assert!(!has_wildcards(word.as_bytes(), options("extglob")), "{word}");
    }
}

#[test]
fn outcomes() {
    let files = MemoryFileSystem::from_iter(["a.c", "b.c", "lib/"]);
    let cases = [
        ("", "*.c"),
        ("", "/*/"),
        ("", "*.h"),
        ("nullglob", "*.h"),
        ("nullglob", "none"),
        ("nullglob failglob", r"*\.h"),
        ("noglob failglob", "*.c"),
    ];
    let lines = cases.map(|(names, pattern)| {
        let mut fields = Fields::from_iter(["cc"]);
        let globber = Globber::new(&files).options(options(names));
        let outcome = globber.expand(pattern.as_bytes(), &mut Budget::default(), &mut fields);
        let outcome = outcome.map_err(|error| (error.kind(), error.to_string()));
        format!("{pattern} [{names}] => {outcome:?} {fields:?}")
    });
    insta::assert_snapshot!(lines.join("\n"));
}

#[test]
fn an_empty_file_system_matches_nothing() {
    let files = MemoryFileSystem::default();
    let globber = Globber::new(&files).options(options("globstar -globskipdots"));
    for pattern in ["*", ".*", "/**", "./**/"] {
        assert_eq!(matches(&globber, pattern), "", "{pattern}");
    }
}

struct IgnoringCase;

impl LocaleRules for IgnoringCase {
    fn compare(&self, a: &[u8], b: &[u8]) -> Ordering {
        a.to_ascii_lowercase().cmp(&b.to_ascii_lowercase())
    }
    fn is_in_class(&self, _: &str, _: char) -> bool {
        false
    }
    fn to_lower(&self, c: char) -> char {
        c.to_ascii_lowercase()
    }
    fn to_upper(&self, c: char) -> char {
        c.to_ascii_uppercase()
    }
}

#[test]
fn the_locale_sorts_whole_paths_and_counts_characters() {
    let files = MemoryFileSystem::from_iter(["a/x", "a-b/x", "B/x", "b/x", "é/x"]);
    let folding = Locale::new("folding", Encoding::Utf8, Arc::new(IgnoringCase));
    let table = [
        (&Locale::C_UTF8, "*/x", "B/x a-b/x a/x b/x é/x"),
        (&folding, "*/x", "a-b/x a/x B/x b/x é/x"),
        (&Locale::C_UTF8, "?", "B a b é"),
        (&Locale::C, "?", "B a b"),
    ];
    for (locale, pattern, expected) in table {
        assert_eq!(matches(&Globber::new(&files).locale(locale), pattern), expected);
    }
}

/// Records what is listed, and refuses to list what is named `locked`.
struct Watched(MemoryFileSystem, Mutex<Vec<PathBuf>>);

impl FileSystem for Watched {
    fn list(&self, directory: &Path, visit: &mut Visitor<'_>) -> io::Result<()> {
        self.1.lock().unwrap().push(directory.to_owned());
        if directory.ends_with("locked") {
            return Err(io::ErrorKind::PermissionDenied.into());
        }
        self.0.list(directory, visit)
    }
    fn exists(&self, path: &Path) -> bool {
        self.0.exists(path)
    }
    fn is_directory(&self, path: &Path) -> bool {
        self.0.is_directory(path)
    }
}

#[test]
fn only_directories_that_can_match_are_read_and_each_once() {
    let table: [(&str, &str, &[&str]); 6] = [
        ("a/b/*", "a/b/f", &["a/b"]),
        ("[af]/*", "a/b", &[".", "a"]),
        ("*/f", "locked/f", &["."]),
        ("**/[f]", "a/b/f f", &[".", "a", "a/b", "locked"]),
        ("**", "a a/b a/b/f f locked", &[".", "a", "a/b", "locked"]),
        ("locked/**", "", &["locked"]),
    ];
    for (pattern, expected, read) in table {
        let tree = MemoryFileSystem::from_iter(["f", "a/b/f", ".git/f", "locked/f"]);
        let files = Watched(tree, Mutex::default());
        assert_eq!(matches(&Globber::new(&files).options(options("globstar")), pattern), expected);
        let mut listed = files.1.into_inner().unwrap();
        listed.sort();
        assert_eq!(listed, read.iter().map(Path::new).collect::<Vec<_>>(), "{pattern}");
    }
}

fn large_tree() -> MemoryFileSystem {
    (0..600).map(|number| format!("{}/{}/{number}.c", number % 20, number % 300)).collect()
}

#[test]
fn threads_change_neither_results_nor_charges() {
    let files = large_tree();
    for (pattern, count) in [("**/*.c", 600), ("**/", 320), ("*/*/1*", 111)] {
        let [alone, shared] = [1, 4].map(|threads| {
            let globber = Globber::new(&files).options(options("globstar")).threads(threads);
            let (mut budget, mut fields) = (Budget::default(), Fields::new());
            globber.expand(pattern.as_bytes(), &mut budget, &mut fields).unwrap();
            (fields, [Limit::Fields, Limit::Bytes, Limit::Work].map(|limit| budget.left(limit)))
        });
        assert_eq!(alone.0.len(), count);
        assert_eq!(alone.1[0], Limits::new().get(Limit::Fields) - count as u64);
        assert_eq!(alone, shared);
    }
}

#[test]
fn limits_refuse_and_leave_no_part_of_the_result() {
    let files = large_tree();
    let table = [
        (Limit::Fields, 599, "**/*.c".to_owned()),
        (Limit::Bytes, 5_000, "**/*.c".to_owned()),
        (Limit::Work, 1_000_000, "**/*.h".to_owned()),
        (Limit::Work, 2_000_000, "*/../".repeat(30) + "none"),
        (Limit::Work, 2_000_000, "*/".repeat(500_000)),
        (Limit::Depth, 5, "@(".repeat(6) + &")".repeat(6)),
    ];
    for (limit, value, pattern) in table {
        for threads in [1, 3] {
            let globber =
                Globber::new(&files).options(options("globstar extglob")).threads(threads);
            let mut budget = Budget::new(Limits::new().with(limit, value));
            let mut fields = Fields::new();
            let error = globber.expand(pattern.as_bytes(), &mut budget, &mut fields).unwrap_err();
            assert_eq!((error.kind(), fields.len()), (ErrorKind::Limit(limit), 0));
        }
    }
}
