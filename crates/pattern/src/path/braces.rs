//! Reads the braces of a path pattern.
//!
//! The rules are those of `shword-brace`, less the quotes and `$…` that a pattern does not have. That
//! crate would bring the shell's grammar with it, and gives words where a pattern needs the lists
//! themselves. So there are two parsers, and a property test in `shword-glob` holds them together.

use super::numbers::Numbers;
use crate::syntax::bracket_end;
use crate::work::Work;
use crate::{Error, ErrorKind, escape};

/// A range with more words than this is matched by arithmetic, and a shorter one as a list.
const LONGEST_LISTED_RANGE: u64 = 32;
const WORK_PER_PIECE: usize = 200;

/// A part of a word.
#[derive(Debug)]
pub(super) enum Piece {
    Text(Vec<u8>),
    /// `{a,b}`: each alternative is a word of its own.
    List(Vec<Vec<Piece>>),
    Numbers(Numbers),
}

/// What becomes of a list of plain words.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum PlainLists {
    StayLists,
    /// `*.{c,h}` becomes `*.@(c|h)`, which is one pattern and not two.
    BecomeGroups,
}

impl PlainLists {
    /// A group is the same as a list, unless it may end up inside a bracket or another group: in
    /// `+({a,b})`, one choice holds for all the repeats.
    pub(super) fn in_pattern(text: &[u8]) -> Self {
        let mut closed_until = 0;
        for (at, byte) in unescaped(text, 0) {
            if byte == b'[' && at >= closed_until {
                closed_until = closed_bracket(text, at).unwrap_or(usize::MAX);
            }
            if byte == b'(' || (at < closed_until && b"{,}/".contains(&byte)) {
                return Self::StayLists;
            }
        }
        Self::BecomeGroups
    }
}

/// The offset of the `]` for the `[` at `open`, unless more text could change which one that is.
pub(super) fn closed_bracket(text: &[u8], open: usize) -> Option<usize> {
    let is_whole_class = |after: &[u8]| {
        let name_length =
            after.iter().skip(1).take_while(|byte| byte.is_ascii_alphabetic()).count();
        name_length > 0 && after.starts_with(b":") && after[1 + name_length..].starts_with(b":]")
    };
    bracket_end(text, open)
        .filter(|&end| text[open + 1..end].split(|&byte| byte == b'[').skip(1).all(is_whole_class))
}

/// Reads `text`, in which lists may nest `depth` deep.
pub(super) fn parse(
    mut text: &[u8],
    depth: usize,
    plain_lists: PlainLists,
    work: &mut Work,
) -> Result<Vec<Piece>, Error> {
    let mut pieces = Vec::new();
    let mut plain = Vec::new();
    while let Some((open, ends)) = first_group(text, work)? {
        work.spend(ends.len() * WORK_PER_PIECE)?;
        let close = ends[ends.len() - 1];
        let inside = &text[open + 1..close];
        // Bash takes a nested comma for the sign of a list too, so `{a..{b,c}}` loses its braces.
        let piece = if unescaped(inside, 0).any(|(_, byte)| byte == b',') {
            let depth = depth.checked_sub(1).ok_or(Error::new(ErrorKind::TooDeep))?;
            let starts = [open].into_iter().chain(ends.iter().copied());
            let items = starts
                .zip(&ends)
                .map(|(start, &end)| parse(&text[start + 1..end], depth, plain_lists, work));
            Some(Piece::List(items.collect::<Result<_, _>>()?))
        } else {
            work.spend(inside.len() * LONGEST_LISTED_RANGE as usize)?;
            range(inside)
        };
        plain.extend_from_slice(&text[..if piece.is_some() { open } else { close + 1 }]);
        match piece {
            Some(Piece::List(words))
                if plain_lists == PlainLists::BecomeGroups
                    && words.iter().all(|word| plain_text(word).is_some()) =>
            {
                let texts = Vec::from_iter(words.iter().filter_map(|word| plain_text(word)));
                plain.extend([b"@(", &texts.join(&b'|')[..], b")"].concat());
            }
            Some(piece) => pieces.extend([Piece::Text(std::mem::take(&mut plain)), piece]),
            None => {}
        }
        text = &text[close + 1..];
    }
    plain.extend_from_slice(text);
    pieces.push(Piece::Text(plain));
    Ok(pieces)
}

/// The text of `word`, if it has nothing special in it, and cannot make a name empty, `.` or `..`.
fn plain_text(word: &[Piece]) -> Option<&[u8]> {
    let [Piece::Text(text)] = word else { return None };
    let is_plain = !text.iter().any(|byte| br"/|()*?[\".contains(byte));
    (is_plain && text.iter().any(|&byte| byte != b'.')).then_some(text)
}

/// The words that `pieces` stand for, unless there are more than `most`.
pub(super) fn words(pieces: &[Piece], most: usize) -> Option<Vec<Vec<u8>>> {
    let mut all = vec![Vec::new()];
    for piece in pieces {
        match piece {
            Piece::Text(text) => all.iter_mut().for_each(|word| word.extend_from_slice(text)),
            Piece::Numbers(_) => return None,
            Piece::List(items) => {
                let starts = std::mem::take(&mut all);
                for item in items {
                    for end in words(item, most)? {
                        all.extend(starts.iter().map(|start| [&start[..], &end].concat()));
                        (all.len() <= most).then_some(())?;
                    }
                }
            }
        }
    }
    Some(all)
}

/// The offset of the first `{` that opens a group, and those of the group's commas and its `}`.
fn first_group(text: &[u8], work: &mut Work) -> Result<Option<(usize, Vec<usize>)>, Error> {
    // A `{}` at the start is left alone, for the sake of `find -exec`.
    let from = if text.starts_with(b"{}") { 2 } else { 0 };
    for (open, _) in unescaped(text, from).filter(|&(_, byte)| byte == b'{') {
        let ends = item_ends(text, open);
        work.spend(
            ends.as_ref().and_then(|ends| ends.last()).map_or(text.len(), |&end| end) - open,
        )?;
        if let Some(ends) = ends {
            return Ok(Some((open, ends)));
        }
    }
    Ok(None)
}

/// A `}` closes only after a `,` or `..`. An earlier one is text: `{a}b,c}` is `a}b` and `c`.
fn item_ends(text: &[u8], open: usize) -> Option<Vec<usize>> {
    let mut ends = Vec::new();
    let mut depth = 0_usize;
    let mut has_dots = false;
    for (offset, byte) in unescaped(text, open + 1) {
        match byte {
            b'{' => depth += 1,
            b'}' if depth > 0 => depth -= 1,
            b'}' if has_dots || !ends.is_empty() => {
                ends.push(offset);
                return Some(ends);
            }
            b',' if depth == 0 => ends.push(offset),
            b'.' if depth == 0 => {
                has_dots |=
                    text[offset..].starts_with(b"..") && !text[offset..].starts_with(b"..}");
            }
            _ => {}
        }
    }
    None
}

/// The bytes of `text` from `from` on that no backslash quotes, with their offsets.
fn unescaped(text: &[u8], from: usize) -> impl Iterator<Item = (usize, u8)> {
    let mut is_escaped = false;
    (from..).zip(text[from..].iter().copied()).filter(move |&(_, byte)| {
        let was_escaped = is_escaped;
        is_escaped = byte == b'\\' && !was_escaped;
        !was_escaped
    })
}

/// Reads `1..9`, `01..10..3` or `a..z`.
fn range(inside: &[u8]) -> Option<Piece> {
    let fields: Vec<_> = std::str::from_utf8(inside).ok()?.splitn(3, "..").collect();
    let (from, to, step) = match fields[..] {
        [from, to] => (from, to, 1),
        [from, to, step] => (from, to, step.parse().ok()?),
        _ => return None,
    };
    let list = |words: &mut dyn Iterator<Item = Vec<u8>>| {
        Piece::List(words.map(|word| vec![Piece::Text(word)]).collect())
    };
    let letter = |text: &str| match *text.as_bytes() {
        [letter] if letter.is_ascii_alphabetic() => Some(i64::from(letter)),
        _ => None,
    };
    if let Some((first, end)) = letter(from).zip(letter(to)) {
        let codes = Numbers::new(first, end, step, 0).values();
        return Some(list(&mut codes.map(|code| escape([code as u8]))));
    }
    let is_padded = |text: &str| {
        text.strip_prefix('-')
            .unwrap_or(text)
            .strip_prefix('0')
            .is_some_and(|rest| !rest.is_empty())
    };
    let width = if is_padded(from) || is_padded(to) { from.len().max(to.len()) } else { 0 };
    let numbers = Numbers::new(from.parse().ok()?, to.parse().ok()?, step, width);
    let is_short = numbers.count() <= LONGEST_LISTED_RANGE;
    Some(if is_short { list(&mut numbers.words()) } else { Piece::Numbers(numbers) })
}
