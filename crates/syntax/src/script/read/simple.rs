//! Simple commands and redirections.

use shword_word::{Result, is_name};

use super::token::{Token, is_closing_keyword};
use super::{Reader, errors};
use crate::RawWord;
use crate::scan::Construct;
use crate::script::{
    Argument, Assignment, Command, CommandKind, Descriptor, Redirection, RedirectionOperator,
    Simple,
};

/// Where a word stands, which decides whether it can be an assignment.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Position {
    /// Before the command's name. A subscript may hold blanks there: `a[1 + 1]=x`.
    Command,
    /// Still before the name, but after `a=1 >log`. Bash takes no list and no blanks there.
    AfterRedirection,
    /// After `declare` and its kin.
    Declaration,
    /// The same after a redirection, where bash takes no list.
    RedirectedDeclaration,
    /// After `eval` or `let`, where `a=(1 2)` is one plain word.
    Code,
    /// After `coproc ls`, where bash reads on as if a command began. `a=(1 2)` is a plain word.
    AfterCoproc,
    /// In the `(…)` of an assignment.
    Element,
    /// Anywhere else.
    Argument,
}

impl Position {
    /// The position of the words after the command's `name`, as it is written.
    fn after_name(name: &[u8], otherwise: Self) -> Self {
        match name {
            b"declare" | b"typeset" | b"local" | b"export" | b"readonly" | b"alias" => {
                Self::Declaration
            }
            b"eval" | b"let" => Self::Code,
            _ => otherwise,
        }
    }

    fn after_word(self, word: &[u8]) -> Self {
        let is_name = self == Self::AfterCoproc && !word.contains(&b'=');
        if is_name { Self::after_name(word, Self::Argument) } else { self }
    }

    pub(super) fn takes_blanks_in_subscript(self) -> bool {
        matches!(self, Self::Command | Self::AfterCoproc | Self::Element)
    }

    pub(super) fn takes_list(self) -> bool {
        matches!(self, Self::Command | Self::Declaration | Self::Code | Self::AfterCoproc)
    }

    /// Whether what is written like an assignment is a plain word after all.
    pub(super) fn assigns_nothing(self) -> bool {
        matches!(self, Self::Code | Self::AfterCoproc)
    }

    fn after_redirection(self, simple: &Simple<'_>) -> Self {
        match self {
            Self::Command if !simple.assignments.is_empty() => Self::AfterRedirection,
            Self::Declaration => Self::RedirectedDeclaration,
            Self::Code | Self::AfterCoproc => Self::Argument,
            _ => self,
        }
    }
}

/// One part of a simple command.
pub(super) enum Item<'a> {
    Word(RawWord<'a>),
    Assignment(Box<Assignment<'a>>),
    Redirection(Box<Redirection<'a>>),
}

impl<'a> Reader<'a, '_, '_> {
    /// Reads a simple command, or `name() …`. After `coproc`, its `first` part is read already.
    pub(super) fn simple_command(&mut self, mut first: Option<Item<'a>>) -> Result<Command<'a>> {
        let start = match &first {
            Some(Item::Word(word)) => word.span().start,
            Some(Item::Assignment(assignment)) => assignment.span.start,
            Some(Item::Redirection(redirection)) => redirection.span.start,
            None if self.is_at_item() => self.place.start,
            None => return Err(self.unexpected()),
        };
        let is_after_coproc = matches!(first, Some(Item::Word(_)));
        let after_name = if is_after_coproc { Position::AfterCoproc } else { Position::Argument };
        let mut simple = Simple::default();
        let mut redirections = Vec::new();
        let mut position = Position::Command;
        while first.is_some() || self.is_at_item() {
            match first.take().map_or_else(|| self.item(position), Ok)? {
                Item::Word(name) if self.token == Token::Open && name.span().start == start => {
                    return self.function_without_keyword(name);
                }
                Item::Word(word) => {
                    position = match simple.arguments.is_empty() {
                        true => Position::after_name(word.text(), after_name),
                        false => position.after_word(word.text()),
                    };
                    self.keep_for_caller(&mut simple.arguments, Argument::Word(word))?;
                    if position == Position::Argument && self.scanner.outline.is_some() {
                        self.skip_plain_words()?;
                    }
                }
                Item::Assignment(assignment) if simple.arguments.is_empty() => {
                    self.keep(&mut simple.assignments, *assignment)?;
                }
                Item::Assignment(it) => {
                    self.keep(&mut simple.arguments, Argument::Assignment(it))?
                }
                Item::Redirection(redirection) => {
                    position = position.after_redirection(&simple);
                    self.keep(&mut redirections, *redirection)?;
                }
            }
        }
        if self.scanner.outline.is_some() {
            self.report_command(&simple);
        }
        let kind = CommandKind::Simple(simple);
        Ok(Command { kind, redirections, pipe: None, span: self.span_from(start) })
    }

    fn skip_plain_words(&mut self) -> Result<()> {
        let end = self.scanner.plain_words_end(self.place.start)?;
        if end > self.place.start { self.move_to(end) } else { Ok(()) }
    }

    /// Reports what only the name of a command tells about the rest of it.
    fn report_command(&mut self, simple: &Simple<'_>) {
        let Some(Argument::Word(name)) = simple.arguments.first() else { return };
        let all = name.span().start..self.previous_end;
        match name.text() {
            b"let" => self.scanner.report(Construct::Opaque, all),
            // Without `extglob` this is no pattern, but a negated subshell.
            [b'!', b'(', ..] => {
                if self.scanner.shows(&name.span().range(), &["#", "<<"]) {
                    let why = "how bash reads this !( depends on `extglob`";
                    self.scanner.lose_track(all.clone(), why, "put a blank after the !");
                }
                self.scanner.report(Construct::Unsure, name.span().range());
            }
            _ => {}
        }
    }

    #[inline]
    fn is_at_item(&self) -> bool {
        matches!(self.token, Token::Word | Token::Redirection(_))
    }

    fn function_without_keyword(&mut self, name: RawWord<'a>) -> Result<Command<'a>> {
        let after_paren = self.scanner.skip_blanks_in_line(self.place.end);
        if self.text.get(after_paren) != Some(&b')') {
            return Err(self.unexpected());
        }
        self.move_to(after_paren + 1)?;
        self.function_body(name.span().start, name)
    }

    /// Reads the word, assignment or redirection that is next.
    pub(super) fn item(&mut self, position: Position) -> Result<Item<'a>> {
        let start = self.place.start;
        if self.token != Token::Word {
            return self.redirection(start, None);
        }
        match self.word_or_assignment(position)? {
            Item::Word(word) => match self.descriptor(&word) {
                None => Ok(Item::Word(word)),
                descriptor => self.redirection(start, descriptor),
            },
            assignment => Ok(assignment),
        }
    }

    /// What `word`, which was just read, means if it belongs to a redirection: `2>`, `{name}<`.
    #[inline]
    pub(super) fn descriptor(&self, word: &RawWord<'a>) -> Option<Descriptor<'a>> {
        if !matches!(self.text.get(word.span().end), Some(b'<' | b'>')) {
            return None;
        }
        match word.text() {
            [b'{', inside @ .., b'}'] => {
                let name = inside.split(|&byte| byte == b'[').next()?;
                let is_variable = name.len() == inside.len() || inside.ends_with(b"]");
                let variable = || Box::new(word.without_first_and_last_byte());
                (is_name(name) && is_variable).then(|| Descriptor::Variable(variable()))
            }
            // A number that does not fit a C `int` is a plain word to bash.
            digits if digits.iter().all(u8::is_ascii_digit) => {
                let number: i32 = std::str::from_utf8(digits).ok()?.parse().ok()?;
                Some(Descriptor::Number(number.unsigned_abs()))
            }
            _ => None,
        }
    }

    fn redirection(
        &mut self,
        start: usize,
        descriptor: Option<Descriptor<'a>>,
    ) -> Result<Item<'a>> {
        use RedirectionOperator::{CopyInput, CopyOutput};
        let Token::Redirection(operator) = self.token else { return Err(self.unexpected()) };
        if let Some(Descriptor::Variable(variable)) = &descriptor {
            self.scanner.report(Construct::Arithmetic, variable.span().range());
        }
        self.advance()?;
        let target = match (operator, self.token) {
            // The `-` that closes a descriptor is a token of its own: `>&-x` is `>&- x`.
            (CopyInput | CopyOutput, Token::Word) if self.text[self.place.start] == b'-' => {
                let dash = self.raw_word(self.place.start..self.place.start + 1);
                self.move_to(dash.span().end)?;
                dash
            }
            (CopyInput | CopyOutput, Token::Word) => {
                // If the word is no number, bash expands its result again for a file's name.
                self.evaluated(|it| it.finish_word(it.place.start, it.scanner.groups))?
            }
            _ => self.word("a word to redirect to")?,
        };
        let here_doc = self.await_here_doc(operator, &target);
        let span = self.span_from(start);
        Ok(Item::Redirection(Box::new(Redirection {
            descriptor,
            operator,
            target,
            span,
            here_doc,
        })))
    }

    /// The redirections after a compound command.
    pub(super) fn trailing_redirections(&mut self) -> Result<Vec<Redirection<'a>>> {
        let mut redirections = Vec::new();
        // A reserved word may follow the command itself, as in `if (ls) then`, but no redirection.
        while self.is_at_item()
            && !(redirections.is_empty() && is_closing_keyword(self.keyword().text()))
        {
            let start = self.place.start;
            match self.item(Position::Argument)? {
                Item::Redirection(redirection) => self.keep(&mut redirections, *redirection)?,
                _ => return Err(errors::word_after_compound(self.span_from(start))),
            }
        }
        Ok(redirections)
    }
}
