//! Text whose values wait until enough of it is there to tell how they must be written.

use shword_word::Error;

/// Text with a [mark](Self::MARK) in the place of each value, and the values.
#[derive(Clone, Debug, Default)]
pub struct Draft {
    text: Vec<u8>,
    holes: Vec<Hole>,
    /// All the values, one after the other.
    values: Vec<u8>,
    /// The [size](Self::size) of what was left over the last time.
    left_over: usize,
}

#[derive(Clone, Copy, Debug)]
struct Hole {
    mark: usize,
    value_end: usize,
    source: u64,
}

/// Whether more text may follow a [`Draft`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// It may, so what is not complete waits.
    Open,
    /// It may, but nothing can wait any longer.
    Forced,
    /// This is the end.
    Final,
}

/// A value cannot stand in its place.
#[derive(Debug)]
pub struct Refusal {
    /// Where the value came from, as it was given to [`Draft::push_value`].
    pub source: u64,
    /// Why, and what to do.
    pub cause: Error,
}

impl Draft {
    /// To a shell this is part of a word, and of no name, number or delimiter.
    pub const MARK: u8 = 0;

    /// Appends text that is no value.
    #[inline]
    pub fn push(&mut self, text: &[u8]) {
        self.text.extend_from_slice(text);
    }

    /// Appends a mark for `value`.
    #[inline]
    pub fn push_value(&mut self, value: &[u8], source: u64) {
        self.values.extend_from_slice(value);
        self.holes.push(Hole { mark: self.text.len(), value_end: self.values.len(), source });
        self.text.push(Self::MARK);
    }

    /// The text, with its marks.
    #[inline]
    pub fn text(&self) -> &[u8] {
        &self.text
    }

    /// The offset of the mark of the value with this `index`, if there are that many.
    #[inline]
    pub fn mark(&self, index: usize) -> Option<usize> {
        self.holes.get(index).map(|hole| hole.mark)
    }

    /// The value with this `index`.
    #[inline]
    pub fn value(&self, index: usize) -> &[u8] {
        let start = index.checked_sub(1).map_or(0, |before| self.holes[before].value_end);
        &self.values[start..self.holes[index].value_end]
    }

    /// Where the first value came from.
    pub fn first_source(&self) -> Option<u64> {
        self.holes.first().map(|hole| hole.source)
    }

    /// Refuses the value with this `index`.
    pub fn refuse(&self, index: usize, cause: Error) -> Refusal {
        Refusal { source: self.holes[index].source, cause }
    }

    /// The memory that the draft takes.
    #[inline]
    pub fn size(&self) -> usize {
        self.text.len() + self.values.len() + size_of_val(&self.holes[..])
    }

    /// The size of what had to wait the last time.
    pub fn left_over_size(&self) -> usize {
        self.left_over
    }

    /// Whether to try again on what was left over. A long text has to double first, or a command of
    /// many lines would be read once for each.
    pub fn is_worth_a_try(&self) -> bool {
        const SHORT: usize = 1 << 10;
        self.left_over < SHORT || self.size() >= 2 * self.left_over
    }

    /// Forgets the text before `offset`, and its values.
    pub fn drop_before(&mut self, offset: usize) {
        let count = self.holes.partition_point(|hole| hole.mark < offset);
        let bytes = self.holes.drain(..count).next_back().map_or(0, |hole| hole.value_end);
        self.text.drain(..offset);
        self.values.drain(..bytes);
        for hole in &mut self.holes {
            hole.mark -= offset;
            hole.value_end -= bytes;
        }
        self.left_over = self.size();
    }
}
