//! What each kind of template gives.

use std::io::{self, Read};

use shword_pipeline::Expander;
use shword_template::{Error, Forms, Renderer, Unset};
use shword_word::{ErrorKind, Limit, Limits, Variable, VariableMap};

fn expander() -> Expander<'static> {
    let texts = [("A", "one"), ("APP_X", "x/y.z"), ("EMPTY", ""), ("RAW", "$A\\`"), ("TO", "U")];
    let mut variables = VariableMap::from_iter(texts);
    variables.insert("LIST", Variable::indexed(["p", "q"]));
    variables.insert("HIDDEN", "$(echo ran)");
    Expander::new().variables(variables).args(["arg"])
}

fn renderer() -> Renderer<'static> {
    Renderer::new(expander())
}

#[track_caller]
fn check(renderer: &Renderer<'_>, cases: &[(&str, &str)]) {
    for (template, expected) in cases {
        let output = renderer.render_bytes(template).map_err(|error| error.to_string());
        let output = output.map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(output.as_deref(), Ok(*expected), "{template}");
    }
}

fn failure(renderer: &Renderer<'_>, template: &str) -> (ErrorKind, String) {
    match renderer.render_bytes(template) {
        Err(Error::Reference(found)) => (found.cause().kind(), found.place().to_string()),
        other => panic!("{:?}", other.map(|output| output.len())),
    }
}

#[test]
fn references_expand() {
    check(
        &renderer(),
        &[
            ("", ""),
            ("$A ${A}s $As $A", "one ones  one"),
            ("'$A' \"$A\" \\$A $$A $($A)", "'one' \"one\" \\one $one $(one)"),
            ("$RAW [$IFS]", "$A\\` []"),
            ("${U:-${EMPTY:-$A}} ${EMPTY-x}${A:+y}", "one y"),
            ("${APP_X##*/} ${APP_X/\\//-} ${A^^} ${#A} ${A:1:1}", "y.z x-y.z ONE 3 n"),
            ("${LIST[1]} ${LIST[@]} ${#LIST[@]} ${!APP*}", "q p q 2 APP_X"),
            ("${U:-a\nb} ${U:-\"it's\"} ${U:-~}", "a\nb it's ~"),
            ("[$U] ${U:=1} [$U]", "[] 1 [1]"),
            ("${N-}${LIST[N++]}${N-}${LIST[N++]}${N-}", "p1q2"),
        ],
    );
}

#[test]
fn all_else_is_copied() {
    let texts = [
        "\u{feff}a\r\nb\rc\\\n\\\\ \0",
        "$ $$ $1 ${1} $@ ${@} $? $é $",
        "$(date) `date` $((1+1)) $[1] <(a) ~ {a,b} *",
        "${{ github.sha }} ${} ${ A } ${a.b} ${a + b} ${user@host} ${A:} ${A",
    ];
    check(&renderer(), &texts.map(|text| (text, text)));
    assert_eq!(renderer().render_bytes(b"\xe9$A\xe9${U:-\xff}").unwrap(), b"\xe9one\xe9\xff");
}

#[test]
fn no_command_runs_even_if_the_expander_would_allow_it() {
    let cases = [
        ("${U:-$(echo ran)} ${U:-`echo ran`}", "$(echo ran) `echo ran`"),
        ("${U:-$1 $((1))} ${HIDDEN@P}", "$1 $((1)) $(echo ran)"),
    ];
    let renderer = Renderer::new(expander().allow_commands());
    check(&renderer, &cases);
    assert_eq!(failure(&renderer, "${LIST[$(echo 1)]}").0, ErrorKind::Arithmetic);
}

#[test]
fn only_the_selected_expand() {
    let only = renderer().only("APP_*").unwrap().only("@(U|V)").unwrap();
    check(
        &only,
        &[("$host ${A^} $APP_X ${U:-$A} ${A:-$APP_X}", "$host ${A^} x/y.z $A ${A:-x/y.z}")],
    );
    check(&renderer().forms(Forms::Braced), &[("$A ${A} ${U:-$A${A}}", "$A one $Aone")]);
}

#[test]
fn unset_variables_can_stay() {
    let kept = "$U ${U} ${U%x} ${#U} ${U[@]} ${LIST[7]} ${!TO} ${U:?why} ${A:U} ${A:$U}";
    let keeping = renderer().unset(Unset::Keep);
    check(&keeping, &[(kept, kept), ("[$EMPTY] ${U:-d} ${U:-<$V>} [${U:+x}]", "[] d <$V> []")]);
    check(&keeping.clone().forms(Forms::HereDoc), &[("$((U+1)) $2 $1", "$((U+1)) $2 arg")]);
    assert_eq!(failure(&keeping, "${EMPTY:?}").0, ErrorKind::Unset);
}

#[test]
fn unset_variables_can_be_listed() {
    let template =
        "\u{feff}$U é ${V%x}\r\n$EMPTY ${W:-d} ${W:-\n $X} $U ${LIST[7]} ${Y:?why} ${A:Z}";
    let error = renderer().unset(Unset::Refuse).render_bytes(template).unwrap_err();
    insta::assert_snapshot!(error, @r"
    1:1: U is not set
    1:6: V is not set
    3:2: X is not set
    3:6: U is not set
    3:9: LIST[7] is not set
    3:20: Y: why
    3:34: Z is not set, and `nounset` is on
    ");
}

#[test]
fn a_long_list_of_unset_variables_still_names_each() {
    let template = "text $U\n".repeat(30_000) + "  $LAST";
    let error = renderer().unset(Unset::Refuse).render_bytes(template).unwrap_err();
    let Error::Unset { references, omitted, .. } = error else { panic!("{error}") };
    assert_eq!((references.len(), omitted), (1001, 29_000));
    assert_eq!(references[1000].to_string(), "30001:3: LAST is not set");
}

#[test]
fn a_here_document_has_all_of_its_syntax() {
    let here_doc = renderer().forms(Forms::HereDoc);
    check(
        &here_doc,
        &[
            (r#"\$A \\$A \` \" \n '$A' a\"#, r#"$A \one ` \" \n 'one' a\"#),
            ("a\\\nb $\\\nA $AP\\\nP_X", "ab one x/y.z"),
            ("$1 $10 $# $((6*7)) $[LIST[0]+1] $ $", "arg arg0 1 42 1 $ $"),
        ],
    );
    assert_eq!(failure(&here_doc, "a\n `date`"), (ErrorKind::Denied, "2:2".into()));
    assert_eq!(failure(&here_doc, "${{ x }}").0, ErrorKind::Syntax);
    assert_eq!(failure(&here_doc, "a ${A"), (ErrorKind::Syntax, "1:3".into()));
}

#[test]
fn an_open_reference_is_text_with_a_warning() {
    let mut output = Vec::new();
    let warnings = renderer().render(&b"\n${U:-'tis} $A"[..], &mut output).unwrap();
    assert_eq!(output, b"\n${U:-'tis} one");
    let warnings: Vec<_> = warnings.iter().map(ToString::to_string).collect();
    assert_eq!(warnings, ["2:6: this ' is never closed, so the reference stays as text"]);
}

#[test]
fn utf32_is_refused_by_name() {
    let cases: [(&[u8], _); 2] =
        [(b"\xff\xfe\0\0$\0\0\0", "UTF-32LE"), (b"\0\0\0$\0\0\0A", "UTF-32BE")];
    for (template, name) in cases {
        let error = renderer().render_bytes(template).unwrap_err();
        assert!(matches!(error, Error::Encoding(found) if found == name), "{error}");
    }
}

#[test]
fn the_limits_hold_for_each_reference() {
    let limited = Renderer::new(expander().limits(Limits::new().with(Limit::Bytes, 1000)));
    assert_eq!(limited.render_bytes("${A:1}".repeat(5000)).unwrap().len(), 10_000);
    let doubling = format!("${{A//?/{}}}", "$A".repeat(500));
    assert_eq!(failure(&limited, &doubling).0, ErrorKind::Limit(Limit::Bytes));
}

#[test]
fn hostile_templates_are_refused() {
    let cases = [
        ("${U:-".repeat(100_000) + "}", ErrorKind::Limit(Limit::Depth)),
        (r"\${U[".repeat(100_000) + "}", ErrorKind::Syntax),
        (r"\${U:-".repeat(100_000) + "\\}", ErrorKind::Syntax),
        (format!("${}", "a".repeat(3 << 20)), ErrorKind::Syntax),
    ];
    for (template, kind) in cases {
        assert_eq!(failure(&renderer(), &template).0, kind, "{}", &template[..20]);
    }
}

#[test]
fn output_flows_before_the_input_ends() {
    let endless = b"$A ".chain(io::repeat(b'x'));
    let mut room = [0; 8];
    let error = renderer().render(endless, &mut room[..]).unwrap_err();
    assert!(matches!(error, Error::Write(_)), "{error}");
    assert_eq!(&room, b"one xxxx");
}
