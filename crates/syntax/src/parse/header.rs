//! The grammar of what stands between `$` or `${` and the operand.

use std::borrow::Cow;

use nom::branch::alt;
use nom::bytes::complete::{is_not, take_while1};
use nom::character::complete::{char, digit1};
use nom::combinator::{map_opt, not, opt, peek, recognize, value, verify};
use nom::multi::many0_count;
use nom::number::complete::u8 as byte;
use nom::sequence::{preceded, terminated};
use nom::{IResult, Parser};
use shword_word::ast::{Case, Condition, End, Extent, Join, Missing, Name, Occurrence, Reach};
use shword_word::{is_name_byte, is_name_start};

pub(super) type Parsed<'a, T> = IResult<&'a [u8], T, ()>;

/// An operator without its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sign {
    Test(Condition, Missing),
    Slice,
    Trim(End, Extent),
    Replace(Occurrence),
    Case(Case, Reach),
    Transform,
}

#[inline]
fn variable(input: &[u8]) -> Parsed<'_, Name<'_>> {
    let word = verify(take_while1(is_name_byte), |word: &[u8]| is_name_start(word[0]));
    map_opt(word, |word| Some(Name::Variable(Cow::Borrowed(std::str::from_utf8(word).ok()?))))
        .parse(input)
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

/// The name after a `$` with no braces, where a number has one digit.
#[inline]
pub(super) fn bare_name(input: &[u8]) -> Parsed<'_, Name<'_>> {
    let digit = verify(byte, u8::is_ascii_digit).map(|digit| positional(&[digit]));
    alt((variable, digit, special)).parse(input)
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

fn condition(input: &[u8]) -> Parsed<'_, Condition> {
    alt((
        value(Condition::Default, char('-')),
        value(Condition::Assign, char('=')),
        value(Condition::Require, char('?')),
        value(Condition::Alternative, char('+')),
    ))
    .parse(input)
}

/// The sign `c` as `single`, or twice as `double`.
fn repeatable<'a, T: Copy>(
    c: char,
    single: T,
    double: T,
) -> impl Parser<&'a [u8], Output = T, Error = ()> {
    preceded(char(c), opt(char(c))).map(move |again| if again.is_some() { double } else { single })
}

#[inline]
pub(super) fn sign(input: &[u8]) -> Parsed<'_, Sign> {
    let trim =
        |c, end| repeatable(c, Extent::Shortest, Extent::Longest).map(move |e| Sign::Trim(end, e));
    let case = |c, case| repeatable(c, Reach::First, Reach::All).map(move |r| Sign::Case(case, r));
    alt((
        preceded(char(':'), condition).map(|test| Sign::Test(test, Missing::UnsetOrEmpty)),
        condition.map(|test| Sign::Test(test, Missing::Unset)),
        value(Sign::Slice, terminated(char(':'), not(char('}')))),
        trim('#', End::Prefix),
        trim('%', End::Suffix),
        repeatable('/', Occurrence::First, Occurrence::Every).map(Sign::Replace),
        case('^', Case::Upper),
        case(',', Case::Lower),
        case('~', Case::Toggle),
        value(Sign::Transform, char('@')),
    ))
    .parse(input)
}
