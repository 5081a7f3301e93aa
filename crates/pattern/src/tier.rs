//! A compiled pattern without its text: the part that path patterns and sets are made of too.

use std::sync::Arc;

use crate::engine::Engine;
use crate::literals::Literals;
use crate::shape::Shape;
use crate::work::Work;
use crate::{Error, Hidden, Options};

#[derive(Clone, Debug)]
pub(crate) enum Tier {
    Shape(Shape),
    General(Arc<Engine>),
}

impl Tier {
    #[inline]
    pub(crate) fn new(text: &[u8], options: &Options) -> Result<Self, Error> {
        match Shape::of(text, options) {
            Some(shape) => Ok(Self::Shape(shape)),
            None => Engine::new(text, options).map(Self::General),
        }
    }

    /// Whether all of `subject` matches. The caller has paid for one pass over it.
    #[inline]
    pub(crate) fn is_match(
        &self,
        subject: &[u8],
        hidden: Hidden,
        work: &mut Work,
    ) -> Result<bool, Error> {
        let is_hidden = hidden.covers(subject);
        match self {
            Self::Shape(shape) => {
                Ok((!is_hidden || shape.opens_with_literal()) && shape.is_match(subject))
            }
            Self::General(engine) if is_hidden => engine.matches_hidden(subject, work),
            Self::General(engine) => engine.is_match(subject, work),
        }
    }

    /// Tells `literals` of the text that every match holds.
    pub(crate) fn describe(&self, literals: &mut Literals) {
        match self {
            Self::Shape(shape) => shape.describe(literals),
            Self::General(engine) => engine.describe(literals),
        }
    }
}
