use shword_word::ast::{Reference, Word};
use shword_word::{Budget, Error, ErrorKind, Result, Settings, ShellOption, Span};

use crate::parse::{LeadingTilde, WordParser};
use crate::raw::RawWord;
use crate::scan::{Groups, Pass, Scanner};

/// The rules by which text is cut into segments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Grammar {
    /// A word of a command, or a pattern. If it looks like an assignment, a `~` also expands after
    /// its `=` and each `:`.
    Word,
    /// A result of brace expansion, which never counts as an assignment.
    BraceResult,
    /// The right side of `x=`.
    Assignment,
    /// The body of a here-document, in which quotes are plain text.
    HereDoc,
    /// The inside of double quotes, or a prompt.
    DoubleQuoted,
    /// An arithmetic expression, or the subscript of an indexed array.
    Arithmetic,
    /// The subscript of an associative array.
    Key,
    /// A config value, which is not shell text. Only `$NAME`, `${…}`, `$$` and a `~` at the start
    /// of the text or of a default are special.
    Value,
    /// The same, where `~` is plain text.
    Template,
}

/// Tells where in the source a span is, for text that was made from the source.
pub type SpanMap<'m> = &'m dyn Fn(Span) -> Span;

/// Reads and parses text, within a budget.
///
/// *Reading* finds where a word ends, removes its line continuations and decodes its `$'…'`.
/// *Parsing* then cuts it into segments. Braces expand between the two.
///
/// Each method fails with [`ErrorKind::Syntax`] if a quote or a substitution is malformed or never
/// closed, and with [`ErrorKind::Limit`] if the text is too large or too deeply nested.
#[derive(Debug)]
pub struct Parser<'p> {
    pub(crate) settings: &'p Settings,
    pub(crate) budget: &'p mut Budget,
}

impl<'p> Parser<'p> {
    /// A parser that heeds the locale and the options `extglob` and `posix` of `settings`.
    #[inline]
    pub fn new(settings: &'p Settings, budget: &'p mut Budget) -> Self {
        Self { settings, budget }
    }

    /// Reads the first word from `start` on, past blanks, newlines and comments.
    /// An operator such as `;` in its place is an error.
    pub fn next_word<'a>(&mut self, text: &'a [u8], start: usize) -> Result<Option<RawWord<'a>>> {
        let start = Scanner::new(text, self.settings, self.budget, Pass::Read).skip_blanks(start);
        if start >= text.len() {
            return Ok(None);
        }
        match self.word_at(text, start)? {
            word if word.span().end == start => Err(stray_operator(text, start)),
            word => Ok(Some(word)),
        }
    }

    /// Reads the word that begins at `start`. It is empty if a blank or an operator is there.
    pub fn word_at<'a>(&mut self, text: &'a [u8], start: usize) -> Result<RawWord<'a>> {
        let has_groups = self.settings.options.has(ShellOption::ExtGlob);
        let groups = if has_groups { Groups::Allowed } else { Groups::Refused };
        let start = start.min(text.len());
        let mut scanner = Scanner::new(text, self.settings, self.budget, Pass::Read);
        let end = scanner.word_end(start, groups).map_err(|e| e.or_at(start..text.len()))?;
        Ok(RawWord::new(text, start..end, &scanner.edits))
    }

    /// Reads all of `text` as one word, in which blanks and operators are plain.
    #[inline]
    pub fn read_all<'a>(&mut self, text: &'a [u8], grammar: Grammar) -> Result<RawWord<'a>> {
        let whole = 0..text.len();
        let is_shell_text = !matches!(grammar, Grammar::Value | Grammar::Template);
        // Without these there is nothing to rewrite, and parsing finds what is left open.
        if !is_shell_text || memchr::memchr3(b'\\', b'\'', b'"', text).is_none() {
            return Ok(RawWord::new(text, whole, &[]));
        }
        let pass = if grammar == Grammar::HereDoc { Pass::ReadHereDoc } else { Pass::Read };
        let mut scanner = Scanner::new(text, self.settings, self.budget, pass);
        let read = if pass == Pass::Read { scanner.read_whole() } else { scanner.read_here_doc() };
        read.map_err(|error| error.or_at(whole.clone()))?;
        Ok(RawWord::new(text, whole, &scanner.edits))
    }

    /// Cuts a word that has been read into segments.
    #[inline]
    pub fn parse<'a>(&mut self, word: &RawWord<'a>, grammar: Grammar) -> Result<Word<'a>> {
        match word.as_written() {
            Some(text) => {
                WordParser::new(text, self.settings, self.budget).at(word.span().start).all(grammar)
            }
            None => self
                .parse_derived(word.text(), grammar, &|span| word.source_span(span))
                .map(Word::into_owned),
        }
    }

    /// Reads and parses all of `text` as one word.
    #[inline]
    pub fn parse_all<'a>(&mut self, text: &'a [u8], grammar: Grammar) -> Result<Word<'a>> {
        let word = self.read_all(text, grammar)?;
        self.parse(&word, grammar)
    }

    /// Parses text that bash does not read first, so that a `$'…'` in it is not decoded: a result
    /// of braces, or the value of a variable. `to_source` maps its spans.
    ///
    /// It fails if the text is malformed, or passes a limit.
    pub fn parse_derived<'a>(
        &mut self,
        text: &'a [u8],
        grammar: Grammar,
        to_source: SpanMap<'_>,
    ) -> Result<Word<'a>> {
        WordParser::new(text, self.settings, self.budget).mapped(to_source).all(grammar)
    }

    /// Parses the one `$$`, `$NAME` or `${…}` that `text` starts with, and nothing after it. The
    /// word's span tells where it ends. `None` if `text` starts with none of them.
    ///
    /// `grammar` is [`Grammar::Value`] or [`Grammar::Template`]. It is an error if a `${NAME` is
    /// malformed or never closed, or if a limit is passed.
    pub fn value_reference<'a>(
        &mut self,
        text: &'a [u8],
        grammar: Grammar,
    ) -> Result<Option<Word<'a>>> {
        let tilde = match grammar {
            Grammar::Value => LeadingTilde::Expands,
            _ => LeadingTilde::IsText,
        };
        WordParser::new(text, self.settings, self.budget).first_reference(tilde)
    }

    /// Like [`value_reference`](Self::value_reference) in a template, but as in Compose a default
    /// whose braces do not pair up ends at the last `}` that can end it: `${A:-a{b}`.
    #[doc(hidden)]
    pub fn unpaired_reference<'a>(&mut self, line: &'a [u8]) -> Result<Option<Word<'a>>> {
        let parser = WordParser::new(line, self.settings, self.budget);
        parser.with_unpaired_braces().first_reference(LeadingTilde::IsText)
    }

    /// Parses a value as the name of a parameter: `x`, `1`, `@`, `a[i]`. `None` if it is not one.
    pub fn parse_reference<'a>(&mut self, text: &'a [u8]) -> Result<Option<Reference<'a>>> {
        let parsed = WordParser::new(text, self.settings, self.budget).reference(0)?;
        Ok(parsed.and_then(|(reference, end)| (end == text.len()).then_some(reference)))
    }
}

#[cold]
fn stray_operator(text: &[u8], at: usize) -> Error {
    let operator = char::from(text[at]);
    let help = match text[..=at] {
        [.., b'?' | b'*' | b'+' | b'@' | b'!', b'('] => {
            "turn on `extglob` for a pattern group, or write \\( for a plain (".to_owned()
        }
        _ => format!("only words are expanded; write \\{operator} for a plain {operator}"),
    };
    Error::new(ErrorKind::Syntax, format!("`{operator}` is a shell operator, not part of a word"))
        .with_help(help)
        .at(at..at + 1)
}
