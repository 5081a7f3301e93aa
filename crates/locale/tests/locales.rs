//! Built-in locales, and a real one that `localedef` builds.

use std::process::Command;

use shword_locale::{from_variables, load};
use shword_word::{Locale, VariableMap};

/// Set in the child process, to which `LOCPATH` can be given without `setenv`.
const IN_CHILD: &str = "SHWORD_TEST_HAS_LOCALE";

/// The length of `é` and the order of some names, as `echo ${#x} *` shows them in bash.
fn behaviour(locale: &Locale) -> String {
    let mut names = ["f", "é", "B", "a"];
    names.sort_by(|a, b| locale.compare(a.as_bytes(), b.as_bytes()));
    format!("{} {}", locale.encoding().count("é".as_bytes()), names.join(" "))
}

fn chosen_by(environment: &str) -> Locale {
    let pairs = environment.split(' ').filter_map(|pair| pair.split_once('='));
    from_variables(&VariableMap::from_iter(pairs))
}

#[test]
#[cfg_attr(target_env = "musl", ignore = "musl takes any name for a UTF-8 locale")]
fn names() {
    let names = ["C", "POSIX", "C.UTF-8", "C.utf8", "C.UTF8", "", "no_SUCH", "C\0", "/", "../C"];
    let lines = names.map(|name| format!("{name:?}: {:?}\n", load(name)));
    insta::assert_snapshot!(lines.concat());
}

#[test]
#[cfg_attr(target_env = "musl", ignore = "musl takes any name for a UTF-8 locale")]
fn variables_choose_among_built_in_locales() {
    for (environment, expected) in [
        ("", "C"),
        ("LANG=C.utf8", "C.UTF-8"),
        ("LANG=C.utf8 LC_ALL=", "C.UTF-8"),
        ("LANG=C.utf8 LC_ALL=POSIX", "C"),
        ("LANG=C.utf8 LC_ALL=no_SUCH", "C"),
        ("LANG=C.utf8 LC_CTYPE=no_SUCH", "C.UTF-8"),
        ("LANG=C.utf8 LC_COLLATE=C", "C.UTF-8"),
        ("LC_CTYPE=C.utf8", "C.UTF-8"),
        ("LANG=no_SUCH LC_CTYPE=C.utf8", "C"),
    ] {
        assert_eq!(chosen_by(environment).name(), expected, "{environment}");
    }
}

#[test]
fn a_real_locale() {
    if std::env::var_os(IN_CHILD).is_some() {
        check_rules();
        return check_choices();
    }
    let folder = tempfile::tempdir().unwrap();
    let built = Command::new("localedef")
        .args(["-i", "en_US", "-f", "UTF-8"])
        .arg(folder.path().join("en_US.UTF-8"))
        .output();
    if !cfg!(target_env = "gnu") || !built.is_ok_and(|output| output.status.success()) {
        return eprintln!("skipped: this needs glibc, and `localedef` with the source of en_US");
    }
    let child = Command::new(std::env::current_exe().unwrap())
        .args(["--exact", "a_real_locale"])
        .env(IN_CHILD, "1")
        .env("LOCPATH", folder.path())
        .output()
        .unwrap();
    let report = String::from_utf8_lossy(&child.stdout);
    assert!(child.status.success() && report.contains("1 passed"), "{report}");
}

fn check_rules() {
    let locale = load("en_US.UTF-8").unwrap();
    assert_eq!([locale.to_upper('é'), locale.to_upper('ß'), locale.to_lower('Σ')], ['É', 'ß', 'σ']);
    assert!(locale.compare(b"a\0a", b"a\0b").is_lt());
    assert!(locale.compare(b"\xff", b"\xfe").is_ne());
    for (class, c, expected) in [
        ("alpha", 'é', true),
        ("upper", 'é', false),
        ("punct", '«', true),
        ("digit", '٣', false),
        ("space", '\u{a0}', false),
        ("nothing", 'a', false),
        ("alpha\0", 'a', false),
    ] {
        assert_eq!(locale.rules().unwrap().is_in_class(class, c), expected, "{class} {c}");
    }
}

fn check_choices() {
    for (environment, expected) in [
        ("LANG=en_US.UTF-8", "1 a B é f"),
        ("LANG=C LC_CTYPE=C LC_ALL=en_US.UTF-8", "1 a B é f"),
        ("LANG=en_US.UTF-8 LC_COLLATE=no_SUCH", "1 a B é f"),
        ("LANG=en_US.UTF-8 LC_COLLATE=C", "1 B a f é"),
        ("LANG=en_US.UTF-8 LC_CTYPE=C", "2 a B é f"),
        ("LC_COLLATE=en_US.UTF-8", "2 a B é f"),
        ("LANG=no_SUCH LC_COLLATE=en_US.UTF-8", "2 B a f é"),
    ] {
        assert_eq!(behaviour(&chosen_by(environment)), expected, "{environment}");
    }
}
