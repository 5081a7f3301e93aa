//! Operators and reserved words.

use shword_word::{Limit, Result};

use super::{Closer, Reader};
use crate::scan::Construct;
use crate::script::{ClauseEnd, Connector, Pipe, RedirectionOperator};

const WORK_PER_TOKEN: usize = 20;

/// The length of `function`, the longest reserved word.
const LONGEST_KEYWORD: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token {
    End,
    Newline,
    Word,
    Semicolon,
    Ampersand,
    Open,
    Close,
    Connector(Connector),
    Pipe(Pipe),
    ClauseEnd(ClauseEnd),
    Redirection(RedirectionOperator),
}

/// The token that `bytes` begin with, and its length if it is not a word.
fn token_of(bytes: &[u8]) -> (Token, usize) {
    use RedirectionOperator as To;
    let redirection = |operator: To| (Token::Redirection(operator), operator.text().len());
    match bytes {
        [] => (Token::End, 0),
        [b'\n', ..] => (Token::Newline, 1),
        [b'(', ..] => (Token::Open, 1),
        [b')', ..] => (Token::Close, 1),
        [b';', b';', b'&', ..] => (Token::ClauseEnd(ClauseEnd::KeepMatching), 3),
        [b';', b';', ..] => (Token::ClauseEnd(ClauseEnd::Stop), 2),
        [b';', b'&', ..] => (Token::ClauseEnd(ClauseEnd::FallThrough), 2),
        [b';', ..] => (Token::Semicolon, 1),
        [b'|', b'|', ..] => (Token::Connector(Connector::Or), 2),
        [b'|', b'&', ..] => (Token::Pipe(Pipe::OutputAndErrors), 2),
        [b'|', ..] => (Token::Pipe(Pipe::Output), 1),
        [b'&', b'&', ..] => (Token::Connector(Connector::And), 2),
        [b'&', b'>', b'>', ..] => redirection(To::AppendBoth),
        [b'&', b'>', ..] => redirection(To::WriteBoth),
        [b'&', ..] => (Token::Ampersand, 1),
        [b'<', b'<', b'<', ..] => redirection(To::HereString),
        [b'<', b'<', b'-', ..] => redirection(To::IndentedHereDoc),
        [b'<', b'<', ..] => redirection(To::HereDoc),
        [b'<', b'&', ..] => redirection(To::CopyInput),
        [b'<', b'>', ..] => redirection(To::ReadWrite),
        [b'<', ..] => redirection(To::Read),
        [b'>', b'>', ..] => redirection(To::Append),
        [b'>', b'&', ..] => redirection(To::CopyOutput),
        [b'>', b'|', ..] => redirection(To::Clobber),
        [b'>', ..] => redirection(To::Write),
        _ => (Token::Word, 0),
    }
}

/// Whether `word` ends a list, where a command could have begun.
pub(super) fn is_closing_keyword(word: &[u8]) -> bool {
    matches!(word, b"then" | b"elif" | b"else" | b"fi" | b"do" | b"done" | b"esac" | b"}")
}

/// Whether `word` is a reserved word where a command begins.
pub(super) fn is_keyword(word: &[u8]) -> bool {
    is_closing_keyword(word)
        || matches!(word, b"if" | b"case" | b"for" | b"select" | b"while" | b"until" | b"in")
        || matches!(word, b"function" | b"coproc" | b"time" | b"!" | b"{" | b"[[" | b"]]")
}

/// A short word with no quotes, which may be a reserved word.
#[derive(Clone, Copy, Default)]
pub(super) struct Keyword {
    bytes: [u8; LONGEST_KEYWORD],
    len: usize,
    pub(super) end: usize,
}

impl Keyword {
    pub(super) fn text(&self) -> &[u8] {
        &self.bytes[..self.len]
    }
}

impl Reader<'_, '_, '_> {
    /// `at`, or the offset after the line continuations there. Bash drops them before it looks
    /// for tokens, so even `&&` or `if` can be cut in two by one.
    #[inline]
    pub(super) fn past_continuations(&self, mut at: usize) -> usize {
        while self.text.get(at..at + 2) == Some(b"\\\n") {
            at += 2;
        }
        at
    }

    /// Ends the current token at `end`, and finds the next one.
    pub(super) fn move_to(&mut self, end: usize) -> Result<()> {
        if !self.scanner.edits.is_empty() {
            self.scanner.edits.clear();
        }
        let start = self.scanner.skip_blanks_in_line(end);
        let (token, len) = match self.text[start..] {
            [b'<' | b'>', b'(', ..] => (Token::Word, 0),
            [b';' | b'|' | b'&' | b'<' | b'>', ..] => self.operator_at(start),
            [] | [b'\n' | b'(' | b')', ..] => token_of(&self.text[start..]),
            _ => (Token::Word, 0),
        };
        if start > end && matches!(token, Token::Newline | Token::End) {
            self.scanner.report(Construct::Comment, end + 1..start);
        }
        self.previous_end = end;
        self.token = token;
        self.place = start..start + len;
        self.scanner.budget.spend(Limit::Work, WORK_PER_TOKEN + start - end)
    }

    fn operator_at(&self, start: usize) -> (Token, usize) {
        let second = self.past_continuations(start + 1);
        let places = [start, second, self.past_continuations(second + 1)];
        let (token, len) = token_of(&places.map(|at| self.text.get(at).copied().unwrap_or(b' ')));
        (token, places[len - 1] + 1 - start)
    }

    /// Consumes the next token, which is not a word.
    pub(super) fn advance(&mut self) -> Result<()> {
        let mut end = self.place.end;
        if self.token == Token::Newline {
            end = self.read_here_docs(end)?;
        }
        self.move_to(end)
    }

    /// Consumes the next token if it is `token`.
    #[inline]
    pub(super) fn take(&mut self, token: Token) -> Result<bool> {
        if self.token != token {
            return Ok(false);
        }
        self.advance().map(|()| true)
    }

    #[inline]
    pub(super) fn skip_newlines(&mut self) -> Result<()> {
        while self.take(Token::Newline)? {}
        Ok(())
    }

    /// The next word, if it could be a reserved word. Otherwise its text is empty.
    pub(super) fn keyword(&self) -> Keyword {
        let mut keyword = Keyword { end: self.place.start, ..Keyword::default() };
        // No reserved word or operator of `[[` has a capital, a `$`, a quote or a `/` at its start.
        let may_be_reserved = |byte: u8| byte.is_ascii_lowercase() || b"!-=[]{}".contains(&byte);
        if self.token != Token::Word || !may_be_reserved(self.text[self.place.start]) {
            return keyword;
        }
        let letters = self.text[keyword.end..].iter().take_while(|it| it.is_ascii_lowercase());
        for (slot, &letter) in keyword.bytes.iter_mut().zip(letters) {
            *slot = letter;
            keyword.len += 1;
        }
        keyword.end += keyword.len;
        loop {
            let at = self.past_continuations(keyword.end);
            match self.text[at..] {
                [b'<' | b'>', b'(', ..] => break,
                [b'(', ..] if self.scanner.opens_group(keyword.text()) => break,
                []
                | [b' ' | b'\t' | b'\n' | b';' | b'&' | b'|' | b'<' | b'>', ..]
                | [b'(' | b')', ..] => return keyword,
                _ if keyword.len == LONGEST_KEYWORD => break,
                [byte, ..] => keyword.bytes[keyword.len] = byte,
            }
            keyword.len += 1;
            keyword.end = at + 1;
            // The word around `${ ls; }` goes on right after the `}`.
            if self.closer == Closer::Brace && keyword.text() == b"}" {
                return keyword;
            }
        }
        Keyword::default()
    }

    /// Consumes the next word if it is `word`, with no quotes.
    #[inline]
    pub(super) fn take_keyword(&mut self, word: &str) -> Result<bool> {
        if self.text.get(self.place.start) != word.as_bytes().first() {
            return Ok(false);
        }
        match self.keyword() {
            keyword if keyword.text() == word.as_bytes() => self.move_to(keyword.end)?,
            _ => return Ok(false),
        }
        Ok(true)
    }
}
