//! Reading `[…]`, well-formed or not, in linear time over the whole pattern.

use memchr::memmem;

use super::set::{Member, Set};
use super::symbols;
use crate::Options;
use crate::locale::RangeOrder;

/// No class has a longer name, even with each letter quoted.
const LONGEST_CLASS_NAME: usize = 64;

/// What a `[` turns out to be.
pub(super) enum Bracket {
    /// A set, and the offset after its `]`.
    Closed(Set, usize),
    /// An ordinary character, since nothing closes it.
    Unclosed,
    /// Cut off inside a range or after a backslash, so that the pattern matches nothing.
    Broken,
}

/// Reads the brackets of one stretch of pattern text, from left to right.
pub(super) struct Brackets<'a> {
    text: &'a [u8],
    options: &'a Options,
    at: usize,
    /// The offsets at which an unclosed bracket has had a member. Another that gets there is
    /// unclosed too, which keeps `[[[[…` linear.
    dead_ends: Vec<bool>,
    /// The offsets of every `:]` and of every `.]`, once they are needed.
    closers: [Option<Vec<usize>>; 2],
}

impl<'a> Brackets<'a> {
    pub(super) fn new(text: &'a [u8], options: &'a Options) -> Self {
        Self { text, options, at: 0, dead_ends: Vec::new(), closers: [None, None] }
    }

    /// Reads the bracket whose `[` is at `open`.
    pub(super) fn read(&mut self, open: usize) -> Bracket {
        let bracket = self.read_members(open);
        if matches!(bracket, Bracket::Unclosed) && self.dead_ends.is_empty() {
            self.dead_ends = vec![false; self.text.len() + 1];
        }
        bracket
    }

    fn read_members(&mut self, open: usize) -> Bracket {
        let negated = matches!(self.text.get(open + 1), Some(b'!' | b'^'));
        let mut set = Set { negated, ..Set::default() };
        self.at = open + 1 + usize::from(negated);
        loop {
            let member = match self.member() {
                Ok(member) => member,
                Err(bracket) => return bracket,
            };
            // In bash 5.2 the `]` after a `[=c=]` that did not match is one more member, and does
            // not close the bracket. So `[![=a=]]` is unclosed.
            let may_close = !(negated && matches!(member, Some(Member::Equivalent(_))));
            set.members.extend(member);
            if may_close && self.rest().starts_with(b"]") {
                // This bracket did close, so the offsets that it marked are not dead ends after all.
                if let Some(marks) = self.dead_ends.get_mut(open..self.at) {
                    marks.fill(false);
                }
                return Bracket::Closed(set, self.at + 1);
            }
            if self.dead_ends.get_mut(self.at).is_some_and(|mark| std::mem::replace(mark, true)) {
                return Bracket::Unclosed;
            }
        }
    }

    /// The next member, or `None` for one that matches nothing.
    fn member(&mut self) -> Result<Option<Member>, Bracket> {
        if let Some(c) = self.equivalence_class() {
            return Ok(Some(Member::Equivalent(c)));
        }
        if self.rest().starts_with(b"[:") {
            return Ok(self.class());
        }
        let mut order = RangeOrder::Usual;
        let low = self.range_end(&mut order)?;
        match self.rest() {
            [b'-'] => Err(Bracket::Broken),
            [b'-', next, ..] if *next != b']' => {
                self.at += 1;
                let high = self.range_end(&mut order)?;
                Ok(low.zip(high).map(|(low, high)| Member::Range(low, high, order)))
            }
            _ => Ok(low.map(Member::Char)),
        }
    }

    /// `[=c=]`.
    fn equivalence_class(&mut self) -> Option<char> {
        let inside = self.rest().strip_prefix(b"[=")?;
        let (c, width) = self.options.encoding.first(inside)?;
        inside[width..].starts_with(b"=]").then(|| {
            self.at += width + 4;
            self.options.fold(c)
        })
    }

    /// `[:name:]`. Without its end, only the `[` is dropped.
    fn class(&mut self) -> Option<Member> {
        let Some(name) = self.delimited(b':') else {
            self.at += 1;
            return None;
        };
        if name.len() > LONGEST_CLASS_NAME {
            return None;
        }
        let unquoted = name.iter().filter(|&&byte| byte != b'\\').map(|&byte| char::from(byte));
        Some(Member::Class(unquoted.collect()))
    }

    /// A character, a quoted character or `[.name.]`; `None` for an unknown name.
    fn range_end(&mut self, order: &mut RangeOrder) -> Result<Option<char>, Bracket> {
        let encoding = self.options.encoding;
        let c = if self.rest().starts_with(b"[.") {
            *order = RangeOrder::Collated;
            let name = self.delimited(b'.').ok_or(Bracket::Unclosed)?;
            match encoding.first(name) {
                Some((c, width)) if width == name.len() => Some(c),
                _ => symbols::lookup(name),
            }
        } else {
            let is_quoted = self.rest().starts_with(b"\\");
            self.at += usize::from(is_quoted);
            let at_end = if is_quoted { Bracket::Broken } else { Bracket::Unclosed };
            let (c, width) = encoding.first(self.rest()).ok_or(at_end)?;
            self.at += width;
            Some(c)
        };
        Ok(c.map(|c| self.options.fold(c)))
    }

    /// Takes `[:name:]` or `[.name.]`, by its `mark`, and gives the name.
    fn delimited(&mut self, mark: u8) -> Option<&'a [u8]> {
        let (text, start) = (self.text, self.at + 2);
        let closer = [mark, b']'];
        let nearby = text[start..].windows(2).take(16).position(|pair| pair == closer);
        let end = nearby.map(|offset| start + offset).or_else(|| {
            let closers = self.closers[usize::from(mark == b'.')]
                .get_or_insert_with(|| memmem::find_iter(text, &closer).collect());
            closers.get(closers.partition_point(|&offset| offset < start)).copied()
        })?;
        self.at = end + 2;
        Some(&text[start..end])
    }

    fn rest(&self) -> &'a [u8] {
        &self.text[self.at..]
    }
}
