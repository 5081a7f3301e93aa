//! The pattern for one name of a path.

use std::sync::Arc;

use super::numbers::{Numbered, Numbers};
use super::subject::{split_first, split_last, trim_end, trim_start};
use crate::set::Literals;
use crate::tier::Tier;
use crate::work::Work;
use crate::{Error, Hidden, Options, literal};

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
    #[inline]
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

    /// The others of `names`, if the first matches.
    #[inline]
    pub(super) fn strip_first<'s>(
        &self,
        names: &'s [u8],
        hidden: Hidden,
        work: &mut Work,
    ) -> Result<Option<&'s [u8]>, Error> {
        if let Some(text) = self.as_literal() {
            let rest = literal::starts_with(names, text).then(|| &names[text.len()..]);
            return Ok(rest.filter(|rest| matches!(rest, [] | [b'/', ..])).map(trim_start));
        }
        let (name, rest) = split_first(names);
        Ok(self.is_match(name, hidden, work)?.then_some(rest))
    }

    /// The others of `names`, if the last matches.
    #[inline]
    pub(super) fn strip_last<'s>(
        &self,
        names: &'s [u8],
        hidden: Hidden,
        work: &mut Work,
    ) -> Result<Option<&'s [u8]>, Error> {
        if let Some(text) = self.as_literal() {
            let rest = literal::ends_with(names, text).then(|| &names[..names.len() - text.len()]);
            return Ok(rest.filter(|rest| matches!(rest, [] | [.., b'/'])).map(trim_end));
        }
        let (name, rest) = split_last(names);
        Ok(self.is_match(name, hidden, work)?.then_some(rest))
    }

    /// Whether a glance shows that the last of `names` does not match.
    #[inline]
    pub(super) fn rules_out_end(&self, names: &[u8]) -> bool {
        matches!(self, Self::Pattern(tier) if tier.rules_out_end(names))
    }

    /// The one name that matches, if the pattern is plain text.
    #[inline]
    pub(super) fn as_literal(&self) -> Option<&[u8]> {
        match self {
            Self::Pattern(Tier::Shape(shape)) => shape.as_literal(),
            _ => None,
        }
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
