//! The pattern for one name of a path.

use std::sync::Arc;

use super::numbers::{Numbered, Numbers};
use crate::literals::Literals;
use crate::tier::Tier;
use crate::work::Work;
use crate::{Error, Hidden, Options};

#[derive(Clone, Debug)]
pub(super) enum Name {
    /// `.` or `..`, which nothing else matches.
    Dots(&'static [u8]),
    Nothing,
    Pattern(Tier),
    /// A pattern with a long range of numbers in it.
    Numbered(Arc<Numbered>),
}

impl Name {
    #[inline]
    pub(super) fn new(text: &[u8], options: &Options) -> Result<Self, Error> {
        Ok(match text {
            b"." | br"\." => Self::Dots(b"."),
            b".." | br"\.." | br".\." | br"\.\." => Self::Dots(b".."),
            _ => Self::Pattern(Tier::new(text, options)?),
        })
    }

    pub(super) fn numbered(
        text: &[u8],
        numbers: &[(usize, Numbers)],
        options: &Options,
    ) -> Result<Self, Error> {
        Ok(Self::Numbered(Arc::new(Numbered::new(text, numbers, options)?)))
    }

    /// Whether `name` matches. It is empty where a path has run out of names.
    pub(super) fn is_match(
        &self,
        name: &[u8],
        hidden: Hidden,
        work: &mut Work,
    ) -> Result<bool, Error> {
        match self {
            Self::Dots(dots) => Ok(name == *dots),
            Self::Nothing => Ok(false),
            _ if matches!(name, b"" | b"." | b"..") => Ok(false),
            Self::Pattern(tier) => tier.is_match(name, hidden, work),
            Self::Numbered(numbered) => numbered.is_match(name, hidden, work),
        }
    }

    /// Like [`is_match`](Self::is_match), for a name that is not empty and has no leading dot.
    #[inline(always)]
    pub(super) fn matches_ordinary(&self, name: &[u8], work: &mut Work) -> Result<bool, Error> {
        match self {
            Self::Pattern(Tier::Shape(shape)) => Ok(shape.is_match(name)),
            Self::Pattern(Tier::General(engine)) => engine.is_match(name, work),
            _ => self.is_match(name, Hidden::Nothing, work),
        }
    }

    /// Whether one quick search shows that none of `names` matches.
    #[inline]
    pub(super) fn is_absent_from(&self, names: &[u8]) -> bool {
        matches!(self, Self::Pattern(Tier::Shape(shape)) if shape.is_absent_from(names))
    }

    pub(super) fn describe(&self, literals: &mut Literals) {
        match self {
            Self::Dots(dots) => literals.text(dots),
            Self::Nothing => {}
            Self::Pattern(tier) => tier.describe(literals),
            Self::Numbered(numbered) => numbered.describe(literals),
        }
    }
}
