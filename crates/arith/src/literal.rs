//! Numbers as they are written.

use nom::bytes::complete::{tag, tag_no_case, take_till, take_while};
use nom::combinator::value;
use nom::sequence::terminated;
use nom::{IResult, Parser, branch::alt};

use crate::source::Problem;

/// The most decimal digits that cannot overflow.
const SAFE_DIGITS: usize = 18;

/// The value of `text` if it is only a short decimal number, as most values are.
#[inline]
pub(crate) fn plain_decimal(text: &[u8]) -> Option<i64> {
    let (sign, digits) = text.strip_prefix(b"-").map_or((1, text), |digits| (-1, digits));
    if matches!(digits, [] | [b'0', _, ..]) || digits.len() > SAFE_DIGITS {
        return None;
    }
    let append =
        |sum: i64, byte: &u8| byte.is_ascii_digit().then(|| sum * 10 + (byte - b'0') as i64);
    digits.iter().try_fold(0, append).map(|magnitude| sign * magnitude)
}

/// The number at the start of `text`, with all that bash takes as part of it.
#[inline]
pub(crate) fn token(text: &[u8]) -> &[u8] {
    let is_part = |byte: u8| byte.is_ascii_alphanumeric() || matches!(byte, b'#' | b'@' | b'_');
    let taken: IResult<_, _, ()> = take_while(is_part)(text);
    taken.map_or(text, |(_, token)| token)
}

/// The value of a [`token`].
pub(crate) fn parse(token: &[u8]) -> Result<i64, Problem> {
    let mut prefix = alt((value(16, tag_no_case::<_, _, ()>("0x")), value(8, tag("0"))));
    if let Ok((digits, base)) = prefix.parse(token) {
        return in_base(digits, base);
    }
    let mut base = terminated(take_till::<_, _, ()>(|byte| byte == b'#'), tag("#"));
    let Ok((digits, base)) = base.parse(token) else { return in_base(token, 10) };
    match in_base(base, 10)? {
        2..=64 if digits.is_empty() => Err(Problem::NoDigits),
        base @ 2..=64 => in_base(digits, base as u8),
        _ => Err(Problem::BadBase),
    }
}

fn in_base(digits: &[u8], base: u8) -> Result<i64, Problem> {
    digits.iter().try_fold(0, |sum: i64, &byte| {
        let digit = match byte {
            b'0'..=b'9' => byte - b'0',
            b'a'..=b'z' => byte - b'a' + 10,
            b'A'..=b'Z' => byte - b'A' + if base <= 36 { 10 } else { 36 },
            b'@' => 62,
            b'_' => 63,
            _ => return Err(Problem::BadBase),
        };
        if digit >= base {
            return Err(Problem::BadDigit);
        }
        Ok(sum.wrapping_mul(base.into()).wrapping_add(digit.into()))
    })
}
