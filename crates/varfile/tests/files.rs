//! What files assign, and what is said about those that are not assignments.

use std::fmt::Write;

use proptest::prelude::*;
use shword_pipeline::{Context, Expander};
use shword_varfile::from_bytes;
use shword_word::{ErrorKind, Limit, Limits, VariableMap};

fn expander() -> Expander<'static> {
    Expander::new().variables([("HOME", "/h")])
}

fn read(file: impl AsRef<[u8]>) -> VariableMap {
    from_bytes(file, &expander()).unwrap_or_else(|error| panic!("{error}"))
}

#[test]
fn assignments_are_as_in_bash() {
    let cases = [
        ("a=1 b=$a; c=$b#x # no", "$a $b $c", "1 1 1#x"),
        ("a=~/x:~ b={1,2}* c=\"1\n2\"", "$a $b $c", "/h/x:/h {1,2}* 1\n2"),
        ("a=1; export a=2 b=$a", "$a $b ${b@a}", "2 1 x"),
        ("HOME+=/x; HOME+=/y; export HOME; HOME+=/z", "$HOME ${HOME@a}", "/h/x/y/z x"),
        ("v='x y'; a=($v \"$v\" {1,2}); a+=(z)", "${#a[@]} ${a[2]} ${a[-1]}", "6 x y z"),
        ("a=([2]=c d [0]=a); a[1+4]=f; a+=!", "${!a[@]} ${a[@]}", "0 2 3 5 a! c d f"),
        ("a=x; a[-1]+=y; i=1; b=([\"$i\"+1]=z)", "${a[@]} ${!b[@]}", "xy 2"),
        ("a=x; a+=(y); a=(${a[1]} $a)", "${a[@]}", "y x"),
        ("declare -A m=([a b]=1 [c]=2); m[c]+=3", "${m[a b]} ${m[c]}", "1 23"),
        ("declare -A m=(k v l)", "${m[k]} [${m[l]-unset}]", "v []"),
        ("declare -i n=2*3; n+=1; declare -l s=A; s+=B", "$n $s", "7 ab"),
        ("declare -n r=t; r=1; r+=2", "$t", "12"),
        ("a=${b:=1}$((c = 2))", "$a $b $c", "12 1 2"),
        ("f() { a=1; }; function g { a=2; }\nh()\n(a=3)\nb=${a-none}", "$b", "none"),
        ("f() if a; then if b; then c; fi; fi >x 2>&1; b=1", "$b", "1"),
        ("f() { echo } fi; { :; }; cat <<E\n}\nE\n}\nb=1", "$b", "1"),
    ];
    for (file, text, expected) in cases {
        let expanded = Expander::new().variables(read(file)).expand_as(Context::HereDoc, text);
        assert_eq!(expanded.unwrap(), [expected], "{file}");
    }
}

#[test]
fn the_way_that_a_file_was_saved_changes_nothing() {
    let clean = "# é\nA=\"é\n😀\"\nB=(1\\\n2)\nf() {\ncat <<E\nE\n}\nC=$A\n";
    let windows = clean.replace('\n', "\r\n");
    let marked = format!("\u{feff}{windows}");
    let mut files: Vec<Vec<u8>> = vec![
        windows.clone().into(),
        marked.clone().into(),
        clean.replace('\n', "\r").into(),
        clean.trim_end().into(),
        clean.replace("\nC=$A", "\n \n\n\t C=$A \t").into(),
    ];
    for text in [&windows, &marked] {
        files.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
        files.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
    }
    assert_eq!(read(clean).len(), 3);
    for file in files {
        assert_eq!(read(&file), read(clean), "{}", file.escape_ascii());
    }
}

#[test]
fn errors_have_a_place_and_a_fix() {
    let files: &[&[u8]] = &[
        b"A=1\nB = 1",
        b"A= 1",
        b"A=two words # note",
        b"export A=two words",
        b"export A = 1",
        b"A: 1",
        b"A",
        b"my-key=1",
        b"$A=1",
        b"A=http://x?a=1&b=2",
        b"A=it's\nB=1",
        b"A=my pa$word",
        b"A=~/my folder",
        b"A=say \"hi\" twice",
        b"A=a;b",
        b"A=f(x)",
        b"if true; then make; fi",
        b"source other",
        b"[ -f other ] && A=1",
        b"A=1 >file",
        b"exit 1",
        b"; note",
        b"[section]",
        b"A=(1\n2",
        b"A=(a>=1)",
        b"A=$(date)",
        b"A=1\nB=${C:?is needed}",
        b"readonly A=1\nA+=2",
        b"declare -p A",
        b"f() {\n  A=1",
        b"f() {\ncat <<E\nE \n}",
        b"A=([$i]=1)",
        b"f() A=1",
        b"f() { :; } A=1",
        "A=“two words”".as_bytes(),
        "A\u{a0}=1".as_bytes(),
        b"A=1\nB=\0",
        b"\xff\xfeA\0=",
    ];
    let mut shown = String::new();
    for file in files {
        let error = from_bytes(file, &expander()).unwrap_err();
        let help = error.cause().help().unwrap();
        writeln!(shown, "{}\n    {error}\n    {help}", file.escape_ascii()).unwrap();
    }
    insta::assert_snapshot!(shown);
}

#[test]
fn appending_costs_only_what_is_added() {
    let limited = expander().limits(Limits::new().with(Limit::Work, 20_000_000));
    let file = "A+=01; export A+=23; B+=(x); B[0]+=0123; M[k]+=0123\n".repeat(3000);
    let variables = from_bytes(format!("declare -A M\n{file}"), &limited).unwrap();
    let sizes = Expander::new().variables(variables).expand("${#A} ${#B[@]} ${#B} ${#M[k]}");
    assert_eq!(sizes.unwrap(), ["12000", "3000", "12001", "12000"]);
}

#[test]
fn hostile_files_meet_a_limit() {
    let limited = expander().limits(Limits::tight());
    let cases = [
        (format!("A=x\n{}", "A=$A$A\n".repeat(100)), Limit::Bytes),
        (format!("A={}", "${A:-".repeat(10_000)), Limit::Depth),
        (format!("f() {{ {}", "( ".repeat(10_000)), Limit::Depth),
        ("while true; do A=1; done".to_owned(), Limit::Work),
        ("again() { again; }; again".to_owned(), Limit::Depth),
        ("text='eval \"$text\"'; eval \"$text\"".to_owned(), Limit::Depth),
        ("printf -v A %999999999s x".to_owned(), Limit::Bytes),
    ];
    for (file, limit) in cases {
        let error = from_bytes(&file, &limited).unwrap_err();
        assert_eq!(error.cause().kind(), ErrorKind::Limit(limit), "{}", &file[..20]);
    }
}

const SCRAPS: &[&str] = &[
    "a", "b=", "a+=", "=", "(", ")", "[", "]", "{", "}", " ", "\n", "\r", ";", "'", "\"", "\\",
    "$", "#", "<<", "&", "é", "“", "export ", "declare ", "-A ", "-n ", "f() ", "f() { ", " }",
    "case ",
];

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        ..ProptestConfig::with_cases(3000)
    })]

    #[test]
    fn every_error_points_into_the_file(
        scraps in prop::collection::vec(prop::sample::select(SCRAPS), 0..12),
    ) {
        if let Err(error) = from_bytes(scraps.concat(), &expander()) {
            let (place, span) = (error.place().unwrap(), error.cause().span().unwrap());
            prop_assert!(place.excerpt.get(span.range()).is_some());
        }
    }
}
