//! The parser of scripts. `cargo xtask difftest` compares it with `bash -n`.

use std::fmt::Write;

use shword_syntax::script::{self, Role, Visitor};
use shword_syntax::{Parser, RawWord, command_end};
use shword_word::{Budget, ErrorKind, Limit, Limits, Result, Settings};

fn parse_each(texts: &[&str]) -> String {
    let mut shown = String::new();
    for text in texts {
        let result = script::parse(text).map(|script| script.to_string()).unwrap_or_else(|error| {
            let place = &text[error.span().unwrap().range()];
            format!("✗ {error} at {place:?}\n{}", error.help().unwrap())
        });
        writeln!(shown, "{text:?}\n    {}", result.replace('\n', "\n    ")).unwrap();
    }
    shown
}

#[test]
fn lists_and_simple_commands() {
    insta::assert_snapshot!(parse_each(&[
        "a && b || c & d | e |& f; ! time -p g # h",
        "a &\\\n& i\\\nf b; then c; fi",
        "x=1 y[1 + 1]+=2 z=(a [k]=v\n# note\nb) run w=3",
        "export a=$x b=(1 2) c; eval d=(1\n2)",
        "a=(1  2)x",
        "<in a 2>&1 >|out {fd}<>f &>>log <<<$s >&-x 99999999999>n",
        "cat <<A <<-'B'; ls\na\\\nA\nA\n\tb\\\n\tB\npwd",
        "a | time b",
    ]));
}

#[test]
fn compound_commands() {
    insta::assert_snapshot!(parse_each(&[
        "if a; then b; elif (c) then d; else { e; } fi >log",
        "for x in do done; do a; done; for y do b; done; select z in; { c; }",
        "for ((i = 0; i < $(a; b); i++)) do c; done",
        "while a; do b; done; until a\ndo b\ndone",
        "case $x in (esac | if) a;; b) ;& c) d;;& *) e; esac",
        "[[ ! -f a && (b == @(c|d) || e =~ ^(f g)|h$) && i < j && case ]]",
        "((a << 2)); ((a) && b)",
        "f() { a; } 2>log; function g\n(b); function h () [[ c ]]",
        "coproc a b; coproc name { c; }",
    ]));
}

#[test]
fn bad_syntax_has_a_place_and_a_remedy() {
    insta::assert_snapshot!(parse_each(&[
        "if a; then b",
        "if a; fi",
        "{ a }",
        "while a; do done",
        "a &&",
        "a; ; b",
        "a | ! b",
        "echo (a)",
        "ls @(a|b)",
        "a >",
        "a >2>b",
        "{ a; } b",
        "f() a",
        "for ((a; b)); do c; done",
        "case a in b c) d;; esac",
        "[[ a b ]]",
        "a=(b; c)",
        "echo \"$(if)\"",
        "echo 'a",
    ]));
}

#[test]
fn parsing_goes_on_after_a_bad_line() {
    let (settings, mut budget) = (Settings::new(), Budget::default());
    let script = Parser::new(&settings, &mut budget).script(b"a; b ) c\nd").unwrap();
    assert_eq!(script.to_string(), "(a)\n(invalid: `)` is not expected here)\n(d)");
    assert_eq!(script.list.items[1].span.range(), 3..8);
}

#[test]
fn a_line_takes_its_here_documents_and_compound_commands_along() {
    let text = b"\n# note\ncat <<E; a\nbody\nE\nif b\nthen c\nfi\n\n";
    let (settings, mut budget) = (Settings::new(), Budget::default());
    let mut parser = Parser::new(&settings, &mut budget);
    let first = parser.next_line(text, 0).unwrap().unwrap();
    assert_eq!(first.to_string(), "(cat <<E:\"body\\n\")\n(a)");
    let second = parser.next_line(text, first.span.end).unwrap().unwrap();
    assert_eq!(&text[second.span.range()], b"if b\nthen c\nfi\n");
    assert!(parser.next_line(text, second.span.end).unwrap().is_none());
}

#[test]
fn a_substitution_ends_where_its_commands_do() {
    let bodies = [
        "[[ x && case == y ]]",
        "list[1<<3]=x\n",
        "for case in x; do :; done",
        "cat <<E\n)\nE",
        "if",
        " (if) ",
        "a (b) c",
    ];
    for body in bodies {
        let text = format!("{body}) rest)");
        assert_eq!(
            command_end(text.as_bytes(), 0, &mut Budget::default()),
            Ok(body.len()),
            "{body}"
        );
    }
}

#[test]
fn a_visitor_sees_each_word_with_its_role() {
    struct Words(String);
    impl Visitor<'_> for Words {
        fn word(&mut self, word: &RawWord<'_>, role: Role) -> Result<()> {
            write!(self.0, "{word}:{role:?} ").unwrap();
            Ok(())
        }
    }
    let text = "a[i]=v c <<E <<'Q' >f\nh\nE\nq\nQ\ncase s in p) ((n));; esac";
    let mut words = Words(String::new());
    script::walk_list(&mut words, &script::parse(text).unwrap().list).unwrap();
    let expected = "i:Subscript v:Assignment c:Fields h\n:HereDoc f:Fields s:Text p:Pattern \
                    n:Arithmetic ";
    assert_eq!(words.0, expected);
}

const NESTINGS: &[(&str, &str)] = &[
    ("( ", " )"),
    ("{ ", "; }"),
    ("if a; then ", "; fi"),
    ("case a in b) ", ";; esac"),
    ("f() { ", "; }"),
    ("coproc a { ", "; }"),
    ("a $(", ")"),
    ("a=(<(", "))"),
    ("a[$(", ")]=b"),
    ("declare a[$(", ")]=b"),
    ("a >${ ", "; }"),
    ("[[ $(", ") ]]"),
    ("for (($(", ");;)) do a; done"),
    ("(($( ", ") ) )"),
];

#[test]
fn deep_nesting_meets_the_limit_on_a_small_stack() {
    let check = || {
        for (open, close) in NESTINGS {
            let text = format!("{}a{}", open.repeat(5000), close.repeat(5000));
            assert_eq!(script::parse(&text).unwrap_err().kind(), ErrorKind::Limit(Limit::Depth));
        }
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(check).unwrap().join().unwrap();
}

#[test]
fn nesting_does_not_multiply_the_work() {
    for (open, close) in NESTINGS {
        let text = format!("{}a{}", open.repeat(30), close.repeat(30));
        let mut budget = Budget::new(Limits::new().with(Limit::Work, 1_000_000));
        let script = Parser::new(&Settings::new(), &mut budget).script(text.as_bytes());
        assert_eq!(script.and_then(script::Script::checked).err(), None, "{open}");
    }
}

fn lenient(text: &str) -> script::Script<'_> {
    Parser::new(&Settings::new(), &mut Budget::default()).script(text.as_bytes()).unwrap()
}

#[test]
fn text_that_is_only_unfinished_is_told_from_text_that_is_wrong() {
    let unfinished = [
        "echo \"ab",
        "echo 'a",
        "echo `a",
        "echo ${a",
        "echo $(a",
        "echo $((1 +",
        "a=(1",
        "a[1",
        "if x; then",
        "for x in a",
        "case a in b)",
        "f()",
        "{ a; ",
        "(a",
        "[[ a &&",
        "a |",
        "a &&",
        "cat <<E",
        "cat <<E\nbody",
        "echo $(cat <<E\n)",
        "a \\",
        "a >\\",
        "a\nb; while c",
    ];
    let others = [
        "",
        "a",
        "a &",
        "a \\\\",
        "a # \\",
        "cat <<E\nE",
        "a >",
        "case",
        "[[ a",
        "if a; fi",
        "a )",
        "{ a; } b",
        "echo $(a >",
        "echo \"$(fi)",
        "a ) 'b",
        "fi\nif a",
    ];
    for end in ["", "\n"] {
        for text in unfinished {
            assert!(lenient(&format!("{text}{end}")).is_unfinished(), "{text}{end}");
        }
        for text in others {
            assert!(!lenient(&format!("{text}{end}")).is_unfinished(), "{text}{end}");
        }
    }
}

#[test]
fn an_owned_script_outlives_its_text() {
    let text = "f() { a[1]=x b=([k]=v) c {d}<<E && [[ ! e == f ]]; }\nbody\nE\nfor i; { ((1)); }";
    let owned = script::parse(&text.to_owned()).unwrap().into_owned();
    assert_eq!(format!("{owned:?}"), format!("{:?}", script::parse(text).unwrap()));
}

#[test]
fn in_a_substitution_a_parenthesis_lets_a_delimiter_end_its_body() {
    let tree = |text: &str| {
        let script =
            Parser::new(&Settings::new(), &mut Budget::default()).substitution(text.as_bytes());
        script.unwrap().to_string()
    };
    assert_eq!(tree("a <<E\nb\nE c $(d)\nE\n"), "(a <<E:\"b\\n\")\n(c $(d))\n(E)");
    assert_eq!(tree("a <<E\nEb"), "(a <<E:\"\")\n(b)");
    assert_eq!(tree("a <<E\nEb\n c)\nE\n"), "(a <<E:\"Eb\\n c)\\n\")");
    assert_eq!(lenient("a <<E\nE)\nE").to_string(), "(a <<E:\"E)\\n\")");
}

#[test]
fn accidents_of_bash_are_noted_with_their_place() {
    let accidents = [
        ("$(a <<E\nE\nb; c)", ";"),
        ("<(a <<E && b; c\nE\n)", ";"),
        ("$(a | b <<E &\nE\n)", "&"),
        ("$(>f ! a)", ">f"),
        ("$(a | 2>&1 time b)", "2>&1"),
        ("$(a=1 >f b[)", ">f"),
        ("$(coproc a)", "coproc a"),
        ("$(time case a in b) c;; esac)", "time"),
        ("a <<$(b;c)", "$(b;c)"),
        ("a <<${b:-\"c\"}", "${b:-\"c\"}"),
        ("a << <(b)", "<(b)"),
        ("$(a <<E\nE b $(c)\nE\n)", "E b $(c)"),
        ("$(a <<E <<F\nE)\nF\n)", ")"),
        ("$(a <<E)\nE", "E"),
        ("a <<E; b=(\nE\n)", "("),
        ("$(a=(b\\'c))", "b\\'c"),
        ("((a <<E\nb\nE\n) )", "E"),
        ("((a #$'\\nb'\n) )", "(("),
    ];
    for (text, place) in accidents {
        let span = lenient(text).accident().and_then(|it| it.span());
        assert_eq!(span.map(|span| &text[span.range()]), Some(place), "{text}");
    }
    let sound = [
        "a <<E; b; c\nE",
        "$(a <<'E'\nE b\n(c)\nE\n)",
        "$(a <<E\nE)",
        "$(a; b <<E; c\nE\n)",
        "$(a <<E | if b; then c; fi\nE\n)",
        ">f ! a $(>f b; time c)",
        "a <<'$(b)'",
        "((a) ); b <<E\nE",
    ];
    for text in sound {
        assert_eq!(lenient(text).accident(), None, "{text}");
    }
}
