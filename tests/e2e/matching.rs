//! `shword match`.

use crate::executable::{Run, directory_with, shword};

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
        (&["--path", "--exclude", "o/**", "--exclude", "q", "**"], "o/a\np/a\nq\n", "p/a\n", 0),
        (&["--path", "--exclude", "v/**", "**/.e"], ".e\nv/p/.e\n", ".e\n", 0),
        (&["--path", "--exclude", "**/d/", "**"], "d\nd/x\n./a/d/y/z\n", "d\n", 0),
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
fn files_of_rules_are_read_however_their_lines_end() {
    for text in ["*.md\n*.txt", "\u{feff}*.md\r\n\r\n*.txt\r\n", "*.md\r*.txt\r"] {
        let folder = directory_with(&[("rules", text)]);
        let run = |args: &[&str]| {
            shword(&["match"]).args(args).current_dir(&folder).run_on("a.md\n\nb.txt\nc.rs\n")
        };
        assert_eq!(run(&["-f", "rules", "-e", "x"]).success(), "a.md\nb.txt\n", "{text:?}");
        let ignoring = run(&["--ignore-file", "rules", "?*"]);
        // To git, a lone CR is text.
        let is_one_line = !text.contains('\n');
        assert_eq!(ignoring.stdout, if is_one_line { "a.md\nb.txt\nc.rs\n" } else { "c.rs\n" });
        assert_eq!(ignoring.stderr.contains("lone CR"), is_one_line, "{text:?}");
    }
}

#[test]
fn a_file_of_rules_that_cannot_be_read_is_an_error() {
    let folder = directory_with(&[("wide", "*\0\n\0")]);
    for flag in ["-f", "--ignore-file"] {
        for (file, cause) in [("wide", "UTF-16"), ("missing", "cannot read"), (".", "cannot read")]
        {
            let ran = shword(&["match", flag, file, "*", "a"]).current_dir(&folder).run();
            assert!(ran.failure(2).contains(cause), "{flag} {file}");
        }
    }
}

#[test]
fn a_rule_that_cannot_mean_what_it_seems_to_gets_a_warning() {
    let cases = [("!*.c", "--exclude"), ("*.c\r", "CR"), ("*.c ", "blank"), ("*.c\t", "blank")];
    for (rule, mention) in cases {
        for flag in ["-e", "--exclude"] {
            let ran = shword(&["match", "-e", "a", flag, rule, "a"]).run();
            assert_eq!((ran.stdout.as_str(), ran.status), ("a\n", 0));
            assert!(ran.stderr.starts_with("warning: ") && ran.stderr.contains(mention), "{rule}");
        }
    }
    let folder = directory_with(&[("rules", "!(a)\n\\!b\r\n\nc\\ \n!d\n")]);
    let warnings = shword(&["match", "-f", "rules", "x"]).current_dir(&folder).run().stderr;
    assert!(warnings.starts_with("warning: rules:5: in `!d`"), "{warnings}");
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
