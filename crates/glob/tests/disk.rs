//! Real directories, and staying inside one.
#![cfg(unix)]

mod common;

use std::io::ErrorKind;
use std::os::unix::fs::symlink;

use common::{matches, on_disk, options};
use shword_glob::{ConfinedFileSystem, Globber, RealFileSystem, glob};
use shword_word::{Budget, Fields, Limit, Limits};

#[test]
fn a_confined_tree_is_not_left() {
    let links = [
        ("in/out", "../secret"),
        ("in/gone", "../none"),
        ("in/a/back", "../../in"),
        ("in/a/via", "../out"),
        ("in/a/up", ".."),
        ("in/dangling", "none"),
        ("in/loop", "loop"),
    ];
    let top = on_disk(&["in/a/f", "inner/key", "secret/key"], &links);
    symlink(top.path().join("in/a"), top.path().join("in/abs")).unwrap();
    symlink(top.path().join("secret"), top.path().join("in/abs-out")).unwrap();
    let files = ConfinedFileSystem::new(top.path().join("in")).unwrap();
    let globber = Globber::new(&files).options(options("globstar -globskipdots"));
    let table = [
        ("**", "a a/f a/up abs dangling loop"),
        ("*/f", "a/f abs/f"),
        ("a/../[a]", "a/../a"),
        ("a/up/[a]", "a/up/a"),
        ("TOP/in/a/[f]", "TOP/in/a/f"),
        (".*", "."),
        ("a/.*", "a/. a/.."),
        ("../*", ""),
        ("../in/*", ""),
        ("[a]/../..", ""),
        ("[a]/up/..", ""),
        ("out/*", ""),
        ("abs-out/*", ""),
        ("[a]/via", ""),
        ("a/via/*", ""),
        ("a/back/*", ""),
        ("TOP/*", ""),
        ("TOP/inner/*", ""),
        ("TOP/in/../secret/*", ""),
    ];
    let place = |text: &str| text.replace("TOP", top.path().to_str().unwrap());
    for (pattern, expected) in table {
        assert_eq!(matches(&globber, &place(pattern)), place(expected), "{pattern}");
    }
    let secret = top.path().join("secret");
    assert_eq!(matches(&globber.directory(Some(&secret)), "*"), "");
}

#[test]
fn a_confined_tree_charges_for_following_paths() {
    let top = on_disk(&["a/f"], &[]);
    let confined = ConfinedFileSystem::new(top.path()).unwrap();
    let pattern = "a/../".repeat(100) + "*";
    let fits = |globber: Globber<'_>| {
        let mut budget = Budget::new(Limits::new().with(Limit::Work, 100_000));
        globber.expand(pattern.as_bytes(), &mut budget, &mut Fields::new()).is_ok()
    };
    assert!(fits(Globber::new(&RealFileSystem).directory(Some(top.path()))));
    assert!(!fits(Globber::new(&confined)));
}

#[test]
fn the_root_must_be_a_directory() {
    let top = on_disk(&["f"], &[]);
    let refusal = |name| ConfinedFileSystem::new(top.path().join(name)).unwrap_err().kind();
    assert_eq!(refusal("f"), ErrorKind::NotADirectory);
    assert_eq!(refusal("none"), ErrorKind::NotFound);
}

#[test]
fn glob_gives_only_what_exists() {
    let top = on_disk(&["a/b/c.rs", "a/d.c"], &[]);
    let find = |pattern| glob(top.path().join(pattern).to_str().unwrap()).unwrap();
    assert_eq!(find("**/*.@(rs|h)"), [top.path().join("a/b/c.rs")]);
    assert_eq!(find("a/d.c"), [top.path().join("a/d.c")]);
    assert!(find("a/none").is_empty());
    assert!(glob("").unwrap().is_empty());
}

#[test]
fn a_directory_larger_than_one_read_is_listed_whole() {
    let names: Vec<_> = (0..400).map(|number| format!("{number:0200}")).collect();
    let top = on_disk(&names.iter().map(String::as_str).collect::<Vec<_>>(), &[]);
    let globber = Globber::new(&RealFileSystem).directory(Some(top.path()));
    assert_eq!(matches(&globber, "*"), names.join(" "));
}

#[cfg(target_os = "linux")]
#[test]
fn names_are_bytes() {
    use std::os::unix::ffi::OsStrExt;

    let top = on_disk(&["a\nb/f", "*/f", "-n/f"], &[]);
    symlink("-n", top.path().join(std::ffi::OsStr::from_bytes(b"\xff"))).unwrap();
    let mut fields = Fields::new();
    let globber = Globber::new(&RealFileSystem).directory(Some(top.path()));
    globber.expand(b"*/?", &mut Default::default(), &mut fields).unwrap();
    assert_eq!(fields, [&b"*/f"[..], b"-n/f", b"a\nb/f", b"\xff/f"]);
}

#[test]
fn text_that_is_too_long_for_a_path_matches_nothing() {
    let top = on_disk(&["a/f"], &[]);
    let confined = ConfinedFileSystem::new(top.path()).unwrap();
    let real = Globber::new(&RealFileSystem).directory(Some(top.path()));
    for globber in [real, Globber::new(&confined)] {
        for pattern in ["x".repeat(300) + "/*", "a/b/".repeat(2_000) + "*", "a\0/*".to_owned()] {
            assert_eq!(matches(&globber, &pattern), "");
        }
    }
}

#[test]
fn a_directory_that_exists_and_is_too_deep_to_name_is_an_error() {
    let top = on_disk(&["a/f"], &[]);
    let pattern = format!("{}/{}*", top.path().display(), "a/../".repeat(1_000));
    assert_eq!(glob(pattern).unwrap_err().kind(), shword_word::ErrorKind::Io);
}

/// The answers are those of bash 5.3.
#[test]
fn globsort() {
    let top = on_disk(&["10", "9", "1x"], &[("y", "a"), ("z", "none")]);
    for (name, text, second) in [("a", "123", 30), ("b", "1", 10), ("c", "12", 20), ("d", "12", 5)]
    {
        let path = top.path().join(name);
        std::fs::write(&path, text).unwrap();
        let time = std::time::UNIX_EPOCH + std::time::Duration::from_secs(second);
        std::fs::File::open(path).unwrap().set_modified(time).unwrap();
    }
    let table = [
        ("size", "[a-z]", "z b c d a y"),
        ("-size", "[a-z]", "y a d c b z"),
        (" +mtime", "[a-z]", "z d b c a y"),
        ("-", "[a-c]", "c b a"),
        ("-name", "[a-c]", "c b a"),
        ("-unknown", "[a-c]", "a b c"),
        ("size ", "[a-c]", "a b c"),
        ("numeric", "[19a]*", "9 10 1x a"),
        ("-numeric", "[19a]*", "a 1x 10 9"),
        ("numeric", "./[19]*", "./10 ./1x ./9"),
    ];
    let confined = ConfinedFileSystem::new(top.path()).unwrap();
    let real = Globber::new(&RealFileSystem).directory(Some(top.path()));
    for globber in [real, Globber::new(&confined)] {
        for (order, pattern, expected) in table {
            assert_eq!(
                matches(&globber.clone().sort(order.as_bytes()), pattern),
                expected,
                "{order}"
            );
        }
    }
}
