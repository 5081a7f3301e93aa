//! Templates, `.env` files and shell files.

use std::path::Path;

use serde::{Serialize, Serializer};
use shword::inspect::json::Text;
use shword::template::{Forms, Quote, Renderer, Unset};
use shword::varfile::Sources;
use shword::varfile::dotenv::{Dialect, Precedence, Reader};
use shword::varfile::partial::{self, Partial};
use shword::{Expander, Layered, Scope, Value, VariableMap, varfile};

use crate::failure::in_varfile;
use crate::{Failure, Problem, Result, Tape, Warned, choose};

const FORMS: &[(&str, Forms)] = &[
    ("plain", Forms::Variables),
    ("braces", Forms::Braced),
    ("value", Forms::Value),
    ("heredoc", Forms::HereDoc),
];
const UNSET: &[(&str, Unset)] =
    &[("empty", Unset::Expand), ("keep", Unset::Keep), ("error", Unset::Refuse)];
const QUOTES: &[(&str, Quote)] =
    &[("none", Quote::None), ("json", Quote::Json), ("shell", Quote::Shell), ("xml", Quote::Xml)];
const DIALECTS: &[(&str, Dialect)] = &[
    ("standard", Dialect::Standard),
    ("compose", Dialect::Compose),
    ("node", Dialect::Node),
    ("literal", Dialect::Literal),
];

/// How to fill in a template. Each field is the flag of `shword template` with its name.
#[derive(Debug)]
pub struct Template<'a> {
    /// Which references expand.
    pub context: &'a str,
    /// What becomes of unset variables.
    pub unset: &'a str,
    /// What the values are escaped for.
    pub quote: &'a str,
    /// The variables that expand, or `None` for all.
    pub only: Option<Vec<Vec<u8>>>,
}

impl Template<'_> {
    /// `text`, filled in.
    pub fn render(&self, text: &[u8], expander: Expander<'_>) -> Result<Warned<Vec<u8>>> {
        let mut renderer = Renderer::new(expander)
            .forms(choose("context", self.context, FORMS)?)
            .unset(choose("unset", self.unset, UNSET)?)
            .quote(choose("quote", self.quote, QUOTES)?);
        if let Some(only) = &self.only {
            // An empty list selects nothing, and no name matches the empty pattern.
            for item in only.iter().map(Vec::as_slice).chain([&b""[..]]) {
                renderer =
                    renderer.select(item).map_err(|it| Failure::Usage(format!("only: {it}")))?;
            }
        }
        let mut output = Vec::new();
        let warnings = renderer.render(text, &mut output)?;
        Ok((output, warnings.iter().map(Problem::from).collect()))
    }
}

/// A file of variables.
#[derive(Clone, Copy, Debug)]
pub enum Source<'a> {
    /// One for shword to read.
    File(&'a Path),
    /// Its contents, and the name to use in messages.
    Contents(&'a [u8], Option<&'a Path>),
}

impl Source<'_> {
    fn problem(self, error: &varfile::Error) -> Problem {
        match self {
            Self::File(path) => in_varfile(error, Some(path)),
            Self::Contents(_, name) => in_varfile(error, name),
        }
    }
}

/// The keys and values of a `.env` file, in its order.
pub fn read_env(
    source: Source<'_>,
    dialect: &str,
    overrides: bool,
    expander: &Expander<'_>,
) -> Result<Warned<Tape>> {
    let precedence = if overrides { Precedence::File } else { Precedence::Environment };
    let reader =
        Reader::new().dialect(choose("dialect", dialect, DIALECTS)?).precedence(precedence);
    let read = match source {
        Source::File(path) => reader.read_path(path, expander),
        Source::Contents(text, _) => reader.read_bytes(text, expander),
    };
    let file = read.map_err(|error| source.problem(&error))?;
    let values = file.iter().map(|(key, text)| (key, Value::Scalar(text.into())));
    let warnings = file.warnings().iter().map(|warning| source.problem(warning));
    Ok((Tape::of(&Values(values.collect())), warnings.collect()))
}

/// The variables that a shell file sets. In a partial read, what needs a program is null.
pub fn read_recipe(
    source: Source<'_>,
    is_partial: bool,
    sources: &Sources<'_>,
    expander: &Expander<'_>,
) -> Result<Warned<Tape>> {
    let whole = |variables: VariableMap| (variables, Vec::new());
    let in_part = |file: Partial| (file.variables, file.warnings);
    let read = match (source, is_partial) {
        (Source::File(path), false) => varfile::from_path_with(path, expander, sources).map(whole),
        (Source::Contents(text, name), false) => {
            varfile::from_bytes_with(text, name, expander, sources).map(whole)
        }
        (Source::File(path), true) => partial::from_path_with(path, expander, sources).map(in_part),
        (Source::Contents(text, name), true) => {
            partial::from_bytes_with(text, name, expander, sources).map(in_part)
        }
    };
    let (variables, warnings) = read.map_err(|error| source.problem(&error))?;
    // A nameref gives the value that it leads to, which may be one of the caller's.
    let visible = Layered(&variables, expander.current_variables());
    let mut scope = Scope::new(&visible);
    let values = variables.iter_inserted().map(|(name, _)| (name, scope.value_of(name)));
    let values = values.filter(|(_, value)| value.is_set() || matches!(value, Value::Unknown(_)));
    let warnings = warnings.iter().map(|warning| source.problem(warning));
    Ok((Tape::of(&Values(values.collect())), warnings.collect()))
}

/// Variables as a map from names to text, lists and maps. Any other value is null.
#[derive(Debug)]
pub struct Values<'a>(pub Vec<(&'a str, Value<'a>)>);

impl Serialize for Values<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| (name, Contents(value))))
    }
}

struct Contents<'a>(&'a Value<'a>);

impl Serialize for Contents<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        match self.0 {
            Value::Scalar(text) => Text(text).serialize(serializer),
            Value::Indexed(array) => serializer.collect_seq(array.values().map(|it| Text(it))),
            Value::Associative(array) => serializer
                .collect_map(array.iter_inserted().map(|(key, text)| (Text(key), Text(text)))),
            _ => serializer.serialize_none(),
        }
    }
}
