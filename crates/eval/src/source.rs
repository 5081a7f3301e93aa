//! The texts that run: the script, the files that it sources, and what `$(…)` and `eval` make.

use std::cmp::Reverse;

use shword_word::Span;

/// Where some text is in the text that it came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Anchor {
    /// It is written as it is, from this offset on.
    At(usize),
    /// It was made from what is written here.
    Within(Span),
}

impl Anchor {
    /// Looks for `text` in the part `span` of `outer`, from the end: the `ls` of `$(ls)`.
    pub(crate) fn find(text: &[u8], outer: &[u8], span: Span) -> Self {
        let written = outer.get(span.range()).unwrap_or_default();
        let found = match written.split_last() {
            Some((_, inside)) if inside.ends_with(text) => Some(inside.len() - text.len()),
            _ => memchr::memmem::rfind(written, text),
        };
        found.map_or(Self::Within(span), |offset| Self::At(span.start + offset))
    }

    /// Where `part` of the text is in the outer one.
    pub(crate) fn place(self, part: Span) -> Span {
        match self {
            Self::At(offset) => Span::new(offset + part.start, offset + part.end),
            Self::Within(span) => span,
        }
    }
}

/// A text that is running. It is a whole text, or a part of one, as the inside of a `$(…)` is.
#[derive(Clone, Copy)]
pub(crate) struct Source<'a> {
    pub(crate) text: &'a [u8],
    /// Tells the whole text from others. One `eval` can run different texts.
    whole: usize,
    /// Where this part begins in the whole text.
    offset: usize,
    /// The place in the script that made the whole text, unless that is the script itself.
    in_script: Option<Span>,
    /// The number of the sourced file that it comes from.
    pub(crate) file: Option<usize>,
    /// The place in that file that made the whole text, unless that is the file itself.
    in_file: Option<Span>,
}

/// Names a command or a word, so that it is recognised when a loop or a function comes by again.
/// Sites sort in the order of the text, and a command comes before the commands inside it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Site {
    in_script: (u32, Reverse<u32>),
    in_file: (Option<usize>, u32),
    in_whole: (usize, u32, Reverse<u32>),
}

impl<'a> Source<'a> {
    pub(crate) fn script(text: &'a [u8]) -> Self {
        Self { text, whole: 0, offset: 0, in_script: None, file: None, in_file: None }
    }

    /// The part of this text at `span`.
    pub(crate) fn part(self, span: Span) -> Self {
        Self { text: &self.text[span.range()], offset: self.offset + span.start, ..self }
    }

    /// The text number `whole`, which was made from what is at `span` of this one.
    pub(crate) fn made(self, text: &'a [u8], whole: usize, span: Span) -> Self {
        let in_file = self.file.map(|_| self.place_in_file(span));
        Self { text, whole, offset: 0, in_script: Some(self.place(span)), in_file, ..self }
    }

    /// This text, as all of the sourced file number `file`.
    pub(crate) fn as_file(self, file: usize) -> Self {
        Self { file: Some(file), in_file: None, ..self }
    }

    /// Where `span` of this text is in the script.
    pub(crate) fn place(&self, span: Span) -> Span {
        self.in_script.unwrap_or(Anchor::At(self.offset).place(span))
    }

    /// Where `span` of this text is in its sourced file, or else in the script.
    pub(crate) fn place_in_file(&self, span: Span) -> Span {
        match self.file {
            Some(_) => self.in_file.unwrap_or(Anchor::At(self.offset).place(span)),
            None => self.place(span),
        }
    }

    pub(crate) fn site(&self, span: Span) -> Site {
        // A script of four gigabytes passes every limit long before.
        let short = |offset: usize| u32::try_from(offset).unwrap_or(u32::MAX);
        let (in_script, in_whole) = (self.place(span), Anchor::At(self.offset).place(span));
        Site {
            in_script: (short(in_script.start), Reverse(short(in_script.end))),
            in_file: (self.file, short(self.place_in_file(span).start)),
            in_whole: (self.whole, short(in_whole.start), Reverse(short(in_whole.end))),
        }
    }
}
