//! The texts that run: the script, and what `$(…)`, `eval` and `source` make from it.

use shword_word::{Budget, Limit, Result, Span};

/// Where some text is in the script. All that is reported points into the script.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Anchor {
    /// It is written as it is, from this offset on.
    At(usize),
    /// It was made from what is written here.
    Within(Span),
}

impl Anchor {
    /// Looks for `text` in the part `span` of `script`, from the end: the `ls` of `$(ls)`.
    pub(crate) fn find(
        text: &[u8],
        script: &[u8],
        span: Span,
        budget: &mut Budget,
    ) -> Result<Self> {
        let written = script.get(span.range()).unwrap_or_default();
        budget.spend(Limit::Work, written.len() + text.len())?;
        let found = memchr::memmem::rfind(written, text);
        Ok(found.map_or(Self::Within(span), |offset| Self::At(span.start + offset)))
    }

    /// Where `part` of the text is in the script.
    pub(crate) fn place(self, part: Span) -> Span {
        match self {
            Self::At(offset) => Span::new(offset + part.start, offset + part.end),
            Self::Within(span) => span,
        }
    }
}

/// A text that is running.
#[derive(Clone, Copy)]
pub(crate) struct Source<'a> {
    pub(crate) text: &'a [u8],
    pub(crate) anchor: Anchor,
    /// The file, if the text was sourced.
    pub(crate) path: Option<&'a [u8]>,
    /// The same number for the same text. One `eval` can run different texts.
    pub(crate) id: usize,
}

/// Names a command or a word, so that it is recognised when a loop or a function comes by again.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Site {
    start: usize,
    /// A command sorts before the commands inside it.
    end: std::cmp::Reverse<usize>,
    text: usize,
    in_text: Span,
}

impl Source<'_> {
    pub(crate) fn site(&self, in_text: Span) -> Site {
        let Span { start, end } = self.anchor.place(in_text);
        Site { start, end: std::cmp::Reverse(end), text: self.id, in_text }
    }
}
