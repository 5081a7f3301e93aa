//! Text to tokens. Operands and operators are read apart, because `--` depends on its place:
//! in `1--1` it is two signs, and in `1- --x` it changes `x`.

use shword_word::{Encoding, Error, Result, Span, is_name_byte, is_name_start};

use crate::operator::{Binary, Logical, Unary};
use crate::source::{Place, Problem, error};
use crate::{literal, subscript};

/// A token where an operand is due.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Prefix {
    Number(i64),
    Variable(Place),
    /// `++x` or `--x`.
    Increment(i8, Place),
    Unary(Unary),
    Open,
}

/// A token that changes the variable before it.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Change {
    Increment(i8),
    Assign,
    Update(Binary),
}

/// A token after an operand.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Infix {
    Binary(Binary),
    Logical(Logical),
    Question,
    Colon,
    End,
}

pub(crate) struct Lexer<'t> {
    text: &'t [u8],
    /// Where the latest token starts.
    start: usize,
    /// Where it ends.
    end: usize,
}

impl<'t> Lexer<'t> {
    #[inline]
    pub(crate) fn new(text: &'t [u8]) -> Self {
        Self { text, start: 0, end: 0 }
    }

    /// The place of the latest token.
    #[inline]
    pub(crate) fn span(&self) -> Span {
        Span::new(self.start, self.end)
    }

    pub(crate) fn error(&self, problem: Problem, span: Span) -> Error {
        error(self.text, problem, span)
    }

    /// Starts a token after any blanks, and gives the text from there on.
    #[inline]
    pub(crate) fn rest(&mut self) -> &'t [u8] {
        let rest = skip_blanks(&self.text[self.end..]);
        self.start = self.text.len() - rest.len();
        self.end = self.start;
        rest
    }

    #[inline(always)]
    pub(crate) fn prefix(&mut self) -> Result<Prefix> {
        let rest = self.rest();
        let token = match rest {
            [b'0'..=b'9', ..] => return self.number(rest).map(Prefix::Number),
            [first, ..] if is_name_start(*first) => return self.place(rest).map(Prefix::Variable),
            [sign @ (b'+' | b'-'), ..] if increments_a_name(rest) => {
                self.end += 2;
                let name = self.rest();
                return Ok(Prefix::Increment(amount(*sign), self.place(name)?));
            }
            [b'(', ..] => Prefix::Open,
            [b'+', ..] => Prefix::Unary(Unary::Plus),
            [b'-', ..] => Prefix::Unary(Unary::Minus),
            [b'!', ..] => Prefix::Unary(Unary::Not),
            [b'~', ..] => Prefix::Unary(Unary::Complement),
            _ => return Err(self.unexpected(Problem::OperandExpected)),
        };
        self.end += 1;
        Ok(token)
    }

    /// Takes the next token if it is one that changes a variable.
    #[inline(always)]
    pub(crate) fn change(&mut self) -> Option<Change> {
        let (change, length) = change(self.rest())?;
        self.end += length;
        Some(change)
    }

    /// Takes the next token if it is `)`.
    #[inline(always)]
    pub(crate) fn close(&mut self) -> bool {
        let is_close = self.rest().starts_with(b")");
        self.end += usize::from(is_close);
        is_close
    }

    #[inline(always)]
    pub(crate) fn infix(&mut self) -> Result<Infix> {
        let rest = self.rest();
        let Some((token, length)) = infix(rest) else {
            return Err(self.unexpected(Problem::OperatorExpected));
        };
        self.end += length;
        Ok(token)
    }

    #[inline]
    fn number(&mut self, rest: &[u8]) -> Result<i64> {
        let token = literal::token(rest);
        self.end += token.len();
        literal::plain_decimal(token)
            .map_or_else(|| literal::parse(token), Ok)
            .map_err(|problem| self.error(problem, self.span()))
    }

    #[inline(always)]
    fn place(&mut self, rest: &[u8]) -> Result<Place> {
        let length = rest.iter().take_while(|&&byte| is_name_byte(byte)).count();
        self.end += length;
        let name_end = self.end;
        if let brackets @ [b'[', ..] = &rest[length..] {
            self.end += subscript::length(brackets)
                .ok_or_else(|| self.error(Problem::OpenSubscript, self.span()))?;
        }
        Ok(Place { start: self.start, name_end, end: self.end })
    }

    /// The error for the token that starts here: `usual`, unless there is more to say.
    #[cold]
    fn unexpected(&self, usual: Problem) -> Error {
        let rest = &self.text[self.start..];
        let (problem, length) = match (rest, infix(rest), change(rest)) {
            (_, Some((_, length)), _) => (usual, length),
            (_, _, Some((Change::Increment(_), length))) => (usual, length),
            (_, _, Some((_, length))) => (Problem::NotAVariable, length),
            ([b'(' | b')' | b'!' | b'~', ..], ..) => (usual, 1),
            ([first, ..], ..) if is_name_byte(*first) => (usual, literal::token(rest).len()),
            _ => (Problem::UnknownCharacter, Encoding::Utf8.char_len(rest)),
        };
        self.error(problem, Span::new(self.start, self.start + length))
    }
}

#[inline]
fn skip_blanks(mut text: &[u8]) -> &[u8] {
    while let [b' ' | b'\t' | b'\n', rest @ ..] = text {
        text = rest;
    }
    text
}

#[inline]
fn amount(sign: u8) -> i8 {
    if sign == b'+' { 1 } else { -1 }
}

/// Whether `text`, which starts with a sign, starts with `++name` or `--name`.
#[inline]
fn increments_a_name(text: &[u8]) -> bool {
    matches!(text, [first, second, rest @ ..]
        if first == second && skip_blanks(rest).first().is_some_and(|&byte| is_name_start(byte)))
}

#[inline(always)]
fn change(text: &[u8]) -> Option<(Change, usize)> {
    Some(match text {
        [b'=', b'=', ..] => return None,
        [b'=', ..] => (Change::Assign, 1),
        [b'+', b'+', ..] => (Change::Increment(1), 2),
        [b'-', b'-', ..] => (Change::Increment(-1), 2),
        [b'+', b'=', ..] => (Change::Update(Binary::Add), 2),
        [b'-', b'=', ..] => (Change::Update(Binary::Subtract), 2),
        [b'*', b'=', ..] => (Change::Update(Binary::Multiply), 2),
        [b'/', b'=', ..] => (Change::Update(Binary::Divide), 2),
        [b'%', b'=', ..] => (Change::Update(Binary::Remainder), 2),
        [b'&', b'=', ..] => (Change::Update(Binary::BitAnd), 2),
        [b'^', b'=', ..] => (Change::Update(Binary::BitXor), 2),
        [b'|', b'=', ..] => (Change::Update(Binary::BitOr), 2),
        [b'<', b'<', b'=', ..] => (Change::Update(Binary::ShiftLeft), 3),
        [b'>', b'>', b'=', ..] => (Change::Update(Binary::ShiftRight), 3),
        _ => return None,
    })
}

#[inline(always)]
fn infix(text: &[u8]) -> Option<(Infix, usize)> {
    let (operator, length) = match text {
        [] => return Some((Infix::End, 0)),
        [b'?', ..] => return Some((Infix::Question, 1)),
        [b':', ..] => return Some((Infix::Colon, 1)),
        [b'&', b'&', ..] => return Some((Infix::Logical(Logical::And), 2)),
        [b'|', b'|', ..] => return Some((Infix::Logical(Logical::Or), 2)),
        [b'+' | b'-' | b'*' | b'/' | b'%' | b'&' | b'^' | b'|', b'=', ..] => return None,
        [b'<', b'<', b'=', ..] | [b'>', b'>', b'=', ..] => return None,
        [b'+' | b'-', ..] if increments_a_name(text) => return None,
        [b'*', b'*', ..] => (Binary::Power, 2),
        [b'<', b'<', ..] => (Binary::ShiftLeft, 2),
        [b'>', b'>', ..] => (Binary::ShiftRight, 2),
        [b'<', b'=', ..] => (Binary::LessOrEqual, 2),
        [b'>', b'=', ..] => (Binary::GreaterOrEqual, 2),
        [b'=', b'=', ..] => (Binary::Equal, 2),
        [b'!', b'=', ..] => (Binary::NotEqual, 2),
        [b'<', ..] => (Binary::Less, 1),
        [b'>', ..] => (Binary::Greater, 1),
        [b'+', ..] => (Binary::Add, 1),
        [b'-', ..] => (Binary::Subtract, 1),
        [b'*', ..] => (Binary::Multiply, 1),
        [b'/', ..] => (Binary::Divide, 1),
        [b'%', ..] => (Binary::Remainder, 1),
        [b'&', ..] => (Binary::BitAnd, 1),
        [b'^', ..] => (Binary::BitXor, 1),
        [b'|', ..] => (Binary::BitOr, 1),
        [b',', ..] => (Binary::Comma, 1),
        _ => return None,
    };
    Some((Infix::Binary(operator), length))
}
