//! The JSON that `batch` and `--json` print.

use std::collections::BTreeMap;
use std::io::{self, Write};

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};
pub(crate) use shword::inspect::json::{Problem, Text};
use shword::{Error, Expansion, Value, Variable};

/// The answer to one request.
#[derive(Default, Serialize)]
pub(crate) struct Reply<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    fields: Option<AllFields<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    matches: Option<bool>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    assigned: BTreeMap<&'a str, Declared<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    warnings: Vec<Problem<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<Problem<'a>>,
}

impl<'a> Reply<'a> {
    /// The fields of `expansions`, one after another.
    pub(crate) fn fields(expansions: &'a [Expansion]) -> Self {
        let reply = Self { fields: Some(AllFields(expansions)), ..Self::default() };
        expansions.iter().fold(reply, Self::with_effects)
    }

    /// Whether the pattern of `expansion` matched.
    pub(crate) fn matches(is_match: bool, expansion: &'a Expansion) -> Self {
        Self { matches: Some(is_match), ..Self::default() }.with_effects(expansion)
    }

    /// The expansion failed.
    pub(crate) fn error(error: &'a Error) -> Self {
        Self { error: Some(Problem::error(error)), ..Self::default() }
    }

    /// The request is malformed.
    pub(crate) fn bad_request(message: &'a str) -> Self {
        let problem = Problem::new(Some("request"), message, None);
        Self { error: Some(problem), ..Self::default() }
    }

    fn with_effects(mut self, expansion: &'a Expansion) -> Self {
        self.assigned.extend(expansion.assigned().iter().map(|(name, it)| (name, Declared(it))));
        let warnings = expansion.warnings().iter();
        self.warnings.extend(warnings.map(|it| Problem::new(None, it.message(), it.span())));
        self
    }

    /// Writes the reply as one line, and flushes it.
    pub(crate) fn write_line(&self, out: &mut impl Write) -> io::Result<()> {
        let has_messages = self.error.is_some() || !self.warnings.is_empty();
        if has_messages { write_message(self, out) } else { write_line(self, out) }
    }
}

/// Writes `value` as one line, and flushes it.
pub(crate) fn write_line(value: &impl Serialize, out: &mut impl Write) -> io::Result<()> {
    serde_json::to_writer(&mut *out, value)?;
    out.write_all(b"\n")?;
    out.flush()
}

/// Like [`write_line`], and also escapes the control characters that JSON allows as they are.
/// A terminal takes U+009B for the start of an escape sequence.
pub(crate) fn write_message(value: &impl Serialize, out: &mut impl Write) -> io::Result<()> {
    let line = serde_json::to_string(value)?;
    let mut rest = line.as_str();
    while let Some((at, control)) = rest.char_indices().find(|(_, it)| it.is_control()) {
        write!(out, "{}\\u{:04x}", &rest[..at], u32::from(control))?;
        rest = &rest[at + control.len_utf8()..];
    }
    writeln!(out, "{rest}")?;
    out.flush()
}

struct AllFields<'a>(&'a [Expansion]);

impl Serialize for AllFields<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let fields = self.0.iter().flat_map(|expansion| expansion.iter());
        serializer.collect_seq(fields.map(|field| Text(field.as_bytes())))
    }
}

/// A variable: its value alone if it has no attributes, and otherwise `{"attrs":…,"value":…}`.
struct Declared<'a>(&'a Variable<'a>);

impl Serialize for Declared<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let letters = self.0.letters();
        let value = Contents(&self.0.value);
        if letters.is_empty() {
            return value.serialize(serializer);
        }
        let mut map = serializer.serialize_map(Some(2))?;
        map.serialize_entry("attrs", &letters)?;
        map.serialize_entry("value", &value)?;
        map.end()
    }
}

/// A value alone: text, or for an array an object.
pub(crate) struct Contents<'a>(pub(crate) &'a Value<'a>);

impl Serialize for Contents<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0 {
            Value::Scalar(text) => Text(text).serialize(serializer),
            Value::Indexed(array) => {
                serializer.collect_map(array.iter().map(|(index, text)| (index, Text(text))))
            }
            // Sent back in this order, the keys make an array that bash would list the same way.
            Value::Associative(array) => serializer.collect_map(
                array.iter_inserted().map(|(key, text)| (String::from_utf8_lossy(key), Text(text))),
            ),
            _ => serializer.serialize_none(),
        }
    }
}
