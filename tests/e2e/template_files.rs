//! `shword template` on several files, and the options that shape its result.

use std::process::{Command, Stdio};

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::executable::{Run, script, shword};

#[test]
fn files_are_replaced_in_place_all_or_none() {
    let printed = script(
        "echo '$A' >a; echo '${B:?}' >b; echo '${C:?}' >c; chmod 640 a
        shword template -v A=1 --in-place a b c 2>&1 | grep -c ^error; cat a; ls -A
        A=1 B=2 C=3 shword template --in-place a b c; cat a b c; ls -l a | cut -c-10; ls -A",
    );
    assert_eq!(printed, "2\n$A\na\nb\nc\n1\n2\n3\n-rw-r-----\na\nb\nc\n");
}

#[test]
fn a_folder_is_filled_in_with_its_links_and_subfolders() {
    let printed = script(
        "mkdir -p in/sub/deep in/..data; echo '$A' >in/..data/a.in; ln -s ..data/a.in in/a.in
        echo '${A}2' >in/sub/deep/.b.in; echo x >in/notes; ln -s .. in/sub/circle; ln -s no in/gone
        echo '${A}3' >c.in
        ulimit -n 20; for n in {1..30}; do : >in/$n.in; done
        shword template -v A=1 --suffix .in --output-dir new/out in c.in; grep -r . new | sort
        find new -type f | grep -c .",
    );
    assert_eq!(printed, "new/out/a:1\nnew/out/c:13\nnew/out/sub/deep/.b:12\n33\n");
}

#[test]
fn results_inside_the_folder_of_templates_are_no_templates() {
    let printed = script(
        "echo '$A' >a; for n in 1 2; do shword template -v A=$n --output-dir out .; done
        grep -r . | sort",
    );
    assert_eq!(printed, "a:$A\nout/a:2\n");
}

#[test]
fn a_failure_leaves_no_file_and_no_folder() {
    let printed = script(
        "mkdir -p in/sub; echo ok >in/sub/a; echo '${U?}' >in/z
        shword template --output-dir out in; echo $?; ls -A",
    );
    assert_eq!(printed, "1\nin\n");
}

/// The result `x` and the folder `x` clash only when the second of them is put in place.
#[test]
fn files_that_are_already_in_place_are_taken_back() {
    let printed = script(
        "mkdir -p in/b in/x out; echo old >out/a; for f in a b/new x/y x; do echo new >in/$f.in; done
        shword template --suffix .in --output-dir out in; echo $?; find out | sort; cat out/a",
    );
    assert_eq!(printed, "1\nout\nout/a\nold\n");
}

#[test]
fn wrong_calls_are_refused() {
    let cases: &[(&[&str], &str)] = &[
        (&["a", "b"], "--in-place"),
        (&["--in-place"], "FILE"),
        (&["--in-place", "-"], "-o FILE"),
        (&["--in-place", "a", "-o", "b"], "cannot be used with"),
        (&["--suffix", ".in", "a"], "--output-dir"),
        (&["--output-dir", "out", "a/x", "b/x"], "both a/x and b/x"),
        (&["--json"], "--list"),
        (&["--only", "$APP_*"], "a pattern has no $"),
    ];
    for (args, hint) in cases {
        let message = shword(&["template"]).args(*args).run().failure(2);
        assert!(message.contains(hint), "{args:?}: {message}");
    }
}

#[test]
fn only_takes_the_list_of_envsubst() {
    for (list, expected) in [("$A,${B}", "1 2 $AB"), ("$AB", "$A $B "), ("$", "$A $B $AB")] {
        let args = ["template", "-v", "A=1", "-v", "B=2", "--only", list];
        assert_eq!(shword(&args).run_on("$A $B $AB").success(), expected);
    }
}

#[test]
fn the_variables_are_listed_by_name_or_as_json() {
    let template = "$B ${A:-x}\n$A $B";
    assert_eq!(shword(&["template", "--list"]).run_on(template).success(), "B\nA\n");
    let listed = shword(&["template", "--list", "--json"]).run_on(template).success();
    let expected = serde_json::json!([
        { "name": "B", "usage": "read", "default": null, "file": "<stdin>", "line": 1, "column": 1 },
        { "name": "A", "usage": "default", "default": "x", "file": "<stdin>", "line": 1, "column": 4 },
        { "name": "A", "usage": "read", "default": null, "file": "<stdin>", "line": 2, "column": 1 },
    ]);
    assert_eq!(serde_json::from_str::<serde_json::Value>(&listed).unwrap(), expected);
}

/// Commands that print `<`, the value of `V`, `>` and a newline.
const PRINTS_V: &[&str] = &[
    "echo \\<${V}\\>\n",
    "echo \"<${V}>\" # it's ${V}\n",
    "echo '<${V}>';",
    "echo $'<${V}'$'>' && : \\' \"\\\"\" $'\\'' $((1 << 2)) <<<'\"'\n",
    "echo \"$(echo \"<${V}>\")\"\n",
    "echo \"$(case a in a) echo \\<${V}\\>;; esac)\"\n",
    "(: ${#} a#b $(:)#c; echo \\<${V}\\>)\n",
    "[[ a =~ ^(#|$) || a == @(b|#) ]] || echo \"<${V}>\"\n",
    "a[1<<2]=3\necho \\<${V}\\>\n",
    "cat <<END; : <<'OTHER'\n<${V}>\nEND\nit's\nOTHER\n",
    "cat <<- 'END'\n\t<${V}>\n\tEND\n",
    "cat <<END\n$(echo '<${V}>')\nEND\n",
];

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        ..ProptestConfig::with_cases(30)
    })]

    #[test]
    fn bash_takes_a_quoted_value_for_text(
        commands in vec(select(PRINTS_V), 1..10),
        value in vec(select(&["'", "\"", "\\", "\n", "$(echo ran)", "`", "; ", ")", "#", "*", "é"][..]), 0..8),
    ) {
        let value = value.concat();
        let mut fill = shword(&["template", "--quote", "shell"]);
        let script = fill.env("V", &value).run_on(commands.concat()).success();
        let mut bash = Command::new("bash");
        let printed = bash.args(["-c", &script]).stdout(Stdio::piped()).stderr(Stdio::piped()).run();
        prop_assert_eq!(printed.success(), format!("<{value}>\n").repeat(commands.len()), "{}", script);
    }
}
