//! Each kind of search, on a pattern of each tier.

use shword_pattern::Extent::{Longest, Shortest};
use shword_pattern::Pattern;

#[test]
fn affixes() {
    let path = "/usr/lib/a.tar.gz";
    for (text, prefixes, suffixes) in [
        ("*/", [Some(1), Some(9)], [None, None]),
        (".*", [None, None], [Some(14), Some(10)]),
        ("*[/.]", [Some(1), Some(15)], [None, None]),
        ("+(.+([a-z]))", [None, None], [Some(14), Some(10)]),
        ("!(*b*)", [Some(0), Some(7)], [Some(17), Some(8)]),
    ] {
        let pattern = Pattern::new(text).unwrap();
        assert_eq!([Shortest, Longest].map(|e| pattern.prefix(path, e)), prefixes, "{text}");
        assert_eq!([Shortest, Longest].map(|e| pattern.suffix(path, e)), suffixes, "{text}");
    }
}

#[test]
fn every_match_of_a_long_subject() {
    let subject = "a foo,  é".repeat(2_000);
    for (text, count) in
        [("foo", 2_000), ("[aeiou]", 6_000), ("+([[:space:]])", 4_000), ("!(x)", 1)]
    {
        assert_eq!(Pattern::new(text).unwrap().find_iter(&subject).count(), count, "{text}");
    }
}
