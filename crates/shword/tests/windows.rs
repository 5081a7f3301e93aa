//! Paths as a Windows user writes them. `cargo xtask test-on wine` runs these on Linux.
#![cfg(windows)]

use std::fs;
use std::path::{Path, PathBuf};

use shword::{Expander, ShellOption};

/// A folder with `Docs\a.TXT` and `Music\` in it.
fn folder() -> String {
    let top = Path::new(env!("CARGO_TARGET_TMPDIR")).join("windows");
    fs::create_dir_all(top.join("Docs")).unwrap();
    fs::create_dir_all(top.join("Music")).unwrap();
    fs::write(top.join("Docs/a.TXT"), "").unwrap();
    std::path::absolute(top).unwrap().to_str().unwrap().to_owned()
}

fn expand(top: &str, text: &str) -> Vec<String> {
    let variables = [("TOP", top), ("HOME", top), ("IFS", ""), ("TEXTS", r"*\*.txt")];
    let expander = Expander::new().variables(variables).enable(ShellOption::GlobStar);
    expander.expand(text).unwrap().to_strings().unwrap()
}

#[test]
fn a_backslash_from_a_value_or_in_quotes_separates_folders() {
    let top = folder();
    let quoted = format!(r"'{top}\docs\'*");
    let table = [
        ("$TOP/D*", r"\Docs"),
        ("\"$TOP\"/d*", r"\Docs"),
        ("~/m*", r"\Music"),
        (r"$TOP\\*\\?.txt", r"\Docs\a.TXT"),
        ("$TOP/$TEXTS", r"\Docs\a.TXT"),
        ("$TOP/**/*.txt", r"\Docs\a.TXT"),
        (&quoted, r"\docs\a.TXT"),
    ];
    for (text, end) in table {
        assert_eq!(expand(&top, text), [top.clone() + end], "{text}");
    }
    assert_eq!(expand(&top, "$TOP/none*"), [top.clone() + "/none*"]);
    assert_eq!(expand(&top, "$TOP"), [top]);
}

#[test]
fn drives_and_prefixes_are_kept() {
    let top = folder();
    let forward = top.replace('\\', "/");
    assert_eq!(expand(&forward, "$TOP/D*"), [forward + "/Docs"]);
    for top in [format!(r"\\?\{top}"), format!(r"\\.\{top}")] {
        assert_eq!(expand(&top, "$TOP/D*"), [top + r"\Docs"]);
    }
    let windows = std::env::var("SystemRoot").unwrap();
    let found = expand(&windows[..2], "$TOP/windo[w]s");
    assert!(found[0].eq_ignore_ascii_case(&windows.replace('\\', "/")), "{found:?}");
}

#[test]
fn the_glob_functions_take_native_patterns() {
    let pattern = folder() + r"\**\*.txt";
    let expected = [PathBuf::from(folder() + r"\Docs\a.TXT")];
    assert_eq!(shword::glob::glob(&pattern).unwrap(), expected);
    assert_eq!(shword::glob::iter(&pattern).map(Result::unwrap).collect::<Vec<_>>(), expected);
    assert_eq!(shword::glob::iter(&pattern).exclude(["**/docs"]).count(), 0);
    assert!(shword::glob::glob(r"Q:\no\such <folder>\*").unwrap().is_empty());
}

#[test]
fn values_keep_their_backslashes_and_names_have_no_case() {
    let profile = PathBuf::from(std::env::var_os("USERPROFILE").unwrap());
    let home = std::env::var_os("HOME").map_or(profile.clone(), PathBuf::from);
    assert_eq!(shword::value_path(r"~\new\table").unwrap(), home.join(r"new\table"));
    assert_eq!(shword::expand_tilde(r"~\a"), home.join("a"));
    assert_eq!(shword::value_path(r"$UserProfile\a").unwrap(), profile.join("a"));
    assert_eq!(shword::value(r"\\server\c$\${NONE:-x}").unwrap(), r"\\server\c$\x");
    assert_eq!(Expander::new().expand("~").unwrap().to_paths(), [profile]);
}
