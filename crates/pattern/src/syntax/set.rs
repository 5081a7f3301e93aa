//! The characters that a bracket expression stands for.

use crate::Options;
use crate::locale::RangeOrder;

/// A bracket expression.
#[derive(Clone, Debug, Default)]
pub(crate) struct Set {
    pub(super) negated: bool,
    pub(super) members: Vec<Member>,
    pub(super) refuses_slash: bool,
}

/// One entry between the brackets. Its characters are already folded.
#[derive(Clone, Debug)]
pub(super) enum Member {
    Char(char),
    Range(char, char, RangeOrder),
    Equivalent(char),
    Class(Box<str>),
}

impl Set {
    pub(super) fn all_but_slash() -> Self {
        Self { negated: true, members: Vec::new(), refuses_slash: true }
    }

    pub(super) fn contains(&self, c: char, options: &Options) -> bool {
        if c == '/' && self.refuses_slash {
            return false;
        }
        let folded = options.fold(c);
        let is_listed = self.members.iter().any(|member| match *member {
            Member::Char(own) => own == folded,
            Member::Range(low, high, order) => {
                options.compare(low, folded, order).is_le()
                    && options.compare(folded, high, order).is_le()
            }
            Member::Equivalent(own) => options.is_equivalent(own, folded),
            Member::Class(ref name) => options.is_in_class(name, c),
        });
        is_listed != self.negated
    }

    /// Whether the set is sure to hold only ASCII, when no locale orders it.
    pub(super) fn is_ascii(&self) -> bool {
        let is_ascii = |member: &Member| match member {
            Member::Char(c) | Member::Range(_, c, _) | Member::Equivalent(c) => c.is_ascii(),
            Member::Class(name) => matches!(&**name, "ascii" | "digit" | "xdigit"),
        };
        !self.negated && self.members.iter().all(is_ascii)
    }

    /// The folded members, if they are all ASCII and there are no more than `most`.
    pub(crate) fn few_ascii_members(&self, most: usize, options: &Options) -> Option<Vec<u8>> {
        let mut all = Vec::new();
        for member in &self.members {
            let (low, high) = match *member {
                Member::Char(c) => (c, c),
                Member::Range(low, high, _) if options.rules.is_none() => (low, high),
                _ => return None,
            };
            (low.is_ascii() && high.is_ascii() && !self.negated).then_some(())?;
            all.extend(low as u8..=high as u8);
            (all.len() <= most).then_some(())?;
        }
        Some(all)
    }

    /// The work of one call to [`Self::contains`].
    pub(super) fn cost(&self, options: &Options) -> usize {
        2 + self.members.len() * if options.rules.is_some() { 100 } else { 8 }
    }
}
