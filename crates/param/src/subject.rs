//! What a parameter turned out to be.

use std::borrow::Cow;
use std::fmt;

use shword_word::ast::{Join, Name};
use shword_word::{Error, ErrorKind, Key, Mode, Value};

/// A parameter after namerefs, indirection and its subscript have been worked out.
pub(crate) struct Subject<'r, 'v> {
    pub(crate) name: Name<'r>,
    /// The element, if one was named.
    pub(crate) key: Option<Key>,
    pub(crate) content: Content<'v>,
    pub(crate) route: Route,
}

/// How a parameter came to be named.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Route {
    /// In the text, or by a nameref that holds a plain name.
    Direct,
    /// By a value, in `${!x}`.
    Indirect,
    /// By a nameref that holds a subscript.
    Nameref,
}

pub(crate) enum Content<'v> {
    Unset,
    Text(Cow<'v, [u8]>),
    List(Join, Items<'v>),
}

pub(crate) enum Items<'v> {
    Args(&'v [Vec<u8>]),
    /// Text counts as an array of one.
    Elements(Value<'v>),
}

impl<'v> Content<'v> {
    #[inline]
    pub(crate) fn from_text(text: Option<Cow<'v, [u8]>>) -> Self {
        text.map_or(Self::Unset, Self::Text)
    }

    pub(crate) fn from_number(number: impl itoa::Integer) -> Self {
        Self::Text(Cow::Owned(itoa::Buffer::new().format(number).into()))
    }

    /// Whether there is neither text nor an item.
    #[inline]
    pub(crate) fn is_unset(&self) -> bool {
        match self {
            Self::Unset => true,
            Self::Text(_) => false,
            Self::List(_, items) => items.len() == 0,
        }
    }
}

impl Items<'_> {
    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Args(args) => args.len(),
            Self::Elements(Value::Indexed(array)) => array.len(),
            Self::Elements(Value::Associative(array)) => array.len(),
            Self::Elements(value) => usize::from(value.is_set()),
        }
    }

    pub(crate) fn iter(&self) -> Box<dyn Iterator<Item = &[u8]> + '_> {
        match self {
            Self::Args(args) => Box::new(args.iter().map(Vec::as_slice)),
            Self::Elements(Value::Indexed(array)) => Box::new(array.values().map(Vec::as_slice)),
            Self::Elements(Value::Associative(array)) => Box::new(array.iter().map(|(_, v)| v)),
            Self::Elements(value) => Box::new(value.element(&Key::Index(0)).into_iter()),
        }
    }

    /// The key of each item of a variable.
    pub(crate) fn keys(&self) -> Vec<Vec<u8>> {
        match self {
            Self::Elements(Value::Indexed(array)) => {
                array.keys().map(|index| index.to_string().into_bytes()).collect()
            }
            Self::Elements(Value::Associative(array)) => {
                array.iter().map(|(key, _)| key.to_vec()).collect()
            }
            _ => (0..self.len()).map(|index| index.to_string().into_bytes()).collect(),
        }
    }
}

impl<'r, 'v> Subject<'r, 'v> {
    #[inline]
    pub(crate) fn new(name: Name<'r>, content: Content<'v>) -> Self {
        Self { name, key: None, content, route: Route::Direct }
    }

    /// Whether it is what `${!x}` names where `x` is `@` or `*`.
    pub(crate) fn is_indirect_args(&self) -> bool {
        self.route == Route::Indirect && matches!(self.name, Name::Args(_))
    }

    /// Whether it is what an unquoted `${!x}` names where `x` is `*` or `a[*]`. Bash splits that as
    /// it does a `$@`.
    #[inline]
    pub(crate) fn is_indirect_list(&self, mode: Mode) -> bool {
        self.route == Route::Indirect
            && match self.content {
                Content::List(Join::Star, Items::Args(_)) => mode == Mode::default(),
                Content::List(Join::Star, Items::Elements(_)) => !mode.is_quoted(),
                _ => false,
            }
    }

    /// Whether `nounset` refuses it. An empty list passes.
    #[inline]
    pub(crate) fn is_unbound(&self, mode: Mode) -> bool {
        match self.content {
            Content::List(Join::Star, _) if self.route == Route::Indirect => {
                self.content.is_unset() && !self.is_indirect_list(mode)
            }
            _ => matches!(self.content, Content::Unset),
        }
    }

    /// The error for reading this under `nounset`.
    #[cold]
    pub(crate) fn unbound(&self) -> Error {
        unbound(self)
    }
}

#[cold]
pub(crate) fn unbound(name: &dyn fmt::Display) -> Error {
    Error::new(ErrorKind::Unset, format!("{name} is not set, and `nounset` is on"))
        .with_help(format!("set it, or give it a default: ${{{name}:-}}"))
}

/// As it would be written in `${…}`.
impl fmt::Display for Subject<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.name.fmt(f)?;
        match (&self.key, &self.content) {
            (Some(Key::Index(index)), _) => write!(f, "[{index}]"),
            (Some(Key::Text(key)), _) => write!(f, "[{}]", String::from_utf8_lossy(key)),
            (None, Content::List(join, Items::Elements(_))) => write!(f, "[{join}]"),
            _ => Ok(()),
        }
    }
}
