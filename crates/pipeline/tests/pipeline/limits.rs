//! Text that is made to exhaust memory, time or the stack gets an answer or a refusal.

use shword_cmdsubst::RecordingRunner;
use shword_pipeline::{Context, Expander, Unset};
use shword_word::{
    Attribute, ErrorKind, Limit, Limits, Settings, ShellOption, Variable, VariableMap,
};

fn refusal(expander: &Expander<'_>, text: &str) -> Option<ErrorKind> {
    expander.expand(text).err().map(|error| error.kind())
}

fn nest(open: &str, inside: &str, close: &str, levels: usize) -> String {
    [open.repeat(levels), inside.to_owned(), close.repeat(levels)].concat()
}

fn on_a_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(2 << 20).spawn(test).unwrap().join().unwrap();
}

#[test]
fn braces_are_refused_from_their_count() {
    let cases = [
        ("{1..9999999999}".to_owned(), Limit::Fields),
        ("{a,b}".repeat(60), Limit::Fields),
        ("{,}".repeat(60), Limit::Fields),
        ("{1..9223372036854775807..0}".to_owned(), Limit::Fields),
        (format!("{{{}1..1000}}", "0".repeat(1_000_000)), Limit::Bytes),
    ];
    for (text, limit) in cases {
        assert_eq!(refusal(&Expander::new(), &text), Some(ErrorKind::Limit(limit)), "{text:.40}");
    }
}

const NESTINGS: [(&str, &str); 10] = [
    ("${a:-", "}"),
    ("\"${a:-", "}\""),
    ("${x#", "}"),
    ("${x/1/", "}"),
    ("${x:", "}"),
    ("${x[", "]}"),
    ("$((", "))"),
    ("$((x[", "]))"),
    ("$(", ")"),
    ("$(<", ")"),
];

#[test]
fn endless_nesting_is_refused() {
    on_a_small_stack(|| {
        for (open, close) in NESTINGS.into_iter().flat_map(|pair| [pair, (pair.0, "")]) {
            let kind = refusal(&Expander::new(), &nest(open, "1", close, 100_000));
            assert!(
                matches!(kind, Some(ErrorKind::Limit(_) | ErrorKind::Syntax)),
                "{open}: {kind:?}"
            );
        }
    });
}

#[test]
fn all_nesting_that_is_allowed_fits_a_small_stack() {
    on_a_small_stack(|| {
        let expander = Expander::new().variables([("x", "1")]).runner(RecordingRunner::new());
        for (open, close) in NESTINGS {
            let texts = (1..=200).rev().map(|levels| nest(open, "0", close, levels));
            let deepest = texts.into_iter().find(|text| expander.expand(text).is_ok()).unwrap();
            assert!(deepest.len() > 40 * open.len(), "{open} nests too little");
            let parsed = expander.parse(Context::Words, &deepest).unwrap();
            assert!(format!("{:?}", parsed.clone()).len() > deepest.len());
            assert!(expander.observe(Context::Words, &deepest, |_| ()).is_ok());
        }
    });
}

#[test]
fn nesting_in_a_value_fits_a_small_stack() {
    on_a_small_stack(|| {
        let expander = Expander::new().variables([("x", "1")]).unset(Unset::Keep);
        for (open, close) in [("${a:-", "}"), ("${x#", "}"), ("${x/1/\"", "\"}")] {
            assert!(expander.value(nest(open, "0", close, 95)).is_ok(), "{open}");
            let error = expander.value(nest(open, "0", close, 100_000)).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::Limit(Limit::Depth), "{open}");
        }
        assert_eq!(expander.value(nest("${a:-", "$b", "}", 195)).unwrap(), "$b");
    });
}

#[test]
fn values_that_lead_in_a_circle_are_refused() {
    on_a_small_stack(|| {
        let expander = Expander::new().variables(VariableMap::from_iter([
            ("a", Variable::from("b")),
            ("b", Variable::from("a")),
            ("index", Variable::from("list[index]")),
            ("pointer", Variable::from("list[${!pointer}]")),
            ("prompt", Variable::from("${prompt@P}")),
            ("alias", Variable::from("alias[0]").with(Attribute::Nameref)),
            ("deep", Variable::from("list[$deep]").with(Attribute::Nameref)),
            ("count", Variable::from("").with(Attribute::Integer)),
            ("again", Variable::from("list[${count:=again}]")),
        ]));
        for text in ["$((a))", "$((index))", "${!pointer}", "${prompt@P}", "$deep", "$((again))"] {
            assert_eq!(refusal(&expander, text), Some(ErrorKind::Limit(Limit::Depth)), "{text}");
        }
        assert_eq!(expander.expand("\"$alias\" $((alias = 1))").unwrap(), ["", "1"]);
    });
}

#[test]
fn growth_is_refused() {
    let link = |n: usize| (format!("v{n}"), format!("v{0}+v{0}", n + 1));
    let mut variables: VariableMap = (0..60).map(link).collect();
    variables.insert("x", "0123456789");
    let expander = Expander::untrusted().variables(variables);
    assert_eq!(refusal(&expander, "$((v40))"), Some(ErrorKind::Limit(Limit::Work)));
    let squared = nest("${x//?/", "$x", "}", 20);
    assert_eq!(refusal(&expander, &squared), Some(ErrorKind::Limit(Limit::Bytes)));
    let many = "${x//?/& }".repeat(1001);
    assert_eq!(refusal(&expander, &many), Some(ErrorKind::Limit(Limit::Fields)));
}

/// Each of these is one short segment, and takes time in proportion to a large value.
#[test]
fn hidden_copies_and_scans_count_as_work() {
    let (large, numbers) = ("x".repeat(100_000), (0..10_000).map(|n| n.to_string()));
    let cases = [
        ("$v", "IFS", Variable::from(&large)),
        ("${v#${copy:=$large}}${copy[1]}", "large", Variable::from(&large)),
        ("$alias", "alias", Variable::from(&large).with(Attribute::Nameref)),
        ("${list[@]:0:list[2]++*0}", "list", Variable::indexed(numbers.clone())),
        ("${table[@]:+x}", "table", Variable::associative(numbers.map(|key| (key, "")))),
    ];
    for (text, name, variable) in cases {
        let variables = VariableMap::from_iter([("v", Variable::from("v")), (name, variable)]);
        let expander = Expander::untrusted().variables(variables);
        assert_eq!(refusal(&expander, text), None, "{text}");
        let often = format!("{{1..2000}}{text}");
        assert_eq!(refusal(&expander, &often), Some(ErrorKind::Limit(Limit::Work)), "{text}");
    }
}

#[test]
fn one_account_is_looked_up_once() {
    assert_eq!(Expander::untrusted().expand("~nobody/{1..1000}").unwrap().len(), 1000);
}

#[test]
fn extremes_are_simply_computed() {
    let expander = Expander::new().enable(ShellOption::ExtGlob);
    let sum = format!("$((0{}))", "+1".repeat(500_000));
    assert_eq!(expander.expand(sum).unwrap(), ["500000"]);
    let text = "${a[9223372036854775807]=x} $((2**9223372036854775807)) $(((1<<63)/-1))";
    assert_eq!(expander.expand(text).unwrap(), ["x", "0", "-9223372036854775808"]);
    for flood in ["{", "["].map(|byte| byte.repeat(1 << 20)) {
        assert_eq!(expander.expand(&flood).unwrap(), [flood]);
    }
}

#[test]
fn a_limit_allows_exactly_its_value() {
    let expander = Expander::new().limits(Limits::new().with(Limit::Fields, 3));
    assert_eq!(expander.expand("a {b,c}").unwrap(), ["a", "b", "c"]);
    let error = expander.expand("a {b,c} d").unwrap_err();
    assert_eq!(
        (error.kind(), error.span()),
        (ErrorKind::Limit(Limit::Fields), Some((8..9).into()))
    );
}

#[test]
fn only_a_chosen_limit_loosens_an_expander() {
    let limits_after = |change: fn(&mut Settings)| {
        let mut settings = Settings::default();
        change(&mut settings);
        let expander = Expander::untrusted().settings(settings);
        assert_eq!(expander.string("$$").unwrap(), "0");
        expander.current_settings().limits
    };
    assert_eq!(limits_after(|_| {}), Limits::tight());
    assert_eq!(limits_after(|it| it.limits = Limits::new()), Limits::new());
    let more_fields = limits_after(|it| it.limits = it.limits.with(Limit::Fields, 50_000));
    assert_eq!(more_fields, Limits::tight().with(Limit::Fields, 50_000));
}
