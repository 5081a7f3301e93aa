//! Holds the inspection to real expansions, in worlds that differ in all that it was not told.

use std::sync::{Arc, Mutex};

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use shword_cmdsubst::{Call, RecordingRunner};
use shword_glob::MemoryFileSystem;
use shword_inspect::{CommandKind, Inspection, Inspector, Outcome, Unsupplied, Usage, Word};
use shword_pipeline::{Context, Expander};
use shword_tilde::HomeMap;
use shword_word::{
    Attribute, Error, ErrorKind, Limits, Settings, ShellOption, Span, Value, Variable, VariableMap,
    Variables,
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
    "$((IFS=1))$?", "$?${IFS:=1}", "$((1$?,N=2))", "$((212))", "${N:-212}", "${N:='c[$(hid)]'}",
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
    let nested = named(LEAVES).prop_recursive(3, 8, 2, move |inner| {
        (named(FRAMES), inner.clone(), inner).prop_map(|(frame, x, y)| {
            let fill = |it| match it {
                'X' => x.clone(),
                'Y' => y.clone(),
                other => other.to_string(),
            };
            frame.chars().map(fill).collect()
        })
    });
    // Most nested words fail, and then those after them show nothing.
    prop_oneof![named(LEAVES), nested]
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

struct World {
    expander: Expander<'static>,
    runner: RecordingRunner,
    read: Arc<Mutex<Vec<String>>>,
}

/// A world whose commands, files, accounts and special parameters all give `filler`.
fn world(variables: VariableMap, mut settings: Settings, filler: &str) -> World {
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
    let read = Arc::default();
    World { expander: expander.variables(Spied(variables, Arc::clone(&read))), runner, read }
}

/// Variables that keep the names that they are asked for.
struct Spied(VariableMap, Arc<Mutex<Vec<String>>>);

impl Variables for Spied {
    fn get(&self, name: &str) -> Option<Variable<'_>> {
        self.1.lock().unwrap().push(name.to_owned());
        self.0.get(name)
    }

    fn names(&self) -> Vec<String> {
        self.0.names()
    }
}

/// What one word did in a real expansion.
struct Deeds {
    calls: Vec<Call>,
    read: Vec<String>,
    assigned: Vec<String>,
}

/// Expands the words one by one, up to any error.
fn check_each_word(inspection: &Inspection, context: Context, text: &str, world: &World) {
    let mut engine = world.expander.engine();
    for word in &inspection.words {
        let (calls, before) = (world.runner.calls().len(), engine.scope().assigned().clone());
        let real = engine.expand_as(context, &text[word.span.range()]);
        let failure = real.as_ref().err().map(Error::kind);
        match &word.outcome {
            _ if matches!(failure, Some(ErrorKind::Limit(_))) => {}
            Outcome::Known(fields) => assert_eq!(Ok(fields), real.as_ref()),
            Outcome::Fails(error) => assert_eq!(Some(error.kind()), failure),
            _ => {}
        }
        let changed =
            engine.scope().assigned().iter().filter(|it| before.get(it.0).as_ref() != Some(it.1));
        let deeds = Deeds {
            calls: world.runner.calls().split_off(calls),
            read: std::mem::take(&mut world.read.lock().unwrap()),
            assigned: changed.map(|(name, _)| name.to_owned()).collect(),
        };
        check_listed(inspection, word, deeds);
        if failure.is_some() {
            break;
        }
    }
}

/// All that `word` did is listed, or it has a place where anything is possible.
fn check_listed(inspection: &Inspection, word: &Word, deeds: Deeds) {
    let is_inside = |span: Span| word.span.start <= span.start && span.end <= word.span.end;
    let commands = Vec::from_iter(inspection.commands.iter().filter(|it| is_inside(it.span)));
    let variables = Vec::from_iter(inspection.variables.iter().filter(|it| is_inside(it.span)));
    let has_hidden =
        commands.iter().any(|it| it.is_hidden) || variables.iter().any(|it| it.is_hidden);
    assert!(!has_hidden || !word.hazards.is_empty(), "a value acted at no hazard");
    if commands.iter().any(|it| it.kind == CommandKind::Possible) {
        return;
    }
    for call in deeds.calls {
        let is_listed = commands.iter().any(|command| match &call {
            Call::Command(text) | Call::Process(_, text) => command.text == *text,
            _ => command.kind == CommandKind::File,
        });
        assert!(is_listed, "{call:?} is not listed");
    }
    for name in deeds.assigned {
        let is_listed = variables.iter().any(|it| it.name == name && it.usage == Usage::Assigned);
        assert!(is_listed, "assigning {name} is not listed");
    }
    // The later stages read these three. A nameref in `HOME` leads `~` on, and evaluates nothing.
    let is_read = |name: &str| variables.iter().any(|it| it.name == name || it.name.ends_with('*'));
    for name in
        deeds.read.iter().filter(|it| !matches!(it.as_str(), "IFS" | "GLOBIGNORE" | "GLOBSORT"))
    {
        assert!(is_read(name) || is_read("HOME"), "reading {name} is not listed");
    }
}

fn check_whole(inspection: &Inspection, context: Context, text: &str, world: &World) {
    let calls = world.runner.calls().len();
    let whole = world.expander.expand_as(context, text);
    assert!(!inspection.commands.is_empty() || world.runner.calls().len() == calls);
    let known = inspection.words.iter().map(|word| match &word.outcome {
        Outcome::Known(fields) => Some(Vec::from_iter(fields)),
        _ => None,
    });
    if let Some(known) = known.collect::<Option<Vec<_>>>() {
        assert_eq!(known.concat(), Vec::from_iter(whole.unwrap().iter()));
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
        words in prop::collection::vec(word(), 1..5),
        variables in variables(),
        settings in settings(),
        filler in select(VALUES),
        context in prop_oneof![
            3 => Just(Context::Words),
            1 => select(&[Context::Assignment, Context::HereDoc, Context::Pattern]),
        ],
        unsupplied in select(&[Unsupplied::Unknown, Unsupplied::Unset]),
    ) {
        let text = words.join(" ");
        let (mut supplied, mut real) = (VariableMap::new(), VariableMap::new());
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
            Ok(inspection) => {
                check_each_word(&inspection, context, &text, &world);
                check_whole(&inspection, context, &text, &world);
            }
            Err(error) if error.kind() == ErrorKind::Syntax => {
                prop_assert_eq!(world.expander.expand_as(context, &text).err(), Some(error));
            }
            Err(error) => prop_assert!(matches!(error.kind(), ErrorKind::Limit(_)), "{error}"),
        }
    }
}
