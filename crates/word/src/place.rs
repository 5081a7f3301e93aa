use std::fmt;

/// Where in a file something is. It prints as `line:column`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The line, from 1.
    pub line: u64,
    /// The column, from 1, in characters of UTF-8.
    pub column: u64,
    /// The text of the line, or of a long line the part around the column.
    pub excerpt: Vec<u8>,
}

impl Place {
    /// The place of these three parts.
    pub fn new(line: u64, column: u64, excerpt: Vec<u8>) -> Self {
        Self { line, column, excerpt }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.line, self.column)
    }
}
