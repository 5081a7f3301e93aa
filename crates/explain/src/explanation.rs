use shword_pipeline::{Expansion, Stage};
use shword_word::{Result, Span};

use crate::{Excerpt, Listing};

/// What [`explain`](crate::explain) saw. It prints as [`render`](Self::render) does, uncoloured.
#[derive(Debug)]
#[non_exhaustive]
pub struct Explanation {
    /// The words of the text, as far as the expansion got.
    pub words: Listing<Word>,
    /// The whole result, or the error.
    pub result: Result<Expansion>,
    /// The text at which the error points.
    pub(crate) cause: Option<Excerpt>,
}

/// One word, and what happened to it: first the `changes`, then the `derived` words, then `globs`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Word {
    /// Where it is written. A derived word has the span of the word that it came from.
    pub span: Span,
    /// The word, with its quotes.
    pub text: Excerpt,
    /// What changed it, in order.
    pub changes: Listing<Change>,
    /// Those of the words made from it by braces or a custom stage that changed further.
    pub derived: Listing<Word>,
    /// A [`Change::Glob`] for each of its fields, or those of its derived words, that was a pattern,
    /// and what the caller's stages did in the place of globs or after them.
    pub globs: Listing<Change>,
    /// Its part of the result. That is empty for a derived word, after an error, and where the
    /// caller's stages make it impossible to tell.
    pub fields: Listing<Excerpt>,
}

/// What one stage did to a word.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Change {
    /// Braces made several words.
    #[non_exhaustive]
    Braces {
        /// How many they stand for.
        count: u64,
        /// Those that were made before any error.
        words: Listing<Excerpt>,
    },
    /// A segment was replaced. Those inside its operands come before it.
    #[non_exhaustive]
    Substitution {
        /// The stage that owns this kind of segment.
        stage: Stage,
        /// The name of the stage that replaced it, which may be one of the caller's.
        name: &'static str,
        /// The segment as it is written.
        written: Excerpt,
        /// What took its place.
        result: Excerpt,
        /// How many other substitutions it is inside.
        depth: usize,
        /// Where it is written. One that comes from a value has the span of its word.
        span: Span,
        /// What [`why`](Self::why) gives.
        #[doc(hidden)]
        why: &'static str,
    },
    /// A stage that the caller added, wrapped or moved changed a word, plain text or a field.
    #[non_exhaustive]
    Rewritten {
        /// The name of the stage.
        name: &'static str,
        /// What it was given.
        before: Excerpt,
        /// What took its place.
        after: Listing<Excerpt>,
    },
    /// The segments were put together, and the quotes were removed.
    #[non_exhaustive]
    Substituted {
        /// The word now.
        text: Excerpt,
        /// The parts that quotes protect from splitting and globbing.
        quoted: Listing<Excerpt>,
    },
    /// The word was cut into fields, trimmed, or dropped.
    #[non_exhaustive]
    Split {
        /// The different characters of `IFS` that it was cut at. A list such as `"$@"` needs none.
        separators: Listing<Excerpt>,
        /// The fields.
        fields: Listing<Excerpt>,
    },
    /// A field was used as a pattern for file names.
    #[non_exhaustive]
    Glob {
        /// The pattern, with a backslash before each special character that was quoted.
        pattern: Excerpt,
        /// The names that it matched.
        matches: Listing<Excerpt>,
        /// Whether the field stays as text, for want of a match.
        is_kept: bool,
    },
}
