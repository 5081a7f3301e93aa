//! Serde's traits, each passed on to the wrapped one with the place that it is at.

use std::fmt;

use serde::de::{
    self, DeserializeSeed, Deserializer, EnumAccess, Error as _, MapAccess, SeqAccess, Unexpected,
    VariantAccess, Visitor,
};

use super::Names;
use super::fault::Fault;
use super::place::{Place, Role};

/// A deserializer or a seed, at a place.
pub(super) struct At<'p, 'de, T>(pub(super) T, pub(super) &'p Place<'p, 'de>);

/// Runs `seed` on the value at `place`.
#[inline]
pub(super) fn deserialize<'de, S: DeserializeSeed<'de>, D: Deserializer<'de>>(
    seed: S,
    format: D,
    place: &Place<'_, 'de>,
) -> Result<S::Value, D::Error> {
    seed.deserialize(At(format, place)).map_err(|fault| place.blame::<S::Value, _>(fault))
}

impl<'de, S: DeserializeSeed<'de>> DeserializeSeed<'de> for At<'_, 'de, S> {
    type Value = S::Value;

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, format: D) -> Result<S::Value, D::Error> {
        deserialize(self.0, format, self.1)
    }
}

macro_rules! pass_on {
    ($($method:ident($($argument:ident: $type:ty),*))*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, $($argument: $type,)* visitor: V) -> Result<V::Value, Self::Error> {
            self.0.$method($($argument,)* Visiting::new(visitor, self.1)).map_err(Fault::Finished)
        }
    )*};
}

/// JSON refuses a string when it is asked for a number, so it is asked for whatever it has.
macro_rules! take_a_string_too {
    ($($wanted:ident: $($method:ident)*;)*) => {$($(
        #[inline]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Self::Error> {
            let Self(format, place) = self;
            let visitor = Visiting::new(visitor, place);
            let value = match place.is_key() || !format.is_human_readable() {
                true => format.$method(visitor),
                false => format.deserialize_any(Visiting { wanted: Wanted::$wanted, ..visitor }),
            };
            value.map_err(Fault::Finished)
        }
    )*)*};
}

impl<'de, D: Deserializer<'de>> Deserializer<'de> for At<'_, 'de, D> {
    type Error = Fault<D::Error>;

    pass_on! {
        deserialize_any() deserialize_identifier() deserialize_char() deserialize_str()
        deserialize_string() deserialize_option() deserialize_unit() deserialize_seq()
        deserialize_map() deserialize_tuple(length: usize)
        deserialize_unit_struct(name: &'static str)
        deserialize_tuple_struct(name: &'static str, length: usize)
        deserialize_struct(name: &'static str, fields: Names)
    }

    take_a_string_too! {
        Bool: deserialize_bool;
        Integer: deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64 deserialize_i128;
        Integer: deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64 deserialize_u128;
        Float: deserialize_f32 deserialize_f64;
        Text: deserialize_bytes deserialize_byte_buf;
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value, Self::Error> {
        // Such a name is a format's signal to itself. `RawValue` gets unparsed JSON that way.
        let value = match name.starts_with('$') {
            true => self.0.deserialize_newtype_struct(name, visitor),
            false => self.0.deserialize_newtype_struct(name, Visiting::new(visitor, self.1)),
        };
        value.map_err(Fault::Finished)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: &'static str,
        variants: Names,
        visitor: V,
    ) -> Result<V::Value, Self::Error> {
        let visitor = Visiting { wanted: Wanted::Enum(variants), ..Visiting::new(visitor, self.1) };
        self.0.deserialize_enum(name, variants, visitor).map_err(Fault::Finished)
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Self::Error> {
        self.0.deserialize_ignored_any(visitor).map_err(Fault::Finished)
    }

    fn is_human_readable(&self) -> bool {
        self.0.is_human_readable()
    }
}

/// What the caller's type has asked for.
#[derive(Clone, Copy)]
enum Wanted {
    Text,
    Bool,
    Integer,
    Float,
    Enum(Names),
}

struct Visiting<'p, 'de, V> {
    visitor: V,
    place: &'p Place<'p, 'de>,
    wanted: Wanted,
}

impl<'p, 'de, V: Visitor<'de>> Visiting<'p, 'de, V> {
    #[inline]
    fn new(visitor: V, place: &'p Place<'p, 'de>) -> Self {
        Self { visitor, place, wanted: Wanted::Text }
    }

    /// Runs `visit`, and gives its error a path.
    #[inline]
    fn run<E: de::Error>(
        self,
        visit: impl FnOnce(Self) -> Result<V::Value, Fault<E>>,
    ) -> Result<V::Value, E> {
        let place = self.place;
        visit(self).map_err(|fault| place.blame::<V::Value, _>(fault))
    }

    /// Hands over `text`, which is expanded already, as what is wanted.
    #[inline]
    fn give<E: de::Error>(self, text: &str) -> Result<V::Value, E> {
        let visitor = self.visitor;
        let is_any_of = |words: [&str; 4]| words.iter().any(|it| it.eq_ignore_ascii_case(text));
        match self.wanted {
            Wanted::Text | Wanted::Enum(_) => return visitor.visit_str(text),
            Wanted::Bool if is_any_of(["true", "yes", "on", "1"]) => {
                return visitor.visit_bool(true);
            }
            Wanted::Bool if is_any_of(["false", "no", "off", "0"]) => {
                return visitor.visit_bool(false);
            }
            Wanted::Bool => {}
            Wanted::Integer => {
                if let Ok(number) = text.parse() {
                    return visitor.visit_i64(number);
                } else if let Ok(number) = text.parse() {
                    return visitor.visit_u64(number);
                } else if let Ok(number) = text.parse() {
                    return visitor.visit_i128(number);
                } else if let Ok(number) = text.parse() {
                    return visitor.visit_u128(number);
                }
            }
            Wanted::Float => {
                if let Ok(number) = text.parse() {
                    return visitor.visit_f64(number);
                }
            }
        }
        Err(E::invalid_value(Unexpected::Str(text), &visitor))
    }
}

macro_rules! visit_scalars {
    ($($method:ident: $type:ty),*) => {$(
        #[inline]
        fn $method<E: de::Error>(self, value: $type) -> Result<V::Value, E> {
            self.place.note_key(value);
            self.run(|it| it.visitor.$method(value))
        }
    )*};
}

impl<'de, V: Visitor<'de>> Visitor<'de> for Visiting<'_, 'de, V> {
    type Value = V::Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.visitor.expecting(f)
    }

    visit_scalars! {
        visit_bool: bool, visit_char: char, visit_f32: f32, visit_f64: f64,
        visit_i8: i8, visit_i16: i16, visit_i32: i32, visit_i64: i64, visit_i128: i128,
        visit_u8: u8, visit_u16: u16, visit_u32: u32, visit_u64: u64, visit_u128: u128
    }

    #[inline]
    fn visit_borrowed_str<E: de::Error>(self, text: &'de str) -> Result<V::Value, E> {
        let visit = |it: Self, changed: Option<&str>| match (changed, it.wanted) {
            (None, Wanted::Text) => it.visitor.visit_borrowed_str(text),
            _ => it.give(changed.unwrap_or(text)),
        };
        self.run(|it| it.place.expand(text, || text.into(), |changed| visit(it, changed)))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<V::Value, E> {
        let keep = || text.to_owned().into();
        self.run(|it| it.place.expand(text, keep, |changed| it.give(changed.unwrap_or(text))))
    }

    fn visit_bytes<E: de::Error>(self, bytes: &[u8]) -> Result<V::Value, E> {
        self.run(|it| it.visitor.visit_bytes(bytes))
    }

    fn visit_borrowed_bytes<E: de::Error>(self, bytes: &'de [u8]) -> Result<V::Value, E> {
        self.run(|it| it.visitor.visit_borrowed_bytes(bytes))
    }

    fn visit_none<E: de::Error>(self) -> Result<V::Value, E> {
        self.run(|it| it.visitor.visit_none())
    }

    fn visit_unit<E: de::Error>(self) -> Result<V::Value, E> {
        self.run(|it| it.visitor.visit_unit())
    }

    fn visit_some<D: Deserializer<'de>>(self, format: D) -> Result<V::Value, D::Error> {
        self.run(|it| it.visitor.visit_some(At(format, it.place)))
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, format: D) -> Result<V::Value, D::Error> {
        self.run(|it| it.visitor.visit_newtype_struct(At(format, it.place)))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, items: A) -> Result<V::Value, A::Error> {
        self.run(|it| it.visitor.visit_seq(Inside::new(items, it.place, 0)))
    }

    fn visit_map<A: MapAccess<'de>>(self, entries: A) -> Result<V::Value, A::Error> {
        self.run(|it| it.visitor.visit_map(Inside::new(entries, it.place, Role::Unnamed)))
    }

    fn visit_enum<A: EnumAccess<'de>>(self, choice: A) -> Result<V::Value, A::Error> {
        // An enum that nobody has asked for is a tag of YAML, which is no value.
        let role =
            if let Wanted::Enum(names) = self.wanted { Role::Variant(names) } else { Role::Key };
        self.run(|it| it.visitor.visit_enum(Inside::new(choice, it.place, role)))
    }
}

/// The format's access to what is inside a sequence, a map or an enum.
struct Inside<'p, 'de, A, Next> {
    access: A,
    place: &'p Place<'p, 'de>,
    /// Where the next value is.
    next: Next,
}

impl<'p, 'de, A, Next> Inside<'p, 'de, A, Next> {
    fn new(access: A, place: &'p Place<'p, 'de>, next: Next) -> Self {
        Self { access, place, next }
    }
}

impl<'de, A: SeqAccess<'de>> SeqAccess<'de> for Inside<'_, 'de, A, usize> {
    type Error = Fault<A::Error>;

    #[inline]
    fn next_element_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Self::Error> {
        let item = self.place.child(Role::Item(self.next));
        self.next += 1;
        self.access.next_element_seed(At(seed, &item)).map_err(Fault::Finished)
    }

    fn size_hint(&self) -> Option<usize> {
        self.access.size_hint()
    }
}

impl<'de, A: MapAccess<'de>> MapAccess<'de> for Inside<'_, 'de, A, Role<'de>> {
    type Error = Fault<A::Error>;

    #[inline]
    fn next_key_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Self::Error> {
        let place = self.place.child(Role::Key);
        let key = self.access.next_key_seed(At(seed, &place));
        self.next = place.into_entry();
        key.map_err(Fault::Finished)
    }

    #[inline]
    fn next_value_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<S::Value, Self::Error> {
        let entry = self.place.child(std::mem::replace(&mut self.next, Role::Unnamed));
        self.access.next_value_seed(At(seed, &entry)).map_err(Fault::Finished)
    }

    fn size_hint(&self) -> Option<usize> {
        self.access.size_hint()
    }
}

impl<'p, 'de, A: EnumAccess<'de>> EnumAccess<'de> for Inside<'p, 'de, A, Role<'de>> {
    type Error = Fault<A::Error>;
    type Variant = Variant<'p, 'de, A::Variant>;

    fn variant_seed<S: DeserializeSeed<'de>>(
        self,
        seed: S,
    ) -> Result<(S::Value, Self::Variant), Self::Error> {
        let name = self.place.child(self.next);
        let (value, access) = self.access.variant_seed(At(seed, &name)).map_err(Fault::Finished)?;
        let content = (!name.is_made_up_variant()).then(|| self.place.child(name.into_entry()));
        Ok((value, Variant { access, content }))
    }
}

struct Variant<'p, 'de, A> {
    access: A,
    /// `None` if the variant's name came from a variable. With content it would have been a key.
    content: Option<Place<'p, 'de>>,
}

fn expanded_key<E: de::Error>() -> Fault<E> {
    Fault::custom("the name of a variant with content is a key, so it cannot come from a variable")
}

impl<'de, A: VariantAccess<'de>> VariantAccess<'de> for Variant<'_, 'de, A> {
    type Error = Fault<A::Error>;

    fn unit_variant(self) -> Result<(), Self::Error> {
        self.access.unit_variant().map_err(Fault::Finished)
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(
        self,
        seed: S,
    ) -> Result<S::Value, Self::Error> {
        let place = self.content.ok_or_else(expanded_key)?;
        self.access.newtype_variant_seed(At(seed, &place)).map_err(Fault::Finished)
    }

    fn tuple_variant<V: Visitor<'de>>(
        self,
        length: usize,
        visitor: V,
    ) -> Result<V::Value, Self::Error> {
        let place = self.content.ok_or_else(expanded_key)?;
        self.access.tuple_variant(length, Visiting::new(visitor, &place)).map_err(Fault::Finished)
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        fields: Names,
        visitor: V,
    ) -> Result<V::Value, Self::Error> {
        let place = self.content.ok_or_else(expanded_key)?;
        self.access.struct_variant(fields, Visiting::new(visitor, &place)).map_err(Fault::Finished)
    }
}
