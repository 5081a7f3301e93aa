//! Writes a line of a `.gitignore` as a path pattern with no braces and no groups.
//!
//! | Line | Path pattern | Why |
//! |---|---|---|
//! | `*.o` | `**/*.o` | with no slash before its end, a rule holds in every folder |
//! | `/a/`, `a/b` | `a/`, `a/b` | with one, it starts at the top |
//! | `a/**` | `a/**/*` | it does not match `a` itself |
//! | `[z-a/]` | `[z]` | git reads brackets in a way of its own |
//! | `[a`, `a\`, `a//b`, `./a` | none | git lets these match nothing |

use crate::Options;

/// `line` without its CR and the spaces at its end. Empty for a comment.
pub(super) fn rule_in(line: &[u8]) -> &[u8] {
    if line.starts_with(b"#") {
        return b"";
    }
    let line = line.strip_suffix(b"\r").unwrap_or(line);
    let end = line.iter().rposition(|&byte| byte != b' ').map_or(0, |last| last + 1);
    // `a\ ` keeps its space, and `a\\ ` does not.
    let backslashes = line[..end].iter().rev().take_while(|&&byte| byte == b'\\').count();
    &line[..line.len().min(end + backslashes % 2)]
}

/// The pattern for the paths that `rule` is about, or `None` if there are none.
pub(super) fn to_path_pattern(rule: &[u8]) -> Option<Vec<u8>> {
    let rule = rule.strip_prefix(b"!").unwrap_or(rule);
    let (rule, final_slash) = rule.split_at(rule.len() - usize::from(rule.ends_with(b"/")));
    let mut pattern = Vec::with_capacity(rule.len() + 6);
    if !rule.contains(&b'/') {
        pattern.extend_from_slice(b"**/");
    }
    let mut rest = rule.strip_prefix(b"/").unwrap_or(rule);
    loop {
        let start = pattern.len();
        rest = push_name(rest, &mut pattern)?;
        let name = &pattern[start..];
        if matches!(name, b"" | b"." | br"\.") {
            return None;
        }
        if name.len() > 1 && name.iter().all(|&byte| byte == b'*') {
            pattern.truncate(start);
            // Only before a plain slash may the stars stand for no name at all.
            pattern.extend_from_slice(if rest.starts_with(b"/") { b"**" } else { b"**/*" });
        }
        let ([b'/', after @ ..] | [b'\\', b'/', after @ ..]) = rest else { break };
        pattern.push(b'/');
        rest = after;
    }
    pattern.extend_from_slice(final_slash);
    Some(pattern)
}

/// Copies `text` up to its first slash outside brackets, and returns the rest.
fn push_name<'t>(mut text: &'t [u8], pattern: &mut Vec<u8>) -> Option<&'t [u8]> {
    loop {
        text = match text {
            [] | [b'/', ..] | [b'\\', b'/', ..] => return Some(text),
            [b'\\'] => return None,
            [b'\\', byte, rest @ ..] => {
                pattern.extend([b'\\', *byte]);
                rest
            }
            [b'[', rest @ ..] => push_bracket(rest, pattern)?,
            [byte, rest @ ..] => {
                pattern.push(*byte);
                rest
            }
        };
    }
}

/// Writes out the members of the bracket whose `[` came before `text`, and returns what follows it.
fn push_bracket<'t>(text: &'t [u8], pattern: &mut Vec<u8>) -> Option<&'t [u8]> {
    let (is_negated, mut rest) = match text {
        [b'!' | b'^', rest @ ..] => (true, rest),
        _ => (false, text),
    };
    // No name has a NUL, so this member changes nothing but to keep the bracket from being empty.
    pattern.extend_from_slice(if is_negated { b"[!\0" } else { b"[\0" });
    let first_member = pattern.len();
    let mut push = |low: u8, high: u8| {
        // A slash would cut the pattern in two, and no name has one either.
        let (low, high) = (low + u8::from(low == b'/'), high - u8::from(high == b'/'));
        match low.cmp(&high) {
            std::cmp::Ordering::Less => pattern.extend([b'\\', low, b'-', b'\\', high]),
            std::cmp::Ordering::Equal => pattern.extend([b'\\', low]),
            std::cmp::Ordering::Greater => {}
        }
    };
    // The text from the next `]` on. Looking for it anew at each `[:` would take quadratic time.
    let mut from_close = text;
    loop {
        if from_close.len() >= rest.len() {
            from_close = &rest[memchr::memchr(b']', rest)?..];
        }
        let before_close = &rest[..rest.len() - from_close.len()];
        if let Some(name) = before_close.strip_prefix(b"[:").and_then(|it| it.strip_suffix(b":")) {
            class_members(name)?.for_each(|byte| push(byte, byte));
            rest = &from_close[1..];
        } else {
            let (low, mut high);
            (low, rest) = character(rest)?;
            high = low;
            if let [b'-', next, ..] = *rest {
                if next != b']' {
                    (high, rest) = character(&rest[1..])?;
                }
            }
            // `[z-a]` matches `z`.
            push(low, high.max(low));
        }
        if let [b']', after @ ..] = rest {
            if pattern.len() > first_member {
                pattern.remove(first_member - 1);
            }
            pattern.push(b']');
            return Some(after);
        }
    }
}

/// The first character of `text`, quoted or not, and the rest.
fn character(text: &[u8]) -> Option<(u8, &[u8])> {
    let (&byte, rest) = text.strip_prefix(b"\\").unwrap_or(text).split_first()?;
    Some((byte, rest))
}

/// Git lacks two of bash's classes, and its `[:space:]` has no vertical tab and no form feed.
fn class_members(name: &[u8]) -> Option<impl Iterator<Item = u8>> {
    let name = std::str::from_utf8(name).ok()?;
    let is_member = move |&byte: &u8| {
        Options::default().is_in_class(name, byte.into())
            && !(name == "space" && matches!(byte, 0x0b | 0x0c))
    };
    (crate::locale::is_class(name) && !matches!(name, "ascii" | "word"))
        .then(|| (1..0x80).filter(is_member))
}
