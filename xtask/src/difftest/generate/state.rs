//! The variables, arguments, options and files around generated text.

use std::sync::Arc;

use fastrand::Rng;
use shword::{Attribute, ShellOption, Value, Variable};
use shword_cases::Case;

use super::grammar::derive;
use super::{Group, pick};

/// The names that the grammar uses. Those that can name others come first.
const NAMES: &[u8] = b"krtnixyzeabmpq";

const FILES: &[&[u8]] = &[
    b"a",
    b"b",
    b"ab",
    b"abc",
    b"A",
    b"B.c",
    b"a.c",
    b"b.c",
    b".a",
    b".h/a",
    b"..a",
    b"a b",
    b"*",
    b"[a]",
    b"a\\b",
    b"\\",
    b"-",
    b"a\nb",
    b"\xc3\xa9",
    b"\xc3\x89",
    b"\xff",
    b"d/a",
    b"d/.b",
    b"d/b.c",
    b"d/e/a",
    b"d/e/d/",
    b"d.c",
    b"D/a",
    b"e/",
    b"l -> d",
    b"c -> a",
    b"gone -> nowhere",
    b"d/up -> ..",
    b"d/l -> e",
    b"loop -> loop",
];
/// Few enough trees that building them takes no time.
const TREES: u64 = 24;

/// Gives `case` the state that its text may read.
pub(super) fn furnish(rng: &mut Rng, group: Group, case: &mut Case) {
    let rule = if group == Group::Bytes { "‹odd-value›" } else { "‹value›" };
    let mut mentioned = case.text.clone();
    for &name in NAMES {
        if mentioned.contains(&name) && rng.u8(..16) > 0 {
            let variable = variable(rng, name, rule);
            if b"krtni".contains(&name) {
                mentioned.extend(variable.value.clone().into_text().unwrap_or_default().iter());
            }
            case.variables.insert(char::from(name).into(), variable);
        }
    }
    if mentioned.iter().any(|byte| b"@*#123".contains(byte)) {
        case.args = items(rng, rule);
    }
    let odd_ifs = if matches!(group, Group::Split | Group::Arrays) { 7 } else { 2 };
    if rng.u8(..10) < odd_ifs {
        case.variables.remove("IFS");
        if rng.u8(..8) > 0 {
            case.variables.insert("IFS".into(), derive(rng, "‹ifs›", 1).into());
        }
    }
    if case.text.contains(&b'~') {
        add_directories(rng, case);
    }
    if group == Group::Glob || rng.u8(..8) == 0 {
        let mut tree = Rng::with_seed(rng.u64(..TREES));
        case.files = FILES.iter().filter(|_| tree.bool()).map(|entry| entry.to_vec()).collect();
    }
    if group == Group::Glob && rng.u8(..6) == 0 {
        case.variables.insert("GLOBIGNORE".into(), derive(rng, "‹ignore›", 1).into());
    }
    if rng.u8(..if group == Group::Bytes { 3 } else { 8 }) == 0 {
        case.locale = "C".into();
    }
    for &option in ShellOption::ALL {
        if rng.u8(..100) < percent_changed(option, group) {
            case.toggle(option);
        }
    }
}

fn percent_changed(option: ShellOption, group: Group) -> u8 {
    use ShellOption::{DotGlob, ExtGlob, GlobSkipDots, GlobStar, NoCaseGlob, NoCaseMatch};
    use ShellOption::{NoUnset, NullGlob, PatsubReplacement, Posix};
    match (option, group) {
        (ExtGlob, _) | (GlobStar, Group::Glob) => 60,
        (DotGlob | GlobSkipDots | NoCaseGlob | NullGlob, Group::Glob) => 20,
        (NoCaseMatch | PatsubReplacement, Group::Pattern | Group::Replace) => 15,
        (NoUnset | Posix, _) => 8,
        _ => 3,
    }
}

fn add_directories(rng: &mut Rng, case: &mut Case) {
    for (name, value) in [("HOME", "‹home›"), ("PWD", "/p"), ("OLDPWD", "‹home›")] {
        if rng.u8(..10) > 0 {
            case.variables.insert(name.into(), derive(rng, value, 1).into());
        }
    }
    let stack = [b"/s1".to_vec(), b"/s 2".to_vec()];
    case.directory_stack = stack[..rng.usize(..=2)].to_vec();
}

fn variable(rng: &mut Rng, name: u8, rule: &str) -> Variable<'static> {
    let mut text = |rule| Variable::from(derive(rng, rule, 3));
    match name {
        b'e' => "".into(),
        b'n' | b'i' => text("‹number-value›"),
        b'p' | b'q' => text("‹pattern-value›"),
        b'k' => text("‹name-value›"),
        b'r' => text("‹target›").with(Attribute::Nameref),
        b'a' | b'b' | b'm' => array(rng, name, rule),
        b't' => with_attributes(rng, rule),
        _ => text(rule),
    }
}

fn array(rng: &mut Rng, name: u8, rule: &str) -> Variable<'static> {
    let rule = if rng.u8(..5) == 0 { "‹number-value›" } else { rule };
    let items = items(rng, rule).into_iter();
    match (name, rng.u8(..16)) {
        (b'm', 0) => Variable::new(Value::UnsetAssociative),
        (b'm', _) => Variable::associative(items.map(|it| (derive(rng, "‹key-value›", 1), it))),
        (_, 0) => Variable::new(Value::UnsetIndexed),
        (b'a', _) => Variable::indexed(items),
        _ => Variable::new(Value::Indexed(Arc::new(items.map(|it| (rng.i64(0..8), it)).collect()))),
    }
}

fn with_attributes(rng: &mut Rng, rule: &str) -> Variable<'static> {
    use Attribute::{Exported, Integer, Lowercase, ReadOnly, Uppercase};
    let like = pick(rng, b"xneeam");
    let base =
        if rng.u8(..3) == 0 { Variable::new(Value::Unset) } else { variable(rng, like, rule) };
    let base = base.with(pick(rng, &[Integer, Integer, Lowercase, Uppercase, ReadOnly, Exported]));
    if rng.u8(..4) == 0 { base.with(pick(rng, &[Integer, ReadOnly, Exported])) } else { base }
}

fn items(rng: &mut Rng, rule: &str) -> Vec<Vec<u8>> {
    let count = pick(rng, &[0, 1, 1, 2, 2, 3, 3, 4]);
    (0..count).map(|_| if rng.u8(..4) == 0 { Vec::new() } else { derive(rng, rule, 2) }).collect()
}
