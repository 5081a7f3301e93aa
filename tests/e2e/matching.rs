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
        (&["--exclude", "a"], "", "", 2),
        (&["-e", "a*", "-e", "*z", "--exclude", "az", "ab", "az", "yz", "q"], "", "ab\nyz\n", 0),
        (&["--exclude", "*.h", "-e", "-*"], "-a.c\n-a.h\n", "-a.c\n", 0),
        (&["--path", "a/*.{c,h}"], "./a/x.c\na/b/y.c\na/.z.h\n\n", "./a/x.c\n", 0),
        (&["--path", "-O", "dotglob", "-O", "nocaseglob", "**/a", ".x/A"], "", ".x/A\n", 0),
        (
            &["--path", "--exclude", "o/**", "--exclude", "*", "**", "o/a", "p/a", "q"],
            "",
            "p/a\n",
            0,
        ),
        (&["--path", "--no", "braceexpand", "{a,b}", "a", "{a,b}"], "", "{a,b}\n", 0),
        (&["--path", "--no", "globstar", "**/a", "a", "x/a"], "", "x/a\n", 0),
        (&["--path", "--backslash-separators", "a/*", "a\\b"], "", "a\\b\n", 0),
        (&["--limit", "fields=1", "?", "a", "b"], "", "a\n", 2),
        (&["--limit", "bytes=3", "*", "ab", "cd"], "", "ab\n", 2),
        (&["--limit", "depth=1", "@(@(a))", "a"], "", "", 2),
        (&["--limit", "work=10", "+(a|aa)b", "aaab"], "", "", 2),
    ];
    for &(args, input, expected, status) in cases {
        let ran = shword(&["match"]).args(args).run_on(input);
        assert_eq!((ran.stdout.as_str(), ran.status), (expected, status), "{args:?}");
    }
}

#[test]
fn a_list_that_was_saved_on_windows_gets_one_warning() {
    let cases: [(&[u8], &str); 3] = [
        (b"a.c\r\nb.c\r\n", "CRLF"),
        (b"\xef\xbb\xbfa.c\n", "byte-order mark"),
        (b"\xff\xfea\0.\0c\0\n\0", "UTF-16"),
    ];
    for (input, cause) in cases {
        let ran = shword(&["match", "--path", "a.c"]).run_on(input);
        assert_eq!((ran.status, ran.stderr.matches("warning: ").count()), (1, 1), "{cause}");
        assert!(ran.stderr.contains(cause), "{}", ran.stderr);
    }
    assert_eq!(shword(&["match", "-0", "a*"]).run_on("a\r\n").success(), "a\r\n\0");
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

#[test]
fn an_option_that_would_do_nothing_is_refused() {
    let cases: &[(&[&str], &str)] = &[
        (&["-O", "braceexpand"], "--path"),
        (&["-O", "globstar"], "--path"),
        (&["--no", "dotglob"], "--path"),
        (&["--backslash-separators"], "--path"),
        (&["-O", "nullglob"], "nullglob"),
        (&["--path", "--no", "globskipdots"], "globskipdots"),
        (&["--limit", "command-ms=5"], "command-ms"),
    ];
    for (args, mention) in cases {
        let ran = shword(&["match", "a", "a"]).args(*args).run();
        assert!(ran.failure(2).contains(mention), "{args:?}");
    }
}

#[test]
fn lines_that_straddle_reads_are_whole() {
    let input: String = (0..3).map(|n| format!("{}{n}\n", "x".repeat(50_000 << n))).collect();
    assert_eq!(shword(&["match", "x*[0-9]"]).run_on(&input).success(), input);
}
