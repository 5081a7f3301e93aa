//! Snapshots of each kind of search, with the matches between `‹` and `›`.

use std::ops::Range;

use shword_pattern::Extent::{Longest, Shortest};
use shword_pattern::{Options, Pattern};

fn marked(subject: &str, matches: impl IntoIterator<Item = Range<usize>>) -> String {
    let (mut text, mut at) = (String::new(), 0);
    for found in matches {
        text += &format!("{}‹{}›", &subject[at..found.start], &subject[found.clone()]);
        at = found.end;
    }
    text + &subject[at..]
}

/// A line for each search that finds something.
fn searches(text: &str, subject: &str) -> String {
    let pattern = Pattern::new(text).unwrap();
    let prefix = |extent| marked(subject, pattern.prefix(subject, extent).map(|end| 0..end));
    let suffix =
        |extent| marked(subject, pattern.suffix(subject, extent).map(|start| start..subject.len()));
    let lines = [
        ("#", prefix(Shortest)),
        ("##", prefix(Longest)),
        ("%", suffix(Shortest)),
        ("%%", suffix(Longest)),
        ("//", marked(subject, pattern.find_iter(subject))),
    ];
    let found = lines.into_iter().filter(|(_, result)| result != subject);
    found.fold(format!("{text}\n"), |all, (name, result)| all + &format!("  {name:2} {result}\n"))
}

#[test]
fn searches_of_a_path() {
    let texts = ["/", "*/", ".*", "*[/.]", "[aeiouà]", "+(.+([a-z]))", "!(*b*)", "@(us|usr)/*b"];
    insta::assert_snapshot!(texts.map(|text| searches(text, "/usr/lib/à.tar.gz")).concat());
}

#[test]
fn refusals() {
    let too_deep = Pattern::with_options("@(@(a))", &Options::default().max_depth(1)).unwrap_err();
    let out_of_work = Pattern::new("+(a)").unwrap().metered(&mut 1).is_match("a").unwrap_err();
    insta::assert_snapshot!(format!("{too_deep}\n{out_of_work}"));
}

#[test]
fn the_iterator_goes_on_across_its_batches() {
    let subject = "a foo,  é".repeat(500);
    for (text, count) in [("foo", 500), ("+([[:space:]])", 1_000), ("?(x)", 4_500), ("!(x)", 1)] {
        assert_eq!(Pattern::new(text).unwrap().find_iter(&subject).count(), count, "{text}");
    }
}
