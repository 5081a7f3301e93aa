//! What each tilde prefix stands for.

use shword_tilde::{HomeDirectories, HomeMap, expand};
use shword_word::{Attribute, ErrorKind, Limit, Limits, Scope, Settings, Variable, VariableMap};

fn directory(prefix: &str, variables: &VariableMap, homes: &dyn HomeDirectories) -> Option<String> {
    let mut settings = Settings::new();
    settings.directory_stack = vec![b"/middle".to_vec(), b"/bottom".to_vec()];
    let mut scope = Scope::with_settings(variables, &settings);
    let found = expand(prefix.as_bytes(), &mut scope, homes).unwrap()?;
    Some(String::from_utf8(found.into_owned()).unwrap())
}

#[test]
fn every_form() {
    let mut variables = VariableMap::new();
    for (name, value) in [("HOME", "/home"), ("PWD", "/here"), ("OLDPWD", "/before")] {
        variables.insert(name, value);
    }
    let homes = HomeMap::new().with_user("ada", "/ada").with_user("7", "/seven");
    let prefixes = " ada bob + - 0 1 +2 02 3 -0 -2 -3 7 1x ++1 -+1 99999999999999999999";
    let lines: Vec<_> = prefixes
        .split(' ')
        .map(|prefix| {
            let found = directory(prefix, &variables, &homes);
            format!("~{prefix} => {}", found.as_deref().unwrap_or("stays"))
        })
        .collect();
    insta::assert_snapshot!(lines.join("\n"));
}

#[test]
fn home_comes_from_the_variable_and_then_the_account() {
    let nameref = |target| Some(Variable::from(target).with(Attribute::Nameref));
    let table = [
        (None, "/account"),
        (Some(Variable::from("")), ""),
        (Some(Variable::from("/a b/")), "/a b/"),
        (Some(Variable::indexed(["/first", "/second"])), "/first"),
        (nameref("other"), "/other"),
        (nameref("HOME"), "/account"),
    ];
    let homes = HomeMap::new().with_current_user("/account");
    for (home, expected) in table {
        let mut variables = VariableMap::new();
        variables.insert("other", "/other");
        if let Some(home) = home {
            variables.insert("HOME", home);
        }
        assert_eq!(directory("", &variables, &homes).as_deref(), Some(expected));
    }
}

#[test]
fn what_is_unset_stays() {
    for prefix in ["", "+", "-", "0"] {
        assert_eq!(directory(prefix, &VariableMap::new(), &HomeMap::default()), None);
    }
}

#[test]
fn asking_for_an_account_is_work() {
    let (variables, mut settings) = (VariableMap::new(), Settings::new());
    settings.limits = Limits::new().with(Limit::Work, 100);
    let mut scope = Scope::with_settings(&variables, &settings);
    let error = expand(b"ada", &mut scope, &HomeMap::new()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit(Limit::Work));
}

#[cfg(unix)]
#[test]
fn the_system_knows_root_and_no_impossible_name() {
    let homes = shword_tilde::SystemHomes;
    assert!(homes.of_user(b"root").unwrap().starts_with(b"/"));
    for name in [&b"no such user"[..], b"root\0", b"\xff", &[b'a'; 100_000]] {
        assert_eq!(homes.of_user(name), None);
    }
}
