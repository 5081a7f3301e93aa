//! Errors and warnings point at their cause in the text as it was written.

use shword_pipeline::Expander;
use shword_word::ShellOption;

#[test]
fn errors_name_their_cause() {
    let expander = Expander::untrusted()
        .variables([("sum", "1 +"), ("name", "a b")])
        .enable(ShellOption::NoUnset)
        .enable(ShellOption::FailGlob);
    let line = |text: &str| {
        let error = expander.expand(text).unwrap_err();
        let (cause, help) = (&text[error.span().unwrap().range()], error.help().unwrap());
        format!("{text}\n  {} at {cause}: {error}\n  {help}\n", error.kind().name())
    };
    let texts = [
        "ok 'open",
        "ok | wc",
        "$'\\t'${name:-${missing}}$missing",
        "{a,b}-{1,${port:?is needed}}",
        "$((1 + 8 / 0))",
        "$((2 * sum))",
        "${!name}",
        "ok *.none",
        "${none:-$(id)}",
    ];
    insta::assert_snapshot!(texts.map(line).concat());
}

#[test]
fn a_warning_points_at_its_segment() {
    let expansion = Expander::new().expand("a${list[-1]}b").unwrap();
    assert_eq!(expansion, ["ab"]);
    let spans: Vec<_> = expansion.warnings().iter().map(|warning| warning.span()).collect();
    assert_eq!(spans, [Some((1..12).into())]);
}
