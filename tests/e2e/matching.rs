//! `shword match`.

use crate::executable::{Run, shword};

#[test]
fn it_prints_what_matches_with_the_statuses_of_grep() {
    let cases: &[(&[&str], &str, &str, i32)] = &[
        (&["*.@(c|h)", "a.c", "b.rs", "d/.e.h"], "unread.c\n", "a.c\nd/.e.h\n", 0),
        (&["*.c", "b.rs"], "", "", 1),
        (&["!(a*)"], "ab\nba\n\nlast", "ba\n\nlast\n", 0),
        (&["*"], "", "", 1),
        (&["* $x 'y"], "a $x 'y\n", "a $x 'y\n", 0),
        (&["\\*", "a", "*"], "", "*\n", 0),
        (&["?", "é"], "", "é\n", 0),
        (&["-0", "a*"], "a\nb\0c\0", "a\nb\0", 0),
        (&["-O", "nocasematch", "a*", "Ab"], "", "Ab\n", 0),
        (&["--no", "extglob", "@(a)", "a", "@(a)"], "", "@(a)\n", 0),
        (&[], "", "", 2),
    ];
    for &(args, input, expected, status) in cases {
        let ran = shword(&["match"]).args(args).run_on(input);
        assert_eq!((ran.stdout.as_str(), ran.status), (expected, status), "{args:?}");
    }
}

#[test]
fn the_locale_says_what_a_character_is() {
    assert_eq!(shword(&["match", "??", "é"]).env("LC_ALL", "C").run().success(), "é\n");
}

#[test]
fn a_pattern_that_nests_too_deeply_is_an_error() {
    let pattern = format!("{}a{}", "@(".repeat(1000), ")".repeat(1000));
    assert!(shword(&["match", &pattern, "a"]).run().failure(2).starts_with("error: "));
}
