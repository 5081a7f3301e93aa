use std::fmt;
use std::ops::Range;

use bstr::ByteSlice;
use smallvec::SmallVec;

/// Where a run of bytes came from, which decides what later stages do with it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Origin {
    /// Written without quotes: a pattern, but never split.
    Literal,
    /// Made by an unquoted expansion: split, and then a pattern.
    Expanded,
    /// Quoted, so only text. Even an empty run makes a field.
    Quoted,
    /// The separator between two items of `"$@"`. It ends a field. Where nothing is split, as in
    /// a pattern, its bytes join the items.
    Break,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Run {
    end: usize,
    origin: Origin,
}

/// A word after substitution: one buffer, in runs of the same [`Origin`].
///
/// It prints as `literal⟨expanded⟩«quoted»`, with `¦` for a break, and in `Debug` as
/// `[Literal("a"), Quoted("b")]`.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct TaggedText {
    bytes: Vec<u8>,
    runs: SmallVec<[Run; 6]>,
}

/// Enough for most words, so that the buffer is allocated once.
const FIRST_CAPACITY: usize = 96;

impl TaggedText {
    /// Text with no runs, which gives no field.
    #[inline]
    pub fn new() -> Self {
        Self::default()
    }

    /// Text that is one run.
    pub fn with_run(bytes: impl AsRef<[u8]>, origin: Origin) -> Self {
        let mut text = Self::new();
        text.push(bytes.as_ref(), origin);
        text
    }

    /// Appends a run. An empty one counts only if it is quoted or a break.
    #[inline]
    pub fn push(&mut self, bytes: &[u8], origin: Origin) {
        if !bytes.is_empty() || matches!(origin, Origin::Quoted | Origin::Break) {
            self.buffer().extend_from_slice(bytes);
            self.end_run(origin);
        }
    }

    /// Appends as one run whatever `append` adds to the end of the buffer, if it adds anything.
    #[inline]
    pub fn write<T>(&mut self, origin: Origin, append: impl FnOnce(&mut Vec<u8>) -> T) -> T {
        let start = self.bytes.len();
        let result = append(self.buffer());
        assert!(self.bytes.len() >= start, "`append` may only add to the buffer");
        if self.bytes.len() > start {
            self.end_run(origin);
        }
        result
    }

    #[inline]
    fn buffer(&mut self) -> &mut Vec<u8> {
        if self.bytes.capacity() == 0 {
            self.bytes = Vec::with_capacity(FIRST_CAPACITY);
        }
        &mut self.bytes
    }

    #[inline]
    fn end_run(&mut self, origin: Origin) {
        let end = self.bytes.len();
        match self.runs.last_mut() {
            Some(last) if last.origin == origin && origin != Origin::Break => last.end = end,
            _ => self.runs.push(Run { end, origin }),
        }
    }

    /// Appends the runs of `other`.
    pub fn append(&mut self, other: &Self) {
        other.runs().for_each(|(bytes, origin)| self.push(bytes, origin));
    }

    /// Appends `fields`, with a space between them that has the origin `gap`.
    pub fn append_fields(&mut self, fields: &[Self], gap: Origin) {
        for (position, field) in fields.iter().enumerate() {
            if position > 0 {
                self.push(b" ", gap);
            }
            self.append(field);
        }
    }

    /// A copy in which the runs of the origin `old` have the origin `new`.
    pub fn retagged(&self, old: Origin, new: Origin) -> Self {
        let mut text = Self::new();
        for (bytes, origin) in self.runs() {
            text.push(bytes, if origin == old { new } else { origin });
        }
        text
    }

    /// The bytes, without their tags.
    #[inline]
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The bytes, without their tags.
    #[inline]
    pub fn into_bytes(self) -> Vec<u8> {
        self.bytes
    }

    /// Whether there is no run at all, not even empty quotes.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.runs.is_empty()
    }

    /// Whether some run has this origin.
    #[inline]
    pub fn has(&self, origin: Origin) -> bool {
        self.runs.iter().any(|run| run.origin == origin)
    }

    /// Empties the text and keeps its buffer.
    #[inline]
    pub fn clear(&mut self) {
        self.bytes.clear();
        self.runs.clear();
    }

    /// The runs in order.
    #[inline]
    pub fn runs(&self) -> impl Iterator<Item = (&[u8], Origin)> + Clone {
        let mut start = 0;
        self.runs.iter().map(move |run| {
            (&self.bytes[std::mem::replace(&mut start, run.end)..run.end], run.origin)
        })
    }

    /// The parts of the runs that lie in `range`, without empty ones.
    pub fn runs_in(&self, range: Range<usize>) -> impl Iterator<Item = (&[u8], Origin)> + Clone {
        let first = self.runs.partition_point(|run| run.end <= range.start);
        let mut start = range.start;
        let parts = self.runs[first..].iter().map_while(move |run| {
            let end = run.end.min(range.end);
            let part = std::mem::replace(&mut start, end)..end;
            (part.start < range.end).then(|| (&self.bytes[part], run.origin))
        });
        parts.filter(|(bytes, _)| !bytes.is_empty())
    }

    /// A copy of the field in `range`. An empty field comes as empty quotes, so that it stays.
    pub fn field(&self, range: Range<usize>) -> Self {
        if range.is_empty() {
            return Self::with_run(b"", Origin::Quoted);
        }
        let mut field = Self::new();
        self.runs_in(range).for_each(|(bytes, origin)| field.push(bytes, origin));
        field
    }

    /// The runs in `range`, with the empty quotes among them and at both ends.
    #[doc(hidden)]
    pub fn with_empty_quotes(&self, range: Range<usize>) -> Self {
        let mut text = Self::new();
        let first = self.runs.partition_point(|run| run.end < range.start);
        let mut start = first.checked_sub(1).map_or(0, |before| self.runs[before].end);
        for &Run { end, origin } in &self.runs[first..] {
            let run = std::mem::replace(&mut start, end)..end;
            if run.start > range.end {
                break;
            }
            let part = run.start.max(range.start)..run.end.min(range.end);
            if !part.is_empty() || (run.is_empty() && origin == Origin::Quoted) {
                text.push(&self.bytes[part], origin);
            }
        }
        text
    }
}

impl fmt::Display for TaggedText {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.runs().try_for_each(|(bytes, origin)| match origin {
            Origin::Literal => write!(f, "{}", bytes.as_bstr()),
            Origin::Expanded => write!(f, "⟨{}⟩", bytes.as_bstr()),
            Origin::Quoted => write!(f, "«{}»", bytes.as_bstr()),
            Origin::Break => f.write_str("¦"),
        })
    }
}

impl fmt::Debug for TaggedText {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut list = f.debug_list();
        for (bytes, origin) in self.runs() {
            list.entry(&format_args!("{origin:?}({:?})", bytes.as_bstr()));
        }
        list.finish()
    }
}
