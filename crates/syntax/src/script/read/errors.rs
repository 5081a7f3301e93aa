//! What is said about bad syntax: the cause, its place, and a remedy.

use std::borrow::Cow;
use std::ops::Range;

use shword_word::{Error, ErrorKind, Span};

use super::Reader;
use super::token::Token;
use crate::RawWord;

fn syntax(message: impl Into<Cow<'static, str>>, help: impl Into<Cow<'static, str>>) -> Error {
    Error::new(ErrorKind::Syntax, message).with_help(help)
}

impl Reader<'_, '_, '_> {
    fn written(&self, range: &Range<usize>) -> String {
        String::from_utf8_lossy(&self.text[range.clone()]).replace("\\\n", "")
    }

    /// The next token as a message names it, and its place.
    fn next_token(&self) -> (String, Range<usize>) {
        let start = self.place.start;
        match self.token {
            Token::End => ("the end of the text".to_owned(), self.previous_end..self.previous_end),
            Token::Newline => ("the end of the line".to_owned(), start..start),
            Token::Word if self.keyword().text().is_empty() => {
                let word = self.text[start..].iter().take_while(|it| !it.is_ascii_whitespace());
                ("this word".to_owned(), start..start + word.count())
            }
            _ => {
                let place = start..self.keyword().end.max(self.place.end);
                (format!("`{}`", self.written(&place)), place)
            }
        }
    }

    /// The next token cannot stand here.
    #[cold]
    pub(super) fn unexpected(&self) -> Error {
        let (token, place) = self.next_token();
        let help = match (self.token, self.keyword().text()) {
            (Token::Open, _) if self.follows_group_sign() => {
                "turn on `extglob` for a pattern group, or write \\( for a plain ("
            }
            (Token::Open | Token::Close, _) => "put it in quotes, or write \\ before it",
            (Token::ClauseEnd(_), _) => "it ends a clause of `case`; between commands, write one ;",
            (Token::Word, b"!") => "write the ! before the whole pipeline",
            (Token::Word, _) => "check the command that it should end, or put it in quotes",
            (Token::End | Token::Newline, _) => "add the command that is missing",
            _ => "put a command before it, or remove it",
        };
        syntax(format!("{token} is not expected here"), help).at(place)
    }

    fn follows_group_sign(&self) -> bool {
        matches!(self.text[..self.place.start], [.., b'?' | b'*' | b'+' | b'@' | b'!'])
    }

    /// The next token is not what is `wanted`.
    #[cold]
    pub(super) fn expected(&self, wanted: &str) -> Error {
        if self.token == Token::Open && self.follows_group_sign() {
            return self.unexpected();
        }
        let (token, place) = self.next_token();
        syntax(format!("expected {wanted}, but found {token}"), format!("write {wanted} here"))
            .at(place)
    }

    /// The compound command at `opener` needs `closer` next.
    #[cold]
    pub(super) fn missing(&self, opener: &Range<usize>, closer: &str) -> Error {
        if let Some(newline) = self.endless_here_doc {
            let help = "put its delimiter on a line of its own, with no blanks before or after it";
            return syntax("the here-document of this line runs to the end of the text", help)
                .at(newline..newline);
        }
        let name = self.written(opener);
        let help = match closer {
            ")" | "]]" | "in" => format!("add the `{closer}`, with a blank before it"),
            _ => format!("add the `{closer}`, after a newline or a ;"),
        };
        match self.token {
            Token::End => {
                syntax(format!("this `{name}` has no `{closer}`"), help).at(opener.clone())
            }
            Token::Open => self.unexpected(),
            _ => {
                let (token, place) = self.next_token();
                syntax(format!("`{name}` needs its `{closer}` before {token}"), help).at(place)
            }
        }
    }

    #[cold]
    pub(super) fn empty_body(&self) -> Error {
        let (token, place) = self.next_token();
        syntax(format!("a command is missing before {token}"), "write : for one that does nothing")
            .at(place)
    }

    /// The text ends after the `&&`, `||` or `|` at `operator`.
    #[cold]
    pub(super) fn dangling(&self, operator: Range<usize>) -> Error {
        let message = format!("no command follows this `{}`", self.written(&operator));
        syntax(message, "add the command, or remove the operator").at(operator)
    }

    /// The next token cannot stand in the list whose `(` is at `open`.
    #[cold]
    pub(super) fn stray_in_list(&self, open: usize) -> Error {
        if self.token == Token::End {
            return syntax("this ( is never closed", "end it with )").at(open..open + 1);
        }
        if self.token == Token::Open && self.follows_group_sign() {
            return self.unexpected();
        }
        let (token, place) = self.next_token();
        let help = "put the item in quotes, or add the ) that ends the list before it";
        syntax(format!("{token} is a shell operator, inside a list"), help).at(place)
    }
}

#[cold]
pub(super) fn taken_for_descriptor(word: &RawWord<'_>) -> Error {
    syntax("this is read as the descriptor of a redirection", "put a blank after it")
        .at(word.span())
}

#[cold]
pub(super) fn word_after_compound(word: Span) -> Error {
    syntax("this follows the end of a command", "put a ; or a newline before it").at(word)
}

#[cold]
pub(super) fn no_function_body(header: Span) -> Error {
    syntax("this function has no body", "put its commands in { … }").at(header)
}

#[cold]
pub(super) fn bad_for_header(header: Range<usize>) -> Error {
    syntax("this `for` needs three expressions", "write for ((start; condition; step))").at(header)
}
