//! What is known of one variable.

use std::borrow::Cow;

use shword_word::{Attribute, Attributes, Span, Value, Variable};

/// Why something is not known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cause {
    /// The caller gave no value.
    Unsupplied,
    /// Only the running shell knows it.
    Shell,
    /// It was lost at this place of the script.
    At(Span),
}

/// What is still sure of a variable whose value is not known. Each is vaguer than the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Shape {
    /// It holds digits, so arithmetic on it runs no command.
    Number,
    /// It holds text or is unset, so `x=1` makes it known again.
    Text,
    /// It may be an array, so `x=1` leaves other elements unknown.
    Array,
    /// It may or may not have its attributes, so no assignment makes it known.
    Anything,
}

impl Shape {
    pub(crate) fn of_text(text: &[u8]) -> Self {
        let digits = text.strip_prefix(b"-").unwrap_or(text);
        let is_number = (1..=20).contains(&digits.len()) && digits.iter().all(u8::is_ascii_digit);
        if is_number { Self::Number } else { Self::Text }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Doubt {
    pub(crate) cause: Cause,
    pub(crate) shape: Shape,
}

/// Who a variable comes from, which decides whether it is part of the result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Owner {
    Caller,
    /// The script has unset it.
    Nobody,
    Script,
}

#[derive(Clone, Debug)]
pub(crate) struct Entry {
    /// With a doubt, the value is a stand-in of the right shape.
    pub(crate) variable: Variable<'static>,
    pub(crate) doubt: Option<Doubt>,
    pub(crate) owner: Owner,
}

impl Entry {
    pub(crate) fn known(variable: Variable<'static>) -> Self {
        Self { variable, doubt: None, owner: Owner::Script }
    }

    pub(crate) fn unset() -> Self {
        Self { variable: Variable::new(Value::Unset), doubt: None, owner: Owner::Nobody }
    }

    pub(crate) fn shape(&self) -> Shape {
        shape_of(Some(&self.variable), self.doubt)
    }

    /// This variable after it got a value of `shape` that is not known.
    pub(crate) fn with_doubt(&self, cause: Cause, shape: Shape) -> Self {
        let variable = stand_in(&self.variable, shape);
        Self { variable, doubt: Some(Doubt { cause, shape }), owner: Owner::Script }
    }

    /// What is known of a variable that is either this or `other`, as the text at `span` decides.
    pub(crate) fn either(&self, other: &Self, span: Span) -> Self {
        let owner = self.owner.max(other.owner);
        if self.doubt == other.doubt && self.variable == other.variable {
            return Self { owner, ..self.clone() };
        }
        let (mine, theirs) = (self.variable.attributes, other.variable.attributes);
        let is_same_kind = mine.without(Attribute::Exported) == theirs.without(Attribute::Exported)
            && self.variable.value.is_associative() == other.variable.value.is_associative();
        let shape = if is_same_kind { self.shape().max(other.shape()) } else { Shape::Anything };
        let lost_before = [self.doubt, other.doubt].into_iter().flatten().map(|doubt| doubt.cause);
        let cause = lost_before.into_iter().find(|cause| matches!(cause, Cause::At(_)));
        let mut entry = self.with_doubt(cause.unwrap_or(Cause::At(span)), shape);
        entry.variable.attributes = union(mine, theirs);
        entry
    }

    /// Whether less is known than of `earlier`, from which this was made by [`either`](Self::either).
    pub(crate) fn is_vaguer_than(&self, earlier: &Self) -> bool {
        self.doubt.map(|it| it.shape) != earlier.doubt.map(|it| it.shape)
            || self.variable.attributes != earlier.variable.attributes
    }
}

pub(super) fn shape_of(variable: Option<&Variable<'_>>, doubt: Option<Doubt>) -> Shape {
    match (doubt, variable.map(|variable| &variable.value)) {
        (Some(doubt), _) => doubt.shape,
        (_, Some(Value::Scalar(text))) => Shape::of_text(text),
        (_, Some(value)) if value.is_indexed() || value.is_associative() => Shape::Array,
        _ => Shape::Text,
    }
}

/// What expansion reads in place of `variable`, so that it can go on after the doubt is noted.
pub(super) fn stand_in(variable: &Variable<'_>, shape: Shape) -> Variable<'static> {
    let mut stand_in = Variable::new(match shape {
        Shape::Number => Value::Scalar(Cow::Borrowed(b"0")),
        Shape::Text => Value::Unset,
        Shape::Array if variable.value.is_associative() => Value::UnsetAssociative,
        Shape::Array | Shape::Anything => Value::UnsetIndexed,
    });
    stand_in.attributes = variable.attributes;
    stand_in
}

fn union(first: Attributes, second: Attributes) -> Attributes {
    Attribute::ALL.iter().filter(|&&it| second.has(it)).fold(first, |all, &it| all.with(it))
}
