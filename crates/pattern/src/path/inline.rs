//! Writes a list in braces as an extglob group, so that `*.{c,h}` is one pattern and not two.
//!
//! Bash expands braces before it reads the pattern, so the two are not always the same:
//!
//! | Braces | Why a group will not do |
//! |---|---|
//! | `{a/b,c}` | a slash ends the name |
//! | `[{a,b}]`, `+({a,b})` | the text around is open, and one choice holds for all of it |
//! | `{*,a}*`, `{.,a}.`, `a/{,b}/c` | the name may come out as `**`, `..` or nothing |
//! | `{a*,b}!(c)` | a `*` before a group is read in a way of its own |

use super::braces::Piece;
use crate::syntax::bracket_end;

/// Whether the pattern has parentheses of its own. If so, only plain text is put in a group.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Groups {
    Absent,
    Present,
}

/// An alternative that can stand in a group.
pub(super) struct Inline {
    text: Vec<u8>,
    /// See [`is_solid`]. One that is not solid needs solid text before it.
    pub(super) is_solid: bool,
}

impl Inline {
    pub(super) fn of(word: &[Piece], groups: Groups) -> Option<Self> {
        let mut inline = Self { text: Vec::new(), is_solid: false };
        for piece in word {
            match piece {
                Piece::Text(text) if may_stand_in_group(text, groups) => {
                    inline.text.extend_from_slice(text);
                    inline.is_solid |= is_solid(text);
                }
                Piece::List(words) => {
                    let all = words.iter().map(|word| Self::of(word, groups));
                    let all = all.collect::<Option<Vec<_>>>()?;
                    let is_solid = all.iter().all(|it| it.is_solid);
                    (is_solid || (inline.is_solid && groups == Groups::Absent)).then_some(())?;
                    inline.text.extend(group(&Vec::from_iter(&all)));
                    inline.is_solid = true;
                }
                Piece::Text(_) | Piece::Numbers(_) => return None,
            }
        }
        (inline.is_solid || groups == Groups::Absent).then_some(inline)
    }
}

/// The group that matches any of `alternatives`.
pub(super) fn group(alternatives: &[&Inline]) -> Vec<u8> {
    // After a `*`, bash never tries an `@(…)` at the very end of a name. It does try a `?(…)`.
    let may_be_empty = alternatives.iter().any(|it| it.text.iter().all(|&byte| byte == b'*'));
    let texts: Vec<_> = alternatives.iter().map(|it| &it.text[..]).collect();
    [if may_be_empty { b"?(" } else { b"@(" }, &texts.join(&b'|')[..], b")"].concat()
}

/// Whether a name's pattern with `text` in it cannot be empty, `.`, `..` or `**`.
pub(super) fn is_solid(text: &[u8]) -> bool {
    text.iter().any(|byte| !matches!(byte, b'*' | b'.' | b'\\'))
}

/// Whether `text` leaves a bracket or a parenthesis open.
pub(super) fn is_open(text: &[u8]) -> bool {
    let mut depth = 0_usize;
    let mut at = 0;
    while let Some(byte) = text.get(at) {
        match byte {
            b'\\' => at += 1,
            b'[' => match bracket_end(text, at) {
                Some(end)
                    if !text[at + 1..end].contains(&b'[')
                        || has_only_classes(&text[at + 1..end]) =>
                {
                    at = end
                }
                _ => return true,
            },
            b'(' => depth += 1,
            b')' => depth = depth.saturating_sub(1),
            _ => {}
        }
        at += 1;
    }
    depth > 0
}

/// Whether each `[` in `members` opens a class that ends there too, as in `[:alpha:]_`.
fn has_only_classes(members: &[u8]) -> bool {
    members.split(|&byte| byte == b'[').skip(1).all(|after| {
        let name_length =
            after.iter().skip(1).take_while(|byte| byte.is_ascii_alphabetic()).count();
        name_length > 0 && after.starts_with(b":") && after[1 + name_length..].starts_with(b":]")
    })
}

fn may_stand_in_group(text: &[u8], groups: Groups) -> bool {
    let refused: &[u8] = match groups {
        Groups::Absent => b"/|()",
        Groups::Present => b"/|()*?[@+!",
    };
    !text.iter().any(|byte| refused.contains(byte)) && !is_open(text)
}
