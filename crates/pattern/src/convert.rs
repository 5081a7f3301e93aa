//! Patterns to and from text, and paths to bytes.

use std::borrow::Cow;
use std::fmt;
use std::path::Path;
use std::str::FromStr;

use crate::{Error, Pattern};
#[cfg(feature = "paths")]
use crate::{IgnoreRule, IgnoreRules, PathPattern, PatternSet};

/// The bytes of `path`, with `/` between its names on every system.
#[inline]
pub(crate) fn with_slashes(path: &Path) -> Cow<'_, [u8]> {
    let bytes = path.as_os_str().as_encoded_bytes();
    if cfg!(windows) { from_windows(bytes) } else { Cow::Borrowed(bytes) }
}

/// A Windows path with `/` for each `\`. `\\?\C:\a`, which `canonicalize` gives, becomes `C:/a`.
pub(crate) fn from_windows(path: &[u8]) -> Cow<'_, [u8]> {
    if !path.contains(&b'\\') {
        return Cow::Borrowed(path);
    }
    let (start, rest): (&[u8], _) = match path.strip_prefix(br"\\?\UNC\") {
        Some(share) => (b"//", share),
        None => (b"", path.strip_prefix(br"\\?\").unwrap_or(path)),
    };
    start.iter().chain(rest).map(|&byte| if byte == b'\\' { b'/' } else { byte }).collect()
}

impl FromStr for Pattern<'_> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Pattern::new(text).map(Pattern::into_owned)
    }
}

#[cfg(feature = "paths")]
impl FromStr for PathPattern {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::new(text)
    }
}

/// Reads path patterns, one a line.
#[cfg(feature = "paths")]
impl FromStr for PatternSet {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::paths(text.strip_prefix('\u{feff}').unwrap_or(text).lines())
    }
}

#[cfg(feature = "paths")]
impl FromStr for IgnoreRules {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::parse(text)
    }
}

macro_rules! display_as_text {
    ($($type:ty),+) => {$(
        /// Writes the text, with U+FFFD for what is not UTF-8.
        impl fmt::Display for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(&String::from_utf8_lossy(self.as_bytes()))
            }
        }
    )+};
}

display_as_text!(Pattern<'_>);
#[cfg(feature = "paths")]
display_as_text!(PathPattern, IgnoreRules, IgnoreRule<'_>);

/// Writes the rules, one a line.
#[cfg(feature = "paths")]
impl fmt::Display for PatternSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.rules().try_for_each(|rule| writeln!(f, "{}", String::from_utf8_lossy(rule)))
    }
}

#[cfg(feature = "serde")]
mod with_serde {
    use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};

    use super::*;
    use crate::Options;

    /// Compiles a string while the format is still reading it, so that an error gets its place.
    struct Compile<T>(fn(&str) -> Result<T, Error>);

    impl<T> de::Visitor<'_> for Compile<T> {
        type Value = T;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("a pattern")
        }

        fn visit_str<E: de::Error>(self, text: &str) -> Result<T, E> {
            self.0(text).map_err(|error| E::custom(format_args!("in {text:?}: {error}")))
        }
    }

    fn as_str<E: ser::Error>(text: &[u8]) -> Result<&str, E> {
        std::str::from_utf8(text).map_err(|_| E::custom("the pattern is not valid UTF-8"))
    }

    macro_rules! as_string {
        ($type:ty, $compile:expr) => {
            /// Reads a string. A malformed pattern is an error, as under [`Options::strict`].
            impl<'de> Deserialize<'de> for $type {
                fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                    deserializer.deserialize_str(Compile($compile))
                }
            }

            /// Writes the text, without the options.
            impl Serialize for $type {
                fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                    serializer.serialize_str(as_str(self.as_bytes())?)
                }
            }
        };
    }

    fn strict() -> Options {
        Options::default().strict(true)
    }

    as_string!(Pattern<'_>, |text| Pattern::with_options(text, &strict()).map(Pattern::into_owned));
    #[cfg(feature = "paths")]
    as_string!(PathPattern, |text| PathPattern::with_options(text, &strict().into()));

    /// Reads a list of path patterns, each as a [`PathPattern`] is read.
    #[cfg(feature = "paths")]
    impl<'de> Deserialize<'de> for PatternSet {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            let rules = Vec::<PathPattern>::deserialize(deserializer)?;
            Self::paths(rules.iter().map(PathPattern::as_bytes)).map_err(de::Error::custom)
        }
    }

    /// Writes the list of rules, without the options, or whether they are path patterns.
    #[cfg(feature = "paths")]
    impl Serialize for PatternSet {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            self.rules().map(as_str).collect::<Result<Vec<_>, _>>()?.serialize(serializer)
        }
    }

    /// Reads the text of an ignore file.
    #[cfg(feature = "paths")]
    impl<'de> Deserialize<'de> for IgnoreRules {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            deserializer.deserialize_str(Compile(str::parse))
        }
    }

    /// Writes the text of the file.
    #[cfg(feature = "paths")]
    impl Serialize for IgnoreRules {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.serialize_str(as_str(self.as_bytes())?)
        }
    }
}

#[test]
fn a_windows_path_gets_slashes_and_loses_its_verbatim_prefix() {
    let table = [(r"a\b/c", "a/b/c"), (r"\\?\C:\a", "C:/a"), (r"\\?\UNC\host\a", "//host/a")];
    for (path, expected) in table {
        assert_eq!(from_windows(path.as_bytes()), expected.as_bytes());
    }
}
