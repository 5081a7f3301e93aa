//! Bash's rules, a case a line.

use std::cmp::Ordering;
use std::sync::Arc;

use shword_pattern::{Anchor, Encoding, Extent, Hidden, LocaleRules, Options, Pattern, escape};

/// A pattern, the subjects that it matches and those that it does not.
type Row<'a> = (&'a str, &'a [&'a str], &'a [&'a str]);

#[track_caller]
fn check(options: Options, rows: &[Row]) {
    for (text, matching, others) in rows {
        let pattern = Pattern::with_options(text, &options).unwrap();
        for subject in *matching {
            assert!(pattern.is_match(subject), "{text} should match {subject}");
        }
        for subject in *others {
            assert!(!pattern.is_match(subject), "{text} should not match {subject}");
        }
    }
}

#[test]
fn wildcards() {
    let rows: &[Row] = &[
        ("", &[""], &["a"]),
        ("*", &["", ".a", "a/b", "\n"], &[]),
        ("a?c", &["abc", "aéc", "a/c"], &["ac", "abbc"]),
        ("ab*ba", &["abba", "ab-ba"], &["aba"]),
        (r"\*\a", &["*a"], &["ba", r"\*\a"]),
        (r"a\", &[r"a\"], &["a"]),
        (r"*\", &[], &[r"a\", r"\"]),
    ];
    check(Options::default(), rows);
}

#[test]
fn brackets() {
    let rows: &[Row] = &[
        ("[]a]", &["]", "a"], &["["]),
        ("[!]a]", &["b", "é"], &["]", "a", ""]),
        ("[^a-c]", &["d", "B"], &["b"]),
        ("[-a-]", &["-", "a"], &["A"]),
        ("[c-a]", &[], &["a", "b", "c"]),
        ("[a-c-e]", &["b", "-", "e"], &["d"]),
        (r"[a\-c\]]", &["-", "]"], &["b", r"\"]),
        ("[à-ü]", &["é"], &["e"]),
        ("[[:alpha:][:digit:]]", &["é", "7"], &["_", "²"]),
        ("[[:word:]]", &["_", "a"], &["-"]),
        ("[[:space:]]", &["\u{b}", "\u{2003}"], &["\u{a0}"]),
        ("[[:nope:]a]", &["a"], &["n", ":"]),
        ("[[=e=]]", &["e"], &["é", "E"]),
        ("[[.hyphen.][.a.]-[.c.]]", &["-", "b"], &["h", "."]),
        ("[[.nope.]a]", &["a"], &["n"]),
    ];
    check(Options::default(), rows);
}

#[test]
fn malformed_text() {
    let rows: &[Row] = &[
        ("[a*", &["[a", "[ab"], &["a"]),
        ("[]", &["[]"], &["]", ""]),
        ("[a-", &[], &["[a-", "a"]),
        ("[[:alpha:]", &["[a", "[:"], &["a"]),
        ("@(a*", &["@(a*"], &["@(ab", "a"]),
        (r"+(\a", &[r"+(\a"], &["+(a"]),
        ("@([)", &["@([)"], &["["]),
        ("*?(a", &["", "b"], &[]),
        ("(a|b)", &["(a|b)"], &["a"]),
    ];
    check(Options::default(), rows);
}

#[test]
fn groups() {
    let rows: &[Row] = &[
        ("@(a|bc|)d", &["ad", "bcd", "d"], &["abcd"]),
        ("?(a)b", &["b", "ab"], &["aab"]),
        ("*(ab|c)", &["", "abcab"], &["aba"]),
        ("+(a|ab)c", &["aabc"], &["c"]),
        ("!(*.o|a)", &["", "a.c"], &["a", "b.o"]),
        ("!(a)*", &["a"], &[]),
        ("!(!(a)b)", &["ab", "a"], &["b", "aab"]),
        ("+(!(*b*))", &["", "aa"], &["aba"]),
        (r"@([|)]|\|x|(a|b))", &["|", ")", "|x", "(a|b)"], &["a"]),
    ];
    check(Options::default(), rows);
}

#[test]
fn a_star_needs_a_character_for_the_group_after_it() {
    let rows: &[Row] = &[
        ("*@(a|)", &["a", "ba"], &["", "b"]),
        ("*?(a)", &["", "b"], &[]),
        ("a*!(b)c", &["a", "ac", "abc"], &["ab"]),
        ("@(a*!(b))", &["ac"], &["a", "ab"]),
    ];
    check(Options::default(), rows);
}

#[test]
fn without_extglob() {
    let rows: &[Row] = &[
        ("@(a|b)", &["@(a|b)"], &["a"]),
        ("*(a)", &["(a)", "b(a)"], &["a", ""]),
        ("?(a)", &["b(a)"], &["a"]),
    ];
    check(Options::default().extglob(false), rows);
}

#[test]
fn ignoring_case() {
    let rows: &[Row] = &[
        ("aÉ*", &["Aé", "aÉb"], &["ae"]),
        ("[A-C]", &["b", "B"], &["d"]),
        ("[!a]", &["b"], &["A"]),
        ("[[:upper:]]", &["A"], &["a"]),
        ("ß", &["ß"], &["SS"]),
    ];
    check(Options::default().ignore_case(true), rows);
}

#[test]
fn in_the_c_locale() {
    let rows: &[Row] = &[
        ("??", &["é", "ab"], &["€"]),
        ("[é][é]", &["é"], &["éé"]),
        ("+([[:alpha:]])", &["e"], &["é"]),
    ];
    check(Options::default().encoding(Encoding::Bytes), rows);
}

#[test]
fn hidden_names() {
    let rows: &[Row] = &[
        ("*", &["a.b"], &[".a"]),
        ("*.a", &["b.a"], &[".a"]),
        ("[.]a", &[], &[".a"]),
        ("?a", &["ba"], &[".a"]),
        (r"\.*", &[".a", "."], &["a"]),
        ("!(b)", &["a"], &[".a"]),
        ("@(.a|*)", &[".a", "b"], &[".b"]),
        ("?(b).a", &[".a"], &[]),
        ("@(b|).a", &["b.a"], &[".a"]),
    ];
    check(Options::default().hidden(Hidden::DotFiles), rows);
}

#[test]
fn under_dotglob() {
    let rows: &[Row] = &[
        ("*", &[".a", "..."], &[".", ".."]),
        (".?", &["..", ".a"], &["."]),
        ("!(a)", &[".a"], &[".."]),
    ];
    check(Options::default().hidden(Hidden::DotAndDotDot), rows);
}

#[test]
fn literal_slashes() {
    let rows: &[Row] = &[
        ("*.c", &["a.c"], &["d/a.c"]),
        ("*/*.c", &["d/a.c"], &["d/e/a.c"]),
        ("d?a", &["d-a"], &["d/a"]),
        ("d*", &["d/e/a"], &["e/d"]),
        ("*?", &["d/a"], &[]),
        ("d[!x]a", &["d/a"], &["dxa"]),
        ("*[!x]a", &["d-a"], &["d/a"]),
    ];
    check(Options::default().literal_slashes(true), rows);
}

/// `${subject/operator pattern/_}`, where the operator is nothing, `/`, `#` or `%`.
fn replace(subject: &[u8], operator: &str, text: &[u8]) -> Vec<u8> {
    let pattern = Pattern::new(text).unwrap();
    let matches: Vec<_> = match operator {
        "/" => pattern.find_iter(subject).collect(),
        "#" => pattern.find_at(subject, Anchor::Start).into_iter().collect(),
        "%" => pattern.find_at(subject, Anchor::End).into_iter().collect(),
        _ => pattern.find(subject).into_iter().collect(),
    };
    let mut result = subject.to_vec();
    for found in matches.into_iter().rev() {
        result.splice(found, *b"_");
    }
    result
}

#[test]
fn replacement() {
    for (subject, operator, text, expected) in [
        ("aaaaa", "/", "aa", "__a"),
        ("xabab", "", "@(a|ab|aba)", "x_b"),
        ("aéb", "/", "?(b)", "_a_é_"),
        ("a", "/", "", "a"),
        ("a", "%", "", "a_"),
        ("", "#", "", "_"),
        // Only a pattern that begins with `*` is tried at the start of nothing.
        ("", "/", "*(a)", "_"),
        ("", "", "?(a)", ""),
        ("", "#", "?(a)", ""),
        ("", "%", "?(a)", "_"),
        // Only text of the length that bash expects is tried.
        ("ab", "/", "[!]]", "ab"),
        ("ab", "/", "[!]]*", "_"),
        ("[abc", "", "[*", "_bc"),
        ("[abc", "#", "[*", "_bc"),
        // The pattern must also match with a `*` at each loose end.
        ("a(b", "", "(", "a(b"),
        ("a(b", "", r"\(", "a_b"),
        (r"a\b", "", r"\", r"a\b"),
        ("a*b", "", r"*\*", "a*b"),
        ("a*b", "", r"a\*", "_b"),
        ("aa", "/", "?@(b|)", "_a"),
        ("a", "%", "@(b|)", "a"),
        ("é", "%", "@(b|)", "é_"),
    ] {
        let result = replace(subject.as_bytes(), operator, text.as_bytes());
        assert_eq!(String::from_utf8_lossy(&result), expected, "{subject}/{operator}{text}");
    }
}

#[test]
fn invalid_utf8_is_matched_by_byte() {
    let matches = |text: &[u8], subject: &[u8]| Pattern::new(text).unwrap().is_match(subject);
    assert!(matches(b"???", b"\xc3\xa9\xff"));
    assert!(!matches(b"??", b"\xc3\xa9\xff"));
    assert!(matches(b"\xc3?", "é".as_bytes()));
    assert_eq!(replace(b"\xff\xc3\xa9", "%", b"?"), b"\xff\xc3_");
    assert_eq!(replace(b"\xff\xc3\xa9", "/", b"?"), b"__");
    assert_eq!(replace(b"\xc3\xa9\xff", "", b"??"), b"\xc3_");
    assert_eq!(replace(b"\xc3\xa9\xff", "/", b"*(a)"), b"_\xc3\xa9_\xff");
    assert_eq!(replace("éa".as_bytes(), "/", b"*(\xff)"), "_é_a".as_bytes());
    // Each prefix is valid or not by itself.
    let one = Pattern::new("?").unwrap();
    assert_eq!(one.prefix(b"\xc3\xa9\xff", Extent::Shortest), Some(1));
    assert_eq!(one.prefix(b"\xc3\xa9\xff", Extent::Longest), Some(2));
}

#[test]
fn escaped_text_is_literal_inside_brackets_and_groups() {
    let quoted = |text| String::from_utf8(escape(text)).unwrap();
    let (set, group) = (format!("[{}]", quoted("!a-c]")), format!("@({})", quoted("a|*)")));
    check(Options::default(), &[(&set, &["!", "-", "]"], &["b"]), (&group, &["a|*)"], &["a"])]);
}

/// Orders `a A b B …`, takes `é` for `e`, and has one class.
struct Dictionary;

impl LocaleRules for Dictionary {
    fn compare(&self, a: &[u8], b: &[u8]) -> Ordering {
        let key = |text| {
            let text = String::from_utf8_lossy(text).replace('é', "e");
            (text.to_lowercase(), text != text.to_lowercase())
        };
        key(a).cmp(&key(b))
    }

    fn is_in_class(&self, class: &str, c: char) -> bool {
        class == "vowel" && "aeé".contains(c)
    }

    fn to_lower(&self, c: char) -> char {
        if c == 'I' { 'ı' } else { c }
    }
}

#[test]
fn a_locale_decides_ranges_classes_and_case() {
    let options = Options::default().locale_rules(Arc::new(Dictionary));
    let rows: &[Row] = &[
        ("[a-c]", &["b"], &["B"]),
        ("[[.a.]-c]", &["b", "B"], &["C"]),
        ("[[=e=]]", &["e", "é"], &["E"]),
        ("[[:vowel:]]", &["a", "é"], &["b"]),
    ];
    check(options.clone(), rows);
    check(options.clone().ascii_ranges(false), &[("[a-c]", &["A", "B"], &["C"])]);
    check(options.ignore_case(true), &[("I", &["ı"], &["i"])]);
}
