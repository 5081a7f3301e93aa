//! A place in a file: what becomes of a string there, and how an error names it.

use std::borrow::Cow;
use std::cell::{OnceCell, RefCell};
use std::fmt;

use serde::de;
use shword_pipeline::Expander;
use shword_syntax::token::{Region, Token, Tokens};
use shword_word::{Error, ErrorKind, is_name_byte};

use super::Names;
use super::fault::Fault;

/// What all places of a file share.
pub(super) struct File<'e> {
    expander: &'e Expander<'e>,
    /// Each value is expanded here, so that a number allocates nothing and a string no spare room.
    buffer: RefCell<Vec<u8>>,
}

impl<'e> File<'e> {
    pub(super) fn new(expander: &'e Expander<'e>) -> Self {
        Self { expander, buffer: RefCell::default() }
    }

    pub(super) fn root<'de>(&self) -> Place<'_, 'de> {
        Place { file: self, parent: None, role: Role::Unnamed, written: OnceCell::new() }
    }
}

/// Places live on the stack, each pointing at the one around it, so a path costs nothing until an
/// error needs it.
pub(super) struct Place<'p, 'de> {
    file: &'p File<'p>,
    parent: Option<&'p Self>,
    role: Role<'de>,
    /// A key or a variant as it is written, or else a value if expanding has changed it.
    written: OnceCell<Cow<'de, str>>,
}

pub(super) enum Role<'de> {
    /// The whole file, or the value under a key that is a list or a map.
    Unnamed,
    /// An item of a sequence.
    Item(usize),
    /// The value under this key.
    Entry(Cow<'de, str>),
    /// A key, or a part of one.
    Key,
    /// The name of one of these variants, which a format may write as a key or as a value.
    Variant(Names),
}

impl<'p, 'de> Place<'p, 'de> {
    #[inline]
    pub(super) fn child(&'p self, role: Role<'de>) -> Self {
        let role = if self.is_key() { Role::Key } else { role };
        Self { file: self.file, parent: Some(self), role, written: OnceCell::new() }
    }

    #[inline]
    pub(super) fn is_key(&self) -> bool {
        matches!(self.role, Role::Key)
    }

    /// Whether this is a variant's name that is not one as it is written.
    pub(super) fn is_made_up_variant(&self) -> bool {
        let Role::Variant(variants) = self.role else { return false };
        self.written.get().is_some_and(|written| !variants.contains(&&**written))
    }

    /// The role of what stands under this key or variant.
    #[inline]
    pub(super) fn into_entry(self) -> Role<'de> {
        self.written.into_inner().map_or(Role::Unnamed, Role::Entry)
    }

    /// Notes a key that is no string.
    #[inline]
    pub(super) fn note_key(&self, key: impl fmt::Display) {
        if self.is_key() {
            self.written.get_or_init(|| key.to_string().into());
        }
    }

    /// Calls `visit` with what `text` expands to here, or with `None` if it stays as it is. `keep`
    /// is called if an error or a path may need the text later.
    #[inline(always)]
    pub(super) fn expand<T, E>(
        &self,
        text: &str,
        keep: impl FnOnce() -> Cow<'de, str>,
        visit: impl FnOnce(Option<&str>) -> Result<T, Fault<E>>,
    ) -> Result<T, Fault<E>> {
        let is_name = match self.role {
            Role::Variant(variants) => variants.contains(&text),
            _ => self.is_key(),
        };
        if is_name {
            self.written.set(keep()).ok();
            return visit(None);
        }
        let mut buffer = self.file.buffer.borrow_mut();
        let changed = self.file.expander.careful_value(text, &mut buffer);
        let changed = changed.map_err(|error| Fault::Discreet(describe(&error, text).into()))?;
        if changed.is_some() {
            self.written.set(keep()).ok();
        }
        visit(changed)
    }

    /// `fault`, which arose while a `T` was read here, as an error of the format.
    #[cold]
    pub(super) fn blame<T, E: de::Error>(&self, fault: Fault<E>) -> E {
        let expanded = self.written.get().filter(|_| !self.is_key());
        let message = match (fault, expanded.map(|text| listed(&variables_in(text)))) {
            (Fault::Finished(error), _) => return error,
            (Fault::Discreet(message) | Fault::Custom(message), None) => message.into(),
            (Fault::Discreet(message), Some(names)) => {
                format!("{message}, after expanding {names}")
            }
            (Fault::Custom(_), Some(names)) => {
                format!("not a valid `{}`, after expanding {names}", std::any::type_name::<T>())
            }
        };
        match self.to_string().trim_start_matches('.') {
            "" => E::custom(message),
            path => E::custom(format_args!("{path}: {message}")),
        }
    }
}

/// The path, as `.servers[1]["a b"]`.
impl fmt::Display for Place<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_word = |key: &str| key.bytes().all(|byte| is_name_byte(byte) || byte == b'-');
        self.parent.map_or(Ok(()), |parent| parent.fmt(f))?;
        match &self.role {
            Role::Item(index) => write!(f, "[{index}]"),
            // As in `toml::Spanned`, where the key is none of the file's.
            Role::Entry(key) if key.starts_with("$__") => Ok(()),
            Role::Entry(key) if is_word(key) && !key.is_empty() => write!(f, ".{key}"),
            Role::Entry(key) => write!(f, "[{key:?}]"),
            Role::Unnamed | Role::Key | Role::Variant(_) => Ok(()),
        }
    }
}

/// Why `text` does not expand, and what to do.
#[cold]
fn describe(error: &Error, text: &str) -> String {
    // In `${!NAME}` and `${x:NAME}`, the variable that fails is named by the value of another.
    let is_named = |name| error.message().split(['[', ':', ' ', '-']).any(|word| word == name);
    let names = variables_in(text);
    // The messages of these kinds quote a value.
    let (problem, help) = match error.kind() {
        ErrorKind::Arithmetic => ("bad arithmetic", error.help()),
        ErrorKind::Parameter => ("a bad name, subscript or length", error.help()),
        ErrorKind::Encoding => ("text that is not UTF-8", None),
        ErrorKind::Unset | ErrorKind::Unknown if !names.iter().copied().any(is_named) => {
            ("the name of a variable that has no value", None)
        }
        _ => return with_help(error.message(), error.help()),
    };
    with_help(&format!("expanding {} meets {problem}", listed(&names)), help)
}

fn with_help(message: &str, help: Option<&str>) -> String {
    [message].into_iter().chain(help).collect::<Vec<_>>().join("; ")
}

/// The variables that `text` names. The rest of it may be a secret too.
fn variables_in(text: &str) -> Vec<&str> {
    let mut names = Vec::from_iter(text.starts_with('~').then_some("HOME"));
    let mut tokens = Tokens::of_str(text);
    loop {
        let start = tokens.offset();
        match tokens.next(Region::Value) {
            Token::End => return names,
            Token::Variable(name, _) | Token::Operation(name, _) => names.push(name),
            // `${#a}`, `${a[0]}` or `${a.b}`.
            Token::Special(b'$') => {
                let name = text[start..].trim_start_matches(['$', '{', '#', '!']);
                let end = name.bytes().position(|byte| !is_name_byte(byte) && byte != b'.');
                names.push(&name[..end.unwrap_or(name.len())]);
            }
            _ => {}
        }
    }
}

fn listed(names: &[&str]) -> String {
    if names.is_empty() { "the text".to_owned() } else { format!("${}", names.join(", $")) }
}
