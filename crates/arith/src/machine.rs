//! Runs instructions against a store.

use shword_word::{Budget, Key, Limit, Result, Span};
use smallvec::SmallVec;

use crate::instruction::{Instruction, Sink};
use crate::operator::Binary;
use crate::source::{Place, Problem, Source, error};
use crate::{Store, literal, parser};

const WORK_PER_READ: usize = 100;
const WORK_PER_WRITE: usize = 1000;

/// Where bash gives up on values that name other variables, whatever the `depth` limit is.
const MOST_LEVELS: usize = 1024;

/// Parses and runs `text`, which was reached through the values of `level` variables.
pub(crate) fn evaluate<S: Store + ?Sized>(text: &[u8], store: &mut S, level: usize) -> Result<i64> {
    let source = Source::new(text);
    let mut machine = Machine::new(&source, store, level);
    parser::parse(text, &mut machine)?;
    Ok(machine.result())
}

pub(crate) struct Machine<'m, S: ?Sized> {
    source: &'m Source<'m>,
    store: &'m mut S,
    level: usize,
    /// The latest value, kept apart from the stack because most instructions touch nothing else.
    top: i64,
    below: SmallVec<[i64; 12]>,
    /// The keys of the elements that a `Fetch` has read and an `Update` will write.
    keys: Vec<Key>,
    /// How many skipped branches the current instruction lies in.
    skips: usize,
}

impl<S: Store + ?Sized> Sink for Machine<'_, S> {
    #[inline]
    fn budget(&mut self) -> &mut Budget {
        self.store.budget()
    }

    // Where the parser knows the kind of instruction, inlining leaves only that arm. A debug build
    // would only get bigger frames.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn accept(&mut self, instruction: Instruction) -> Result<()> {
        match instruction {
            Instruction::Number(value) => self.push(value),
            Instruction::Read(place) if place.has_subscript() => drop(self.load(place)?),
            Instruction::Read(place) => {
                let value = self.read(place, None)?;
                self.push(value);
            }
            Instruction::Fetch(place) => {
                let key = self.load(place)?;
                self.keys.extend(key);
            }
            Instruction::Update(operator, place) => self.update(operator, place)?,
            Instruction::Assign(place) => self.assign(place)?,
            Instruction::AddThenRead(amount, place) => {
                self.increment(amount, place)?;
                self.top = self.top.wrapping_add(amount.into());
            }
            Instruction::ReadThenAdd(amount, place) => self.increment(amount, place)?,
            Instruction::Unary(operator) => self.top = operator.apply(self.top),
            Instruction::Binary(operator, span) => {
                let left = self.take_below();
                self.combine(left, operator, self.top, span)?;
            }
            Instruction::BinaryWith(operator, span, right) => {
                self.combine(self.top, operator, right, span)?
            }
            Instruction::Test(operator) => {
                self.skips += usize::from(operator.is_settled_by(self.top))
            }
            Instruction::Join(operator) => {
                let left = self.take_below();
                let is_settled = operator.is_settled_by(left);
                self.skips -= usize::from(is_settled);
                self.top = (if is_settled { left } else { self.top } != 0).into();
            }
            Instruction::Then => self.skips += usize::from(self.top == 0),
            Instruction::Else if self.below.last() == Some(&0) => self.skips -= 1,
            Instruction::Else => self.skips += 1,
            Instruction::Choose => {
                let then = self.take_below();
                if self.take_below() != 0 {
                    self.skips -= 1;
                    self.top = then;
                }
            }
        }
        Ok(())
    }
}

impl<'m, S: Store + ?Sized> Machine<'m, S> {
    #[inline]
    pub(crate) fn new(source: &'m Source<'m>, store: &'m mut S, level: usize) -> Self {
        Self { source, store, level, top: 0, below: SmallVec::new(), keys: Vec::new(), skips: 0 }
    }

    #[inline]
    pub(crate) fn result(&self) -> i64 {
        self.top
    }

    #[inline(always)]
    fn push(&mut self, value: i64) {
        self.below.push(std::mem::replace(&mut self.top, value));
    }

    #[inline]
    fn take_below(&mut self) -> i64 {
        self.below.pop().unwrap_or_default()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn combine(&mut self, left: i64, operator: Binary, right: i64, span: Span) -> Result<()> {
        self.top = match operator.apply(left, right) {
            Ok(value) => value,
            // `0 && 1/0` is no error: in a skipped branch, bash divides by 1 instead.
            Err(Problem::DivisionByZero) if self.skips > 0 => operator.apply(left, 1).unwrap_or(0),
            Err(problem) => return Err(error(self.source.bytes(), problem, span)),
        };
        Ok(())
    }

    /// Pushes the value at `place`, and gives its key.
    #[inline(never)]
    fn load(&mut self, place: Place) -> Result<Option<Key>> {
        let key = self.locate(place)?;
        let value = self.read(place, key.as_ref())?;
        self.push(value);
        Ok(key)
    }

    #[inline(never)]
    fn update(&mut self, operator: Binary, place: Place) -> Result<()> {
        let left = self.take_below();
        self.combine(left, operator, self.top, place.span())?;
        let key = if self.has_key(place) { self.keys.pop() } else { None };
        self.write(place, key.as_ref(), self.top)
    }

    #[inline(never)]
    fn assign(&mut self, place: Place) -> Result<()> {
        let key = self.locate(place)?;
        self.write(place, key.as_ref(), self.top)
    }

    /// Adds to a variable, and pushes its old value.
    #[inline(never)]
    fn increment(&mut self, amount: i8, place: Place) -> Result<()> {
        let key = self.load(place)?;
        self.write(place, key.as_ref(), self.top.wrapping_add(amount.into()))
    }

    #[inline]
    fn has_key(&self, place: Place) -> bool {
        place.has_subscript() && self.skips == 0
    }

    #[inline]
    fn locate(&mut self, place: Place) -> Result<Option<Key>> {
        if !self.has_key(place) {
            return Ok(None);
        }
        let name = self.source.name(place);
        let subscript = self.source.subscript(place).unwrap_or_default();
        self.descend(place, |store| store.locate(name, subscript)).map(Some)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read(&mut self, place: Place, key: Option<&Key>) -> Result<i64> {
        if self.skips > 0 {
            return Ok(0);
        }
        let here = |error: shword_word::Error| error.at(place.span());
        self.store.budget().spend(Limit::Work, WORK_PER_READ).map_err(here)?;
        let Some(text) = self.store.read(self.source.name(place), key).map_err(here)? else {
            return Ok(0);
        };
        if let Some(value) = literal::plain_decimal(&text) {
            return Ok(value);
        }
        // The text borrows from the store, which evaluating it may change.
        let copy = SmallVec::<[u8; 64]>::from_slice(&text);
        self.evaluate_value(place, &copy)
    }

    #[inline(never)]
    fn evaluate_value(&mut self, place: Place, text: &[u8]) -> Result<i64> {
        let level = self.level + 1;
        if level >= MOST_LEVELS {
            return Err(error(self.source.bytes(), Problem::EndlessValue, place.span()));
        }
        self.descend(place, |store| evaluate(text, store, level))
    }

    fn write(&mut self, place: Place, key: Option<&Key>, value: i64) -> Result<()> {
        if self.skips > 0 {
            return Ok(());
        }
        let paid = self.store.budget().spend(Limit::Work, WORK_PER_WRITE);
        paid.and_then(|()| self.store.write(self.source.name(place), key, value))
            .map_err(|error| error.at(place.span()))
    }

    /// Runs `inner` one level deeper, and points its error at `place`.
    fn descend<T>(&mut self, place: Place, inner: impl FnOnce(&mut S) -> Result<T>) -> Result<T> {
        self.store.budget().enter().map_err(|error| error.at(place.span()))?;
        let result = inner(self.store);
        self.store.budget().leave();
        result.map_err(|error| error.at(place.span()))
    }
}
