//! Assignments, and the lists that they can hold.

use std::borrow::Cow;
use std::ops::Range;

use shword_word::{Limit, Result, Span, is_name, is_name_byte, is_name_start};

use super::simple::{Item, Position};
use super::token::Token;
use super::{Accident, Reader};
use crate::Parser;
use crate::raw::{Edit, RawWord};
use crate::scan::{Blanks, Construct, Pass, Scanner};
use crate::script::{Assignment, AssignmentOperator, Element, Value};

/// What stands before the value of an assignment.
struct Target {
    name: Range<usize>,
    subscript: Option<Range<usize>>,
    operator: AssignmentOperator,
}

impl Parser<'_> {
    /// `value` as `name=text` or `name[subscript]+=text`, which is how `declare "$value"` reads it.
    /// The text is taken as it is, quotes and all. `None` if it is no assignment.
    ///
    /// # Errors
    ///
    /// The subscript passes a limit.
    pub fn assignment_in<'a>(&mut self, value: &'a [u8]) -> Result<Option<Assignment<'a>>> {
        let name = &value[..value.iter().take_while(|&&byte| is_name_byte(byte)).count()];
        let mut subscript = None;
        if value.get(name.len()) == Some(&b'[') {
            let mut scanner = Scanner::new(value, self.settings, self.budget, Pass::Parse);
            subscript = scanner.subscript_end(name.len() + 1)?.map(|end| name.len() + 1..end);
        }
        let target_end = subscript.as_ref().map_or(name.len(), |inside| inside.end + 1);
        let operator = match value[target_end..] {
            [b'=', ..] if is_name(name) => AssignmentOperator::Set,
            [b'+', b'=', ..] if is_name(name) => AssignmentOperator::Append,
            _ => return Ok(None),
        };
        let part = |range| RawWord::new(value, range, &[]);
        Ok(Some(Assignment {
            name: String::from_utf8_lossy(name),
            subscript: subscript.map(part),
            operator,
            value: Value::Text(part(target_end + operator.text().len()..value.len())),
            word: None,
            span: Span::new(0, value.len()),
        }))
    }
}

impl<'a> Reader<'a, '_, '_> {
    /// Reads the next word, as an assignment if it is one and `position` takes one.
    pub(super) fn word_or_assignment(&mut self, position: Position) -> Result<Item<'a>> {
        let (target, scanned) = match position {
            Position::Argument => (None, self.place.start),
            _ => self.target(position)?,
        };
        match target {
            Some(target) => self.assignment(target, scanned, position),
            None => self.finish_word(scanned, self.scanner.groups).map(Item::Word),
        }
    }

    /// Scans as much of `name[subscript]+=` as is there, and says how far it came.
    fn target(&mut self, position: Position) -> Result<(Option<Target>, usize)> {
        let start = self.place.start;
        let name = start..if position == Position::Element { start } else { self.name_end() };
        let has_subscript = self.text.get(name.end) == Some(&b'[');
        if name.is_empty() && !(position == Position::Element && has_subscript) {
            return Ok((None, start));
        }
        let (mut at, mut subscript) = (name.end, None);
        if has_subscript {
            let takes_blanks = position.takes_blanks_in_subscript();
            let blanks = if takes_blanks { Blanks::Inside } else { Blanks::EndTheWord };
            let end = self.scan(|scanner| scanner.subscript_in_word_end(at + 1, blanks))?;
            if self.text.get(end) != Some(&b']') {
                return Ok((None, end));
            }
            subscript = Some(at + 1..end);
            at = self.drop_continuations(end + 1);
        }
        let after_plus = self.past_continuations(at + 1);
        let (operator, equals) = match self.text.get(at) {
            Some(b'=') => (AssignmentOperator::Set, at),
            Some(b'+') if self.text.get(after_plus) == Some(&b'=') => {
                (AssignmentOperator::Append, self.drop_continuations(at + 1))
            }
            _ => return Ok((None, at)),
        };
        Ok((Some(Target { name, subscript, operator }), self.drop_continuations(equals + 1)))
    }

    /// The end of the name that the next word begins with, which may be empty.
    fn name_end(&mut self) -> usize {
        let mut at = self.place.start;
        if is_name_start(self.text[at]) {
            while self.text.get(at).is_some_and(|&byte| is_name_byte(byte)) {
                at += self.text[at..].iter().take_while(|&&byte| is_name_byte(byte)).count();
                at = self.drop_continuations(at);
            }
        }
        at
    }

    /// Like [`past_continuations`](Self::past_continuations), inside a word.
    #[inline]
    fn drop_continuations(&mut self, at: usize) -> usize {
        let end = self.past_continuations(at);
        if end > at {
            self.scanner.edits.push(Edit::remove(at..end));
        }
        end
    }

    fn assignment(&mut self, target: Target, value_start: usize, at: Position) -> Result<Item<'a>> {
        self.scanner.budget.spend(Limit::Bytes, size_of::<Assignment<'_>>())?;
        let start = self.place.start;
        let name = self.raw_word(target.name);
        let written = name.as_written().and_then(|name| std::str::from_utf8(name).ok());
        let mut assignment = Box::new(Assignment {
            name: written.map_or_else(|| Cow::Owned(name.to_string()), Cow::Borrowed),
            subscript: target.subscript.map(|range| self.raw_word(range)),
            operator: target.operator,
            value: Value::List(Vec::new()),
            word: None,
            span: Span::default(),
        });
        let mut scanned = value_start;
        let mut elements = None;
        if at.takes_list() && self.text.get(value_start) == Some(&b'(') {
            let list = self.elements(value_start);
            self.scanner.report(Construct::List, value_start + 1..self.place.start);
            elements = Some(list?);
            scanned = self.place.end;
        }
        let (groups, edits_before) = (self.scanner.groups, self.scanner.edits.len());
        let end = self.scan(|scanner| scanner.word_end(scanned, groups))?;
        assignment.span = Span::new(start, end);
        match elements {
            // With text after it, as in `a=(1 2)x`, a list is only text: `(1 2)x`.
            Some(elements) if end == scanned && !at.assigns_nothing() => {
                assignment.value = Value::List(elements);
            }
            elements => {
                if let Some(replacement) = elements.as_deref().map(on_one_line) {
                    let edit = Edit { range: value_start + 1..scanned - 1, replacement };
                    self.scanner.edits.insert(edits_before, edit);
                }
                assignment.value = Value::Text(self.raw_word(value_start..end));
                let is_before_name = matches!(at, Position::Command | Position::AfterRedirection);
                assignment.word = (!is_before_name).then(|| self.raw_word(start..end));
            }
        }
        self.move_to(end)?;
        Ok(match assignment.word.take_if(|_| at.assigns_nothing()) {
            Some(word) => Item::Word(word),
            None => Item::Assignment(assignment),
        })
    }

    /// Reads the list whose `(` is at `open`, and stops at its `)`.
    fn elements(&mut self, open: usize) -> Result<Vec<Element<'a>>> {
        let edits = std::mem::take(&mut self.scanner.edits);
        let mut elements = Vec::new();
        self.move_to(open + 1)?;
        self.open_subshells += 1;
        loop {
            if self.token == Token::Newline && !self.here_docs.is_empty() {
                self.note(Accident::BodyInList, open..open + 1);
            }
            self.skip_newlines()?;
            match self.token {
                Token::Close => break,
                Token::Word => {}
                _ => return Err(self.stray_in_list(open)),
            }
            let element = match self.word_or_assignment(Position::Element)? {
                Item::Assignment(mut entry) => {
                    entry.word.take().map(|word| Element { word, entry: Some(entry) })
                }
                Item::Word(word) => Some(Element { word, entry: None }),
                Item::Redirection(_) => None,
            };
            if let Some(element) = element {
                self.check_element(&element.word);
                self.keep_for_caller(&mut elements, element)?;
            }
        }
        self.open_subshells -= 1;
        self.scanner.edits = edits;
        Ok(elements)
    }
}

fn on_one_line(elements: &[Element<'_>]) -> Vec<u8> {
    elements.iter().map(|element| element.word.text()).collect::<Vec<_>>().join(&b' ')
}
