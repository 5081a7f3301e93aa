//! A serde format that is a flat list of tokens, from which a binding builds its own objects.
//!
//! `{"argv":["ls"],"span":[0,2]}` is `Object(argv, span) List(1) Text("ls") Span(0, 2)`. Writing and
//! parsing JSON would take twice as long as an inspection does. Here nothing is escaped, and the
//! names of an object's fields are one shared list, which a binding converts only once.

use std::fmt;
use std::ops::Range;

use serde::ser::{self, Impossible, Serialize, Serializer};

use crate::Unit;
use crate::keys::Keys;
use crate::unit::Indexes;

/// One value, or the start of one.
#[derive(Clone, Debug)]
pub enum Token {
    /// `null`.
    Null,
    /// `true` or `false`.
    Flag(bool),
    /// A whole number.
    Number(i64),
    /// A string, by its place in [`Tape::text`]. Each begins where the one before it ends.
    Text(Range<usize>),
    /// A string that is not UTF-8, by its place in [`Tape::bytes`].
    Bytes(Range<usize>),
    /// A start and an end. Every tuple or array of Rust is taken for one.
    Span([usize; 2]),
    /// This many values follow.
    List(usize),
    /// This many pairs follow, each a string and a value.
    Map(usize),
    /// A value follows for each of these names.
    Object(&'static Keys),
}

/// A value, as tokens.
#[derive(Debug)]
pub struct Tape {
    /// The tokens, each container before what it holds.
    pub tokens: Vec<Token>,
    /// The strings, one after another.
    pub text: String,
    /// The strings that are not UTF-8.
    pub bytes: Vec<u8>,
}

impl Tape {
    /// The tape of `value`.
    pub fn of(value: &(impl Serialize + ?Sized)) -> Self {
        let (tokens, text) = (Vec::with_capacity(64), String::with_capacity(512));
        let mut tape = Self { tokens, text, bytes: Vec::new() };
        value.serialize(&mut tape).expect("an answer uses only what a tape can hold");
        tape
    }

    /// Turns the spans from bytes into `unit`. They refer to `text`, except within an object whose
    /// key `file` names one of `files`, which are pairs of a name and its contents.
    pub fn count_spans_in(&mut self, unit: Unit, text: &[u8], files: &[(&[u8], &[u8])]) {
        if unit.counts_bytes(text) && files.iter().all(|(_, text)| unit.counts_bytes(text)) {
            return;
        }
        let mut counting = Counting {
            text: unit.indexes(text),
            files: files.iter().map(|&(name, text)| (name, unit.indexes(text))).collect(),
            waiting: Vec::new(),
            next: 0,
        };
        counting.value(self);
        counting.settle(self, 0, None);
    }

    /// The bytes of `token`, if it is a string.
    fn string(&self, token: &Token) -> Option<&[u8]> {
        match token {
            Token::Text(range) => Some(self.text[range.clone()].as_bytes()),
            Token::Bytes(range) => Some(&self.bytes[range.clone()]),
            _ => None,
        }
    }

    #[inline(always)]
    fn push(&mut self, token: Token) -> Written {
        self.tokens.push(token);
        Ok(())
    }

    #[inline(never)]
    fn number(&mut self, number: i64) -> Written {
        self.push(Token::Number(number))
    }

    #[inline(never)]
    fn open(&mut self, token: Token) -> Written<Open<'_>> {
        let start = self.tokens.len();
        self.push(token)?;
        Ok(Open { tape: self, start })
    }
}

/// A walk that converts spans. The key `file` may come after the spans that it governs, so they
/// wait until their object ends.
struct Counting<'a> {
    text: Indexes,
    files: Vec<(&'a [u8], Indexes)>,
    /// The places on the tape of the spans that wait.
    waiting: Vec<usize>,
    next: usize,
}

impl Counting<'_> {
    fn value(&mut self, tape: &mut Tape) {
        self.next += 1;
        match tape.tokens[self.next - 1] {
            Token::Span(_) => self.waiting.push(self.next - 1),
            Token::List(count) => (0..count).for_each(|_| self.value(tape)),
            Token::Map(count) => (0..2 * count).for_each(|_| self.value(tape)),
            Token::Object(keys) => {
                let (first, mut file) = (self.waiting.len(), None);
                for &name in &keys.names {
                    file = file.or((name == "file").then_some(self.next));
                    self.value(tape);
                }
                if file.is_some() {
                    self.settle(tape, first, file);
                }
            }
            _ => {}
        }
    }

    /// Converts the spans that wait from `first` on. `file` is the place of their file's name.
    fn settle(&mut self, tape: &mut Tape, first: usize, file: Option<usize>) {
        let name = file.and_then(|at| tape.string(&tape.tokens[at]));
        let file = self.files.iter().find(|(known, _)| Some(*known) == name);
        let indexes = file.map_or(&self.text, |(_, indexes)| indexes);
        for at in self.waiting.drain(first..) {
            if let Token::Span(ends) = &mut tape.tokens[at] {
                *ends = ends.map(|offset| indexes.of(offset));
            }
        }
    }
}

/// A list whose items are made as they are written.
#[derive(Debug)]
pub struct Each<I>(pub I);

impl<I: Iterator<Item: Serialize> + Clone> Serialize for Each<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.clone())
    }
}

type Written<T = ()> = Result<T, fmt::Error>;

macro_rules! numbers {
    ($($method:ident($type:ty))*) => {$(
        fn $method(self, number: $type) -> Written {
            self.number(number.into())
        }
    )*};
}

macro_rules! not_in_answers {
    ($($method:ident($($type:ty),*) -> $result:ty;)*) => {$(
        fn $method(self, $(_: $type),*) -> Written<$result> {
            Err(fmt::Error)
        }
    )*};
}

// A report writes at hundreds of places and WebAssembly has to be small, so little is inlined.
impl<'t> Serializer for &'t mut Tape {
    type Ok = ();
    type Error = fmt::Error;
    type SerializeSeq = Open<'t>;
    type SerializeTuple = Open<'t>;
    type SerializeMap = Open<'t>;
    type SerializeStruct = Open<'t>;
    type SerializeTupleStruct = Impossible<(), fmt::Error>;
    type SerializeTupleVariant = Impossible<(), fmt::Error>;
    type SerializeStructVariant = Impossible<(), fmt::Error>;

    numbers! {
        serialize_i8(i8) serialize_i16(i16) serialize_i32(i32)
        serialize_u8(u8) serialize_u16(u16) serialize_u32(u32)
    }

    not_in_answers! {
        serialize_f32(f32) -> ();
        serialize_f64(f64) -> ();
        serialize_char(char) -> ();
        serialize_unit_struct(&'static str) -> ();
        serialize_tuple_struct(&'static str, usize) -> Self::SerializeTupleStruct;
        serialize_tuple_variant(&'static str, u32, &'static str, usize) -> Self::SerializeTupleVariant;
        serialize_struct_variant(&'static str, u32, &'static str, usize) -> Self::SerializeStructVariant;
    }

    /// Text that is not UTF-8 then comes as bytes, and not as base64.
    fn is_human_readable(&self) -> bool {
        false
    }

    fn serialize_i64(self, number: i64) -> Written {
        self.number(number)
    }

    fn serialize_u64(self, number: u64) -> Written {
        self.number(number.try_into().unwrap_or(i64::MAX))
    }

    #[inline(never)]
    fn serialize_bool(self, flag: bool) -> Written {
        self.push(Token::Flag(flag))
    }

    #[inline(never)]
    fn serialize_str(self, text: &str) -> Written {
        let start = self.text.len();
        self.text.push_str(text);
        self.push(Token::Text(start..self.text.len()))
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Written {
        let start = self.bytes.len();
        self.bytes.extend(bytes);
        self.push(Token::Bytes(start..self.bytes.len()))
    }

    #[inline(never)]
    fn serialize_none(self) -> Written {
        self.push(Token::Null)
    }

    fn serialize_unit(self) -> Written {
        self.push(Token::Null)
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Written {
        value.serialize(self)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, _: &str, value: &T) -> Written {
        value.serialize(self)
    }

    fn serialize_unit_variant(self, _: &str, _: u32, name: &'static str) -> Written {
        self.serialize_str(name)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &str,
        _: u32,
        name: &'static str,
        value: &T,
    ) -> Written {
        ser::SerializeStruct::serialize_field(
            &mut self.open(Token::Object(Keys::none(1)))?,
            name,
            value,
        )
    }

    fn serialize_seq(self, _: Option<usize>) -> Written<Open<'t>> {
        self.open(Token::List(0))
    }

    fn serialize_tuple(self, _: usize) -> Written<Open<'t>> {
        Ok(Open { start: self.tokens.len(), tape: self })
    }

    fn serialize_map(self, _: Option<usize>) -> Written<Open<'t>> {
        self.open(Token::Map(0))
    }

    fn serialize_struct(self, _: &str, count: usize) -> Written<Open<'t>> {
        self.open(Token::Object(Keys::none(count)))
    }
}

/// A container that is being filled.
#[derive(Debug)]
pub struct Open<'t> {
    tape: &'t mut Tape,
    /// The place of its first token.
    start: usize,
}

impl Open<'_> {
    /// Counts one more item, which in an object has a `name`, and gives the tape to write it on.
    #[inline(never)]
    fn next(&mut self, name: &'static str) -> &mut Tape {
        match &mut self.tape.tokens[self.start] {
            Token::List(count) | Token::Map(count) => *count += 1,
            Token::Object(keys) => *keys = keys.and(name),
            _ => {}
        }
        self.tape
    }
}

impl ser::SerializeSeq for Open<'_> {
    type Ok = ();
    type Error = fmt::Error;

    fn serialize_element<T: Serialize + ?Sized>(&mut self, item: &T) -> Written {
        item.serialize(self.next(""))
    }

    fn end(self) -> Written {
        Ok(())
    }
}

impl ser::SerializeTuple for Open<'_> {
    type Ok = ();
    type Error = fmt::Error;

    fn serialize_element<T: Serialize + ?Sized>(&mut self, offset: &T) -> Written {
        offset.serialize(&mut *self.tape)
    }

    #[inline(never)]
    fn end(self) -> Written {
        let [Token::Number(start), Token::Number(end)] = self.tape.tokens[self.start..] else {
            return Err(fmt::Error);
        };
        self.tape.tokens.truncate(self.start);
        self.tape.push(Token::Span([start as usize, end as usize]))
    }
}

impl ser::SerializeMap for Open<'_> {
    type Ok = ();
    type Error = fmt::Error;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Written {
        key.serialize(self.next(""))
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Written {
        value.serialize(&mut *self.tape)
    }

    fn end(self) -> Written {
        Ok(())
    }
}

impl ser::SerializeStruct for Open<'_> {
    type Ok = ();
    type Error = fmt::Error;

    fn serialize_field<T: Serialize + ?Sized>(&mut self, name: &'static str, value: &T) -> Written {
        value.serialize(self.next(name))
    }

    fn end(self) -> Written {
        Ok(())
    }
}
