//! What each kind of `.env` file gives.

use shword_pipeline::Expander;
use shword_varfile::Error;
use shword_varfile::dotenv::{self, Dialect, EnvFile, Precedence, Reader};
use shword_word::{ErrorKind, Limit, Limits};

fn environment() -> Expander<'static> {
    Expander::new().variables([("E", "Env"), ("EMPTY", "")]).allow_commands()
}

fn read(dialect: Dialect, text: impl AsRef<[u8]>) -> Result<EnvFile, Error> {
    Reader::new().dialect(dialect).read_bytes(text, &environment())
}

/// The pairs as `key=value|key=value`.
fn pairs(file: &EnvFile) -> String {
    let pair = |(key, value)| format!("{key}={}", String::from_utf8_lossy(value));
    file.iter().map(pair).collect::<Vec<_>>().join("|")
}

#[track_caller]
fn check(dialect: Dialect, cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        let found = read(dialect, text).map(|file| pairs(&file));
        assert_eq!(found.as_deref(), Ok(*expected), "{text}");
    }
}

#[test]
fn values_are_text() {
    let cases = [
        ("", ""),
        ("\u{feff}\u{a0}A\u{a0}=\u{a0}à\u{a0}b\u{3000}# c\n\u{feff}B=à", "A=à\u{a0}b|B=à"),
        ("A=a;b&c=(d) <e> *\n\n  # note\nB = two  words \t# why", "A=a;b&c=(d) <e> *|B=two  words"),
        ("A=#fff\nB= #fff\nC=a#b\nD=", "A=#fff|B=|C=a#b|D="),
        (
            "A=it's\nB=5\"\nC=C:\\new\\\nD=~/x\nF=`id`$(id)",
            "A=it's|B=5\"|C=C:\\new\\|D=~/x|F=`id`$(id)",
        ),
        (r#"A="\n\t\r\"\\\$E \q" # "c""#, "A=\n\t\r\"\\$E \\q"),
        ("A='\\n $E \\'#c\nB=' a\n#b '\nC=\"a\nb\"", "A=\\n $E \\|B= a\n#b |C=a\nb"),
    ];
    check(Dialect::Standard, &cases);
    check(Dialect::Literal, &cases);
}

#[test]
fn keys_need_not_be_shell_names() {
    check(
        Dialect::Standard,
        &[
            ("export A=1\nexport\tB =2\nexport=3\nexporter=4", "A=1|B=2|export=3|exporter=4"),
            (
                "log.level=1\nmy-key=2\n2FA=3\né=4\nLog:To[0]=5",
                "log.level=1|my-key=2|2FA=3|é=4|Log:To[0]=5",
            ),
            ("A=1\nB=2\nA=3$A", "A=31|B=2"),
            ("U\nexport E # passed on\nEMPTY\nA=1\nA", "E=Env|EMPTY=|A=1"),
        ],
    );
}

#[test]
fn references_have_the_operators_of_bash() {
    check(
        Dialect::Standard,
        &[
            ("A=$E/${E,,}/${#E}/[${U}]/$EMPTY.", "A=Env/env/3/[]/."),
            ("P=/a/b.c\nA=${P##*/} ${P//\\//_} ${P:1:1}", "P=/a/b.c|A=b.c _a_b.c a"),
            (
                "A=${U:-{\"a\":1}} ${E:-{}} ${U-it's ~} ${U:-~} ${E:+$E}",
                "A={\"a\":1} Env it's ~ ~ Env",
            ),
            (r#"A="${U:-a\n\"\$E\"}""#, "A=a\n\"$E\""),
            ("A=${U:=1}\nB=$U\nU=2\nC=$U", "A=1|B=1|U=2|C=2"),
            ("a.b=1\nc-d=2\nA=${a.b}${c-d}${e-f}", "a.b=1|c-d=2|A=12f"),
            ("A=$ $1 ${1} ${} ${{ x }} \\$E", "A=$ $1 ${1} ${} ${{ x }} \\Env"),
            ("A='$E'\nB=$A ${U:-$(id)} ${U:-`id`}", "A=$E|B=$E $(id) `id`"),
        ],
    );
    check(Dialect::Literal, &[("A=$E ${E} $$ ${\nB=\"$E\"", "A=$E ${E} $$ ${|B=$E")]);
}

#[test]
fn a_password_is_kept_and_not_shown() {
    let file =
        read(Dialect::Standard, "A=k9$tulip\n\nB=\"pa$$E\"\nC=${U:-x$rose}\nD=${E:-$no}").unwrap();
    assert_eq!(pairs(&file), "A=k9$tulip|B=pa$$E|C=x$rose|D=Env");
    let shown = |warning: &Error| {
        let place = warning.place().unwrap();
        format!("{place} {}", place.excerpt.escape_ascii())
    };
    let warnings: Vec<_> = file.warnings().iter().map(shown).collect();
    assert_eq!(warnings, ["1:5 A=**$*****", "3:6 B=***$***", "4:9 C=******$*****"]);
    let two_lines = read(Dialect::Standard, "A=\"a\nb=c $d\"").unwrap();
    assert_eq!(shown(&two_lines.warnings()[0]), "2:5 ****$**");
    assert!(!format!("{file:?}{:?}", file.warnings()).contains("tulip"));
}

#[test]
fn the_environment_wins_unless_the_file_overrides_it() {
    let text = "A=$E\nE=$E!\nB=$E\nEMPTY=x";
    assert_eq!(pairs(&read(Dialect::Standard, text).unwrap()), "A=Env|E=Env|B=Env|EMPTY=");
    let overriding = Reader::new().precedence(Precedence::File);
    let first = overriding.read_bytes(text, &environment()).unwrap();
    assert_eq!(pairs(&first), "A=Env|E=Env!|B=Env!|EMPTY=x");
    let second = Reader::new().after(&first).read_bytes("B=$B?", &environment()).unwrap();
    assert_eq!(pairs(&second), "B=Env!?");
}

#[test]
fn what_bash_makes_itself_does_not_win() {
    let file = dotenv::from_bytes("RANDOM=4\nEPOCHSECONDS=5", &Expander::from_env()).unwrap();
    assert_eq!(pairs(&file), "RANDOM=4|EPOCHSECONDS=5");
}

/// The results are those of Docker Compose 5.5.1.
#[test]
fn the_compose_dialect_is_that_of_compose() {
    check(
        Dialect::Compose,
        &[
            ("A=$$a$$E $U.${U}$1 $", "A=$a$E .$1 $"),
            ("A: b\nB= #c\nC=x\t#c\nD=x #c\nE \nU\n", "A=b|B=#c|C=x\t#c|D=x|E=Env"),
            ("A=\"a\" B='it\\'s \\\\'", "A=a|B=it's \\\\"),
            (r#"A="\a\0101\01\x\\n\$E\\$E""#, "A=\x07A\\1\\x\\n$E\\Env"),
            ("A=${U:-{a}}c ${E:-{a}x}y ${EMPTY-a}${EMPTY:-b}${E:+$E}", "A={a}c Envy bEnv"),
            ("A=${U:-{a}\nB=${E:-{{a}}x}y\nC=${E:-${U?}}", "A={a|B=Envx}y|C=Env"),
            ("\u{2003}A=\u{a0}x\u{2003}", "A=x"),
        ],
    );
    for text in ["A=${E,,}", "A=${1}", "A=${", "A=${U?}", "A B=1", "a/b=1", "E # c", "A='a\\'"] {
        assert!(read(Dialect::Compose, text).is_err(), "{text}");
    }
}

#[test]
fn a_bad_line_has_a_place_and_a_remedy() {
    let lines = [
        "B=\"open\nC=3",
        "B=\"open\nC=\"3\"",
        "B=\"C:\\dir\\\"",
        "B='it's'",
        "B=${E",
        "B=${U:?is needed}",
        "B: secret",
        "db:5432",
        "B+=1",
        "two words=1",
        "=1",
        "[section]",
        "; note",
        "source .env.local",
        "B\u{200b}=1",
    ];
    let describe = |line: &str| {
        let error = read(Dialect::Standard, format!("A=1\n{line}")).unwrap_err();
        let excerpt = String::from_utf8_lossy(&error.place().unwrap().excerpt);
        format!("{error}\n    {excerpt}\n    {}\n", error.cause().help().unwrap())
    };
    insta::assert_snapshot!(lines.map(describe).concat());
}

#[test]
fn the_limits_hold_for_the_file() {
    let doubling = "A=xx\n".to_owned() + &"A=$A${A:-}\n".repeat(40);
    let nested = format!("A={}{}", "${U:-".repeat(1000), "}".repeat(1000));
    let expander = Expander::new().limits(Limits::tight());
    for dialect in [Dialect::Standard, Dialect::Compose] {
        let reader = Reader::new().dialect(dialect);
        let kind = |text| reader.read_bytes(text, &expander).unwrap_err().cause().kind();
        assert_eq!(kind(&doubling), ErrorKind::Limit(Limit::Bytes));
        assert_eq!(kind(&nested), ErrorKind::Limit(Limit::Depth));
    }
}

#[test]
fn quoted_pieces_that_touch_are_joined() {
    let cases = [
        (r#"A='we'\''re' # c"#, "A=we're"),
        (r#"A='$E'"'\n"\'\''a'"#, "A=$E'\n''a"),
        ("A='a\n'\\''\nb'\nB=\"\"\"c\"\"\"", "A=a\n'\nb|B=c"),
    ];
    check(Dialect::Standard, &cases);
    check(Dialect::Literal, &cases);
    check(Dialect::Standard, &[(r#"A='$E'"$E""#, "A=$EEnv")]);
    for text in ["A='a' 'b'", "A='a'b", r"A='a'\'", "A='a''b", r#"A='a'\"'b'"#] {
        let error = read(Dialect::Standard, text).unwrap_err();
        assert_eq!(error.cause().message(), "text follows the closing quote", "{text}");
    }
}

#[test]
fn any_key_takes_an_operator() {
    let cases = [
        ("A=${a.b:-x}${a.b:+y}\na.b=c\nB=${a.b:-x}${a.b:+y}${a.b^}", "A=x|a.b=c|B=cyC"),
        ("A=${my-key:-x}\nmy-key=k\nB=${my-key:-x}", "A=key:-x|my-key=k|B=k"),
        ("A=${a.b-c:-x}${U:-a.b}", "A=xa.b"),
    ];
    check(Dialect::Standard, &cases);
    let error = read(Dialect::Standard, "A=${a.b:?why}").unwrap_err();
    assert_eq!(error.cause().message(), "a.b: why");
}

#[test]
fn what_other_readers_take_another_way_gets_a_warning() {
    let cases = [
        (r"A=a\$5", 4, r"A=a\$5", "--env-dialect node"),
        ("A=`a b`", 3, "A=`a b`", "--env-dialect node"),
        ("A=a\\\nB=b", 4, "A=a\\|B=b", "one line"),
        ("A=\"a\\\nb\"", 5, "A=a\\\nb", "one line"),
    ];
    for (text, column, expected, fix) in cases {
        let file = read(Dialect::Standard, text).unwrap();
        assert_eq!(pairs(&file), expected);
        let [warning] = file.warnings() else { panic!("{text}: {:?}", file.warnings()) };
        assert_eq!(warning.place().unwrap().column, column, "{text}");
        assert!(warning.cause().help().unwrap().contains(fix), "{text}");
    }
    let plain = "A=C:\\new\nB='a\\\nb'\nC=\"\\$5\\\\\n\"\nD=a`b`\nF=a\\ # c";
    assert_eq!(read(Dialect::Standard, plain).unwrap().warnings(), []);
}
