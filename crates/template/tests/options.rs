//! The value context, comments, quoting, lists, slices and UTF-16.

use shword_pipeline::Expander;
use shword_template::{Comments, Error, Forms, Quote, Renderer, Unset, Usage};
use shword_word::ErrorKind;

fn renderer() -> Renderer<'static> {
    let variables: [(&str, &[u8]); 6] = [
        ("A", b"one"),
        ("HOME", b"/h"),
        ("EMPTY", b""),
        ("V", b"a\"b'<&\\\n"),
        ("BELL", b"\x07"),
        ("LATIN", b"\xe9"),
    ];
    Renderer::new(Expander::new().variables(variables))
}

#[track_caller]
fn check(renderer: &Renderer<'_>, cases: &[(&str, &str)]) {
    for (template, expected) in cases {
        let output = renderer.render_bytes(template).map_err(|error| error.to_string());
        assert_eq!(output.map(String::from_utf8), Ok(Ok(expected.to_string())), "{template}");
    }
}

fn failure(renderer: &Renderer<'_>, template: impl AsRef<[u8]>) -> (ErrorKind, String) {
    match renderer.render_bytes(template) {
        Err(Error::Reference(found)) => (found.cause().kind(), found.place().to_string()),
        other => panic!("{other:?}"),
    }
}

fn utf16(text: &str, pair: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(pair).collect()
}

#[test]
fn the_value_context_fills_in_compose_files() {
    let value = renderer().forms(Forms::Value);
    check(
        &value,
        &[
            ("$$A $${A} $$$A $$$$ $", "$A ${A} $one $$ $"),
            ("~/x ${U:-~/x} \\$A $1 $(a) ${{ x }}", "~/x ~/x \\one $1 $(a) ${{ x }}"),
            (r#"${U:-{"a":{}}} ${A:-{"a":{}}} ${U:-"it's"}"#, r#"{"a":{}} one "it's""#),
        ],
    );
    check(&value.clone().only("U").unwrap(), &[("$A ${a.b} $$ ${U:-$A}", "$A ${a.b} $ $A")]);
    check(&value.clone().unset(Unset::Keep), &[("$U ${U:-$W} $$", "$U $W $")]);
    assert_eq!(failure(&value, "\n ${A:-x\n"), (ErrorKind::Syntax, "2:2".into()));
    for malformed in ["${a.b}", "${!A[*}", "${!A[*} ]"] {
        assert_eq!(failure(&value, malformed).0, ErrorKind::Syntax, "{malformed}");
    }
    check(&value, &[("${!EMP*}", "EMPTY")]);
}

#[test]
fn comment_lines_can_be_copied() {
    let skipping = renderer().comments(Comments::Skip).unset(Unset::Refuse);
    check(
        &skipping,
        &[
            (
                "\u{feff}# $U ${\r\n$A # $A\n \t#$A $A\n$A",
                "\u{feff}# $U ${\r\none # one\n \t#$A $A\none",
            ),
            ("$EMPTY# $A\r# $A\rx $A", "# one\r# $A\rx one"),
        ],
    );
    check(&skipping.forms(Forms::HereDoc), &[("# `a` \\\n$A", "# `a` \\\none")]);
}

#[test]
fn only_what_comes_from_variables_is_quoted() {
    check(
        &renderer().quote(Quote::Json),
        &[
            (r#""$V" "$V" "$BELL""#, r#""a\"b'<&\\\n" "a\"b'<&\\\n" "\u0007""#),
            (r#""${U:-\t${V:1:1}} ${V:+\t} ${A/n/\\}""#, r#""\t\" \t o\\e""#),
            (r#""${U:=\t} $U""#, r#""\t \\t""#),
        ],
    );
    let xml = renderer().quote(Quote::Xml).unset(Unset::Keep);
    check(&xml, &[("$V ${U:-<b>} ${U%<}", "a&quot;b&apos;&lt;&amp;\\&#10; <b> ${U%<}")]);
    assert_eq!(failure(&xml, "$BELL").0, ErrorKind::Encoding);
    assert_eq!(
        failure(&renderer().quote(Quote::Json), " $LATIN"),
        (ErrorKind::Encoding, "1:2".into())
    );
}

#[test]
fn an_empty_value_is_a_word_of_a_script() {
    let template = "a $EMPTY $U ${EMPTY-x} ${U:+-v} ${U:-} ${U:-x y} \"$EMPTY\"";
    check(&renderer().quote(Quote::Shell), &[(template, "a '' '' ''   x y \"\"")]);
}

#[test]
fn a_value_is_refused_where_no_quoting_holds_it() {
    let shell = renderer().quote(Quote::Shell);
    for script in
        ["`a $V`", "$(($A))", "a[$A]=1", "((\"$A\"))", "\\$A", "$$A", "${1:-$A}", "cat <<one\n$A\n"]
    {
        assert_eq!(failure(&shell, script).0, ErrorKind::Unsupported, "{script}");
    }
    check(&shell, &[("$((${#A} << 2)) `a $A` $A", "$((3 << 2)) `a one` 'one'")]);
}

#[test]
fn a_value_does_not_lengthen_a_name_that_is_left_for_the_shell() {
    let shell = renderer().quote(Quote::Shell).forms(Forms::Braced);
    check(&shell, &[(r#"$x${A} "$x_1${A}" "$x/${A}""#, r#"$x'one' "$x_1""one" "$x/one""#)]);
    for script in ["cat <<E\n$x${A}\nE", "`a $x${A}`", "$(($x${#A}))"] {
        assert_eq!(failure(&shell, script).0, ErrorKind::Unsupported, "{script}");
    }
    check(&shell, &[("cat <<'E'\n$x${A}\nE", "cat <<'E'\n$xone\nE")]);
}

#[test]
fn a_list_has_each_way_in_which_a_variable_is_used() {
    let list = |renderer: Renderer<'_>, template: &str| {
        let mentions = renderer.list(template.as_bytes()).unwrap().mentions.into_iter();
        mentions.map(|it| (it.name, it.usage, it.line, it.column)).collect::<Vec<_>>()
    };
    let default = |text: &str| Usage::Default(text.into());
    let expected = [
        ("A".into(), Usage::Read, 1, 1),
        ("B".into(), default("it's $C"), 1, 9),
        ("C".into(), Usage::Read, 1, 19),
        ("A".into(), Usage::Required, 2, 3),
        ("D".into(), Usage::Read, 2, 10),
        ("E".into(), Usage::Read, 2, 15),
    ];
    assert_eq!(list(renderer(), "$A ${A} ${B:-it's $C}\né ${A:?} ${D/\"$E\"} $1 $((F))"), expected);

    let names = |renderer, template| {
        list(renderer, template).into_iter().map(|it| it.0).collect::<String>()
    };
    let template = "# $A\n$$B ${C:-$D} \\$E $((F + 16#a))";
    assert_eq!(names(renderer().comments(Comments::Skip).only("[A-C]").unwrap(), template), "BC");
    assert_eq!(names(renderer().forms(Forms::Value), template), "ACDE");
    assert_eq!(names(renderer().forms(Forms::HereDoc), template), "ACDF");
}

#[test]
fn a_slice_that_was_meant_as_something_else_gets_a_warning() {
    let template = "${A:8000}|${env:HOME}|${U:-${A:localhost}}\n${A:8000}|${A:1}${U:0:7}${U: -1}";
    let mut output = Vec::new();
    let warnings = renderer().render(template.as_bytes(), &mut output).unwrap();
    assert_eq!(output, b"||one\n|ne");
    let lines: Vec<_> =
        warnings.iter().map(|it| format!("{it}; {}", it.cause().help().unwrap())).collect();
    insta::assert_snapshot!(lines.join("\n"), @r"
    1:1: ${A:8000} is a slice to bash, and gives nothing; for a default, write ${A:-8000}, with a dash
    1:11: ${env:HOME} is a slice to bash, and gives nothing; for the variable, write ${HOME}; to keep the text, select with --only, or `only` in code
    1:28: ${A:localhost} is a slice to bash, which takes localhost for 0; for a default, write ${A:-localhost}, with a dash
    2:1: ${A:8000} is a slice to bash, and gives nothing; for a default, write ${A:-8000}, with a dash
    ");
    let Err(Error::Reference(error)) = renderer().render_bytes("${A:127.0.0.1}") else { panic!() };
    assert_eq!(error.cause().help(), Some("for a default, write ${A:-127.0.0.1}, with a dash"));
}

#[test]
fn utf16_stays_utf16() {
    let long = "𝄞é".repeat(40_000);
    for pair in [u16::to_le_bytes, u16::to_be_bytes] {
        for mark in ["\u{feff}", ""] {
            let template = utf16(&format!("{mark}a=$A\r\n{long}${{U:-ü}}"), pair);
            let expected = utf16(&format!("{mark}a=one\r\n{long}ü"), pair);
            assert!(renderer().render_bytes(template).unwrap() == expected);
        }
    }
    let template = utf16("\u{feff}é $LATIN", u16::to_le_bytes);
    assert_eq!(failure(&renderer(), template), (ErrorKind::Encoding, "1:3".into()));
    for damaged in [&b"\xff\xfea\0b"[..], b"\xff\xfea\0\0\xd8b\0c\0"] {
        let error = renderer().render_bytes(damaged).unwrap_err();
        assert!(error.to_string().contains("damaged at byte 4"), "{error}");
    }
}

#[test]
fn a_default_with_an_open_brace_ends_on_its_line() {
    let renderer = Renderer::new(Expander::new().variables([("A", "a")])).forms(Forms::Value);
    let cases = [
        ("${U:-a{b}", "a{b"),
        ("${A:-a{b}\n${A}", "a\na"),
        ("[\"${U:-a{b}\", \"${A}\"]", "[\"a{b\", \"a\"]"),
        ("${U:-${V:-{a}{b}}", "{a}{b"),
        ("${U:-{\"a\":{},\n\"b\":1}}", "{\"a\":{},\n\"b\":1}"),
    ];
    for (template, expected) in cases {
        assert_eq!(renderer.render_bytes(template).unwrap(), expected.as_bytes(), "{template}");
    }
    assert!(renderer.render_bytes("${U:-a{b\n").is_err());
}

#[test]
fn a_strict_compose_file_has_a_name_after_each_brace() {
    let lax = Renderer::new(Expander::new()).forms(Forms::Value);
    let strict = lax.clone().unset(Unset::Refuse);
    for template in ["a ${ TAG }", "a ${}", "a ${1}"] {
        assert_eq!(lax.render_bytes(template).unwrap(), template.as_bytes());
        let error = strict.render_bytes(template).unwrap_err();
        assert_eq!(error.to_string(), "1:3: no name follows this ${");
    }
    let only = strict.only("TAG").unwrap();
    assert_eq!(
        only.render_bytes("${{ a }} ${ b } $${ TAG }").unwrap(),
        b"${{ a }} ${ b } ${ TAG }"
    );
    assert!(only.render_bytes("${ TAG }").is_err());
}

#[test]
fn a_compose_file_can_leave_bare_names() {
    let renderer = Renderer::new(Expander::new().variables([("A", "a")])).forms(Forms::BracedValue);
    assert_eq!(renderer.render_bytes("$A $${A} ${A} ${U:-$A{}}").unwrap(), b"$A ${A} a $A{}");
}

#[test]
fn assignments_share_the_limit_on_memory() {
    let limits = shword_word::Limits::tight();
    let renderer =
        Renderer::new(Expander::new().variables([("A", "a".repeat(50_000))]).limits(limits));
    let assigning = |count| (0..count).map(|n| format!("${{V{n}:=$A}}")).collect::<String>();
    assert!(renderer.render_bytes(assigning(10) + &"${A:n}".repeat(100)).is_ok());
    let error = renderer.render_bytes(assigning(30)).unwrap_err();
    assert!(error.to_string().contains("`bytes` limit"), "{error}");
}
