//! The tokenizer: cuts text into runs of plain text, quotes, and the commonest forms of `$`.
//!
//! It allocates nothing and never fails. The parser builds its tree from these tokens, and the
//! pipeline's short path expands them as they come. What needs more than a token, such as `$(…)` or
//! a subscript, comes as [`Token::Special`].
//!
//! ```
//! use shword_syntax::token::{Region, Token, Tokens};
//!
//! let mut tokens = Tokens::new(b"v$n'*'");
//! assert_eq!(tokens.next(Region::Argument), Token::Text(b"v"));
//! assert!(matches!(tokens.next(Region::Argument), Token::Variable("n", _)));
//! assert_eq!(tokens.next(Region::Argument), Token::SingleQuoted(b"*"));
//! assert_eq!(tokens.next(Region::Argument), Token::End);
//! ```

mod region;
mod sign;

use std::ops::Range;

use shword_word::ast::Access;
use shword_word::{Naming, is_name_byte, is_name_start, name_len};

use crate::bytes::{ByteSet, find_any};
pub use region::Region;
pub use sign::Sign;

/// One part of a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Token<'a> {
    /// Plain text, which is not empty. More of it may follow.
    Text(&'a [u8]),
    /// The ASCII character that a backslash quotes.
    Escaped(&'a [u8]),
    /// What is inside `'…'`.
    SingleQuoted(&'a [u8]),
    /// A backslash and a newline, which join two lines.
    Continuation,
    /// `$$` in a config value, which stands for one `$`.
    DoubledDollar,
    /// `$name` or `${name}`.
    Variable(&'a str, Access),
    /// `${name` and an operator. Its operands and its `}` come next.
    Operation(&'a str, Sign),
    /// One byte that ends the region, or that begins something longer than a token.
    Special(u8),
    /// The end of the text.
    End,
}

/// A place in some text, from which tokens are taken.
#[derive(Clone, Copy, Debug)]
pub struct Tokens<'a> {
    text: &'a [u8],
    /// The same text if it is known to be UTF-8, so that names need no check. Otherwise empty.
    checked: &'a str,
    offset: usize,
    /// Where the word or the operand began, since a `~` is special there.
    word_start: usize,
}

impl<'a> Tokens<'a> {
    /// The start of `text`.
    #[inline]
    pub fn new(text: &'a [u8]) -> Self {
        Self::at(text, 0)
    }

    /// The start of `text`. Its tokens are the same as with [`new`](Self::new), and a little cheaper.
    #[inline]
    pub fn of_str(text: &'a str) -> Self {
        Self { checked: text, ..Self::new(text.as_bytes()) }
    }

    /// The start of a word or an operand that begins at `offset`.
    #[inline]
    pub(crate) fn at(text: &'a [u8], offset: usize) -> Self {
        Self { text, checked: "", offset, word_start: offset }
    }

    /// All of the text.
    #[inline]
    pub fn text(&self) -> &'a [u8] {
        self.text
    }

    /// The offset of the next token.
    #[inline]
    pub fn offset(&self) -> usize {
        self.offset
    }

    /// Goes on at `offset`, after something that the parser has read itself.
    #[inline]
    pub(crate) fn seek(&mut self, offset: usize) {
        self.offset = offset;
    }

    /// The text from `start` up to the next token.
    #[inline]
    pub fn since(&self, start: usize) -> &'a [u8] {
        self.text.get(start..self.offset).unwrap_or_default()
    }

    #[inline(always)]
    fn rest(&self) -> &'a [u8] {
        self.text.get(self.offset..).unwrap_or_default()
    }

    /// Takes the next token, as it is in `region`.
    #[inline(always)]
    pub fn next(&mut self, region: Region) -> Token<'a> {
        match self.plain(region) {
            [] => self.after_plain(region),
            text => Token::Text(text),
        }
    }

    /// Takes the plain text that is next, which may be none. After it, [`next`](Self::next) would
    /// give a token that begins with a byte that is special in `region`.
    #[inline(always)]
    pub fn plain(&mut self, region: Region) -> &'a [u8] {
        let start = self.offset;
        self.offset = region.plain_end(self.text, start);
        self.since(start)
    }

    /// Like [`next`](Self::next), directly after [`plain`](Self::plain): it does not search again.
    #[inline(always)]
    pub fn after_plain(&mut self, region: Region) -> Token<'a> {
        let (token, length) = self.special(self.rest(), region);
        self.offset += length;
        token
    }

    #[inline(always)]
    fn special(&self, rest: &'a [u8], region: Region) -> (Token<'a>, usize) {
        let Some(&first) = rest.first() else { return (Token::End, 0) };
        let is_plain = match first {
            b'$' => return self.dollar(rest, region),
            b'\\' => return backslash(rest, region),
            b'\'' if region.has_single_quotes() => return self.single_quoted(),
            // Only a `~` that starts a word, a value or an item of `PATH` can name a directory.
            b'~' => {
                !region.is_plain_operand()
                    && self.offset > self.word_start
                    && !matches!(self.text[self.offset - 1], b'=' | b':' | b'\n')
            }
            b'<' | b'>' => region == Region::Unquoted && !matches!(rest.get(1), Some(b'(' | b'\\')),
            _ => false,
        };
        (if is_plain { Token::Text(&rest[..1]) } else { Token::Special(first) }, 1)
    }

    #[inline(always)]
    fn dollar(&self, rest: &'a [u8], region: Region) -> (Token<'a>, usize) {
        let is_braced = rest.get(1) == Some(&b'{');
        let start = 1 + usize::from(is_braced);
        let end = start + name_len(&rest[start..]);
        if end == start {
            return nameless_dollar(rest, region);
        }
        let name = match self.checked.get(self.offset + start..self.offset + end) {
            Some(name) => name,
            None => std::str::from_utf8(&rest[start..end]).unwrap_or_default(),
        };
        if is_braced { braced(name, rest) } else { (Token::Variable(name, Access::Bare), end) }
    }

    #[inline(always)]
    fn single_quoted(&self) -> (Token<'a>, usize) {
        let start = self.offset + 1;
        match find_any(self.text, start, *b"'") {
            end if end < self.text.len() => {
                (Token::SingleQuoted(&self.text[start..end]), end + 1 - self.offset)
            }
            _ => (Token::Special(b'\''), 1),
        }
    }

    /// Takes the blank that ends an argument, and tells whether that or the end of the text is next.
    #[inline(always)]
    pub fn end_argument(&mut self) -> bool {
        let is_blank = self.rest().first().map(|&byte| Region::Argument.ends_at(byte));
        self.offset += usize::from(is_blank == Some(true));
        is_blank.unwrap_or(true)
    }

    /// Whether a [`Token::Continuation`] is next.
    #[inline(always)]
    pub fn is_at_continuation(&self) -> bool {
        self.rest().starts_with(b"\\\n")
    }

    /// Passes the blanks and comments before an argument, and tells whether one follows.
    #[inline(always)]
    pub fn begin_argument(&mut self) -> bool {
        loop {
            match self.rest() {
                [b' ' | b'\t' | b'\n', ..] => self.offset += 1,
                [b'\\', b'\n', ..] => self.offset += 2,
                [b'#', ..] => self.offset = find_any(self.text, self.offset, *b"\n"),
                rest => {
                    self.word_start = self.offset;
                    return !rest.is_empty();
                }
            }
        }
    }

    /// At the start of a word or an operand in `region`, takes a `~` that stands for `$HOME`: one
    /// that a `/` or the end follows. `None` if there is a `~` that may stand for something else.
    #[inline(always)]
    pub fn take_home(&mut self, region: Region) -> Option<bool> {
        self.word_start = self.offset;
        let [b'~', after @ ..] = self.rest() else { return Some(false) };
        let is_home = after.first().is_none_or(|&next| next == b'/' || region.ends_at(next));
        self.offset += 1;
        is_home.then_some(true)
    }

    /// At the start of a config value or of a default in it, takes a `~` or `~user` that may name a
    /// directory, and gives the user. In `~5 minutes` there is none.
    pub fn take_value_tilde(&mut self, region: Region) -> Option<&'a [u8]> {
        let after = self.rest().strip_prefix(b"~")?;
        let is_in_user_name = |byte: &&u8| is_name_byte(**byte) || b".-+@".contains(byte);
        let (user, rest) = after.split_at(after.iter().take_while(is_in_user_name).count());
        let is_end = |&next: &u8| region.ends_at(next) || std::path::is_separator(next.into());
        rest.first().is_none_or(is_end).then_some(())?;
        self.offset += 1 + user.len();
        Some(user)
    }

    /// Just after a `$`, takes the `((…))` that follows if nothing in it is expanded, quoted or
    /// subscripted, and gives the expression.
    pub fn take_plain_arithmetic(&mut self) -> Option<&'a [u8]> {
        const STOPS: ByteSet = ByteSet::new(b"$`\\\"'[()");
        let inside = self.rest().strip_prefix(b"((")?;
        let mut length = 0;
        let mut open = 0_usize;
        loop {
            length = STOPS.find(inside, length);
            match inside[length..] {
                [b')', b')', ..] if open == 0 => break,
                [b')', ..] => open = open.checked_sub(1)?,
                [b'(', ..] => open += 1,
                _ => return None,
            }
            length += 1;
        }
        self.offset += length + "(())".len();
        Some(&inside[..length])
    }
}

/// Whether `word` has no quote, expansion, tilde or wildcard, and so stands for itself once its
/// braces have expanded.
#[inline]
pub fn is_plain(word: &[u8]) -> bool {
    const SPECIAL: ByteSet = ByteSet::new(b"$`'\"\\~*?[(");
    SPECIAL.find(word, 0) == word.len()
}

/// The token that `text`, which begins with `${` and `name`, begins with.
#[inline(always)]
fn braced<'a>(name: &'a str, text: &[u8]) -> (Token<'a>, usize) {
    let end = "${".len() + name.len();
    match text.get(end) {
        Some(b'}') => (Token::Variable(name, Access::Braced), end + 1),
        _ => match Sign::read(&text[end..]) {
            Some((sign, length)) => (Token::Operation(name, sign), end + length),
            None => (Token::Special(b'$'), 1),
        },
    }
}

/// What `token`, which is at `place` in a config value, is under the caller's `naming`.
///
/// Outside other references a foreign `${` is plain text, since `${env:a b}` need not be well
/// formed. Inside one it is parsed, so that its `}` does not end the outer one.
pub(crate) fn renamed<'a>(
    text: &'a [u8],
    (token, place): (Token<'a>, Range<usize>),
    region: Region,
    naming: Option<&Naming>,
) -> (Token<'a>, Range<usize>) {
    let reference = &text[place.start..];
    let (Some(naming), [b'$', b'{', inside @ ..]) = (naming, reference) else {
        return (token, place);
    };
    let has_prefix = matches!(inside, [b'#' | b'!', ..]);
    let name = &inside[usize::from(has_prefix)..];
    let name = std::str::from_utf8(&name[..naming.braced_name_len(name)]).unwrap_or_default();
    let (token, length) = match name {
        "" => return (token, place),
        _ if region == Region::Value && naming.is_foreign(name) => (Token::Text(b"$"), 1),
        _ if has_prefix => return (token, place),
        _ => braced(name, reference),
    };
    (token, place.start..place.start + length)
}

/// A `$` that no name follows directly: `$1`, `$(`, `${#x}`, or one that is plain text.
fn nameless_dollar(text: &[u8], region: Region) -> (Token<'_>, usize) {
    let is_special = match text[1..] {
        [b'$', ..] if region.is_in_value() => return (Token::DoubledDollar, 2),
        [b'\'' | b'"', ..] => region.has_single_quotes() || region.is_plain_operand(),
        [b'{', b'#' | b'!', first, ..] if is_name_start(first) => true,
        _ if region.is_in_value() => false,
        [next, ..] => next.is_ascii_digit() || b"{([@*#?$!-\\".contains(&next),
        [] => false,
    };
    (if is_special { Token::Special(b'$') } else { Token::Text(&text[..1]) }, 1)
}

#[inline(always)]
fn backslash(text: &[u8], region: Region) -> (Token<'_>, usize) {
    match text.get(1) {
        Some(b'\n') => (Token::Continuation, 2),
        Some(&byte @ ..0x80) if region.escapes(byte) => (Token::Escaped(&text[1..2]), 2),
        // A backslash that stays still keeps the byte after it from being special.
        Some(..0x80) => (Token::Text(&text[..2]), 2),
        // Only the locale tells how long any other character is.
        _ => (Token::Special(b'\\'), 1),
    }
}
