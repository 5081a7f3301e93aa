//! Holds the inspection to real expansions, in worlds that differ in all that it was not told.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use shword_cmdsubst::{Call, RecordingRunner};
use shword_glob::MemoryFileSystem;
use shword_inspect::{CommandKind, Inspection, Inspector, Outcome, Unsupplied, Usage};
use shword_pipeline::{Context, Expander};
use shword_tilde::HomeMap;
use shword_word::{
    Attribute, ErrorKind, Limits, Settings, ShellOption, Value, Variable, VariableMap,
};

const NAMES: &[&str] = &["a", "b", "c", "a1", "IFS", "HOME"];

#[rustfmt::skip]
const VALUES: &[&str] = &[
    "", "", "1", "2", "-1", "a", "b", "c", "x 1", "*", "b=1", "IFS=1", "c++", "a[b]", "b[c=2]",
    "c[$(hid)]", "$(hid)", "${b:=2}", r"\s", "$", "?", "@", "a[@]", "b[${c:=a[\\$(hid)]}]",
];

#[rustfmt::skip]
const LEAVES: &[&str] = &[
    "1", "1", "x1y", "+", "=1", "++", ",", "*", "\\ ", "''", "~", "~u", "'$(q)'", "\\\n", "$'\\x24(e)'",
    "N", "N", "$N", "$N", "${N}", "${N[@]}", "${#N}", "${!N}", "${N@P}", "${!N@P}", "${!N[@]}",
    "${!N*}", "${N[*]}", "${N@a}", "$((N))", "$((N=1))", "$((N$#=1))", "$(run)", "`run`", "$(<f)",
    "<(run)", "$1", "$@", "$*", "$#", "$?", "$$", "${!#}", "${!1}", "{$,x}N", "$N{1,}", "{Y..a}",
    "{$,}{\\(,}", "{Z..a..6}run{Z..a..6}1", "{$,}[N]", "{$,}{N:=1}", "${N!}",
];

#[rustfmt::skip]
const FRAMES: &[&str] = &[
    "XY", "XY", "\"X\"", "${N:-X}", "${N:=X}", "${N=X}", "${N:+X}", "${N:?X}", "${!N:=X}", "${N[X]}",
    "${N[X]:=Y}", "${!N[X]}", "${N#X}", "${N/X/Y}", "${N:X}", "${N:0:X}", "$((X))", "$((N=X))",
    "$((N[X]))", "$((N[X]=1))", "$((X?N++:Y))", "{X,Y}", "$(<X)", "${N['X']}", "$((N['X']=$#))",
];

fn word() -> impl Strategy<Value = String> {
    let named = |shapes| {
        (select(shapes), select(NAMES))
            .prop_map(|(shape, name): (&str, _)| shape.replace('N', name))
    };
    named(LEAVES).prop_recursive(3, 8, 2, move |inner| {
        (named(FRAMES), inner.clone(), inner).prop_map(|(frame, x, y)| {
            let fill = |it| match it {
                'X' => x.clone(),
                'Y' => y.clone(),
                other => other.to_string(),
            };
            frame.chars().map(fill).collect()
        })
    })
}

fn plain() -> impl Strategy<Value = Variable<'static>> {
    let value = || select(VALUES);
    prop_oneof![
        6 => value().prop_map(|it| Variable::from(it.as_bytes())),
        2 => Just(Variable::new(Value::Unset)),
        1 => [value(), value()].prop_map(Variable::indexed),
        1 => [(value(), value())].prop_map(Variable::associative),
    ]
}

/// Each variable, and whether the inspector is told of it. It is told of all that have attributes.
fn variables() -> impl Strategy<Value = Vec<(Variable<'static>, bool)>> {
    let attribute = select(&[Attribute::Nameref, Attribute::Integer, Attribute::ReadOnly]);
    let one = prop_oneof![
        5 => (plain(), prop::bool::weighted(0.7)),
        1 => (plain(), attribute).prop_map(|(it, attribute)| (it.with(attribute), true)),
    ];
    prop::collection::vec(one, NAMES.len())
}

fn settings() -> impl Strategy<Value = Settings> {
    let options = prop::sample::subsequence(ShellOption::ALL, 0..3);
    (options, prop::collection::vec(select(VALUES), 0..3)).prop_map(|(options, args)| {
        let mut settings = Settings::new();
        settings.options = options.into_iter().fold(settings.options, |all, it| all.with(it));
        settings.args = args.into_iter().map(Into::into).collect();
        settings.limits = Limits::tight();
        settings
    })
}

/// An expander whose commands, files, accounts and special parameters all give `filler`.
fn world(
    variables: VariableMap,
    mut settings: Settings,
    filler: &str,
) -> (Expander<'static>, RecordingRunner) {
    let runner = ["run", "hid", "q", "e"].into_iter().fold(RecordingRunner::new(), |runner, it| {
        runner.with_output(it, filler).with_status(it, 3)
    });
    (settings.arg0, settings.shell_pid) = (Some(filler.into()), Some(7));
    settings.last_status = 5;
    let expander = Expander::untrusted()
        .settings(settings)
        .runner(runner.clone().with_file("f", filler))
        .homes(HomeMap::new().with_user("u", filler).with_current_user(filler))
        .file_system(MemoryFileSystem::from_iter(["1", "x1y", "aa"]));
    (expander.variables(variables), runner)
}

fn check(
    inspection: &Inspection,
    context: Context,
    text: &str,
    world: &(Expander<'_>, RecordingRunner),
) {
    let (expander, runner) = world;
    let is_open = inspection.commands.iter().any(|it| it.kind == CommandKind::Possible);
    let mut engine = expander.engine();
    for word in &inspection.words {
        let real = engine.expand_as(context, &text[word.span.range()]);
        match (&word.outcome, &real) {
            (_, Err(error)) if matches!(error.kind(), ErrorKind::Limit(_)) => {}
            (Outcome::Known(fields), _) => assert_eq!(Ok(fields), real.as_ref()),
            (Outcome::Fails(error), _) => {
                assert_eq!(Err(error.kind()), real.clone().map_err(|it| it.kind()))
            }
            _ => {}
        }
        if real.is_err() {
            break;
        }
    }
    for (name, _) in engine.scope().assigned().iter() {
        let mut mentions = inspection.variables.iter();
        assert!(
            is_open || mentions.any(|it| it.name == name && it.usage == Usage::Assigned),
            "{name}"
        );
    }
    let whole = expander.expand_as(context, text);
    let known = inspection.words.iter().map(|word| match &word.outcome {
        Outcome::Known(fields) => Some(Vec::from_iter(fields)),
        _ => None,
    });
    if let Some(known) = known.collect::<Option<Vec<_>>>() {
        assert_eq!(known.concat(), Vec::from_iter(whole.unwrap().iter()));
    }
    for call in runner.calls() {
        let is_listed = inspection.commands.iter().any(|command| match &call {
            Call::Command(text) | Call::Process(_, text) => command.text == *text,
            _ => command.kind == CommandKind::File,
        });
        assert!(is_listed || is_open, "{call:?}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        cases: 5000,
        failure_persistence: None,
        ..Default::default()
    })]

    #[test]
    fn no_word_is_wrongly_known_and_no_command_is_missed(
        words in prop::collection::vec(word(), 1..4),
        variables in variables(),
        settings in settings(),
        filler in select(VALUES),
        context in select(&[Context::Words, Context::Words, Context::Words, Context::Words, Context::Assignment, Context::HereDoc, Context::Pattern]),
        unsupplied in select(&[Unsupplied::Unknown, Unsupplied::Unset]),
    ) {
        let (text, mut supplied, mut real) = (words.join(" "), VariableMap::new(), VariableMap::new());
        for (&name, (variable, is_supplied)) in NAMES.iter().zip(variables) {
            if is_supplied {
                supplied.insert(name, variable.clone());
            }
            if is_supplied || unsupplied == Unsupplied::Unknown && name != "IFS" {
                real.insert(name, variable);
            }
        }
        let inspector = Inspector::new(supplied).settings(settings.clone()).unsupplied(unsupplied);
        let mut settings = settings;
        if settings.args.is_empty() && unsupplied == Unsupplied::Unknown {
            settings.args.push(filler.into());
        }
        let world = world(real, settings, filler);
        match inspector.inspect_as(context, &text) {
            Ok(inspection) => check(&inspection, context, &text, &world),
            Err(error) if error.kind() == ErrorKind::Syntax => {
                prop_assert_eq!(world.0.expand_as(context, &text).err(), Some(error));
            }
            Err(error) => prop_assert!(matches!(error.kind(), ErrorKind::Limit(_)), "{error}"),
        }
    }
}
