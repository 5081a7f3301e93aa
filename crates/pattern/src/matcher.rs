//! A compiled pattern without its text. Path patterns and sets are made of these too.

use std::sync::Arc;

use crate::automaton::Automaton;
use crate::literal::{Outline, Simple};
use crate::work::{Result, Work};
use crate::{Error, Hidden, Options};

#[derive(Clone, Debug)]
pub(crate) enum Matcher {
    Simple(Simple),
    Automaton(Arc<Automaton>),
}

impl Matcher {
    #[inline]
    pub(crate) fn new(text: &[u8], options: &Options) -> Result<Self, Error> {
        match Simple::of(text, options) {
            Some(simple) => Ok(Self::Simple(simple)),
            None => Automaton::new(text, options).map(Self::Automaton),
        }
    }

    /// Whether all of `subject` matches. The caller has paid for one pass over it.
    #[inline(always)]
    pub(crate) fn is_match(&self, subject: &[u8], hidden: Hidden, work: &mut Work) -> Result<bool> {
        match self {
            Self::Simple(simple) => {
                Ok(simple.is_match(subject)
                    && !(simple.opens_with_star() && hidden.covers(subject)))
            }
            Self::Automaton(automaton) if hidden.covers(subject) => {
                automaton.matches_hidden(subject, work)
            }
            Self::Automaton(automaton) => automaton.is_match(subject, work),
        }
    }

    /// Adds the text that every match has to `outline`.
    pub(crate) fn describe(&self, outline: &mut Outline) {
        match self {
            Self::Simple(simple) => simple.describe(outline),
            Self::Automaton(automaton) => automaton.describe(outline),
        }
    }
}
