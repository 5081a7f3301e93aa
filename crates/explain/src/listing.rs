/// A list that may have lost its middle.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Listing<T> {
    /// The first items, and the last.
    pub items: Vec<T>,
    /// How many are left out before the last.
    pub omitted: usize,
}

/// How many fields, names or other texts a list keeps.
pub(crate) const MOST_TEXTS: usize = 10;

impl<T> Listing<T> {
    pub(crate) const fn new() -> Self {
        Self { items: Vec::new(), omitted: 0 }
    }

    /// The list of `count` texts. Only those that are kept are made.
    pub(crate) fn of(count: usize, make: impl FnMut(usize) -> T) -> Self {
        Self::of_at_most(MOST_TEXTS, count, make)
    }

    /// Like [`of`](Self::of), and keeps `most`.
    pub(crate) fn of_at_most(most: usize, count: usize, make: impl FnMut(usize) -> T) -> Self {
        let omitted = count.saturating_sub(most);
        let last = count.saturating_sub(1);
        Self { items: (0..last - omitted).chain(last..count).map(make).collect(), omitted }
    }

    /// Appends `item`. Once there are `most`, it takes the place of the last.
    pub(crate) fn push(&mut self, item: T, most: usize) {
        if self.items.len() >= most {
            self.items.pop();
            self.omitted += 1;
        }
        self.items.push(item);
    }

    /// The length of the whole list.
    pub fn total(&self) -> usize {
        self.items.len() + self.omitted
    }

    /// Each item, with the number that are left out just before it.
    pub(crate) fn with_gaps(&self) -> impl Iterator<Item = (usize, &T)> {
        let gap = |index| if index + 1 == self.items.len() { self.omitted } else { 0 };
        self.items.iter().enumerate().map(move |(index, item)| (gap(index), item))
    }
}
