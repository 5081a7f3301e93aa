//! What is recorded, and how it reads.

use insta::assert_snapshot;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use shword_explain::{Change, Excerpt, Explanation, Style, explain};
use shword_glob::MemoryFileSystem;
use shword_pipeline::{Context, Expander, Pipeline, Stage};
use shword_word::ShellOption;
use unicode_width::UnicodeWidthStr;

fn expander() -> Expander<'static> {
    let variables =
        [("HOME", "/h"), ("f", "my notes.txt"), ("e", ""), ("w", " a\tb\n"), ("p", "a::b")];
    let files = MemoryFileSystem::from_iter(["a.md", "b c.md"]);
    Expander::new().variables(variables).file_system(files).args(["x y", ""])
}

fn words(text: &str) -> Explanation {
    explain(&expander(), Context::Words, text)
}

fn pages(texts: &[&str]) -> String {
    texts.iter().map(|text| words(text).to_string()).collect::<Vec<_>>().join("\n")
}

#[test]
fn each_stage() {
    assert_snapshot!(pages(&[
        r#"ls $f "$f" a'b c'\* """#,
        "~/${f%.*}.{md,rs}",
        "${u:-${n:=$((6*7))}}",
        r#"$e $w "$@" $@ {,a}"#,
        "${IFS+} *.{md,rs} '*'?",
        "",
    ]));
}

#[test]
fn options_and_contexts() {
    let colons = expander().layer([("IFS", ":")]).enable(ShellOption::NullGlob);
    let cases = [
        (Context::Words, "$p *.rs"),
        (Context::Assignment, "~:'$f' $f"),
        (Context::HereDoc, "'$f'\n"),
    ];
    assert_snapshot!(cases.map(|(it, text)| explain(&colons, it, text).to_string()).join("\n"));
}

#[test]
fn steps_up_to_an_error() {
    assert_snapshot!(pages(&["$f $e${u:?} never", "{1..9}$((6/(++n-8)))", "a 'b", "a $(date)"]));
}

#[test]
fn long_lists_and_texts_are_shortened() {
    let long = format!("${{u:-{}}}", "語".repeat(100));
    assert_snapshot!(pages(&["{1..1000}", "{1..9}*", &"$e".repeat(30), &long]));
}

#[test]
fn the_record_does_not_grow_with_the_result() {
    let size = |text: &str| format!("{:?}", words(text).words).len();
    assert!(size("$f{100000..120000}*$w") < size("$f{100000..100020}*$w") + 50);
    assert!(size(&"$w ".repeat(9000)) < size(&"$w ".repeat(200)) + 50);
    let explanation = words("{1..20000}");
    let [Change::Braces { words, .. }] = &explanation.words.items[0].changes.items[..] else {
        panic!("{explanation}");
    };
    assert_eq!((words.total(), words.items.last()), (20_000, Some(&Excerpt::new("20000"))));
}

#[test]
fn every_character_can_be_told_apart() {
    let cases: [(&[u8], _); 5] = [
        (b"", "‹›"),
        (b" \t\n\\n", "‹·⇥↵\\n›"),
        (b"\x1b[2J\r\xff\x7f", "‹⟨1b⟩[2J⟨0d⟩⟨ff⟩⟨7f⟩›"),
        ("·›é語e\u{301}".as_bytes(), "‹⟨U+00B7⟩⟨U+203A⟩é語e\u{301}›"),
        ("\u{9b}\u{a0}\u{200b}\u{202e}".as_bytes(), "‹⟨U+009B⟩⟨U+00A0⟩⟨U+200B⟩⟨U+202E⟩›"),
    ];
    for (bytes, expected) in cases {
        assert_eq!(Excerpt::new(bytes).to_string(), expected);
    }
}

#[test]
fn colors() {
    assert_snapshot!(words(r#"a$p"$e." ${u?}"#).render(Style::Colored).replace('\x1b', "^"));
}

fn without_colors(text: &str) -> String {
    let mut parts = text.split("\x1b[0");
    let first = parts.next().unwrap_or_default().to_owned();
    parts.fold(first, |plain, part| plain + part.split_once('m').unwrap().1)
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn any_text_fits_and_expands_as_usual(
        text in r#"(\$v|"\$v"|\$\{u:-\$v\}|\{a,\$v\}|"\$@"|\*|~|'|\$\(\(1\)\)| |\x1b|語){0,12}"#,
        value in prop::collection::vec(any::<u8>(), 0..300),
    ) {
        let expander = expander().layer([("v", value)]);
        let explanation = explain(&expander, Context::Words, &text);
        let plain = explanation.to_string();
        for line in plain.split('\n') {
            prop_assert!(line.width() <= 80 && !line.contains(char::is_control), "{line:?}");
        }
        prop_assert_eq!(without_colors(&explanation.render(Style::Colored)), plain);
        let fields = |it: shword_pipeline::Expansion| it.into_fields();
        prop_assert_eq!(explanation.result.map(fields), expander.expand(&text).map(fields));
    }
}

#[test]
fn stages_of_the_callers_are_named() -> shword_word::Result<()> {
    let pipeline = Pipeline::bash()
        .move_after(Stage::Brace, Stage::Param)?
        .wrap_segments(Stage::Param, "logged", |param, segment, mode, host, out| {
            param.substitute(segment, mode, host, out)
        })?
        .wrap_fields(Stage::Glob, "first-match", |glob, field, scope| {
            Ok(glob.apply(field, scope)?.into_iter().take(1).collect())
        })?;
    assert_snapshot!(explain(&expander().pipeline(pipeline), Context::Words, "*.md {1..${#p}}"));
    Ok(())
}

/// Each field of each word, with every piece as `bytes@where it is written`.
fn traced(text: &str) -> Vec<String> {
    let field = |field: &Excerpt| {
        let pieces = field.pieces().into_iter().map(|piece| {
            format!(
                "{}@{}",
                String::from_utf8_lossy(piece.bytes),
                &text[piece.span.unwrap().range()]
            )
        });
        pieces.collect::<Vec<_>>().join(" ")
    };
    words(text).words.items.iter().flat_map(|word| &word.fields.items).map(field).collect()
}

#[test]
fn each_piece_of_a_field_is_tied_to_its_place() {
    assert_eq!(traced("a$f\"$p\"'b'"), ["a@a my@$f", "notes.txt@$f a::b@$p b@'b'"]);
    assert_eq!(traced("${u:-x$p}y $e *.md"), ["xa::b@${u:-x$p} y@y", "a.md@*.md", "b c.md@*.md"]);
    assert_eq!(traced("{a,b}-\\\n$p"), ["a-@{a,b}-\\\n$p a::b@$p", "b-@{a,b}-\\\n$p a::b@$p"]);
}

#[test]
fn the_last_word_has_its_fields_when_others_are_left_out() {
    let traced = traced(&format!("{} z$p", "*.md ".repeat(200)));
    assert_eq!(traced[traced.len() - 2..], ["b c.md@*.md", "z@z a::b@$p"]);
}

#[test]
fn each_step_says_why() {
    let texts = [
        "${u:-a} ${f:-a} ${u-} ${n:=1} ${f:+a} ${u+a} ${f%%.*} ${f/y} ${f^} ${#f} ${f:1} ${f@Q}",
        "~ ~no-such-user $((1)) $e \"$@\" $w {a,b}* x$#",
    ];
    let mut lines = Vec::new();
    for word in texts.into_iter().flat_map(|text| words(text).words.items) {
        let changes = word.changes.items.iter().chain(&word.globs.items);
        lines.extend(changes.map(|change| format!("{} {}", word.text, change.why())));
    }
    assert_snapshot!(lines.join("\n"));
}
