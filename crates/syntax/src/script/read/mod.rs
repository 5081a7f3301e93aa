//! The parser of commands: recursive descent, one token ahead.
//!
//! It shares a [`Scanner`] with the words that it reads. When the scanner meets `$(`, it starts
//! another [`Reader`] to find the `)`, so each byte is read once however deep the commands nest.

mod accident;
mod assignment;
mod compound;
mod condition;
mod entry;
mod errors;
mod here_doc;
mod list;
mod loops;
mod simple;
mod token;

use std::collections::HashSet;
use std::ops::Range;

use shword_word::{Error, Limit, Result, Span};

use crate::RawWord;
use crate::scan::{Construct, Groups, Scanner};
use accident::Accident;
pub(crate) use entry::ignore_bad_syntax;
use here_doc::{Delimiter, Slot};
use token::Token;

/// What ends the commands that a [`Reader`] is asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Closer {
    /// The end of the text.
    End,
    /// The `)` of `$(…)`, `<(…)` or `>(…)`.
    Paren,
    /// The end of a text that was cut out of a substitution, just before its `)`.
    Cut,
    /// The `}` of `${ …; }`.
    Brace,
}

/// What the readers of substitutions leave in the scanner, for the readers around them.
#[derive(Default)]
pub(crate) struct Findings {
    /// The first bad syntax inside a substitution. It spoils a script, but a word fails only if
    /// that substitution is expanded.
    pub(crate) error: Option<Error>,
    /// Here-documents whose substitution ended before their bodies, as in `$(cat <<END)`.
    delimiters: Vec<Delimiter>,
    /// Each `((` that turned out to be two subshells. Trying it as arithmetic again would double
    /// the time at every level of nesting.
    subshells: HashSet<usize>,
    /// Where the furthest of those has its first `)`. Bash reads up to there twice.
    read_twice_until: usize,
    /// The first place where bash does not do what the text says.
    accident: Option<(Accident, Span)>,
}

struct Reader<'a, 'r, 's> {
    text: &'a [u8],
    scanner: &'r mut Scanner<'s>,
    closer: Closer,
    /// The next token, which is not consumed yet.
    token: Token,
    /// Where it is. The end of a word is not known until it is read, so for a word this is empty.
    place: Range<usize>,
    /// The end of the token before it.
    previous_end: usize,
    /// The here-documents whose bodies begin after the next newline.
    here_docs: Vec<(Delimiter, Slot)>,
    /// Where a here-document begins that took all the rest of the text.
    endless_here_doc: Option<usize>,
    /// After bad syntax, this many `)` belong to subshells and do not end a substitution.
    open_subshells: usize,
    /// Whether one of its own commands so far has a here-document.
    has_here_doc: bool,
    /// Whether the text ended in the middle of a command.
    is_cut_short: bool,
    /// Whether there was bad syntax that no more text could mend.
    has_mistake: bool,
}

impl<'a, 'r, 's> Reader<'a, 'r, 's> {
    /// A reader at `start` of `text`, which is also the text of `scanner`.
    fn new(
        text: &'a [u8],
        start: usize,
        scanner: &'r mut Scanner<'s>,
        closer: Closer,
    ) -> Result<Self> {
        let mut reader = Self {
            text,
            scanner,
            closer,
            token: Token::End,
            place: start..start,
            previous_end: start,
            here_docs: Vec::new(),
            endless_here_doc: None,
            open_subshells: 0,
            has_here_doc: false,
            is_cut_short: false,
            has_mistake: false,
        };
        reader.move_to(start)?;
        Ok(reader)
    }

    /// From `start` to the end of the last token that was consumed.
    #[inline]
    fn span_from(&self, start: usize) -> Span {
        Span::new(start, self.previous_end.max(start))
    }

    /// Adds a node to the tree, and pays for its memory.
    #[inline]
    fn keep<T>(&mut self, nodes: &mut Vec<T>, node: T) -> Result<()> {
        self.scanner.budget.spend(Limit::Bytes, size_of::<T>())?;
        if nodes.is_empty() && size_of::<T>() > size_of::<RawWord<'_>>() {
            // Most lists and pipelines have one item, and `push` would make room for four.
            nodes.reserve_exact(1);
        }
        nodes.push(node);
        Ok(())
    }

    /// Like [`keep`](Self::keep), where the reader itself looks at no more than the first node.
    #[inline]
    fn keep_for_caller<T>(&mut self, nodes: &mut Vec<T>, node: T) -> Result<()> {
        if self.scanner.outline.is_some() && !nodes.is_empty() {
            Ok(())
        } else {
            self.keep(nodes, node)
        }
    }

    /// Reads the construct that the token at `opener` begins, one level deeper.
    #[inline]
    fn nested<T>(
        &mut self,
        opener: &Range<usize>,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        self.scanner.budget.enter().map_err(|error| error.at(opener.clone()))?;
        let node = read(self);
        self.scanner.budget.leave();
        node
    }

    /// Runs the scanner. It fails only on something that is never closed or on a limit, and then
    /// nothing is left to read. A word counts as a level, since the way from one `$(` to the next
    /// takes twice the stack of any other level.
    #[inline]
    fn scan<T>(&mut self, scan: impl FnOnce(&mut Scanner<'s>) -> Result<T>) -> Result<T> {
        self.nested(&self.place.clone(), |reader| scan(reader.scanner)).inspect_err(|_| {
            self.token = Token::End;
            self.place = self.text.len()..self.text.len();
            self.previous_end = self.text.len();
        })
    }

    /// The part `range` of the token that is being read, with the scanner's edits to it.
    #[inline]
    fn raw_word(&self, range: Range<usize>) -> RawWord<'a> {
        let edits = &self.scanner.edits;
        if edits.is_empty() {
            return RawWord::new(self.text, range, &[]);
        }
        let first = edits.partition_point(|edit| edit.range.start < range.start);
        let last = edits.partition_point(|edit| edit.range.start < range.end);
        RawWord::new(self.text, range, &edits[first..last])
    }

    /// Consumes the word that the next token begins, scanning on from `from`.
    #[inline]
    fn finish_word(&mut self, from: usize, groups: Groups) -> Result<RawWord<'a>> {
        let end = self.scan(|scanner| scanner.word_end(from, groups))?;
        let word = self.raw_word(self.place.start..end);
        self.move_to(end)?;
        Ok(word)
    }

    /// Has `read` consume a word whose result bash reads again.
    fn evaluated<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let start = self.place.start;
        let word = read(self);
        self.scanner.report(Construct::Opaque, start..self.previous_end);
        word
    }

    /// Consumes a word. `wanted` says what it is for, in case something else is there.
    fn word(&mut self, wanted: &str) -> Result<RawWord<'a>> {
        self.word_with(self.scanner.groups, wanted)
    }

    fn word_with(&mut self, groups: Groups, wanted: &str) -> Result<RawWord<'a>> {
        if self.token != Token::Word {
            return Err(self.expected(wanted));
        }
        let word = self.finish_word(self.place.start, groups)?;
        match self.descriptor(&word) {
            None => Ok(word),
            Some(_) => Err(errors::taken_for_descriptor(&word)),
        }
    }
}
