//! The rarer things that follow `$` or `${`: special parameters, numbers, and lists of names.

use nom::branch::alt;
use nom::bytes::complete::is_not;
use nom::character::complete::{char, digit1};
use nom::combinator::{not, peek, recognize, value, verify};
use nom::multi::many0_count;
use nom::number::complete::u8 as byte;
use nom::sequence::{preceded, terminated};
use nom::{IResult, Parser};
use shword_word::ast::{Join, Name};
use shword_word::name_len;

pub(super) type Parsed<'a, T> = IResult<&'a [u8], T, ()>;

#[inline]
fn variable(input: &[u8]) -> Parsed<'_, Name<'_>> {
    match input.split_at(name_len(input)) {
        ([], _) => Err(nom::Err::Error(())),
        (name, rest) => Ok((rest, Name::Variable(String::from_utf8_lossy(name)))),
    }
}

fn join(input: &[u8]) -> Parsed<'_, Join> {
    alt((value(Join::At, char('@')), value(Join::Star, char('*')))).parse(input)
}

fn special(input: &[u8]) -> Parsed<'_, Name<'_>> {
    alt((
        join.map(Name::Args),
        value(Name::ArgCount, char('#')),
        value(Name::LastStatus, char('?')),
        value(Name::ShellPid, char('$')),
        value(Name::BackgroundPid, char('!')),
        value(Name::Flags, char('-')),
    ))
    .parse(input)
}

fn positional<'a>(digits: &[u8]) -> Name<'a> {
    let add = |n: usize, digit: &u8| n.saturating_mul(10).saturating_add(usize::from(digit - b'0'));
    Name::Positional(digits.iter().fold(0, add))
}

/// The special parameter or the number after a `$` with no braces, where a number has one digit.
pub(super) fn bare_special(input: &[u8]) -> Parsed<'_, Name<'_>> {
    let digit = verify(byte, u8::is_ascii_digit).map(|digit| positional(&[digit]));
    alt((digit, special)).parse(input)
}

/// The name inside braces.
#[inline]
pub(super) fn braced_name(input: &[u8]) -> Parsed<'_, Name<'_>> {
    alt((variable, digit1.map(positional), special)).parse(input)
}

/// `!prefix*` or `!prefix@`, up to the `}`. The prefix need only begin like a name.
pub(super) fn name_listing(input: &[u8]) -> Parsed<'_, (Name<'_>, Join)> {
    let end = || terminated(join, peek(char('}')));
    let inner = preceded(not(end()), verify(byte, |byte| !b"#%^,~:-=?+/@}".contains(byte)));
    let subscript = recognize((char('['), is_not("[]"), char(']')));
    let prefix = recognize((variable, many0_count(alt((subscript, recognize(inner))))))
        .map(|prefix| Name::Variable(String::from_utf8_lossy(prefix)));
    preceded(char('!'), (prefix, end())).parse(input)
}

/// `[@]` or `[*]`.
pub(super) fn all_elements(input: &[u8]) -> Parsed<'_, Join> {
    preceded(char('['), terminated(join, char(']'))).parse(input)
}
