//! Writes the value of each part straight into a field.

use std::borrow::Cow;

use shword_arith::Store;
use shword_param::simple::Edit;
use shword_word::{
    Attribute, Budget, DEFAULT_IFS, Error, ErrorKind, Key, Limit, Limits, Result, Scope, Value,
    Variable,
};

use super::{Protection, Surroundings};

/// A shorter text is allowed as much as one of this length.
const SHORTEST_TEXT: usize = 1000;
/// On a longer text, too much would be wasted by giving up.
const LONGEST_TEXT: u64 = 100_000;
/// For each byte of its text, the bytes of values that the short path reads, and its work.
const BYTES_PER_BYTE: usize = 64;
const WORK_PER_BYTE: usize = 1024;

pub(super) struct Writer<'w, S> {
    world: &'w S,
    /// Made when an operator first needs it.
    scope: Option<Scope<'w>>,
    size: usize,
    /// How many more bytes of values may be read.
    room: usize,
    /// How much more work arithmetic may do.
    work: u64,
}

/// What a text of `length` bytes counts as, if `limits` are so far above what the short path may use
/// on it that the walk could pass none of them where the short path succeeds.
#[inline(always)]
pub(super) fn size_within(limits: &Limits, length: usize) -> Option<usize> {
    let size = length.max(SHORTEST_TEXT);
    let longest = limits
        .get(Limit::Fields)
        .min(limits.get(Limit::Bytes) / (16 * BYTES_PER_BYTE as u64))
        .min(limits.get(Limit::Work) / (8 * WORK_PER_BYTE as u64));
    let is_deep_enough = limits.get(Limit::Depth) >= Limits::tight().get(Limit::Depth);
    (size as u64 <= longest.min(LONGEST_TEXT) && is_deep_enough).then_some(size)
}

/// Appends `text`. Many runs have one byte or none, and those need no call to `memcpy`.
#[inline(always)]
pub(super) fn push(out: &mut Vec<u8>, text: &[u8]) {
    match *text {
        [] => {}
        [byte] => out.push(byte),
        _ => out.extend_from_slice(text),
    }
}

impl<'w, S: Surroundings> Writer<'w, S> {
    /// A writer for a text of `length` bytes, if the short path may take it.
    #[inline(always)]
    pub(super) fn new(world: &'w S, length: usize) -> Option<Self> {
        let size = size_within(world.limits()?, length)?;
        world.has_fixed_variables().then_some(())?;
        let work = (size * WORK_PER_BYTE) as u64;
        Some(Self { world, scope: None, size, room: size * BYTES_PER_BYTE, work })
    }

    #[inline]
    pub(super) fn scope(&mut self) -> &mut Scope<'w> {
        let Self { world, size, .. } = *self;
        self.scope.get_or_insert_with(|| {
            let budget = budget(size, (size * WORK_PER_BYTE) as u64);
            Scope::with_budget(world.variables(), world.settings(), budget)
        })
    }

    /// The work so far of reading values, of operators and of arithmetic.
    pub(super) fn work_done(&mut self) -> usize {
        let allowed = (self.size * WORK_PER_BYTE) as u64;
        let left = self.scope.as_mut().map_or(allowed, |scope| scope.budget().left(Limit::Work));
        let read = self.size * BYTES_PER_BYTE - self.room;
        read + (2 * allowed - left - self.work) as usize
    }

    /// The text of the variable `name` if it is set, or `None` if it is more than text.
    #[inline(always)]
    pub(super) fn text_of(&mut self, name: &str) -> Option<Option<Cow<'w, [u8]>>> {
        match self.world.variable(name) {
            // It has a value even if the caller gave it none.
            None => (name != "IFS").then_some(None),
            Some(Variable { value: Value::Scalar(text), attributes, .. })
                if !attributes.has(Attribute::Nameref) =>
            {
                self.room = self.room.checked_sub(text.len())?;
                Some(Some(text))
            }
            Some(_) => None,
        }
    }

    #[inline(always)]
    pub(super) fn home(&mut self, out: &mut Vec<u8>) -> Option<()> {
        out.extend_from_slice(&self.text_of("HOME")??);
        Some(())
    }

    #[inline(always)]
    pub(super) fn variable(&mut self, name: &str, out: &mut Vec<u8>) -> Option<()> {
        match self.text_of(name)? {
            Some(text) => out.extend_from_slice(&text),
            None => self.world.takes_unset_for_empty().then_some(())?,
        }
        Some(())
    }

    #[inline]
    pub(super) fn edit(&mut self, name: &str, edit: &Edit<'_>, out: &mut Vec<u8>) -> Option<()> {
        let start = out.len();
        match self.text_of(name)? {
            Some(text) => edit.apply(&text, self.scope(), out)?,
            None => self.world.takes_unset_for_empty().then_some(())?,
        }
        // The walk may have a warning for a slice that gives nothing, as `${PORT:5432}` does.
        (out.len() > start || !edit.is_slice()).then_some(())
    }

    /// Writes the number that `evaluate` gives.
    #[inline(never)]
    pub(super) fn arithmetic(
        &mut self,
        evaluate: impl FnOnce(&mut ReadOnly<'_, 'w, S>) -> Result<i64>,
        protection: Protection,
        out: &mut Vec<u8>,
    ) -> Option<()> {
        let mut store = ReadOnly { budget: budget(self.size, self.work), writer: self };
        let number = evaluate(&mut store).ok();
        self.work = store.budget.left(Limit::Work);
        out.extend_from_slice(itoa::Buffer::new().format(number?).as_bytes());
        (protection == Protection::Protected || self.has_default_ifs()).then_some(())
    }

    /// `Some` if splitting and globs are sure to leave `result` alone.
    #[inline(always)]
    pub(super) fn stays_whole(&self, result: &[u8], protection: Protection) -> Option<()> {
        (protection == Protection::Protected || self.is_inert(result)).then_some(())
    }

    fn is_inert(&self, result: &[u8]) -> bool {
        !result.is_empty()
            && !result.iter().any(|byte| matches!(byte, b' ' | b'\t' | b'\n'))
            && !crate::optional::may_be_pattern(result)
            && self.has_default_ifs()
    }

    #[inline(always)]
    fn has_default_ifs(&self) -> bool {
        let ifs = self.world.variable("IFS").and_then(|ifs| ifs.value.into_text());
        ifs.is_none_or(|ifs| *ifs == *DEFAULT_IFS)
    }
}

/// What operators, or arithmetic, may use up on a text of this `size`.
#[inline(always)]
fn budget(size: usize, work: u64) -> Budget {
    let limits = Limits::tight().with(Limit::Bytes, (size * BYTES_PER_BYTE) as u64);
    Budget::new(limits.with(Limit::Work, work).with(Limit::Depth, 20))
}

/// Lets arithmetic read plain variables, and do nothing else.
pub(super) struct ReadOnly<'s, 'w, S> {
    writer: &'s mut Writer<'w, S>,
    budget: Budget,
}

#[cold]
fn left_to_the_walk() -> Error {
    Error::new(ErrorKind::Unsupported, "the short path only reads plain variables")
}

impl<S: Surroundings> Store for ReadOnly<'_, '_, S> {
    #[inline]
    fn budget(&mut self) -> &mut Budget {
        &mut self.budget
    }

    fn locate(&mut self, _: &str, _: &[u8]) -> Result<Key> {
        Err(left_to_the_walk())
    }

    #[inline(always)]
    fn read(&mut self, name: &str, _: Option<&Key>) -> Result<Option<Cow<'_, [u8]>>> {
        let text = self.writer.text_of(name);
        text.filter(|text| text.is_some() || self.writer.world.takes_unset_for_empty())
            .ok_or_else(left_to_the_walk)
    }

    fn write(&mut self, _: &str, _: Option<&Key>, _: i64) -> Result<()> {
        Err(left_to_the_walk())
    }
}
