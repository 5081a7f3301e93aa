//! What a word expands to, or may.

use shword_word::{Error, Fields};

use crate::field::{Count, Field};
use crate::reason::Reason;
use crate::value::{Fill, Hole, MOST_VALUES, Text};

/// What a word expands to, if no word before it fails.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// Exactly these fields.
    Known(Fields),
    /// The supplied variables do not decide it. This is the first reason.
    Unknown(Reason),
    /// It fails with this error.
    Fails(Error),
}

impl Outcome {
    /// The fields, if they are known.
    ///
    /// # Errors
    ///
    /// Why they are not.
    pub fn fields(&self) -> Result<&Fields, &Reason> {
        match self {
            Self::Known(fields) => Ok(fields),
            Self::Unknown(reason) => Err(reason),
            Self::Fails(_) => Err(&Reason::Fails),
        }
    }

    pub(crate) fn of(fields: &[Field]) -> Self {
        match (fields.iter().find_map(|field| field.text.holes().next()), fields) {
            (Some(Hole { failure: Some(error), .. }), _) => Self::Fails(error.clone()),
            (Some(hole), _) => Self::Unknown(hole.reason.clone()),
            (None, [only]) => Self::Known(Fields::from_one(only.text.known_bytes().to_vec())),
            (None, _) => Self::Known(fields.iter().map(|it| it.text.known_bytes()).collect()),
        }
    }

    /// Allows that a `later` pass over the same word gives its own outcome.
    pub(super) fn merge(&mut self, later: &Self) {
        match (&*self, later) {
            (Self::Unknown(_), _) => {}
            (_, Self::Unknown(_)) => *self = later.clone(),
            _ if self != later => *self = Self::Unknown(Reason::Varies),
            _ => {}
        }
    }
}

/// Each list of fields that a word may give, in the order of the text.
pub type Choices = Vec<Vec<Candidate>>;

/// One item of a list of [`Choices`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Candidate {
    /// A field with this text.
    Text(Vec<u8>),
    /// Any number of the names that this glob finds. If it finds none, bash may keep its text.
    /// Each special character that was quoted has a backslash.
    Glob(Vec<u8>),
    /// One field that is made of these parts. `None` stands for any text.
    Parts(Vec<Option<Vec<u8>>>),
}

impl Candidate {
    fn of(Field { text, count, .. }: &Field) -> Option<Self> {
        match (text.exact(), glob_of(text)) {
            (Some(text), _) => Some(Self::Text(text.to_vec())),
            (_, Some(pattern)) => Some(Self::Glob(pattern.to_vec())),
            _ if *count != Count::One => None,
            _ => Some(Self::Parts(text.parts().map(|it| it.ok().map(<[u8]>::to_vec)).collect())),
        }
    }
}

/// The glob, if `text` is one of the names that it finds, with nothing around it.
fn glob_of(text: &Text) -> Option<&[u8]> {
    let hole @ Hole { fill: Fill::Name(pattern), .. } = text.holes().next()? else { return None };
    let whole = Field::glob(pattern, hole.clone(), hole.span).text;
    let is_whole =
        text.holes().count() == 1 && text.end().is_empty() && text.start() == whole.start();
    is_whole.then_some(pattern)
}

/// The outcome of a word that gives `fields`, and its choices if that is not known.
pub(super) fn describe(fields: &[Field]) -> (Outcome, Option<Choices>) {
    let outcome = Outcome::of(fields);
    let list = || fields.iter().map(Candidate::of).collect::<Option<_>>();
    let choices = matches!(outcome, Outcome::Unknown(_)).then(list).flatten();
    (outcome, choices.map(|list| vec![list]))
}

/// Merges a `later` pass over a word into the `first`. Each is an outcome with its choices.
pub(super) fn merge(
    (first, choices): (&mut Outcome, &mut Option<Choices>),
    later: (&Outcome, &Option<Choices>),
) {
    if (&*first, &*choices) == later {
        return;
    }
    let lists = |outcome: &Outcome, choices: Option<Choices>| match outcome {
        Outcome::Known(fields) => {
            Some(vec![fields.iter().map(|it| Candidate::Text(it.as_bytes().to_vec())).collect()])
        }
        _ => choices,
    };
    let both = lists(first, choices.take()).zip(lists(later.0, later.1.clone()));
    *choices = both.and_then(|(mut all, mut new)| {
        new.retain(|list| !all.contains(list));
        all.extend(new);
        (all.len() <= MOST_VALUES).then_some(all)
    });
    first.merge(later.0);
}
