//! Config files through serde: each string value is expanded as a [config value](crate::value).
//!
//! The format parses the file first, so a variable that holds a quote or a newline cannot change
//! its structure. Keys stay as they are written.
//!
//! ```
//! use serde::Deserialize;
//! use shword::{Expander, de::Expanding};
//!
//! #[derive(Debug, Deserialize)]
//! struct Server { host: String, port: u16 }
//!
//! let expander = Expander::new().variables([("HOST", "db")]);
//! let load = |json| {
//!     let mut parser = serde_json::Deserializer::from_str(json);
//!     Vec::<Server>::deserialize(Expanding::new(&mut parser, &expander))
//! };
//! let servers = load(r#"[{"host": "$HOST.local", "port": "${PORT:-80}"}]"#)?;
//! assert_eq!((&*servers[0].host, servers[0].port), ("db.local", 80));
//!
//! let error = load(r#"[{"host": "db", "port": "$PORT"}]"#).unwrap_err();
//! assert!(error.to_string().starts_with("[0].port: PORT is not set"));
//! # Ok::<(), serde_json::Error>(())
//! ```
//!
//! | The field is | A string, once expanded, |
//! |---|---|
//! | a `String` or a `PathBuf` | stays text, even `007` |
//! | a number | is read in decimal |
//! | a `bool` | is `true`, `yes`, `on` or `1`, or `false`, `no`, `off` or `0`, in any case |
//! | an enum | names a variant that has no content |
//! | an `Option` | is `Some`, even if it is empty |
//! | in a `flatten` struct, or an `untagged` or internally tagged enum | stays text, since serde reads those before it knows their types: a `u16` there refuses it |
//! | unknown to the struct, or a `RawValue` | is not expanded at all |

// Serde hands a value down through a deserializer, a visitor, an access to the items and a seed for
// each item, and then starts over. All four are wrapped, so that the wrapper reaches every string.

mod fault;
mod place;
mod wrap;

use serde::de::{Deserialize, Deserializer, Visitor};
use shword_pipeline::Expander;

use place::File;
use wrap::At;

/// A deserializer that expands the string values of another.
///
/// Its errors are those of the format, and begin with a path such as `servers[1].port`. They name
/// variables, and show none of their values. A variable that is unset and has no default is an
/// error, unless the expander was given [another rule](Expander::unset). So is `${PORT:5432}`,
/// which is a slice to bash.
#[derive(Debug)]
pub struct Expanding<'e, D> {
    inner: D,
    expander: &'e Expander<'e>,
}

impl<'e, D> Expanding<'e, D> {
    /// Wraps `deserializer`, whose strings `expander` is to expand.
    pub fn new(deserializer: D, expander: &'e Expander<'e>) -> Self {
        Self { inner: deserializer, expander }
    }
}

/// Expands one field from the process's environment, as [`Expanding`] would. Under an `Expanding`
/// the field would be expanded twice, so use one or the other.
///
/// ```
/// #[derive(serde::Deserialize)]
/// struct Server {
///     #[serde(deserialize_with = "shword::de::expand")]
///     port: u16,
/// }
///
/// let server: Server = serde_json::from_str(r#"{"port": "${SOME_PORT:-80}"}"#)?;
/// assert_eq!(server.port, 80);
/// # Ok::<(), serde_json::Error>(())
/// ```
pub fn expand<'de, D: Deserializer<'de>, T: Deserialize<'de>>(field: D) -> Result<T, D::Error> {
    wrap::deserialize(std::marker::PhantomData, field, &File::new(&Expander::from_env()).root())
}

macro_rules! from_the_root {
    ($($method:ident($($argument:ident: $type:ty),*))*) => {$(
        fn $method<V: Visitor<'de>>(self, $($argument: $type,)* visitor: V) -> Result<V::Value, D::Error> {
            let file = File::new(self.expander);
            let root = file.root();
            At(self.inner, &root).$method($($argument,)* visitor).map_err(|fault| root.blame::<V::Value, _>(fault))
        }
    )*};
}

impl<'de, D: Deserializer<'de>> Deserializer<'de> for Expanding<'_, D> {
    type Error = D::Error;

    from_the_root! {
        deserialize_any() deserialize_ignored_any() deserialize_identifier() deserialize_bool()
        deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i64() deserialize_i128()
        deserialize_u8() deserialize_u16() deserialize_u32() deserialize_u64() deserialize_u128()
        deserialize_f32() deserialize_f64() deserialize_char() deserialize_str() deserialize_string()
        deserialize_bytes() deserialize_byte_buf() deserialize_option() deserialize_unit()
        deserialize_seq() deserialize_map() deserialize_tuple(length: usize)
        deserialize_unit_struct(name: &'static str)
        deserialize_newtype_struct(name: &'static str)
        deserialize_tuple_struct(name: &'static str, length: usize)
        deserialize_struct(name: &'static str, fields: Names)
        deserialize_enum(name: &'static str, variants: Names)
    }

    fn is_human_readable(&self) -> bool {
        self.inner.is_human_readable()
    }
}

/// The fields of a struct, or the variants of an enum.
type Names = &'static [&'static str];
