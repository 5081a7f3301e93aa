//! The searches of a pattern agree with each other. The input is options, pattern, NUL, subject.
#![no_main]

use shword::pattern::{
    Anchor, Encoding, Error, Extent, Options, PathOptions, PathPattern, Pattern, PatternSet,
};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((flags, input)) = input.split_first() else { return };
    let mut parts = input.splitn(2, |&byte| byte == 0);
    let (text, subject) = (parts.next().unwrap(), parts.next().unwrap_or(b""));
    let options = Options::default()
        .extglob(flags & 1 == 0)
        .ignore_case(flags & 2 != 0)
        .encoding(if flags & 4 == 0 { Encoding::Utf8 } else { Encoding::Bytes });
    let _refused = Pattern::with_options(text, &options).and_then(|it| search(&it, subject));
    let _refused =
        as_path(text, subject, &PathOptions::from(options.clone()).dotglob(flags & 8 != 0));
    let literal = shword::pattern::escape(subject);
    assert!(Pattern::with_options(&literal, &options).unwrap().is_match(subject));
});

/// A path pattern and a set of it take different shortcuts.
fn as_path(text: &[u8], path: &[u8], options: &PathOptions) -> Result<(), Error> {
    let alone = PathPattern::with_options(text, options)?.is_match_within(path, &mut 1_000_000)?;
    let set = PatternSet::paths_with_options([text], options)?;
    assert_eq!(set.is_match_within(path, &mut 1_000_000)?, alone);
    Ok(())
}

fn search(pattern: &Pattern<'_>, subject: &[u8]) -> Result<(), Error> {
    let mut work = 1_000_000;
    let mut search = pattern.metered(&mut work);
    let is_match = search.is_match(subject)?;
    assert_eq!(search.prefix(subject, Extent::Longest)? == Some(subject.len()), is_match);
    assert_eq!(search.suffix(subject, Extent::Longest)? == Some(0), is_match);
    assert!(search.prefix(subject, Extent::Shortest)? <= search.prefix(subject, Extent::Longest)?);
    for anchor in [Anchor::Start, Anchor::End] {
        assert!(search.find_at(subject, anchor)?.is_none_or(|found| subject.get(found).is_some()));
    }
    let mut end = 0;
    search.for_each_match(subject, |found| {
        assert!(end <= found.start && subject.get(found.clone()).is_some());
        end = found.end;
        std::ops::ControlFlow::Continue(())
    })
}
