//! The values and errors of the language. Each expected value is the one that bash gives.

use shword_arith::{Expression, evaluate, evaluate_with};
use shword_word::{
    Attribute, Budget, ErrorKind, Result, Scope, Settings, ShellOption, Variable, VariableMap,
};

fn variables() -> VariableMap {
    let scalars = [("a", "3"), ("b", "-7"), ("sum", "a+1"), ("next", "a++"), ("bad", "1 +")];
    let mut map = VariableMap::from_iter(scalars);
    map.extend([("blank", " "), ("octal", "010")]);
    map.insert("list", Variable::indexed(["5", "6", "a*2"]));
    map.insert("map", Variable::associative([("k", "8"), ("1+1", "9")]));
    map.insert("fixed", Variable::from("1").with(Attribute::ReadOnly));
    map
}

/// Evaluates `text` both ways, which must agree.
fn run_with(text: &str, settings: &Settings) -> Result<i64> {
    let variables = variables();
    let scope = || Scope::with_settings(&variables, settings);
    let direct = evaluate_with(text, &mut scope());
    let parsed = Expression::parse(text, &mut Budget::default());
    assert_eq!(parsed.and_then(|parsed| parsed.evaluate(&mut scope())), direct, "{text}");
    direct
}

fn run(text: &str) -> Result<i64> {
    run_with(text, &Settings::new())
}

fn check(cases: &[(&str, i64)]) {
    for &(text, expected) in cases {
        assert_eq!(run(text), Ok(expected), "{text}");
    }
}

#[test]
fn numbers() {
    check(&[
        ("", 0),
        (" \t\n", 0),
        ("0377 + 0XfF", 510),
        ("0x", 0),
        ("2#101", 5),
        ("10#08", 8),
        ("36#Z + 36#z", 70),
        ("37#A", 36),
        ("64#@_", 4031),
        ("9223372036854775808", i64::MIN),
        ("99999999999999999999", 7766279631452241919),
    ]);
}

#[test]
fn operators() {
    check(&[
        ("1 + 2 * 3 - 4 / 2", 5),
        ("10 - 3 - 2", 5),
        ("2 ** 3 ** 2", 512),
        ("-2 ** 2", 4),
        ("0 ** 0", 1),
        ("2 ** 9223372036854775807", 0),
        ("(-1) ** 9223372036854775807", -1),
        ("-7 / 2 * 10 + -7 % 2", -31),
        ("-9223372036854775808 / -1", i64::MIN),
        ("-9223372036854775808 % -1", 0),
        ("9223372036854775807 + 1", i64::MIN),
        ("1 << 2 + 1", 8),
        ("1 << 65", 2),
        ("1 << -1", i64::MIN),
        ("-8 >> 1", -4),
        ("3 > 2 > 1", 0),
        ("1 <= 1 == 2 >= 2 != 1 < 0", 1),
        ("1 | 6 ^ 3 & 5", 7),
        ("!5 + ~5", -6),
        ("2 || 0 && 0", 1),
        ("2 && 3", 1),
        ("0 ? 1 : 0 ? 2 : 3", 3),
        ("1 ? 0 ? 4 : 5 : 6", 5),
        ("1 ? 2, 3 : 4", 3),
        ("1 ? 2 : 3, 4", 4),
    ]);
}

#[test]
fn variables_and_assignments() {
    check(&[
        ("unset + blank", 0),
        ("sum * 2", 8),
        ("octal", 8),
        ("next + next", 7),
        ("a = b = 2, a + b", 4),
        ("bad = 1", 1),
        ("a += a = 10", 13),
        ("a *= 5, a -= 1, a /= 2, a %= 4", 3),
        ("a <<= 4, a >>= 1, a |= 3, a &= 13, a ^= 5", 12),
        ("1 ? a = 9 : 0, a", 9),
        ("a++ * 10 + a", 34),
        ("-- a * 10 + a", 22),
        ("a+++b", -4),
        ("a---b", 10),
        ("1++2", 3),
        ("1+++a", 5),
        ("--5", 5),
        ("++(a), a", 3),
    ]);
}

#[test]
fn subscripts() {
    check(&[
        ("list + list[1] + list[-1]", 17),
        ("list[list[0] - 4]", 6),
        ("list[9] + list[-9] + list[] + list[@]", 0),
        ("a[0] + a[1]", 3),
        ("list[i++] += 10, i * 100 + list[0]", 115),
        ("list[i++]++, i * 100 + list[0]", 106),
        ("list[i++] = i, list[0]", 0),
        ("list[0] += list[1] *= 2, list[0] * 100 + list[1]", 1712),
        ("list[-1] = 1, list[2]", 1),
        ("list[-1] += list[9] = 1, list[2]", 7),
        ("map[k]++, map[k] + map[1+1]", 18),
    ]);
}

#[test]
fn skipped_branches() {
    check(&[
        ("0 && a++, a", 3),
        ("1 || (a = 9), a", 3),
        ("0 && (1 || 1) + a++, a", 3),
        ("0 ? a++ : b++, a * 10 + b", 24),
        ("1 ? a++ : b++, a * 10 + b", 33),
        ("0 && 1 / 0", 0),
        ("1 || (a %= 0)", 1),
        ("1 || bad + list[1 +] + fixed++", 1),
        ("0 && 2 ** b", 0),
    ]);
}

#[test]
fn nounset() {
    let mut settings = Settings::new();
    settings.options = settings.options.with(ShellOption::NoUnset);
    for (text, expected) in [
        ("u", Err(ErrorKind::Unset)),
        ("u++", Err(ErrorKind::Unset)),
        ("u[0]", Err(ErrorKind::Unset)),
        ("u = 2", Ok(2)),
        ("0 && u", Ok(0)),
        ("list[9]", Ok(0)),
    ] {
        assert_eq!(run_with(text, &settings).map_err(|error| error.kind()), expected, "{text}");
    }
}

#[test]
fn errors() {
    #[rustfmt::skip]
    let texts = [
        "1 +", "* 2", "()", "1 2", "1.5", "$a", "1 + é", "1\r", "(1", "1)", "list[1",
        "1 ? 2", "(1 ? 2) : 3", "1 ? : 3", "1 : 2",
        "1 = 2", "1 + a = 2", "(a) += 1", "0 ? a : b = 1", "++a++", "a++b", "1++a", "a **= 2",
        "08", "2#2", "1#0", "65#1", "010#1", "2#1#1", "10#-1", "1x",
        "1 / 0", "a %= 0", "2 ** -1", "0 && 2 ** (a - 1)", "2 * bad", "list[1 / 0]", "fixed++",
    ];
    let long = format!("{0} @ {0}", "1 + ".repeat(30) + "1");
    let lines = texts.iter().copied().chain([long.as_str()]).map(|text| {
        let error = run(text).expect_err(text);
        assert!(error.help().is_some(), "{text}");
        format!("{} {}: {error}\n", error.kind().name(), error.span().unwrap())
    });
    insta::assert_snapshot!(lines.collect::<String>());
}

#[test]
fn mentions() {
    let text = br#"x = y[i++] + (0 && z--), m['\]'"]"\]$(: ])${u:-]}`]`[]] *= ++w"#;
    let expression = Expression::parse(text, &mut Budget::default()).unwrap();
    let lines = expression.variables().map(|mention| {
        let subscript = mention.subscript.map(String::from_utf8_lossy).unwrap_or_default();
        let (name, read, assigned) = (mention.name, mention.is_read, mention.is_assigned);
        format!("{} {name} read={read} assigned={assigned} <{subscript}>\n", mention.span)
    });
    insta::assert_snapshot!(lines.collect::<String>());
}

#[test]
fn keys_need_not_be_utf8() {
    let mut variables = VariableMap::new();
    variables.insert("m", Variable::associative([(&b"\xff"[..], "4")]));
    assert_eq!(evaluate_with(b"m[\xff] * m[\xff]", &mut Scope::new(&variables)), Ok(16));
    assert_eq!(evaluate(b"1 + \xff").unwrap_err().kind(), ErrorKind::Arithmetic);
}
