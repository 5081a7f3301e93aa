//! From a field, with its quoting, to the pattern that it stands for.

use shword_word::{Options, Origin};

use crate::has_wildcards;

/// Whether `text` has a byte that a pattern needs. It is a quick first look: `a[` has one too.
#[inline]
pub fn may_be_pattern(text: &[u8]) -> bool {
    text.iter().any(|byte| matches!(byte, b'*' | b'?' | b'[' | b'('))
}

/// The pattern for a field that is made of `runs`, or `None` if bash would not use it as a glob.
/// What was quoted gets a backslash, and so matches only itself.
///
/// ```
/// use shword_word::{Options, Origin, TaggedText};
///
/// let mut field = TaggedText::with_run("why?", Origin::Quoted);
/// assert_eq!(shword_glob::field_pattern(field.runs(), Options::new()), None);
/// field.push(b"*", Origin::Literal);
/// assert_eq!(shword_glob::field_pattern(field.runs(), Options::new()).unwrap(), br"why\?*");
/// ```
pub fn field_pattern<'t>(
    runs: impl Iterator<Item = (&'t [u8], Origin)> + Clone,
    options: Options,
) -> Option<Vec<u8>> {
    let pattern =
        |slash| Some(escaped(runs.clone(), slash)).filter(|it| has_wildcards(it, options));
    if !runs.clone().any(|(bytes, origin)| origin == Origin::Quoted && bytes.contains(&b'/')) {
        return pattern(b"/");
    }
    // A quoted slash still separates folders, but does not end brackets when bash decides whether
    // a word is a pattern: under `nullglob`, `[a/b]` stays and `[a"/"b]` vanishes.
    let with_quoted_slashes = pattern(br"\/")?;
    Some(pattern(b"/").unwrap_or(with_quoted_slashes))
}

/// The bytes of `runs`, with the quoted ones escaped and `slash` for each quoted slash.
fn escaped<'t>(runs: impl Iterator<Item = (&'t [u8], Origin)>, slash: &[u8]) -> Vec<u8> {
    let mut pattern = Vec::new();
    for (bytes, origin) in runs {
        if cfg!(windows) && origin == Origin::Expanded {
            // The backslashes of `$USERPROFILE` separate folders, and quote nothing.
            pattern.extend_from_slice(&crate::windows::from_native(bytes));
            continue;
        }
        if origin != Origin::Quoted {
            pattern.extend_from_slice(bytes);
            continue;
        }
        for (index, part) in bytes.split(|&byte| byte == b'/').enumerate() {
            if index > 0 {
                pattern.extend_from_slice(slash);
            }
            shword_pattern::escape_into(part, &mut pattern);
        }
    }
    pattern
}
