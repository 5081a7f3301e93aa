//! Turns the marks of a word into steps, and counts the words on the way.

use std::ops::Range;

use shword_word::{Budget, Result, Span};

use crate::braces::{Instruction, Size};
use crate::marks::{self, Kind, Mark};
use crate::sequence::Sequence;

/// The steps that make the words of `text`, or `None` if nothing in it expands.
pub(crate) fn parse(text: &[u8], budget: &mut Budget) -> Result<Option<(Vec<Instruction>, Size)>> {
    let marks = marks::find(text, budget)?;
    let mut parser = Parser { text, marks: &marks, budget, steps: Vec::new(), next_comma: 0 };
    let size = parser.word(Span::new(0, text.len()), 0..marks.len())?;
    let mut steps = parser.steps;
    shorten_jumps(&mut steps);
    let is_unchanged =
        matches!(steps[..], [Instruction::Text(all)] if all.range() == (0..text.len()));
    Ok((!is_unchanged).then_some((steps, size)))
}

struct Parser<'a> {
    text: &'a [u8],
    marks: &'a [Mark],
    budget: &'a mut Budget,
    steps: Vec<Instruction>,
    /// Where [`Self::has_comma`] last stopped, so that it reads no byte twice.
    next_comma: usize,
}

impl Parser<'_> {
    /// Parses the whole word or one item of a list: the text `span`, which holds `marks`.
    fn word(&mut self, span: Span, mut marks: Range<usize>) -> Result<Size> {
        let mut size = Size::text(0);
        let mut copied = span.start;
        let mut rest = span.start;
        while let Some((open, close)) = self.first_group(rest, marks.clone()) {
            let group = Span::new(self.marks[open].offset, self.marks[close].offset + 1);
            let inside = Span::new(group.start + 1, group.end - 1);
            (rest, marks.start) = (group.end, close + 1);
            if self.has_comma(inside) {
                size = size.then(self.literal(Span::new(copied, group.start)));
                self.budget.enter().map_err(|error| error.at(group))?;
                let list = self.list(open, close);
                self.budget.leave();
                size = size.then(list?);
            } else if let Some(sequence) = Sequence::parse(&self.text[inside.range()]) {
                size = size.then(self.literal(Span::new(copied, group.start)));
                size = size.then(sequence.size());
                self.steps.push(Instruction::Sequence(sequence, group));
            } else {
                continue;
            }
            copied = group.end;
        }
        Ok(size.then(self.literal(Span::new(copied, span.end))))
    }

    /// The marks that open and close the first group among `marks`, whose text begins at `start`.
    fn first_group(&self, start: usize, marks: Range<usize>) -> Option<(usize, usize)> {
        let mut index = marks.start;
        while index + 1 < marks.end {
            let mark = self.marks[index];
            let close = self.marks[index + 1].group_close;
            if mark.kind == Kind::Open && close < marks.end && !self.stands_alone(start, mark) {
                return Some((index, close));
            }
            index = if mark.kind == Kind::Parameter { mark.next } else { index + 1 };
            index = index.min(marks.end);
        }
        None
    }

    /// Whether `open` is like the `{}` of `find -exec`, or the `{` of a compound command.
    fn stands_alone(&self, start: usize, open: Mark) -> bool {
        let is_blank = |byte| matches!(byte, b' ' | b'\t' | b'\n');
        let after = self.text[open.offset + 1];
        (open.offset == start || is_blank(self.text[open.offset - 1]))
            && (is_blank(after) || after == b'}')
    }

    /// Whether a group is a list. For this bash counts nested and quoted commas too, and so
    /// `{a..{b,c}}` is a list of one item, which loses its braces.
    fn has_comma(&mut self, inside: Span) -> bool {
        self.next_comma = self.next_comma.max(inside.start);
        while self.next_comma < inside.end {
            match self.text[self.next_comma] {
                b',' => return true,
                b'\\' => self.next_comma += 2,
                _ => self.next_comma += 1,
            }
        }
        false
    }

    /// Parses the list between the marks `open` and `close`.
    fn list(&mut self, open: usize, close: usize) -> Result<Size> {
        let mut size = Size::NOTHING;
        let mut jumps = Vec::new();
        let mut before = open;
        loop {
            let mut after = before + 1;
            while after < close && self.marks[after].kind != Kind::Comma {
                after = self.marks[after].next;
            }
            let item = Span::new(self.marks[before].offset + 1, self.marks[after].offset);
            if after == close {
                size = size.or(self.word(item, before + 1..after)?);
                break;
            }
            let fork = self.steps.len();
            self.steps.push(Instruction::Fork(0));
            size = size.or(self.word(item, before + 1..after)?);
            jumps.push(self.steps.len());
            self.steps.push(Instruction::Jump(0));
            self.steps[fork] = Instruction::Fork(self.steps.len());
            before = after;
        }
        for jump in jumps {
            self.steps[jump] = Instruction::Jump(self.steps.len());
        }
        Ok(size)
    }

    fn literal(&mut self, span: Span) -> Size {
        if span.start < span.end {
            self.steps.push(Instruction::Text(span));
        }
        Size::text(span.end - span.start)
    }
}

/// Makes each jump land on a step that is no jump, so that nesting adds no time to a word.
fn shorten_jumps(steps: &mut [Instruction]) {
    for index in (0..steps.len()).rev() {
        let Instruction::Jump(target) = steps[index] else { continue };
        if let Some(&Instruction::Jump(further)) = steps.get(target) {
            steps[index] = Instruction::Jump(further);
        }
    }
}
