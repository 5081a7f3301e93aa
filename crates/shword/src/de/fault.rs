//! The errors of the caller's types, kept apart from those of the format until they get a path.

use std::fmt::{self, Display};

use serde::de::{self, Expected, Unexpected};

use super::Names;

/// What the caller's types are given as their error type. Serde's own messages would quote the
/// value that they refuse, which may be a password.
#[derive(Debug)]
pub(super) enum Fault<E> {
    /// The format's error, or one from further down that has its path already.
    Finished(E),
    /// A message that shows no value.
    Discreet(Box<str>),
    /// A message in the type's own words, which may show anything.
    Custom(Box<str>),
}

impl<E: de::Error> de::Error for Fault<E> {
    fn custom<T: Display>(message: T) -> Self {
        Self::Custom(message.to_string().into())
    }

    fn invalid_type(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        Self::Discreet(format!("invalid type: {}, expected {expected}", kind_of(found)).into())
    }

    fn invalid_value(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        Self::Discreet(format!("invalid value: {}, expected {expected}", kind_of(found)).into())
    }

    fn unknown_variant(_: &str, variants: Names) -> Self {
        Self::Discreet(format!("unknown variant, expected one of {}", variants.join(", ")).into())
    }
}

fn kind_of(found: Unexpected<'_>) -> Unexpected<'_> {
    Unexpected::Other(match found {
        Unexpected::Bool(_) => "boolean",
        Unexpected::Unsigned(_) | Unexpected::Signed(_) | Unexpected::Float(_) => "number",
        // Serde spells out a 128-bit number.
        Unexpected::Other(text) if text.starts_with("integer `") => "number",
        Unexpected::Char(_) | Unexpected::Str(_) => "string",
        _ => return found,
    })
}

impl<E: Display> Display for Fault<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Finished(error) => error.fmt(f),
            Self::Discreet(message) | Self::Custom(message) => f.write_str(message),
        }
    }
}

impl<E: std::error::Error> std::error::Error for Fault<E> {}
