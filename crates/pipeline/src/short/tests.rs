//! Holds the short path to the walk.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;
use shword_glob::MemoryFileSystem;
use shword_word::{
    Attribute, Budget, FromFn, Limits, Locale, Settings, ShellOption, Variable, VariableMap,
};

use super::{Prepared, Program, expand_simple, fields, strings};
use crate::plan::{Plan, plan_text};
use crate::{Context, Expander, Unset};

const CASES: usize = 30_000;
const CONTEXTS: [Context; 4] =
    [Context::Words, Context::Assignment, Context::HereDoc, Context::Value];

const NAMES: &[&str] = &["a", "a", "a", "b", "b", "unset", "list", "alias", "IFS"];
const OPERATORS: &[&str] = &[
    "", "-", ":-", "+", ":+", "=", ":=", "?", ":?", "#", "##", "%", "%%", "/", "//", "/#", "/%",
    "^", "^^", ",", ",,", ":0", ":1", ":2:", ":1:2", ":9", ":010", ":",
];
/// The later ones are rarer, since most of them end the short path.
const COMMON: &[&str] = &["a", "b", "A", "é", "/", ".", "*", "?", "1", "[ab]", "\\/", ":", "-"];
const RARE: &[&str] = &[
    " ",
    "\t",
    "\n",
    "\r",
    "\0",
    "\\",
    "\\.",
    "\\*",
    "\\ ",
    "\\\n",
    "'",
    "\"",
    "~",
    "~/",
    "$",
    "{",
    "}",
    ",",
    "(",
    ")",
    "[",
    "]",
    "!",
    "^",
    "#",
    "%",
    "&",
    "<",
    ">",
    ";",
    "|",
    "=",
    "+",
    "@",
    "`",
    "$a",
    "${b}",
    "${unset:-",
    "${a#",
    "$$",
    "..",
    "{}",
    "$unset",
    "~",
];

fn run(most: usize) -> impl Strategy<Value = String> {
    let piece = prop_oneof![6 => select(COMMON), 1 => select(RARE)];
    prop::collection::vec(piece, 0..=most).prop_map(|pieces| pieces.concat())
}

fn text() -> impl Strategy<Value = String> {
    let braced = (select(NAMES), select(OPERATORS), run(3));
    let sum = (select(NAMES), select(&["+2", "*(3-b)", "++", "/0", "?1:2", ",~1", "[0]", ")"]));
    let part = prop_oneof![
        2 => run(2),
        1 => select(&["~/", " ", "''", "'a $b'"]).prop_map(str::to_owned),
        1 => select(NAMES).prop_map(|name| format!("${name}")),
        5 => braced.prop_map(|(name, operator, word)| format!("${{{name}{operator}{word}}}")),
        1 => sum.prop_map(|(name, rest)| format!("$(({name}{rest}))")),
    ];
    let part = (part, select(&["", "\""])).prop_map(|(part, quote)| [quote, &part, quote].concat());
    prop::collection::vec(part, 0..4).prop_map(|parts| parts.concat())
}

fn expander() -> impl Strategy<Value = Expander<'static>> {
    let bytes = (run(6), select(vec![&b""[..], b"", b"", b"\xff"]));
    let number = (-9..99_i32).prop_map(|number| number.to_string().into_bytes());
    let value = prop_oneof![3 => bytes.prop_map(|(a, b)| [a.as_bytes(), b].concat()), 1 => number];
    let value = value.boxed();
    let rare = prop::option::weighted(0.2, (select(&["IFS", "HOME"]), value.clone()));
    let options = prop::collection::vec(select(ShellOption::ALL), 0..3);
    (value.clone(), value, rare, options, any::<bool>()).prop_map(|(a, b, rare, options, is_c)| {
        let mut variables = VariableMap::from_iter([("a", a), ("b", b), ("HOME", "/".into())]);
        variables.insert("list", Variable::indexed(["1", "a"]));
        variables.insert("alias", Variable::from("a").with(Attribute::Nameref));
        variables.extend(rare);
        let mut settings = Settings::new();
        settings.limits = Limits::tight();
        settings.locale = if is_c { Locale::C } else { Locale::C_UTF8 };
        let files = MemoryFileSystem::from_iter(["a", "ab", "b/a"]);
        let expander = Expander::new().settings(settings).file_system(files).variables(variables);
        options.into_iter().fold(expander, Expander::enable)
    })
}

#[test]
fn it_gives_what_the_walk_gives() {
    let (mut runner, cases) = (TestRunner::deterministic(), (text(), expander()));
    let mut answered = [0, 0, 0];
    for number in 0..CASES {
        let (text, expander) = cases.new_tree(&mut runner).unwrap().current();
        let expander = expander.unset(if number % 8 == 0 { Unset::Keep } else { Unset::Expand });
        let world = Prepared::new(&expander);
        for context in CONTEXTS {
            let mut plan = Plan::new();
            let planned =
                plan_text(&expander, context, text.as_bytes(), &mut Budget::default(), &mut plan);
            let program =
                planned.ok().and_then(|()| Program::new(&expander, context, &plan, text.len()));
            let direct = fields(&world, context, text.as_bytes());
            if context == Context::Words {
                let expected = direct.as_ref().and_then(|fields| fields.to_strings().ok());
                assert_eq!(strings(&world, text.as_bytes()), expected, "{text:?}");
            }
            let (settings, budget) = (&expander.settings, &mut Budget::default());
            let alone = expand_simple(context, text.as_bytes(), world.variables, settings, budget);
            let results = [direct, program.and_then(|program| program.fields(&world)), alone];
            for (short, count) in results.into_iter().zip(&mut answered) {
                let Some(short) = short else { continue };
                let values = ["a", "b", "IFS"].map(|name| world.variables.get(name));
                let case = || format!("{text:?} as {context:?} with {values:?} in {expander:?}");
                let walked = expander.walk(context, text.as_bytes());
                let walked = walked.unwrap_or_else(|error| panic!("{}: {error}", case()));
                assert!(walked.assigned().is_empty() && walked.warnings().is_empty(), "{}", case());
                assert_eq!(walked.into_fields(), short, "{}", case());
                *count += 1;
            }
        }
    }
    assert!(answered.iter().all(|&count| count > CASES / 2), "it answered only {answered:?} times");
}

#[test]
fn computed_variables_are_left_to_the_walk() {
    let expander = Expander::new().variables(FromFn(|_: &str| Some("1")));
    assert_eq!(fields(&Prepared::new(&expander), Context::Assignment, b"$x"), None);
}
