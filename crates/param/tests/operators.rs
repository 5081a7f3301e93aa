//! Parameter expansion alone.

use shword_word::{Attribute, Scope, Settings, Variable, VariableMap};

fn expand_each(texts: &[&str]) -> String {
    let variables = VariableMap::from_iter([
        ("path", Variable::from("src/main.test.rs")),
        ("empty", Variable::from("")),
        ("pointer", Variable::from("path")),
        ("alias", Variable::from("list").with(Attribute::Nameref)),
        ("fixed", Variable::from("").with(Attribute::ReadOnly)),
        ("loud", Variable::from("").with(Attribute::Uppercase)),
        ("list", Variable::indexed(["one", "two words", ""])),
        ("map", Variable::associative([("key", "it's")])),
    ]);
    let mut settings = Settings::new();
    settings.args = vec![b"first".to_vec(), b"second one".to_vec()];
    let line = |text: &&str| {
        let word = shword_syntax::parse_word(text).unwrap();
        match shword_param::expand_word(&word, Scope::with_settings(&variables, &settings)) {
            Ok(result) => format!("{text} → {result}\n"),
            Err(error) => format!("{text} ✗ {}: {error}\n", error.kind().name()),
        }
    };
    texts.iter().map(line).collect()
}

#[test]
fn values_and_lists() {
    insta::assert_snapshot!(expand_each(&[
        "<$path>",
        "$2$#",
        r#""$@""#,
        r#""$*""#,
        "${list[-2]}",
        r#""${list[@]}""#,
        "${#path}:${#list[@]}",
        "${!list[*]}",
        "${!p*}",
        "${!pointer}",
        "${alias[1]}=${!alias}",
        "${!missing}",
    ]));
}

#[test]
fn conditions() {
    insta::assert_snapshot!(expand_each(&[
        "${empty-a}|${empty:-b}|${missing-'c d' e}",
        "${empty+a}|${empty:+b}",
        "$new${new:=3}$new",
        "${loud:=quiet}",
        "${fixed:=1}",
        "${empty:?needs a value}",
        "${path:-$(never)}",
        "${empty:-$(needed)}",
    ]));
}

#[test]
fn editing() {
    insta::assert_snapshot!(expand_each(&[
        "${path#*.} ${path##*.} ${path%.*} ${path%%.*}",
        r#"${path#"*"/}"#,
        "${path/s/_} ${path//s/[&]} ${path/#s/_} ${path/%s/\\&}",
        "${path^} ${path^^[a-m]}",
        "${path:4:4} ${path: -2} ${path:4:-3}",
        "${path:14:-3}",
        r#""${@:2}" "${list[@]:1:1}""#,
        r#""${list[@]/o/0}""#,
        "${map[key]@Q} ${loud@a}",
        "${list[*]@A}",
        "${map[*]@K}",
        "${path@Z}",
    ]));
}
