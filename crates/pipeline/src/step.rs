use std::ops::Range;
use std::panic::AssertUnwindSafe;

use shword_word::ast::Segment;
use shword_word::{Field, Span, TaggedText};

use crate::Stage;

/// One thing that the pipeline did, as [`Expander::observe`](crate::Expander::observe) shows it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Step<'s> {
    /// Work on a word of the text begins.
    #[non_exhaustive]
    Word {
        /// Where it is written.
        span: Span,
    },
    /// Braces make several words of it.
    #[non_exhaustive]
    Braces {
        /// How many.
        count: u64,
    },
    /// Work begins on one of the words that braces or a [`WordStage`](crate::WordStage) made.
    #[non_exhaustive]
    Derived {
        /// The word, with its quotes.
        text: &'s [u8],
    },
    /// A segment is done, even one that is plain text. Any other step about it comes next.
    #[doc(hidden)]
    Segment {
        /// Wrapped so that a step can still cross `catch_unwind`.
        segment: &'s AssertUnwindSafe<&'s Segment<'s>>,
        written: &'s [u8],
        result: &'s TaggedText,
        depth: usize,
    },
    /// A segment was replaced. Those inside its operands come before it.
    #[non_exhaustive]
    Substitution {
        /// The stage that owns this kind of segment.
        stage: Stage,
        /// The name of the stage that replaced it, which may be one of the caller's.
        name: &'static str,
        /// The segment as it is written.
        written: &'s [u8],
        /// What took its place.
        result: &'s TaggedText,
        /// How many other substitutions it is inside.
        depth: usize,
    },
    /// All segments of the word are replaced.
    #[non_exhaustive]
    Substituted {
        /// The word now.
        text: &'s TaggedText,
    },
    /// The word was cut into fields: perhaps one, perhaps none.
    #[non_exhaustive]
    Split {
        /// The word.
        text: &'s TaggedText,
        /// Where its fields are. What lies between them is what it was split on.
        fields: &'s [Range<usize>],
    },
    /// A stage that the caller added, wrapped or moved changed a word, some plain text or a field.
    #[non_exhaustive]
    Rewritten {
        /// The name of the stage.
        name: &'static str,
        /// Where the word or the plain text is written.
        span: Span,
        /// What the stage was given.
        before: &'s [u8],
        /// What took its place.
        after: &'s [TaggedText],
    },
    /// All words are split, and the caller's stages that waited for that begin.
    AllSplit,
    /// A field was used as a glob. As in bash, that waits until all words are split.
    #[non_exhaustive]
    Glob {
        /// Where the field's word is written.
        span: Span,
        /// The pattern, with a backslash before each special character that was quoted.
        pattern: &'s [u8],
        /// The names that it matched.
        matches: &'s [Field<'s>],
        /// Whether the field stays as text, for want of a match.
        is_kept: bool,
    },
}

/// Whoever is shown the steps.
pub(crate) type Observer<'o> = dyn FnMut(Step<'_>) + 'o;
