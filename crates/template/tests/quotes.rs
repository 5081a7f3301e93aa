//! Quotes in the operands of a template that was not written for a shell.

use shword_pipeline::Expander;
use shword_template::{Error, Forms, Renderer, Unset};

/// Lines with every quote and a spare `}`, which a stray quote above them could pair with.
const BELOW: &str = "\nb: keep\nc: don't 'x' \"y\" `z` {}\n}\n";

fn renderer() -> Renderer<'static> {
    Renderer::new(Expander::new().variables([("A", "one")]))
}

fn render(renderer: &Renderer<'_>, template: &str) -> (String, usize) {
    let mut output = Vec::new();
    let warnings = renderer.render(template.as_bytes(), &mut output).unwrap();
    (String::from_utf8(output).unwrap(), warnings.len())
}

#[test]
fn a_stray_quote_is_text() {
    let cases = [
        ("${U:-it's}", "it's"),
        ("${A:-it's}", "one"),
        ("${A:+l'été} ${U-it's} ${U:=it's $A's} $U", "l'été it's it's one's it's one's"),
        ("${U:-it's} ${A:-isn't}", "it's one"),
        ("${U:-the users' files}", "the users' files"),
        ("${U:-the users' files} and 'these'", "the users' files and 'these'"),
        ("${U:-5\"} ${U:-a ` b}", "5\" a ` b"),
        ("\"size\": \"${U:-5\"}\",", "\"size\": \"5\"\","),
        ("${U:-${V:-it's}} ${U:-\"${V:-it's}\"} ${U[0]:-it's}", "it's it's it's"),
        ("${U:-'tis Al's}", "'tis Al's"),
        ("${U:-one\nit's \"two}", "one\nit's \"two"),
    ];
    for (line, expected) in cases {
        for below in ["", BELOW] {
            let rendered = render(&renderer(), &format!("{line}{below}"));
            assert_eq!(rendered, (format!("{expected}{below}"), 0), "{line}");
        }
    }
}

#[test]
fn paired_quotes_are_those_of_a_here_document() {
    let here_doc = renderer().forms(Forms::HereDoc);
    let lines = [
        "${U:-\"a}b\"} ${U:-'a}b'} ${U:-x\"}\"y} ${U:-a'b'c} ${U:-\"it's\"}",
        "${U:-\"two\nlines\"} ${U:-'{\n}'} ${U:-a \"}\" b\nc} ${U:-\\\"}",
        "${A/'n'/\"}\"} ${A/n/'\n'}",
    ];
    for line in lines {
        assert_eq!(render(&renderer(), line), render(&here_doc, line), "{line}");
    }
}

#[test]
fn the_same_reference_can_end_in_two_places() {
    assert_eq!(render(&renderer(), "${U:-5\"}\n${U:-5\"}\"}\n").0, "5\"\n5}\n");
}

#[test]
fn a_quote_that_cannot_be_text_leaves_the_reference_with_a_warning() {
    for line in ["${U:-'tis}", "${U:-\"open}", "${A//'/_}", "${U:-<(}", "${U:-${ x}"] {
        let template = format!("{line}\nb: keep)\nc: don't \"y {{}}\n");
        assert_eq!(render(&renderer(), &template), (template.clone(), 1));
    }
}

#[test]
fn a_message_keeps_its_apostrophe() {
    let error = renderer().render_bytes(format!("pw: ${{PW:?can't be 5\"}}{BELOW}")).unwrap_err();
    assert!(matches!(error, Error::Reference(_)));
    assert_eq!(error.to_string(), "1:5: PW: can't be 5\"");
}

#[test]
fn what_is_kept_is_kept_as_written() {
    let template = "${U:-it's $V} ${U:?can't}";
    assert_eq!(render(&renderer().unset(Unset::Keep), template).0, "it's $V ${U:?can't}");
}

#[test]
fn a_bracket_that_is_not_closed_pairs_with_none_further_down() {
    let rendered = render(&renderer(), "${U[$A}\n[1]:-x} ${U[${#A}]:-it's}");
    assert_eq!(rendered.0, "${U[one}\n[1]:-x} it's");
    assert_eq!(render(&renderer(), "${U[$A}\n1]:-x}").0, "${U[one}\n1]:-x}");
}
