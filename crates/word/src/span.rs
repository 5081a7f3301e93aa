use std::fmt;
use std::ops::Range;

/// A range of bytes in the text as it was written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    /// The offset of the first byte.
    pub start: usize,
    /// The offset just past the last byte.
    pub end: usize,
}

impl Span {
    /// The bytes from `start` up to `end`.
    pub const fn new(start: usize, end: usize) -> Self {
        Self { start, end }
    }

    /// The span as a range, to index the text with.
    pub const fn range(self) -> Range<usize> {
        self.start..self.end
    }

    /// Where this span is in the source, if it is a span of text that was made from the source, as
    /// a result of braces is. `source_of` tells where the byte at an offset came from.
    pub fn traced(self, source_of: impl Fn(usize) -> Self) -> Self {
        let start = source_of(self.start).start;
        Self::new(start, if self.end > self.start { source_of(self.end - 1).end } else { start })
    }
}

impl From<Range<usize>> for Span {
    #[inline]
    fn from(range: Range<usize>) -> Self {
        Self::new(range.start, range.end)
    }
}

impl fmt::Display for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}..{}", self.start, self.end)
    }
}
