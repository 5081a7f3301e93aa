//! A value that is partly known.
//!
//! A [`Text`] is known bytes with holes in them. After `f=$(ls)`, `"src/$f.rs"` is `src/`, a hole,
//! and `.rs`. Each hole says what may fill it, and why we do not know.
//!
//! A [`Few`] is one value, or one of a handful. After `if make; then d=new; else d=old; fi`, `d` is
//! `new` or `old`. [`Few::join`] is the only way in which two ways through a script become one.
//! When there get to be too many values, it blurs them into one with a hole: `a1.o`, `a2.o` and so
//! on become `a`, a hole, and `.o`.

use std::borrow::Cow;
use std::sync::Arc;

use shword_word::{Error, Span};

use crate::reason::Reason;

/// The most values that are kept apart.
pub(crate) const MOST_VALUES: usize = 32;

/// Something that is known, or the hole that stands in its place.
pub(crate) type Maybe<T> = Result<T, Hole>;

/// What may stand in a hole.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Fill {
    /// Digits, perhaps with a minus sign. Arithmetic on them runs no command.
    Number,
    /// The same, or no text at all.
    NumberOrNothing,
    /// The rest of a name that this glob finds, after the folders that it spells out.
    Name(Arc<[u8]>),
    Any,
}

/// A part of a value that is not known.
#[derive(Clone, Debug)]
pub(crate) struct Hole {
    pub(crate) fill: Fill,
    pub(crate) reason: Reason,
    /// Where in the script the knowledge was lost. For `a=$(date); b=$a`, that is `$(date)` twice.
    pub(crate) span: Span,
    /// The error, if the expansion that would fill the hole is sure to fail.
    pub(crate) failure: Option<Error>,
}

impl Hole {
    pub(crate) fn new(reason: Reason, span: Span) -> Self {
        Self { fill: Fill::Any, reason, span, failure: None }
    }

    pub(crate) fn with(self, fill: Fill) -> Self {
        Self { fill, ..self }
    }
}

/// Known bytes, with holes between them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Text {
    bytes: Vec<u8>,
    /// Each hole, with the number of known bytes before it.
    holes: Vec<(usize, Hole)>,
}

impl<B: Into<Vec<u8>>> From<B> for Text {
    fn from(bytes: B) -> Self {
        Self { bytes: bytes.into(), holes: Vec::new() }
    }
}

impl Text {
    /// Text that is only `hole`.
    pub(crate) fn hole(hole: Hole) -> Self {
        Self { bytes: Vec::new(), holes: vec![(0, hole)] }
    }

    pub(crate) fn of_number(number: Maybe<i64>) -> Self {
        number.map_or_else(|it| Self::hole(it.with(Fill::Number)), |it| it.to_string().into())
    }

    /// The text, if it has no hole.
    pub(crate) fn exact(&self) -> Option<&[u8]> {
        self.holes.is_empty().then_some(&self.bytes)
    }

    /// The text, or its first hole.
    pub(crate) fn known(&self) -> Maybe<&[u8]> {
        self.holes().next().map_or(Ok(&self.bytes), |hole| Err(hole.clone()))
    }

    pub(crate) fn into_known(self) -> Maybe<Vec<u8>> {
        self.holes.into_iter().next().map_or(Ok(self.bytes), |(_, hole)| Err(hole))
    }

    pub(crate) fn holes(&self) -> impl Iterator<Item = &Hole> {
        self.holes.iter().map(|(_, hole)| hole)
    }

    pub(crate) fn holes_mut(&mut self) -> impl Iterator<Item = &mut Hole> {
        self.holes.iter_mut().map(|(_, hole)| hole)
    }

    /// All that is known, with nothing for the holes.
    pub(crate) fn known_bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// What it is sure to begin with.
    pub(crate) fn start(&self) -> &[u8] {
        &self.bytes[..self.holes.first().map_or(self.bytes.len(), |it| it.0)]
    }

    /// What it is sure to end with.
    pub(crate) fn end(&self) -> &[u8] {
        &self.bytes[self.holes.last().map_or(0, |it| it.0)..]
    }

    /// The runs of known bytes and the holes, in order. No run is empty.
    pub(crate) fn parts(&self) -> impl Iterator<Item = Result<&[u8], &Hole>> {
        let mut start = 0;
        let up_to_last_hole = self.holes.iter().flat_map(move |(at, hole)| {
            [Ok(&self.bytes[std::mem::replace(&mut start, *at)..*at]), Err(hole)]
        });
        up_to_last_hole.chain([Ok(self.end())]).filter(|part| !matches!(part, Ok([])))
    }

    pub(crate) fn push(&mut self, bytes: &[u8]) {
        self.bytes.extend_from_slice(bytes);
    }

    pub(crate) fn push_hole(&mut self, hole: Hole) {
        match self.holes.last_mut() {
            // Two that touch say no more than one, and `a=$a$a` in a loop would double them.
            Some((at, last)) if *at == self.bytes.len() => last.fill = Fill::Any,
            _ => self.holes.push((self.bytes.len(), hole)),
        }
    }

    pub(crate) fn append(&mut self, other: &Self) {
        for part in other.parts() {
            match part {
                Ok(bytes) => self.push(bytes),
                Err(hole) => self.push_hole(hole.clone()),
            }
        }
    }

    /// The text after its first `count` bytes, which are known.
    pub(crate) fn after(&self, count: usize) -> Self {
        let holes = self.holes.iter().map(|(at, hole)| (at - count, hole.clone()));
        Self { bytes: self.bytes[count..].to_vec(), holes: holes.collect() }
    }

    /// The text without the newlines at its end. Those before a last hole may be at the end too,
    /// so the hole takes them in.
    pub(crate) fn without_last_newlines(mut self) -> Self {
        let len = self.bytes.iter().rposition(|&it| it != b'\n').map_or(0, |last| last + 1);
        self.bytes.truncate(len);
        let kept = self.holes.partition_point(|it| it.0 < len);
        let at_the_end = self.holes.split_off(kept);
        at_the_end.into_iter().for_each(|(_, hole)| self.push_hole(hole));
        self
    }

    /// The hole, if there is nothing else.
    pub(crate) fn as_hole(&self) -> Option<&Hole> {
        self.holes().next().filter(|_| self.bytes.is_empty())
    }

    /// The least fill that stands for all that this may be.
    pub(crate) fn fill(&self) -> Fill {
        match (self.exact(), self.as_hole()) {
            (Some([]), _) => Fill::NumberOrNothing,
            (Some(text), _) if is_number(text) => Fill::Number,
            (_, Some(Hole { fill: it @ (Fill::Number | Fill::NumberOrNothing), .. })) => it.clone(),
            _ => Fill::Any,
        }
    }

    /// Whether some filling of the holes may give `text`.
    pub(crate) fn may_be(&self, text: &[u8]) -> bool {
        match self.exact() {
            Some(exact) => exact == text,
            None if self.fill() != Fill::Any => text.is_empty() || is_number(text),
            None => text.starts_with(self.start()) && text.ends_with(self.end()),
        }
    }

    /// About how many bytes it takes.
    pub(crate) fn size(&self) -> usize {
        self.bytes.len() + self.holes.len() * size_of::<Hole>()
    }
}

pub(crate) fn is_number(text: &[u8]) -> bool {
    let digits = text.strip_prefix(b"-").unwrap_or(text);
    (1..=20).contains(&digits.len()) && digits.iter().all(u8::is_ascii_digit)
}

/// A kind of value that can be more or less known.
pub(crate) trait Vague: Clone {
    /// Whether all that `other` may be, this may be too. `false` is always safe.
    fn covers(&self, other: &Self) -> bool;

    /// One value that covers both. The text at `cause` decides which of them is real.
    fn blur(&self, other: &Self, cause: Span) -> Self;
}

impl Vague for Text {
    fn covers(&self, other: &Self) -> bool {
        let is_same_hole = |((at, hole), (other_at, other)): (&(_, Hole), &(_, Hole))| {
            at == other_at && (hole.fill == other.fill || hole.fill == Fill::Any)
        };
        let is_same = self.bytes == other.bytes
            && self.holes.len() == other.holes.len()
            && self.holes.iter().zip(&other.holes).all(is_same_hole);
        is_same
            || match &self.holes[..] {
                [(_, Hole { fill: Fill::Any, .. })] => {
                    other.bytes.len() >= self.bytes.len()
                        && other.start().starts_with(self.start())
                        && other.end().ends_with(self.end())
                }
                [_] if self.fill() == Fill::Number => other.fill() == Fill::Number,
                [_] => self.fill() == Fill::NumberOrNothing && other.fill() != Fill::Any,
                _ => false,
            }
    }

    fn blur(&self, other: &Self, cause: Span) -> Self {
        let hole = self.holes().chain(other.holes()).next().cloned();
        let hole = Hole { failure: None, ..hole.unwrap_or(Hole::new(Reason::Varies, cause)) };
        match (self.fill(), other.fill()) {
            (Fill::Number, Fill::Number) => return Self::hole(hole.with(Fill::Number)),
            (Fill::Any, _) | (_, Fill::Any) => {}
            _ => return Self::hole(hole.with(Fill::NumberOrNothing)),
        }
        // Only ASCII is kept at the cut, so that no character is cut in half.
        let start = self.start().iter().zip(other.start()).take_while(|(a, b)| a == b).count();
        let start = self.bytes[..start].iter().rposition(u8::is_ascii).map_or(0, |last| last + 1);
        let room = self.bytes.len().min(other.bytes.len()) - start;
        let ends = self.end().iter().rev().zip(other.end().iter().rev());
        let end = ends.take(room).take_while(|(a, b)| a == b).count();
        let end = &self.bytes[self.bytes.len() - end..];
        let end = &end[end.iter().position(u8::is_ascii).unwrap_or(end.len())..];
        let bytes = [&self.bytes[..start], end].concat();
        Self { bytes, holes: vec![(start, hole.with(Fill::Any))] }
    }
}

/// How two ways through the script are joined.
#[derive(Clone, Copy)]
pub(crate) struct Joining {
    /// The text that decides which way is real.
    pub(crate) cause: Span,
    /// How many values may stay apart. A loop comes to rest only once this is 1.
    pub(crate) most: usize,
    /// Whether the values of the other way stand earlier in the text, and so come first.
    pub(crate) is_other_earlier: bool,
}

impl Joining {
    pub(crate) fn at(cause: Span) -> Self {
        Self { cause, most: MOST_VALUES, is_other_earlier: false }
    }
}

/// One value, or one of a few.
#[derive(Clone, Debug)]
pub(crate) enum Few<T> {
    One(T),
    /// The values in the order in which they were met, and the text that decides between them.
    Several(Arc<[T]>, Span),
}

impl<T: Vague> Few<T> {
    pub(crate) fn all(&self) -> &[T] {
        match self {
            Self::One(only) => std::slice::from_ref(only),
            Self::Several(all, _) => all,
        }
    }

    /// One value that covers them all.
    pub(crate) fn blurred(&self) -> Cow<'_, T> {
        match self {
            Self::One(only) => Cow::Borrowed(only),
            Self::Several(all, cause) => Cow::Owned(blur_all(all, *cause)),
        }
    }

    /// Whether one of the values covers `value`.
    pub(crate) fn has(&self, value: &T) -> bool {
        self.all().iter().any(|it| it.covers(value))
    }

    /// Allows that the value may also be one of `other`. Returns whether that is news.
    pub(crate) fn join(&mut self, other: &Self, how: Joining) -> bool {
        if std::ptr::eq(self.all(), other.all()) {
            return false;
        }
        let new: Vec<_> = other.all().iter().filter(|it| !self.has(it)).collect();
        if new.is_empty() {
            return false;
        }
        let kept = self.all().iter().filter(|old| !new.iter().any(|new| new.covers(old)));
        let mut all: Vec<_> = kept.chain(new.iter().copied()).cloned().collect();
        all.rotate_right(if how.is_other_earlier { new.len() } else { 0 });
        let cause = match (&*self, other) {
            (Self::Several(_, earlier), _) | (_, Self::Several(_, earlier)) => *earlier,
            _ => how.cause,
        };
        *self = match all.len() {
            1 => Self::One(all.remove(0)),
            len if len > how.most => Self::One(blur_all(&all, cause)),
            _ => Self::Several(all.into(), cause),
        };
        true
    }

    /// What `map` makes of each value. Some may become the same.
    pub(crate) fn map<U: Vague>(&self, mut map: impl FnMut(&T) -> U) -> Few<U> {
        let mut mapped = Few::One(map(&self.all()[0]));
        if let Self::Several(all, cause) = self {
            all[1..].iter().for_each(|it| _ = mapped.join(&Few::One(map(it)), Joining::at(*cause)));
        }
        mapped
    }

    /// Changes each value, in place if there is only one.
    pub(crate) fn change(&mut self, mut change: impl FnMut(&mut T)) {
        if let Self::One(only) = self {
            return change(only);
        }
        *self = self.map(|value| {
            let mut changed = value.clone();
            change(&mut changed);
            changed
        });
    }
}

fn blur_all<T: Vague>(all: &[T], cause: Span) -> T {
    all[1..].iter().fold(all[0].clone(), |blurred, next| blurred.blur(next, cause))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::sample::select;

    use super::*;

    /// `?` is a hole for any text, and `#` one for a number.
    fn text(written: &str) -> Text {
        let mut text = Text::default();
        for c in written.chars() {
            let hole = Hole::new(Reason::Command, Span::default());
            match c {
                '?' => text.push_hole(hole),
                '#' => text.push_hole(hole.with(Fill::Number)),
                _ => text.push(c.to_string().as_bytes()),
            }
        }
        text
    }

    fn written() -> impl Strategy<Value = String> {
        let chars = select(&["a", "b", "/", "1", "-", "é", "è", "?", "#"]);
        prop::collection::vec(chars, 0..5).prop_map(|it| it.concat())
    }

    fn few(all: &[String], most: usize) -> Few<Text> {
        let mut few = Few::One(text(&all[0]));
        for it in all {
            few.join(&Few::One(text(it)), Joining { most, ..Joining::at(Span::default()) });
        }
        few
    }

    /// A judge that shares no code with `covers`.
    fn fits(parts: &[Result<&[u8], &Hole>], real: &[u8]) -> bool {
        let Some((first, rest)) = parts.split_first() else { return real.is_empty() };
        (0..=real.len()).any(|len| {
            let is_filled = match first.map_err(|hole| &hole.fill) {
                Ok(bytes) => bytes == &real[..len],
                Err(Fill::Number) => is_number(&real[..len]),
                Err(Fill::NumberOrNothing) => len == 0 || is_number(&real[..len]),
                Err(_) => true,
            };
            is_filled && fits(rest, &real[len..])
        })
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: proptest::test_runner::RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::with_cases(4000)
        })]

        #[test]
        fn a_join_covers_both_sides_in_either_order_and_is_news_once(
            left in prop::collection::vec(written(), 1..4),
            right in prop::collection::vec(written(), 1..4),
            most in select(&[1, 3, MOST_VALUES]),
            filler in select(&["", "a", "1", "/é"]),
        ) {
            let how = Joining { most, ..Joining::at(Span::default()) };
            let (mut joined, mut reversed) = (few(&left, most), few(&right, most));
            joined.join(&few(&right, most), how);
            reversed.join(&few(&left, most), how);
            for one in left.iter().chain(&right) {
                let real = one.replace('?', filler).replace('#', "-42");
                let is_covered = |it: &Text| fits(&Vec::from_iter(it.parts()), real.as_bytes());
                prop_assert!(joined.all().iter().any(is_covered), "{} is lost", real);
            }
            prop_assert!(joined.all().len() <= most);
            let known_parts = joined.all().iter().flat_map(Text::parts).flatten();
            prop_assert!(known_parts.into_iter().all(|it| std::str::from_utf8(it).is_ok()));
            for same in [joined.clone(), few(&left, most), few(&right, most)] {
                prop_assert!(!joined.join(&same, how));
            }
            if most != 3 {
                prop_assert!(!joined.clone().join(&reversed, how) && !reversed.join(&joined, how));
            }
        }
    }

    #[test]
    fn too_many_values_keep_their_common_start_and_end() {
        let blurred = few(&["out/a1.o".into(), "out/b?.o".into()], 1);
        assert_eq!((blurred.all()[0].start(), blurred.all()[0].end()), (&b"out/"[..], &b".o"[..]));
        assert_eq!(few(&["1".into(), "-20".into()], 1).all()[0].fill(), Fill::Number);
    }
}
