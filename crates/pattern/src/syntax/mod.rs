//! A pattern as a tree, and the parser that makes it.

mod bracket;
mod facts;
mod group;
mod length;
mod parse;
mod set;
mod slash;
mod star;
mod strict;
mod symbols;

pub(crate) use facts::{Facts, is_blind_to_encoding};
#[cfg(feature = "paths")]
pub(crate) use group::bracket_end;
pub(crate) use length::expected_length;
pub(crate) use parse::parse;
pub(crate) use set::Set;
pub(crate) use strict::{Dialect, check_if_strict};

use crate::Options;

/// One element of a pattern.
#[derive(Clone, Debug)]
pub(crate) enum Node {
    /// One character of a kind.
    One(Atom),
    /// `*`.
    Star,
    /// A group and its alternatives.
    Group(Operator, Vec<Vec<Node>>),
    /// What the nodes match, less the empty string. It has no syntax: see [`star`].
    NonEmpty(Vec<Node>),
}

/// A test of one character.
#[derive(Clone, Debug)]
pub(crate) enum Atom {
    /// This character, already folded.
    Char(char),
    /// `?`.
    Any,
    /// `[…]`.
    Set(Set),
}

/// The character before a group's parenthesis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    /// `@`.
    Once,
    /// `?`.
    Optional,
    /// `*`.
    ZeroOrMore,
    /// `+`.
    OneOrMore,
    /// `!`.
    Not,
}

impl Operator {
    pub(crate) fn from_byte(byte: u8) -> Option<Self> {
        match byte {
            b'@' => Some(Self::Once),
            b'?' => Some(Self::Optional),
            b'*' => Some(Self::ZeroOrMore),
            b'+' => Some(Self::OneOrMore),
            b'!' => Some(Self::Not),
            _ => None,
        }
    }

    pub(crate) fn may_be_skipped(self) -> bool {
        matches!(self, Self::Optional | Self::ZeroOrMore)
    }

    pub(crate) fn repeats(self) -> bool {
        matches!(self, Self::ZeroOrMore | Self::OneOrMore)
    }
}

impl Atom {
    #[inline]
    pub(crate) fn matches(&self, c: char, options: &Options) -> bool {
        match self {
            Self::Char(own) => *own == options.fold(c),
            Self::Any => true,
            Self::Set(set) => set.contains(c, options),
        }
    }

    /// The work of one call to [`Self::matches`].
    pub(crate) fn cost(&self, options: &Options) -> usize {
        let folding = if options.ignore_case { 10 } else { 0 };
        match self {
            Self::Char(_) | Self::Any => 2 + folding,
            Self::Set(set) => set.cost(options) + folding,
        }
    }

    pub(crate) fn is_wildcard(&self) -> bool {
        !matches!(self, Self::Char(_))
    }
}

impl Node {
    /// The character that this node is, already folded, if it is one of ASCII.
    pub(crate) fn as_ascii(&self) -> Option<u8> {
        match self {
            Self::One(Atom::Char(c)) if c.is_ascii() => Some(*c as u8),
            _ => None,
        }
    }

    pub(crate) fn matches_empty(&self) -> bool {
        let any_empty =
            |all: &[Vec<Node>]| all.iter().any(|nodes| nodes.iter().all(Node::matches_empty));
        match self {
            Self::One(_) | Self::NonEmpty(_) => false,
            Self::Star => true,
            Self::Group(Operator::Not, alternatives) => !any_empty(alternatives),
            Self::Group(operator, alternatives) => {
                operator.may_be_skipped() || any_empty(alternatives)
            }
        }
    }
}
