//! What is known of one variable.

use std::borrow::Cow;

use shword_word::{Attribute, Attributes, Span, Value, Variable};

use crate::reason::Reason;
use crate::value::{Few, Fill, Hole, Joining, Text, Vague};

/// Beyond its text, an element or a variable takes about this many bytes.
pub(crate) const BYTES_PER_ITEM: usize = 64;

/// Values above this size are not kept apart, since each later `+=` would copy them all.
const LARGEST_OF_SEVERAL: usize = 8 << 10;

/// Why a parameter is not known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cause {
    /// The caller gave no value.
    Unsupplied,
    /// Only the running shell knows it.
    Shell,
    /// It was lost at this place of the script.
    At(Span),
}

impl Cause {
    /// The hole that reading the parameter `name` at `place` of the script gives.
    pub(crate) fn hole(self, name: &str, place: Span) -> Hole {
        match self {
            Self::Unsupplied => Hole::new(Reason::Unsupplied(name.to_owned()), place),
            Self::Shell => Hole::new(Reason::Shell(name.to_owned()), place),
            Self::At(span) => Hole::new(Reason::Assigned(name.to_owned()), span),
        }
    }
}

/// What is still sure of a variable whose value is not known.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Kind {
    /// It holds digits.
    Number,
    /// It holds text or is unset, so `x=1` makes it known again.
    Text,
    /// It may be an indexed array, so `x=1` leaves other elements unknown.
    Indexed,
    /// It is an associative array.
    Associative,
    /// It may or may not have its attributes, so no assignment makes it known.
    Anything,
}

impl Kind {
    /// The least kind that covers both.
    pub(crate) fn or(self, other: Self) -> Self {
        let is_mixed = (self == Self::Associative) != (other == Self::Associative);
        if is_mixed { Self::Anything } else { self.max(other) }
    }

    /// The kind after a value of the kind `stored` may have been put into it. An array stays one.
    pub(crate) fn after(self, stored: Self) -> Self {
        self.max(stored)
    }
}

/// What a variable holds on one way through the script.
#[derive(Clone, Debug)]
pub(crate) enum Content {
    Exact(Value<'static>),
    /// Text with holes.
    Partly(Text),
    Unknown(Kind, Cause),
}

impl Content {
    pub(crate) fn of_text(text: Text) -> Self {
        match text.exact() {
            Some(_) => Self::Exact(Value::Scalar(text.into_known().unwrap_or_default().into())),
            None => Self::Partly(text),
        }
    }

    pub(crate) fn kind(&self) -> Kind {
        match self {
            Self::Exact(value) => kind_of(value),
            Self::Partly(text) if text.fill() == Fill::Number => Kind::Number,
            Self::Partly(_) => Kind::Text,
            Self::Unknown(kind, _) => *kind,
        }
    }

    /// Why it is not known, unless it is.
    pub(crate) fn cause(&self) -> Option<Cause> {
        match self {
            Self::Exact(_) => None,
            Self::Partly(text) => text.holes().next().map(|hole| Cause::At(hole.span)),
            Self::Unknown(_, cause) => Some(*cause),
        }
    }

    /// What `$name` gives at `place` of the script.
    pub(crate) fn read(&self, name: &str, place: Span) -> Text {
        match self {
            Self::Exact(value) => value.clone().into_text().unwrap_or_default().into(),
            Self::Partly(text) => {
                let mut text = text.clone();
                for hole in text.holes_mut() {
                    (hole.reason, hole.failure) = (Reason::Assigned(name.to_owned()), None);
                }
                text
            }
            Self::Unknown(Kind::Number, cause) => Text::of_number(Err(cause.hole(name, place))),
            Self::Unknown(_, cause) => Text::hole(cause.hole(name, place)),
        }
    }

    /// The text, if it is sure to hold one.
    fn text(&self) -> Option<Cow<'_, Text>> {
        match self {
            Self::Exact(Value::Scalar(text)) => Some(Cow::Owned(text.to_vec().into())),
            Self::Partly(text) => Some(Cow::Borrowed(text)),
            _ => None,
        }
    }

    /// About how many bytes a copy takes.
    pub(crate) fn size(&self) -> usize {
        match self {
            Self::Exact(value) => size_of_value(value),
            Self::Partly(text) => text.size(),
            Self::Unknown(..) => 0,
        }
    }
}

impl Vague for Content {
    fn covers(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Exact(mine), Self::Exact(theirs)) => mine == theirs,
            (Self::Partly(mine), _) => other.text().is_some_and(|theirs| mine.covers(&theirs)),
            // What the caller left open is kept apart from what the script did: an unsupplied
            // `CDPATH` counts as unset, and one that a branch may have assigned does not.
            (Self::Unknown(kind, cause), _) => {
                kind.or(other.kind()) == *kind
                    && (matches!(cause, Cause::At(_)) || other.cause() == Some(*cause))
            }
            (Self::Exact(_), _) => false,
        }
    }

    fn blur(&self, other: &Self, cause: Span) -> Self {
        if let (Some(mine), Some(theirs)) = (self.text(), other.text()) {
            return Self::Partly(mine.blur(&theirs, cause));
        }
        let mut causes = [self, other].into_iter().filter_map(Self::cause);
        let cause = causes.find(|it| matches!(it, Cause::At(_))).unwrap_or(Cause::At(cause));
        Self::Unknown(self.kind().or(other.kind()), cause)
    }
}

/// Who last gave a variable its value, which decides whether it is part of a file's result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Owner {
    /// The caller, or bash itself.
    Caller,
    /// The script has unset it.
    Nobody,
    Script,
}

#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub(crate) contents: Few<Content>,
    /// Those that it may have. All but `Exported` are sure, unless its kind is `Anything`.
    pub(crate) attributes: Attributes,
    /// Whether it is exported on some ways through the script, and not on others.
    pub(crate) is_export_in_doubt: bool,
    pub(crate) owner: Owner,
    /// When it was last changed. Of a few values, the older is listed first.
    pub(super) changed_at: usize,
}

impl Entry {
    pub(crate) fn new(content: Content, attributes: Attributes, owner: Owner) -> Self {
        Self {
            contents: Few::One(content),
            attributes,
            is_export_in_doubt: false,
            owner,
            changed_at: 0,
        }
    }

    pub(crate) fn exact(variable: Variable<'_>, owner: Owner) -> Self {
        let Variable { value, attributes, .. } = variable.into_owned();
        Self::new(Content::Exact(value), attributes, owner)
    }

    pub(crate) fn unset(owner: Owner) -> Self {
        Self::exact(Variable::new(Value::Unset), owner)
    }

    /// The variable, or why it is not known.
    pub(crate) fn variable(&self) -> Result<Variable<'_>, Cause> {
        match &self.contents {
            Few::One(Content::Exact(Value::Scalar(text))) => {
                Ok(with_attributes(Value::Scalar(Cow::Borrowed(text)), self.attributes))
            }
            Few::One(Content::Exact(value)) => Ok(with_attributes(value.clone(), self.attributes)),
            Few::One(other) => Err(other.cause().unwrap_or(Cause::Shell)),
            Few::Several(_, cause) => Err(Cause::At(*cause)),
        }
    }

    pub(crate) fn kind(&self) -> Kind {
        self.contents.all().iter().map(Content::kind).reduce(Kind::or).unwrap_or(Kind::Anything)
    }

    /// Whether arithmetic on it can run no command.
    pub(crate) fn is_number(&self) -> bool {
        let is_number = |content: &Content| match content {
            Content::Partly(text) => text.fill() != Fill::Any,
            _ => content.kind() == Kind::Number,
        };
        !self.attributes.has(Attribute::Nameref) && self.contents.all().iter().all(is_number)
    }

    /// What an expansion reads in place of a value that is not known, so that it can go on.
    pub(crate) fn stand_in(&self) -> Variable<'static> {
        let value = match self.kind() {
            _ if self.is_number() => Value::Scalar(Cow::Borrowed(b"0")),
            Kind::Number | Kind::Text => Value::Unset,
            Kind::Associative => Value::UnsetAssociative,
            Kind::Indexed | Kind::Anything => Value::UnsetIndexed,
        };
        with_attributes(value, self.attributes)
    }

    /// Allows that a value of the kind `stored` was put into it at `span`.
    pub(crate) fn blur(&mut self, stored: Kind, span: Span) {
        let cause = match &self.contents {
            Few::One(content) => content.cause(),
            Few::Several(..) => None,
        };
        let kind = self.kind().after(stored);
        self.contents = Few::One(Content::Unknown(kind, cause.unwrap_or(Cause::At(span))));
    }

    /// Allows that the variable may also be as `other` is. Returns whether that is news.
    pub(crate) fn join(&mut self, other: &Self, mut how: Joining) -> bool {
        let before = (self.attributes, self.is_export_in_doubt, self.owner, self.kind());
        let mut all = self.contents.all().iter().chain(other.contents.all());
        if all.any(|content| content.size() > LARGEST_OF_SEVERAL) {
            how.most = 1;
        }
        how.is_other_earlier = other.changed_at < self.changed_at;
        self.changed_at = self.changed_at.max(other.changed_at);
        let is_news = self.contents.join(&other.contents, how);
        let (mine, theirs) = (self.attributes, other.attributes);
        if mine.without(Attribute::Exported) != theirs.without(Attribute::Exported) {
            self.contents = Few::One(Content::Unknown(Kind::Anything, Cause::At(how.cause)));
        }
        let added = Attribute::ALL.iter().filter(|&&it| theirs.has(it));
        self.attributes = added.fold(mine, |all, &it| all.with(it));
        self.is_export_in_doubt |= other.is_export_in_doubt
            || mine.has(Attribute::Exported) != theirs.has(Attribute::Exported);
        self.owner = self.owner.max(other.owner);
        is_news || before != (self.attributes, self.is_export_in_doubt, self.owner, self.kind())
    }
}

fn with_attributes(value: Value<'_>, attributes: Attributes) -> Variable<'_> {
    let mut variable = Variable::new(value);
    variable.attributes = attributes;
    variable
}

pub(crate) fn kind_of(value: &Value<'_>) -> Kind {
    match value {
        Value::Scalar(text) if crate::value::is_number(text) => Kind::Number,
        _ if value.is_indexed() => Kind::Indexed,
        _ if value.is_associative() => Kind::Associative,
        _ => Kind::Text,
    }
}

/// About how many bytes a copy of `value` takes.
pub(crate) fn size_of_value(value: &Value<'_>) -> usize {
    let size = |text: &[u8]| BYTES_PER_ITEM + text.len();
    match value {
        Value::Scalar(text) => text.len(),
        Value::Indexed(array) => array.values().map(|text| size(text)).sum(),
        Value::Associative(array) => array.iter_inserted().map(|it| size(it.0) + size(it.1)).sum(),
        _ => 0,
    }
}
