use std::borrow::Cow;

use shword_word::{Budget, Limit, Result, Span};

use crate::cursor::Cursor;
use crate::sequence::Sequence;

/// The work of making one word.
const WORK_PER_WORD: usize = 15;

/// A word with braces that expand, parsed and counted.
#[derive(Clone, Debug)]
pub struct Braces<'a> {
    pub(crate) text: Cow<'a, [u8]>,
    /// Each way through these is one word. They are flat so that nothing has to recurse on them.
    pub(crate) steps: Vec<Instruction>,
    size: Size,
}

/// One step of the small program that makes a word.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Instruction {
    /// Copy this part of the text.
    Text(Span),
    /// Write each term in turn of the sequence that is written at this place.
    Sequence(Sequence, Span),
    /// Go on into an item of a list. The next item begins at this step.
    Fork(usize),
    /// Leave a list for this step.
    Jump(usize),
}

impl<'a> Braces<'a> {
    /// Parses the text of one word, with its quotes still in it. `None` if nothing expands.
    ///
    /// Malformed braces are text, so the only errors are those of the `depth` and `work` limits.
    #[inline]
    pub fn parse(text: &'a [u8], budget: &mut Budget) -> Result<Option<Self>> {
        if !text.contains(&b'{') || !crate::may_expand(text) {
            return Ok(None);
        }
        let parsed =
            crate::parse::parse(text, budget).map_err(|error| error.or_at(0..text.len()))?;
        Ok(parsed.map(|(steps, size)| Self { text: Cow::Borrowed(text), steps, size }))
    }

    /// The one word `text`.
    pub(crate) fn plain(text: &'a [u8]) -> Self {
        let steps = vec![Instruction::Text(Span::new(0, text.len()))];
        Self { text: Cow::Borrowed(text), steps, size: Size::text(text.len()) }
    }

    /// These braces with text of their own.
    pub fn into_owned(self) -> Braces<'static> {
        Braces { text: Cow::Owned(self.text.into_owned()), steps: self.steps, size: self.size }
    }

    /// The number of words, empty ones included, or `u64::MAX` if there are more.
    pub fn count(&self) -> u64 {
        self.size.words
    }

    /// The length of all words together, or `u64::MAX` if it is more.
    pub fn total_bytes(&self) -> u64 {
        self.size.bytes
    }

    /// Refuses if the words would not fit in what is left of `fields` and `bytes`. Spends nothing.
    pub fn check(&self, budget: &Budget) -> Result<()> {
        for (limit, needed) in [(Limit::Fields, self.size.words), (Limit::Bytes, self.size.bytes)] {
            if needed > budget.left(limit) {
                return Err(budget.limits().exceeded(limit).at(0..self.text.len()));
            }
        }
        Ok(())
    }

    /// Like [`check`](Self::check), and then takes the work and the bytes of the words from `budget`.
    pub fn pay(&self, budget: &mut Budget) -> Result<()> {
        self.check(budget)?;
        let size = |amount| usize::try_from(amount).unwrap_or(usize::MAX);
        budget.spend(Limit::Work, size(self.size.words).saturating_mul(WORK_PER_WORD))?;
        budget.spend(Limit::Bytes, size(self.size.bytes))
    }

    /// All the words at once. It fails as [`pay`](Self::pay) does.
    pub fn to_words(&self, budget: &mut Budget) -> Result<Vec<Vec<u8>>> {
        self.pay(budget)?;
        let mut cursor = self.cursor();
        Ok(std::iter::from_fn(|| cursor.next_word().map(<[u8]>::to_vec)).collect())
    }

    /// Whether the sequences give only letters and numbers, which may be negative.
    ///
    /// `{Z..a}` does not: it passes through `[`, `\` and a backtick, which mean something to the
    /// stages that follow.
    pub fn generates_only_alphanumerics(&self) -> bool {
        self.steps.iter().all(|step| match step {
            Instruction::Sequence(sequence, _) => sequence.is_alphanumeric(),
            _ => true,
        })
    }

    /// A cursor before the first word.
    pub fn cursor(&self) -> Cursor<'_> {
        Cursor::new(self)
    }
}

/// How many words a part of the text gives, and their total length. Both saturate.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Size {
    pub(crate) words: u64,
    pub(crate) bytes: u64,
}

impl Size {
    pub(crate) const NOTHING: Self = Self { words: 0, bytes: 0 };

    pub(crate) fn text(length: usize) -> Self {
        Self { words: 1, bytes: length as u64 }
    }

    /// Each of these words followed by each of `next`.
    pub(crate) fn then(self, next: Self) -> Self {
        let own_bytes = self.bytes.saturating_mul(next.words);
        Self {
            words: self.words.saturating_mul(next.words),
            bytes: own_bytes.saturating_add(next.bytes.saturating_mul(self.words)),
        }
    }

    /// These words and those of `other`.
    pub(crate) fn or(self, other: Self) -> Self {
        Self {
            words: self.words.saturating_add(other.words),
            bytes: self.bytes.saturating_add(other.bytes),
        }
    }
}
