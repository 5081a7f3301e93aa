//! What can be told about a pattern from its tree.

use super::{Atom, Node, Operator};
use crate::Options;

/// The properties of a whole pattern that decide how it is run.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Facts {
    /// The number of characters in each match, if the pattern has no `*` and no group.
    pub(crate) length: Option<usize>,
    /// Whether a literal `.` is written where bash looks for one before it tries a hidden name.
    pub(crate) opens_with_dot: bool,
    /// Whether a `*` before or after the pattern could change what its own parts match: `@(a|)`
    /// matches the empty end of `b`, but `*@(a|)` does not match `b`. `${x/pattern/…}` adds such stars.
    pub(crate) minds_neighbours: bool,
}

impl Facts {
    pub(super) fn of(nodes: &[Node]) -> Self {
        let minds_neighbours = nodes.iter().any(|node| match node {
            Node::One(_) | Node::Star => false,
            Node::NonEmpty(_) | Node::Group(Operator::Not, _) => true,
            Node::Group(operator, _) => !operator.may_be_skipped() && node.matches_empty(),
        });
        Self {
            length: nodes.iter().all(|node| matches!(node, Node::One(_))).then_some(nodes.len()),
            opens_with_dot: opens_with_dot(nodes),
            minds_neighbours,
        }
    }
}

fn opens_with_dot(nodes: &[Node]) -> bool {
    for node in nodes {
        match node {
            Node::Group(_, all) if all.iter().any(|nodes| opens_with_dot(nodes)) => return true,
            Node::Group(operator, _) if operator.may_be_skipped() => {}
            _ => return matches!(node, Node::One(Atom::Char('.'))),
        }
    }
    false
}

/// Whether every search gives the same answer by byte as by character, so that no subject needs
/// decoding. It does if only a `*` can match outside ASCII, and no match is empty.
pub(crate) fn is_blind_to_encoding(nodes: &[Node], options: &Options) -> bool {
    fn is_blind(node: &Node) -> bool {
        match node {
            Node::One(Atom::Char(c)) => c.is_ascii(),
            Node::One(Atom::Set(set)) => set.is_ascii(),
            Node::Star => true,
            Node::One(Atom::Any) | Node::NonEmpty(_) | Node::Group(Operator::Not, _) => false,
            Node::Group(_, alternatives) => alternatives.iter().flatten().all(is_blind),
        }
    }
    !options.ignore_case
        && options.rules.is_none()
        && nodes.iter().all(is_blind)
        && !nodes.iter().all(Node::matches_empty)
}
