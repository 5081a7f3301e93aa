//! The ways in: a script, a line, and the body of a substitution. Bad syntax stops here.

use std::ops::Range;

use shword_word::{Error, ErrorKind, Limit, Result, ShellOption, Span};

use super::token::Token;
use super::{Closer, Reader};
use crate::Parser;
use crate::scan::{Groups, Pass, Reach, Scanner};
use crate::script::{AndOr, Command, CommandKind, Execution, List, Pipeline, Script};

impl Parser<'_> {
    /// Parses `text` as a script. Bad syntax becomes a [`CommandKind::Invalid`], and parsing goes
    /// on at the next line; [`Script::checked`] makes it an error.
    ///
    /// # Errors
    ///
    /// The text passes a limit.
    pub fn script<'a>(&mut self, text: &'a [u8]) -> Result<Script<'a>> {
        self.read_script(text, 0, Closer::End, |reader, items| reader.lines(items))
    }

    /// Like [`script`](Self::script), for the text of a `$(…)`, `<(…)`, `>(…)` or `${ …; }` without
    /// its brackets. There a line such as `EOF)` ends a here-document too.
    #[doc(hidden)]
    pub fn substitution<'a>(&mut self, text: &'a [u8]) -> Result<Script<'a>> {
        self.read_script(text, 0, Closer::Cut, |reader, items| reader.lines(items))
    }

    /// Like [`script`](Self::script), for the first line from `start` on that has a command. A
    /// compound command or a here-document makes that line longer. The next one begins at the end
    /// of the script's span. `None` if only blanks and comments are left.
    ///
    /// Bash runs each such line before it reads the next, so `shopt -s extglob` changes how the
    /// later ones parse.
    ///
    /// # Errors
    ///
    /// The line passes a limit.
    pub fn next_line<'a>(&mut self, text: &'a [u8], start: usize) -> Result<Option<Script<'a>>> {
        let start = start.min(text.len());
        let line =
            self.read_script(text, start, Closer::End, |reader, items| reader.line(items))?;
        Ok((!line.list.items.is_empty()).then_some(line))
    }

    fn read_script<'a>(
        &mut self,
        text: &'a [u8],
        start: usize,
        closer: Closer,
        read: impl FnOnce(&mut Reader<'a, '_, '_>, &mut Vec<AndOr<'a>>) -> Result<()>,
    ) -> Result<Script<'a>> {
        let mut scanner = Scanner::new(text, self.settings, self.budget, Pass::Read);
        if !self.settings.options.has(ShellOption::ExtGlob) {
            scanner.groups = Groups::Refused;
        }
        let mut reader = Reader::new(text, start, &mut scanner, closer)
            .map_err(|error| error.at(start..start))?;
        let mut items = Vec::new();
        read(&mut reader, &mut items).map_err(|error| error.or_at(reader.place.clone()))?;
        let span = reader.span_from(start);
        let mut is_unfinished =
            !reader.has_mistake && (reader.is_cut_short || reader.endless_here_doc.is_some());
        let accident = scanner.findings.and_then(|it| it.accident);
        if is_unfinished && !text.ends_with(b"\n") {
            // `a |` and `a >` both stop short, but only the first can go on in another line.
            let text = [&text[start..], b"\n"].concat();
            let ended = Parser::new(self.settings, &mut self.budget.clone()).script(&text);
            is_unfinished = ended.is_ok_and(|script| script.is_unfinished);
        }
        let accident = accident.map(|(accident, span)| accident.error().at(span));
        Ok(Script { list: List { items }, span, is_unfinished, accident })
    }
}

impl Scanner<'_> {
    /// Reads all of the text for its outline. `see` is shown where each line of commands is, whether
    /// it is whole, and why bash may read it in another way.
    pub(crate) fn skim(&mut self, mut see: impl FnMut(Range<usize>, bool, Option<(Reach, Error)>)) {
        let (text, mut start, mut items) = (self.text, 0, Vec::new());
        let read = Reader::new(text, 0, self, Closer::End).and_then(|mut reader| {
            while start < text.len() {
                items.clear();
                reader.line(&mut items)?;
                let is_whole = !reader.is_cut_short && reader.endless_here_doc.is_none();
                let doubt = reader.scanner.outline.as_mut().and_then(|it| it.doubt.take());
                see(start..reader.previous_end, is_whole, doubt);
                start = reader.previous_end;
                reader.has_mistake = false;
            }
            Ok(())
        });
        if let Err(limit) = read {
            let limit = limit.with_help("nest the script less deeply").or_at(start..start);
            see(start..text.len(), true, Some((Reach::Rest, limit)));
        }
    }

    /// The offset of the `closer` that ends the commands after `opener`.
    pub(crate) fn commands_end(&mut self, opener: Range<usize>, closer: Closer) -> Result<usize> {
        let bytes_before = self.budget.left(Limit::Bytes);
        let text = self.text;
        let mut reader = Reader::new(text, opener.end, self, closer)?;
        let end = reader.nested(&opener, |reader| reader.skip_substitution(&opener));
        // The tree is gone again.
        let tree_size = bytes_before.saturating_sub(self.budget.left(Limit::Bytes));
        self.budget.refund(Limit::Bytes, usize::try_from(tree_size).unwrap_or_default());
        end
    }
}

impl<'a> Reader<'a, '_, '_> {
    fn lines(&mut self, items: &mut Vec<AndOr<'a>>) -> Result<()> {
        while self.token != Token::End {
            self.line(items)?;
        }
        Ok(())
    }

    /// Reads up to the end of the first line that has a command, and past its here-documents.
    fn line(&mut self, items: &mut Vec<AndOr<'a>>) -> Result<()> {
        self.skip_newlines()?;
        while !matches!(self.token, Token::Newline | Token::End) {
            let start = self.place.start;
            let item = self.outermost_item();
            let inner_error = self.scanner.findings.as_mut().and_then(|it| it.error.take());
            self.has_mistake |= inner_error.is_some() || item.is_err() && self.token != Token::End;
            let is_valid = item.is_ok() && inner_error.is_none();
            let item = match (item, inner_error) {
                (Err(error), _) if error.kind() != ErrorKind::Syntax => return Err(error),
                (Ok(item), None) => item,
                (_, Some(error)) | (Err(error), None) => {
                    if let (true, Some(outline)) = (self.has_mistake, &mut self.scanner.outline) {
                        outline.doubt(Reach::Rest, error.clone());
                    }
                    // A quote that is never closed says nothing new about this line.
                    self.skip_rest_of_line().or_else(ignore_bad_syntax)?;
                    invalid(error, self.span_from(start))
                }
            };
            self.is_cut_short = self.token == Token::End
                && (!is_valid || matches!(self.text, [.., b'\\'] | [.., b'\\', b'\n']));
            self.keep_for_caller(items, item)?;
        }
        if self.token == Token::End {
            self.read_here_docs(self.text.len())?;
        }
        self.advance()
    }

    /// Reads an and-or list that nothing encloses, with the `;` or `&` after it.
    fn outermost_item(&mut self) -> Result<AndOr<'a>> {
        let mut item = self.and_or()?;
        let is_ended = self.separator(&mut item)?
            || matches!(self.token, Token::Newline | Token::End)
            || self.is_at_closer();
        if is_ended { Ok(item) } else { Err(self.unexpected()) }
    }

    fn is_at_closer(&self) -> bool {
        match self.closer {
            Closer::End | Closer::Cut => false,
            Closer::Paren => self.token == Token::Close && self.open_subshells == 0,
            Closer::Brace => self.keyword().text() == b"}",
        }
    }

    fn skip_substitution(&mut self, opener: &Range<usize>) -> Result<usize> {
        loop {
            self.skip_newlines()?;
            if self.is_at_closer() {
                self.hand_over_here_docs();
                return Ok(self.place.start);
            }
            if self.token == Token::End {
                let closer = if self.closer == Closer::Brace { "; }" } else { ")" };
                return Err(self.scanner.unclosed(opener.clone(), closer));
            }
            match self.outermost_item() {
                Ok(_) => {}
                Err(error) if error.kind() != ErrorKind::Syntax || self.token == Token::End => {
                    return Err(error);
                }
                Err(error) => {
                    self.scanner.findings.get_or_insert_default().error.get_or_insert(error);
                    self.skip_rest_of_line()?;
                }
            }
        }
    }

    /// After bad syntax, passes over tokens up to a newline or the end of the substitution.
    fn skip_rest_of_line(&mut self) -> Result<()> {
        while !matches!(self.token, Token::Newline | Token::End) && !self.is_at_closer() {
            match self.token {
                Token::Open => self.open_subshells += 1,
                Token::Close => self.open_subshells = self.open_subshells.saturating_sub(1),
                _ => {}
            }
            match self.token {
                Token::Word => drop(self.finish_word(self.place.start, Groups::Allowed)?),
                _ => self.advance()?,
            }
        }
        Ok(())
    }
}

pub(crate) fn ignore_bad_syntax(error: Error) -> Result<()> {
    if error.kind() == ErrorKind::Syntax { Ok(()) } else { Err(error) }
}

fn invalid(error: Error, span: Span) -> AndOr<'static> {
    let kind = CommandKind::Invalid(error);
    let commands = vec![Command { kind, redirections: Vec::new(), pipe: None, span }];
    let first = Pipeline { commands, is_negated: false, is_timed: false, span };
    AndOr { first, rest: Vec::new(), execution: Execution::Foreground, span }
}
